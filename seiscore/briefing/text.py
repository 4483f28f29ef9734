"""The briefing's words, shared by the page and the PDF. Only `lead` holds marks: **figures** to stress."""

from dataclasses import dataclass

from seiscore.briefing.briefing import Briefing, Recorded
from seiscore.briefing.outlook import WINDOWS, Cell
from seiscore.briefing.phrases import likely_number, listed, moment, span, spoken_chance
from seiscore.regimes import REGIMES
from seiscore.registry import models
from seiscore.scoring.record import track_record_sentence
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.wording import chance, duration, magnitude_label, printable

ADVICE = (
    "Be ready for more earthquakes. Keep out of damaged buildings. If the ground shakes, drop, cover and "
    "hold on. Follow official advice."
)
# The limits of every forecast; a briefing holds those of its own.
_LIMITS = (
    "Nobody can predict the time, place or size of an earthquake. These are chances, and unlikely things "
    "do happen.",
    "The figures count earthquakes inside the outline on the map. They do not say how hard any place "
    "will shake, nor cover tsunamis or landslides.",
)
_DYING_DOWN = "Aftershocks grow rarer with time, but a late one can still be large."
_SWARMING = "Nobody can say when a swarm will end, and its largest earthquake may be still to come."
TABLE_TITLE = "Chance of at least one earthquake, and the likely number"
_MEANINGS = {3.0: "felt nearby", 5.0: "can cause damage", 6.0: "strong", 7.0: "major", 8.0: "great"}
_LONGEST_NAME = 150
_MOST_PARAGRAPHS = 10


@dataclass(frozen=True)
class Row:
    """One line of the table."""

    magnitude: float
    label: str
    meaning: str
    extrapolated: bool


def _name(text: str) -> str:
    text = " ".join(printable(text).split())
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"


def title(briefing: Briefing) -> str:
    return _name(briefing.remarks.title) or "Aftershock forecast"


def document_title(briefing: Briefing) -> str:
    """What a browser's tab or a PDF viewer's window is called."""
    return f"{'EXERCISE: ' * briefing.simulated}{title(briefing)}"


def organisation(briefing: Briefing) -> str:
    return _name(briefing.remarks.organisation)


def note(briefing: Briefing) -> list[str]:
    """The note's paragraphs. The last ones of very many run together, to keep the PDF to two pages."""
    lines = [" ".join(line.split()) for line in printable(briefing.remarks.note).split("\n") if line.strip()]
    return list(filter(None, [*lines[:_MOST_PARAGRAPHS], " ".join(lines[_MOST_PARAGRAPHS:])]))


def mainshock(briefing: Briefing) -> str:
    main = briefing.sequence.mainshock
    return " · ".join(filter(None, (f"M{main.magnitude:g} mainshock", _name(main.place), moment(main.time))))


def issue(briefing: Briefing) -> str:
    return f"Issued {moment(briefing.issued)}, {duration(briefing.sequence.end_days)} after the mainshock"


def rows(briefing: Briefing) -> list[Row]:
    """M3, M5, M6, M7 and the mainshock's magnitude, in rising order."""
    main, m0 = briefing.sequence.mainshock.magnitude, briefing.sequence.m0
    meanings = {m: "above mainshock" if m > main else meaning for m, meaning in _MEANINGS.items()}
    meanings[main] = "like the mainshock"
    return [
        Row(m, f"{magnitude_label(m)} or more", meanings[m], m < m0 - TOLERANCE)
        for m in briefing.own.cells
        if m in meanings
    ]


def column(briefing: Briefing, days: float) -> tuple[str, str]:
    """A window's name, and its last day."""
    end = briefing.end_of(days)
    return f"1 {WINDOWS[days]}", f"to {end.day} {end.month_name()[:3]} {end.year}"


def figures(cell: Cell) -> tuple[str, str]:
    """The chance and the likely number."""
    return chance(cell.probability), likely_number(*cell.likely)


def table_notes(briefing: Briefing) -> str:
    notes = ["M is magnitude. The model gives each range a 95% chance; “unlikely” is still possible."]
    if any(row.extrapolated for row in rows(briefing)):
        cutoff = magnitude_label(briefing.sequence.m0)
        notes.append(f"Extrapolated rows are inferred from earthquakes of {cutoff} or more.")
    if any(window.extrapolated for window in briefing.columns):
        notes.append(
            f"Extrapolated periods reach far beyond the {duration(briefing.sequence.end_days)} seen so far, "
            "and are only a rough guide."
        )
    return " ".join(notes)


def standing_limits(briefing: Briefing) -> tuple[str, ...]:
    """Those that no forecast is free of."""
    course = _SWARMING if briefing.swarm else _DYING_DOWN
    return (*_LIMITS, f"{course} A large one raises the chances again and puts this briefing out of date.")


