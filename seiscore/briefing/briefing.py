"""Everything that a briefing says, computed once, so that each of its forms shows the same numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from seiscore.analysis import Remarks
from seiscore.briefing.limits import notices_of
from seiscore.briefing.outlook import WINDOWS, Outlook, outlooks, whole_magnitudes
from seiscore.briefing.pictures import Pictures
from seiscore.cautions import Caution, Kind
from seiscore.forecast.predictive import Forecast
from seiscore.forecast.synthetic import SIMULATOR
from seiscore.parallel import Progress, silent
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.mainshock import Mainshock, find_mainshock
from seiscore.sequence.sequence import Sequence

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
    """A forecast as non-specialists are told it. Replacing `remarks` computes and draws nothing again."""

    forecast: Forecast
    outlooks: Mapping[float, Outlook]
    so_far: Mapping[float, Recorded]
    notices: tuple[Caution, ...]
    larger: Mainshock | None  # an event nearby that outdoes the mainshock
    source: str
    simulated: bool
    pictures: Pictures
    remarks: Remarks

    @property
    def sequence(self) -> Sequence:
        return self.forecast.sequence

    @property
    def cautions(self) -> tuple[str, ...]:
        """What is unusual, which stands with the key sentences."""
        return tuple(dict.fromkeys(notice.plain for notice in self.notices if not notice.routine))

    @property
    def limits(self) -> tuple[str, ...]:
        """The routine limits of this forecast."""
        return tuple(notice.plain for notice in self.notices if notice.routine)

    @property
    def swarm(self) -> bool:
        return any(notice.kind == Kind.SWARM for notice in self.notices)

    @property
    def own(self) -> Outlook:
        """The forecast's own window, which the sentences speak of."""
        return self.outlooks[self.forecast.horizon_days]

    @property
    def columns(self) -> list[Outlook]:
        """The table's windows: a day, a week, a month and a year."""
        return [self.outlooks[days] for days in WINDOWS]

    @property
    def issued(self) -> pd.Timestamp:
        """The mainshock's time plus Te."""
        return self.end_of(0.0)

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
        for magnitude in whole_magnitudes(sequence.mainshock.magnitude)
    }


def brief(forecast: Forecast, remarks: Remarks | None = None, *, progress: Progress = silent) -> Briefing:
    """The briefing on a forecast. One of simulated events is marked as an exercise."""
    windows, sequence = outlooks(forecast, progress), forecast.sequence
    catalog, simulated = sequence.catalog, sequence.catalog.source == SIMULATOR
    places = catalog.events[["longitude", "latitude"]].iloc[sequence.recorded.rows].to_numpy()
    offered = [own.remedy[1] for own in sequence.notices if own.kind == Kind.LARGER_EVENT and own.remedy]
    return Briefing(
        forecast=forecast,
        outlooks=windows,
        so_far=_so_far(sequence),
        notices=notices_of(forecast, windows.values()),
        larger=find_mainshock(catalog, str(offered[0]), sequence.settings.bin_width) if offered else None,
        source=catalog.source,
        simulated=simulated,
        pictures=Pictures(forecast, places, simulated),
        remarks=remarks or Remarks(),
    )
