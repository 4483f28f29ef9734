"""What has changed since the last briefing."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from seiscore.briefing.briefing import Briefing
from seiscore.briefing.occasion import Previous
from seiscore.briefing.sizes import SETTLED
from seiscore.forecast.course import DAMAGING
from seiscore.neighbourhood import NEAR_ZONE, large_aftershock_from
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.mainshock import DAY
from seiscore.sequence.sequence import Sequence
from seiscore.sequence.usable import usable_events
from seiscore.wording import chance_parts

# A chance whose odds have moved by a smaller factor is within the noise of the simulations.
_MOVED = 1.1
# An event is the one that was known before if it has moved by no more than this, in time and in size.
_SAME_DAYS, _SAME_SIZE = 30 / 86_400, 0.3


def _moved_chance(briefing: Briefing, previous: Previous, explained: bool) -> str:
    """Of the smallest damaging size that is not very likely both times, over one and the same window."""
    days = briefing.own.days if briefing.own.days in previous.chances else 7.0
    for magnitude, before in sorted(previous.chances.get(days, {}).items()):
        cell = briefing.outlooks[days].cells.get(magnitude)
        if magnitude < DAMAGING or cell is None or min(before, now := cell.probability) > SETTLED:
            continue
        low, high = sorted((before, now))
        if chance_parts(before) == chance_parts(now) or high * (1 - low) < _MOVED * low * (1 - high):
            return briefing.voice("change.same")
        key = "change.fell" if now < before else "change.rose" if explained else "change.learned"
        return briefing.voice(key, magnitude=magnitude, days=days, before=before, now=now)
    return ""


def _aftershocks(sequence: Sequence, events: pd.DataFrame, least: float) -> np.ndarray:
    """Rows of days and magnitude: those in the zone from `least` up, and the large ones near it."""
    days, sizes = (
        ((events["time"] - sequence.mainshock.time) / DAY).to_numpy(),
        events["magnitude"].to_numpy(),
    )
    reach = sequence.zone.reach(events["latitude"], events["longitude"])
    large = sizes >= max(large_aftershock_from(sequence.mainshock.magnitude), least) - TOLERANCE
    counted = ((reach <= 1) & (sizes >= least - TOLERANCE)) | (large & (reach <= NEAR_ZONE**2))
    return np.column_stack([days, sizes])[counted & (days > _SAME_DAYS) & (days <= sequence.end_days)]


def _absent(aftershocks: np.ndarray, events: pd.DataFrame, origin: pd.Timestamp) -> np.ndarray:
    """The magnitudes of those that `events` lack, or have as far smaller."""
    days, sizes = ((events["time"] - origin) / DAY).to_numpy(), events["magnitude"].to_numpy()
    spans = np.searchsorted(days, aftershocks[:, :1] + np.array([-_SAME_DAYS, _SAME_DAYS]))
    known = np.array([sizes[first:last].max(initial=-np.inf) for first, last in spans])
    return aftershocks[known < aftershocks[:, 1] - _SAME_SIZE, 1]


def changes(briefing: Briefing, previous: Previous) -> Iterator[str]:
    """Sentences. Where the last one's events are known, one that was listed late is news too."""
    voice, sequence, main = briefing.voice, briefing.sequence, briefing.sequence.mainshock
    yield voice("change.since", time=previous.cut_off)
    sizes = {"now": main.magnitude, "before": previous.magnitude}
    if previous.other_mainshock or main.time > previous.cut_off:
        yield voice("change.took_over" if main.magnitude > previous.magnitude else "change.restored", **sizes)
        yield _moved_chance(briefing, previous, True)
        return
    if revised := abs(main.magnitude - previous.magnitude) > TOLERANCE:
        yield voice("change.revised", **sizes)
    usable = usable_events(sequence.catalog, main, sequence.settings, sequence.end_days)
    events, least = (
        sequence.catalog.events.assign(magnitude=usable.events.magnitudes),
        min(DAMAGING, math.floor(main.magnitude - 1)),
    )
    now = _aftershocks(sequence, events[usable.kept], least)
    new = now[now[:, 0] > (previous.cut_off - main.time) / DAY, 1]
    if previous.events is not None:
        new = _absent(now, previous.events, main.time)
        large = _aftershocks(sequence, previous.events, large_aftershock_from(main.magnitude))
        if len(gone := _absent(large, events, main.time)):
            yield voice("change.retracted", magnitude=round(gone.max(), 1))
    key = "change.events" if len(new) else "change.none"
    yield voice(key, count=len(new), least=least, magnitude=new.max(initial=least))
    yield _moved_chance(briefing, previous, revised or len(new) > 0)