def lead_heading(briefing: Briefing) -> tuple[str, str]:
    """The forecast's own window, and when it ends."""
    own = briefing.own
    return f"The next {span(own.days)}", f"until {moment(briefing.end_of(own.days))}"


def _felt(briefing: Briefing) -> str:
    cell, what = briefing.own.cells[3.0], "of M3 or more, large enough to be felt nearby"
    (low, high), median = cell.likely, cell.fractile(0.5)
    likely, odds = likely_number(low, high), spoken_chance(cell.probability)
    if high == 0:
        sentence = f"An aftershock {what}, is possible but unlikely: the chance is **{odds}**."
    elif low == 0:
        sentence = f"The chance of an aftershock {what}, is **{odds}**; the likely number is **{likely}**."
    else:
        middle = round(median, 2 - len(str(median)))
        sentence = f"Expect **{likely}** aftershocks {what}; the middle estimate is {middle:,}."
    return sentence + " This is an extrapolation from larger ones." * (briefing.sequence.m0 > 3 + TOLERANCE)


def _counted(recorded: Recorded) -> str:
    return f"{'at least ' * recorded.at_least}{recorded.count:,}"


def _counts_so_far(briefing: Briefing) -> str:
    felt = briefing.so_far[3.0]
    if felt.count == 0:
        return "no aftershock of M3 or more has been recorded"
    verb, noun = ("has", "aftershock") if felt.count == 1 else ("have", "aftershocks")
    larger = [
        f"{_counted(recorded)} of {magnitude_label(magnitude)} or more"
        for magnitude, recorded in briefing.so_far.items()
        if magnitude >= 5 and recorded.count
    ]
    including = f", including {listed(larger)}" if larger else ""
    return f"there {verb} been {_counted(felt)} {noun} of M3 or more{including}"


def _so_far(briefing: Briefing) -> str:
    sequence, events = briefing.sequence, briefing.sequence.recorded
    counts = f"So far {_counts_so_far(briefing)}."
    if len(events) == 0:
        counts = "So far no aftershock has been recorded in the mapped area; records can lag behind."
    if larger := briefing.larger:
        size, when, which = larger.magnitude, larger.time, "The largest earthquake nearby"
    elif len(events):
        index, which = int(events.magnitudes.argmax()), "The largest"
        size, when = float(events.magnitudes[index]), sequence.mainshock.instant(float(events.days[index]))
    else:
        return counts
    return (
        f"{counts} {which} was **{magnitude_label(size)}**{', larger than the mainshock itself' * bool(larger)} "
        f"({when.day}\xa0{when.month_name()[:3]}, {when:%H:%M}\xa0UTC)."
    )


def _damaging(briefing: Briefing) -> str:
    five, *larger = (
        (magnitude_label(magnitude), spoken_chance(briefing.own.cells[magnitude].probability))
        for magnitude in briefing.so_far
        if magnitude >= 5
    )
    rest = "".join(f"; of {label} or more, **{odds}**" for label, odds in larger)
    return f"The chance of a new M5 or more, which can cause damage, is **{five[1]}**{rest}."


def lead(briefing: Briefing) -> list[str]:
    """The key sentences, in the order that the USGS found people to need them."""
    main = briefing.sequence.mainshock.magnitude
    size, again = magnitude_label(main), spoken_chance(briefing.own.cells[main].probability)
    return [
        f"The chance of another earthquake as large as the {size} mainshock, or larger, is **{again}**.",
        _felt(briefing),
        _so_far(briefing),
        _damaging(briefing),
    ]


def sources(briefing: Briefing) -> list[tuple[str, str]]:
    """Where the figures come from, as labels and sentences."""
    sequence, model = briefing.sequence, briefing.forecast.model
    zone = sequence.zone
    long, short = (
        2 * KM_PER_DEGREE * axis for axis in sorted((zone.major_deg, zone.minor_deg), reverse=True)
    )
    setting = "" if models()[model].rate else f"; setting: {REGIMES[sequence.regime].label}"
    excluded = len(sequence.settings.excluded)
    facts = {
        "Issued": f"{moment(briefing.issued)}. No update is scheduled.",
        "Data": (
            f"{_name(briefing.source)}, up to the issue time: {len(sequence.aftershocks):,} recorded at "
            f"{magnitude_label(sequence.m0)} or more in an area of {long:,.0f} by {short:,.0f} km."
            + f" The analyst left out {excluded:,}."
            * bool(excluded)
        ),
        "Model": f"Seiscore, {models()[model].label}{setting}.",
        "Track record": track_record_sentence(model),
        "Map": "Coasts from GSHHG, towns from GeoNames.",
    }
    return [(label, text) for label, text in facts.items() if text]
