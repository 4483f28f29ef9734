"""What officials ask: is it dying down, how far above normal is it, how long will it last, and what has changed."""

import math
from collections.abc import Iterator

import numpy as np

from seiscore.briefing.briefing import Briefing
from seiscore.briefing.changes import changes
from seiscore.forecast.course import DAMAGING, QUIET_WEEK, times_normal
from seiscore.messages import Voice
from seiscore.wording import significant

# Under this many times the usual rate is "close to normal".
_NORMAL = 2.0
# Later than this, it is mostly the background that holds a week's chance up.
_FORESEEN_DAYS = 365


def _trend(briefing: Briefing) -> str:
    trend = briefing.trend
    earlier = significant(trend.earlier, 2 if trend.earlier >= 10 else 1) if trend.earlier else 0
    time = briefing.sequence.basis.mainshock.instant(trend.days)
    return briefing.voice(f"trend.{trend.kind}", **vars(trend) | {"earlier": earlier, "time": time})


def _level(briefing: Briefing) -> str:
    if (times := times_normal(briefing.forecast)) is None:
        return briefing.voice("level.unknown")
    at_least = briefing.sequence.background_basis == "none seen"
    key = ("far_above" if at_least else "above") if times >= _NORMAL else "unknown" if at_least else "normal"
    return briefing.voice(f"level.{key}", times=significant(max(times, 1), 1), days=briefing.own.days)


def _roughly(days: float) -> tuple[float, str]:
    """In the largest unit that it fills about twice; years to one figure."""
    units = (("year", 365), ("month", 30.4), ("week", 7))
    unit, length = next((own for own in units if days >= 1.75 * own[1]), ("day", 1))
    count = max(days / length, 1)
    return significant(count, 1) if unit == "year" else round(count), unit


def _span(days: float, voice: Voice) -> str:
    count, unit = _roughly(days)
    return voice(f"span.{unit}", count=count)


def _above_normal(low: float, high: float, voice: Voice) -> str:
    if math.isinf(high):
        return voice("duration.decades") if math.isinf(low) else voice("duration.open", low=_span(low, voice))
    if low < 1 or _roughly(low) == _roughly(high):
        return voice("duration.up_to", high=_span(high, voice))
    count, unit = _roughly(low)
    return voice(
        "duration.range",
        low=count if unit == _roughly(high)[1] else _span(low, voice),
        high=_span(high, voice),
    )


def _duration(briefing: Briefing) -> Iterator[str]:
    voice, duration, times = briefing.voice, briefing.duration, times_normal(briefing.forecast)
    if briefing.swarm:
        return
    if (
        briefing.outlooks[7.0].cells[DAMAGING].probability > 1.05 * QUIET_WEEK
        and duration.quiet_from <= _FORESEEN_DAYS
    ):
        yield voice("duration.weekly", probability=QUIET_WEEK, time=_span(duration.quiet_from, voice))
    if times is not None and times >= _NORMAL:
        yield _above_normal(*duration.above_normal, voice)


def _largest(briefing: Briefing) -> str:
    sequence = briefing.sequence.basis
    events, main = sequence.recorded, sequence.mainshock
    if larger := briefing.larger:
        return briefing.voice("so_far.larger", magnitude=larger.magnitude, time=larger.time)
    events = events[~np.isin(events.rows, [own.row for own in sequence.shocks])]
    if not len(events):
        return briefing.voice("so_far.none", mainshock=main.magnitude)
    index = int(events.magnitudes.argmax())
    time = main.instant(float(events.days[index]))
    return briefing.voice(
        "so_far.largest", magnitude=events.magnitudes[index], time=time, mainshock=main.magnitude
    )


def answers(briefing: Briefing) -> list[tuple[str, str]]:
    """Labels, and sentences with **stressed** figures."""
    voice, occasion = briefing.voice, briefing.occasion
    first = [voice("change.first")] * occasion.archived
    found = {
        "change": changes(briefing, occasion.previous) if occasion.previous else first,
        "trend": [_trend(briefing)],
        "level": [_level(briefing)],
        "duration": list(_duration(briefing)) or [voice("duration.unknown")],
        "so_far": [_largest(briefing)],
    }
    told = {name: " ".join(filter(None, sentences)) for name, sentences in found.items()}
    return [(voice(f"{name}.label"), text) for name, text in told.items() if text]
