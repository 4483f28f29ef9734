"""The words of page 2, which the HTML and the PDF share: the table, the counts so far, limits and sources."""

from dataclasses import dataclass

from seiscore.briefing.briefing import Briefing
from seiscore.briefing.outlook import WINDOWS, Cell, Outlook
from seiscore.briefing.sizes import largest_shock
from seiscore.catalog.table import DRILL
from seiscore.forecast.predictive import Forecast
from seiscore.messages import Voice
from seiscore.models.recommended.calibrated import calibration_used
from seiscore.registry import models
from seiscore.scoring.record import track_record_sentence
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.shaking.record import record_sentence
from seiscore.wording import count_range, one_line

_MEANINGS = {3.0: "felt", 5.0: "damaging", 6.0: "strong", 7.0: "major", 8.0: "great"}


@dataclass(frozen=True)
class Entry:
    """One box of the table: a figure or a name, with small words under it."""

    figure: str
    words: str
    extrapolated: bool = False


@dataclass(frozen=True)
class Detail:
    """`rows` go by magnitude, and each starts with its heading. `own` is the column that page 1 speaks of."""

    columns: list[Entry]
    own: int
    rows: dict[float, list[Entry]]
    notes: str
    recorded: str
    limits: list[str]
    sources: list[tuple[str, str]]


def entry_of(cell: Cell, voice: Voice) -> Entry:
    """The chance, and the 95% range widened to two figures. One that ends at none does not rule an event out."""
    low, high = count_range(*cell.likely)
    form = "unlikely" if high == 0 else "range" if low < high else "about"
    return Entry(voice.format_field(cell.probability, "chance"), voice(f"table.{form}", low=low, high=high))


def _column(briefing: Briefing, window: Outlook) -> Entry:
    """The column that the text speaks of has the text's name for it."""
    voice, days = briefing.voice, window.days
    named = days in WINDOWS and window is not briefing.own
    name = voice(f"span.{WINDOWS[days]}", count=1) if named else voice.format_field(days, "span")
    return Entry(name, voice("table.until", time=briefing.end_of(days)), window.extrapolated)


def _rows(briefing: Briefing) -> dict[float, list[Entry]]:
    """M3, M5, M6, M7 and the largest shock's magnitude, in rising order."""
    voice, main, m0 = briefing.voice, largest_shock(briefing.sequence).magnitude, briefing.sequence.m0
    meanings = {m: "above" if m > main else _MEANINGS[m] for m in briefing.so_far if m in _MEANINGS}
    return {
        m: [
            Entry(
                voice("table.mainshock_row" if m == main else "table.row", magnitude=m),
                voice(f"table.{meaning}"),
                m < m0 - TOLERANCE,
            ),
            *(entry_of(window.cells[m], voice) for window in briefing.outlooks.values()),
        ]
        for m, meaning in sorted((meanings | {main: "like"}).items())
    }


def _recorded(briefing: Briefing) -> str:
    voice, days = briefing.voice, briefing.sequence.end_days
    counts = [
        voice("recorded.count", count=own.count, magnitude=magnitude)
        for magnitude, own in briefing.so_far.items()
        if own.count and magnitude in _MEANINGS
    ]
    since = {"days": days, "magnitude": briefing.sequence.mainshock.magnitude}
    told = voice("recorded.all" if counts else "recorded.none", counts=voice.listed(counts), **since)
    return f"{told} {voice('recorded.missed')}" if briefing.so_far[3.0].at_least else told


def calibration_sentence(forecast: Forecast, voice: Voice) -> str:
    """Which network's own constants the forecast was made with, or "" for the shipped ones."""
    if forecast.model != "recommended" or not (own := calibration_used(forecast.sequence)):
        return ""
    return voice("sources.calibration", source=own.catalogue, first=str(own.years[0]), last=str(own.years[1]))


def _sources(briefing: Briefing) -> list[tuple[str, str]]:
    voice, sequence, model = briefing.voice, briefing.sequence, models()[briefing.forecast.model]
    axes = (sequence.zone.major_deg, sequence.zone.minor_deg)
    short, long = (round(2 * KM_PER_DEGREE * axis) for axis in sorted(axes))
    data = {
        "source": one_line(sequence.catalog.source.removeprefix(DRILL)),
        "count": len(sequence.aftershocks),
        "magnitude": sequence.m0,
    }
    excluded = len(sequence.settings.excluded)
    residuals = briefing.chart.hazard.residuals if briefing.chart else None
    facts = {
        "data": voice("sources.data", long=long, short=short, **data)
        + f" {voice('sources.excluded', count=excluded)}" * bool(excluded),
        "time": f"{voice.zone}.",
        "model": voice("sources.model", model=voice(f"model.{model.name}", model.label)),
        "calibration": calibration_sentence(briefing.forecast, voice),
        "record": voice.retold(track_record_sentence(model.name) or ""),
        "shaking": voice.retold(record_sentence(briefing.chart.scale)) if briefing.chart else "",
        "felt": voice("sources.felt", count=len(residuals.values)) if residuals else "",
        "map": voice("sources.map"),
    }
    return [(voice(f"sources.{name}_label"), text) for name, text in facts.items() if text]


def detail_of(briefing: Briefing) -> Detail:
    """For a reader who wants more than page 1."""
    voice, sequence, rows = briefing.voice, briefing.sequence, _rows(briefing)
    columns = [_column(briefing, window) for window in briefing.outlooks.values()]
    notes = (
        voice("table.note"),
        voice("table.note_rows", magnitude=sequence.m0) * any(row[0].extrapolated for row in rows.values()),
        voice("table.note_windows", days=sequence.end_days) * any(own.extrapolated for own in columns),
        voice.retold(briefing.table_caution),
    )
    return Detail(
        columns=[Entry(voice("table.within"), ""), *columns],
        own=1 + list(briefing.outlooks).index(briefing.own.days),
        rows=rows,
        notes=" ".join(filter(None, notes)),
        recorded=_recorded(briefing),
        limits=[voice(f"limits.{name}") for name in ("chances", "scope", "shaking", "course")],
        sources=_sources(briefing),
    )
