"""Everything that a briefing says, computed once, so that each of its forms shows the same numbers."""

import contextlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property

import pandas as pd

from seiscore.analysis import Remarks
from seiscore.briefing.limits import allows_for, exercise_of, larger_event, notices_of, runaway
from seiscore.briefing.occasion import Occasion
from seiscore.briefing.outlook import Outlook, outlooks
from seiscore.briefing.pictures import Pictures
from seiscore.briefing.sizes import whole_magnitudes
from seiscore.briefing.tsunami import near_the_sea
from seiscore.catalog.parsing.zones import parse_zone
from seiscore.catalog.table import utc
from seiscore.cautions import Caution, Kind
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.forecast.course import Duration, Trend, trend_of
from seiscore.forecast.predictive import Forecast
from seiscore.geography.towns import time_zone_at
from seiscore.messages import Voice
from seiscore.parallel import Progress, part, silent
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings
from seiscore.shaking.maps import ShakingMap, map_forecast

# Every network is blind for a moment. A longer blind time than this makes a count a lower bound.
_BLIND_DAYS = 10 / 1440
# A live catalogue has nearly all events from this size up.
_LISTED_LIVE = 5.0


@dataclass(frozen=True)
class Recorded:
    """The aftershocks from some magnitude up by Te; `at_least` where the catalogue must have missed some."""

    count: int
    at_least: bool


@dataclass(frozen=True, eq=False)
class Briefing:
    """A forecast as non-specialists are told it. Replacing `remarks` or `occasion` computes nothing again."""

    forecast: Forecast
    outlooks: Mapping[float, Outlook]
    trend: Trend  # since the largest shock, and on its clock
    duration: Duration
    so_far: Mapping[float, Recorded]
    notices: tuple[Caution, ...]
    larger: (
        Mainshock | None
    )  # an event nearby that outdoes the mainshock, and that the model does not allow for
    tsunami: bool
    nearest_zone: tzinfo
    pictures: Pictures
    remarks: Remarks
    occasion: Occasion

    @property
    def sequence(self) -> Sequence:
        return self.forecast.sequence

    @property
    def exercise(self) -> str:
        """The mark that it bears, in English, if it is not of a real and present earthquake."""
        return self.pictures.exercise

    @property
    def chart(self) -> ShakingMap | None:
        """The forecast's shaking, unless it could not be worked out."""
        return self.pictures.chart

    @cached_property
    def voice(self) -> Voice:
        zone = parse_zone(self.remarks.local_zone or "") or self.nearest_zone
        return Voice(self.remarks.language, zone, self.swarm, len(self.sequence.shocks) > 1)

    @property
    def cautions(self) -> tuple[str, ...]:
        """What is unusual, which stands with the leading figure."""
        return tuple(dict.fromkeys(self.voice.retold(own.plain) for own in self.notices if not own.routine))

    @property
    def limits(self) -> tuple[str, ...]:
        """The routine limits of this forecast."""
        return tuple(self.voice.retold(own.plain) for own in self.notices if own.routine)

    @property
    def table_caution(self) -> str:
        """One that holds only for windows longer than the forecast's own."""
        return "" if runaway([self.own]) else runaway(self.outlooks.values())

    @property
    def swarm(self) -> bool:
        return any(notice.kind == Kind.SWARM for notice in self.notices)

    @property
    def own(self) -> Outlook:
        """The forecast's own window, which the sentences speak of."""
        return self.outlooks[self.forecast.horizon_days]

    @property
    def cut_off(self) -> pd.Timestamp:
        """The mainshock's time plus Te."""
        return self.end_of(0.0)

    @property
    def next_update(self) -> pd.Timestamp | None:
        """The analyst's, if that is a date and a time; and where they say nothing, the schedule's."""
        if not (typed := self.remarks.next_update.strip()):
            return self.occasion.next_due
        with contextlib.suppress(ValueError):
            if re.fullmatch(r"[12]\d{3}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)? ?(Z|UTC|[+-]\d\d(:?\d\d)?)", typed):
                return utc(typed)
        return None

    def end_of(self, days: float) -> pd.Timestamp:
        """When a window of so many days ends."""
        return self.sequence.mainshock.instant(self.sequence.end_days) + pd.Timedelta(days=days).as_unit("us")


def _so_far(sequence: Sequence) -> dict[float, Recorded]:
    recovery, estimate = sequence.recording.completeness_curve, sequence.completeness
    complete = max(sequence.recording.complete_from, estimate.magnitude if estimate else sequence.m0)
    blind_days = min(_BLIND_DAYS, sequence.end_days / 2)
    return {
        magnitude: Recorded(
            int((sequence.recorded.magnitudes >= magnitude - TOLERANCE).sum()),
            bool(
                magnitude < max(complete, _LISTED_LIVE if sequence.live else complete) - TOLERANCE
                or recovery.complete_from(magnitude) > blind_days
            ),
        )
        for magnitude in whole_magnitudes(sequence)
    }


def _chart(forecast: Forecast, settings: Settings | None, progress: Progress) -> ShakingMap | None:
    """A briefing is still wanted of a sequence that is too large to map."""
    try:
        return map_forecast(forecast, progress, settings)
    except SettingsError:
        return None


def brief(
    forecast: Forecast,
    remarks: Remarks | None = None,
    occasion: Occasion | None = None,
    *,
    settings: Settings | None = None,
    progress: Progress = silent,
) -> Briefing:
    """The briefing on a forecast. The sites, scale and felt reports of `settings` stand in for its own."""
    sequence, catalog, main = forecast.sequence, forecast.sequence.catalog, forecast.sequence.mainshock
    if occasion and occasion.previous and occasion.previous.cut_off > main.instant(sequence.end_days + 1e-4):
        raise SeiscoreError("The previous briefing has later data than this one: give an earlier one.")
    (windows, duration), chart = (
        outlooks(forecast, part(progress, 0, 0.7)),
        _chart(forecast, settings, part(progress, 0.7, 1)),
    )
    events = catalog.events[["longitude", "latitude"]].iloc[sequence.basis.recorded.rows].to_numpy()
    larger = larger_event(sequence)
    return Briefing(
        forecast=forecast,
        outlooks=windows,
        trend=trend_of(sequence.basis),
        duration=duration,
        so_far=_so_far(sequence),
        notices=notices_of(forecast, chart, windows.values()),
        larger=None if allows_for(forecast, larger) else larger,
        tsunami=any(near_the_sea(own, sequence.zone) for own in (*sequence.shocks, larger) if own),
        nearest_zone=time_zone_at(main.latitude, main.longitude),
        pictures=Pictures(forecast, chart, events, exercise_of(forecast)),
        remarks=remarks or Remarks(),
        occasion=occasion or Occasion(),
    )
