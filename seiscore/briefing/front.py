"""The words of page 1, which the HTML and the PDF share. `larger`, `nearby` and `answers` hold **stress**."""

from dataclasses import dataclass

from seiscore.briefing.answers import answers
from seiscore.briefing.briefing import Briefing
from seiscore.briefing.scenarios import Scenario, scenarios_of
from seiscore.briefing.sizes import STRONG, largest_shock, leading_magnitudes, size_in_doubt
from seiscore.shaking.sites import Exposure, foremost
from seiscore.wording import chance_parts, one_line, printable, significant

_MOST_PARAGRAPHS, _MOST_PLACES = 10, 8
# More shocks than this are given with their days alone.
_MOST_TIMED = 2
Labelled = list[tuple[str, str]]


@dataclass(frozen=True)
class Front:
    """In the order of the page."""

    exercise: str
    organisation: str
    title: str
    event: str
    times: Labelled
    chance: str
    headline: str
    meaning: str
    larger: str
    nearby: str
    cautions: tuple[str, ...]
    tsunami: str
    advice: str
    places: Labelled
    places_note: str
    scenarios_heading: str
    scenarios: list[Scenario]
    answers: Labelled
    note_heading: str
    note: list[str]
    remarks: tuple[str, ...]
    fields: Labelled
    small_print: str

    @property
    def document_title(self) -> str:
        """What a browser's tab or a PDF viewer's window is called."""
        return f"{self.exercise.partition(':')[0]}: {self.title}" if self.exercise else self.title


def paragraphs(note: str) -> list[str]:
    """The last ones of very many run together, to keep the PDF to two pages."""
    lines = [" ".join(line.split()) for line in printable(note).split("\n") if line.strip()]
    return list(filter(None, [*lines[:_MOST_PARAGRAPHS], " ".join(lines[_MOST_PARAGRAPHS:])]))


def _places(briefing: Briefing) -> tuple[Labelled, str]:
    """The foremost sites and towns, by falling chance; and a line on those left out, or on there being none.

    Odds on shaking would be false precision.
    """
    if (chart := briefing.chart) is None:
        return [], ""
    voice, key = briefing.voice, chart.scale.damaging_key

    def likely(own: Exposure) -> bool:
        return chance_parts(own.chances[key])[0] in ("percent", "over")

    listed, more = foremost([own for own in chart.places if own.added or likely(own)], key, _MOST_PLACES)
    lines = [
        (
            one_line(own.name, 40),
            voice.format_field(own.chances[key], "chance") if likely(own) else voice("shaking.unlikely"),
        )
        for own in sorted(listed, key=lambda own: -own.chances[key])
    ]
    return lines, voice("shaking.more", count=more) * bool(
        more
    ) if lines else briefing.pictures.shaking_words("no_town", voice)


def _again(briefing: Briefing) -> str:
    """The chance that the foremost town is shaken as hard as the mainshock shook it.

    After several large shocks it is not given, since another of them may have shaken the town far harder.
    """
    town = next((own for own in briefing.chart.towns if own.as_mainshock), None) if briefing.chart else None
    if town is None or town.as_mainshock is None or briefing.voice.several:
        return ""
    voice, likely = briefing.voice, chance_parts(town.as_mainshock)[0] in ("percent", "over")
    chance = voice.format_field(town.as_mainshock, "chance") if likely else voice("shaking.unlikely")
    return voice("shaking.again", name=one_line(town.name, 40), chance=chance)


def _event(briefing: Briefing) -> str:
    """The mainshock; or every large shock, and the place of the largest."""
    voice, shocks, largest = briefing.voice, briefing.sequence.shocks, largest_shock(briefing.sequence)
    key = "top.shock" if len(shocks) <= _MOST_TIMED else "top.shock_day"
    each = (voice(key, magnitude=own.magnitude, time=own.time) for own in shocks)
    parts = (
        voice("top.mainshock", magnitude=largest.magnitude, count=len(shocks)),
        one_line(largest.place),
        *(each if len(shocks) > 1 else [voice("top.moment", time=largest.time)]),
    )
    return " · ".join(filter(None, parts))


def _nearby(briefing: Briefing, lead: float) -> str:
    """The chance of a large earthquake in the ring round the zone."""
    outside = briefing.forecast.outside
    magnitude = min(max(lead, STRONG), leading_magnitudes(briefing.forecast)[-1])
    km, probability = significant(outside.width_km, 2), outside.probability(magnitude)
    return briefing.voice("lead.nearby", km=km, magnitude=magnitude, probability=probability)


def _fields(briefing: Briefing) -> Labelled:
    voice, remarks, occasion = briefing.voice, briefing.remarks, briefing.occasion
    following = one_line(remarks.next_update) or voice("fields.next_none")
    if due := briefing.next_update:
        following = voice("top.moment" if remarks.next_update.strip() else "fields.next_automatic", time=due)
    unreviewed = "none" if not occasion.automatic else "carried" if occasion.carried else "automatic"
    found = {
        "next": following,
        "contact": one_line(remarks.contact),
        "review": one_line(remarks.reviewer) or voice(f"fields.review_{unreviewed}", time=occasion.carried),
    }
    return [(voice(f"fields.{name}_label"), text) for name, text in found.items() if text]


def front_of(briefing: Briefing) -> Front:
    """All that an official needs, with nothing left to page 2."""
    voice, remarks, occasion, own = briefing.voice, briefing.remarks, briefing.occasion, briefing.own
    forecast, main, lead = briefing.forecast, briefing.sequence.mainshock, size_in_doubt(briefing.forecast)
    others = (
        voice("lead.larger", magnitude=magnitude, probability=own.cells[magnitude].probability)
        for magnitude in leading_magnitudes(forecast)
        if magnitude != lead
    )
    disclaimer = voice("fields.disclaimer_reviewed" if remarks.reviewer.strip() else "fields.disclaimer")
    places, places_note = _places(briefing)
    return Front(
        exercise=voice.retold(briefing.exercise),
        organisation=one_line(remarks.organisation),
        title=one_line(remarks.title) or voice("top.title"),
        event=_event(briefing),
        times=[
            (
                voice("top.data_label"),
                voice(
                    "top.data",
                    time=briefing.cut_off,
                    days=briefing.sequence.end_days,
                    magnitude=main.magnitude,
                ),
            ),
            (voice("top.made_label"), voice("top.moment", time=occasion.made)),
        ],
        chance=voice.format_field(own.cells[lead].probability, "chance"),
        headline=voice("lead.headline", magnitude=lead, days=own.days),
        meaning=voice("lead.meaning", time=briefing.end_of(own.days)),
        larger=" · ".join(others),
        nearby=_nearby(briefing, lead),
        cautions=briefing.cautions,
        tsunami=voice("advice.tsunami") * briefing.tsunami,
        advice=voice("advice.general"),
        places=places,
        places_note=" ".join(filter(None, (places_note, _again(briefing)))),
        scenarios_heading=voice("scenarios.heading", days=own.days),
        scenarios=scenarios_of(forecast, voice),
        answers=answers(briefing),
        note_heading=voice(
            "fields.note_carried" if occasion.carried else "fields.note", time=occasion.carried
        ),
        note=paragraphs(remarks.note),
        remarks=briefing.limits,
        fields=_fields(briefing),
        small_print=" ".join(filter(None, (disclaimer, voice("language.origin")))),
    )
