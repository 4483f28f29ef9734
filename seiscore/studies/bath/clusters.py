"""Clusters by windows in time and space, and each one's gap ΔM between its two largest events."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from seiscore.catalog.years import Years
from seiscore.engine.jit import long_kernel
from seiscore.errors import SettingsError
from seiscore.fields import Number, setting
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.studies.bath.plates import Sites
from seiscore.studies.events import chord_km, elapsed_days, epicentres_km

# The fitted laws live above zero, so two events of one size count as this far apart, as in the paper.
LEAST_GAP = 0.01
# Events are filed in slices of the globe this thick, so that a small window searches only one or two.
_SLICE_KM = 25.0
_LENGTHS, _MAGNITUDE = Number(0, 20, 0.5, above_zero=True), Number(-3, 10, 0.1, "M")
_KM = Number(0, 100_000, 10.0, "KM", above_zero=True)


@dataclass(frozen=True)
class Windows(Years):
    """The choices of the study, which are by default the paper's."""

    # fmt: off
    days: float = setting(
        100.0, "Days", Number(0, 3_660, 10.0, above_zero=True), "How long after an event its aftershocks are sought."
    )
    lengths: float = setting(2.5, "Radius", _LENGTHS, "Of the search for aftershocks, in rupture lengths.")
    lengths_at_m9: float | None = setting(
        None, "Radius at M9", _LENGTHS, "If given, the radius changes evenly from M6 to this at M9.", empty="same"
    )
    max_depth_km: float = setting(70.0, "Depth under", _KM, unit="km", flag="--max-depth")
    boundary_km: float = setting(
        300.0, "To a boundary", _KM, "With plate boundaries, events farther from one are left out.",
        unit="km", flag="--boundary-distance",
    )
    mc: float = setting(5.0, "Mc", _MAGNITUDE, "The magnitude from which the catalogue is complete.")
    mainshocks_above: float = setting(6.0, "Mainshocks above", _MAGNITUDE)
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.mc > self.mainshocks_above:
            raise SettingsError("Mc must lie between -3 and the magnitude that mainshocks exceed.")

    def radius_km(self, magnitudes: np.ndarray) -> np.ndarray:
        """So many times Wells and Coppersmith's subsurface rupture length, 10^(0.59 M - 2.44) km."""
        lengths = np.interp(magnitudes, [6, 9], [self.lengths, self.lengths_at_m9 or self.lengths])
        return lengths * 10 ** (0.59 * magnitudes - 2.44)


@long_kernel
def _link(
    order: np.ndarray,
    days: np.ndarray,
    points: np.ndarray,
    reach: np.ndarray,
    spans: np.ndarray,
    starts: np.ndarray,
    window_days: float,
) -> np.ndarray:
    """Each event's mainshock. Events lie slice by slice from `starts`, in order of time; `spans` are in reach."""
    mainshock, rank = np.full(len(order), -1), np.empty(len(order), np.int64)
    near = np.empty(len(order), np.int64)
    for place in range(len(order)):
        rank[order[place]] = place
    for i in order:
        if mainshock[i] >= 0:
            continue
        count, head = 0, i
        for piece in range(spans[i, 0], spans[i, 1] + 1):
            first, last = starts[piece], starts[piece + 1]
            for j in range(first + np.searchsorted(days[first:last], days[i]), last):
                if days[j] > days[i] + window_days:
                    break
                squared = 0.0
                for axis in range(3):
                    squared += (points[i, axis] - points[j, axis]) ** 2
                if squared <= reach[i] ** 2:
                    near[count] = j
                    count += 1
                    # A mainshock among an event's aftershocks makes that event its foreshock.
                    if mainshock[j] == j and rank[j] < rank[head]:
                        head = j
        for j in near[:count]:
            if mainshock[j] < 0:
                mainshock[j] = head
    return mainshock


def mainshock_rows(events: pd.DataFrame, windows: Windows) -> np.ndarray:
    """For each event the position of its cluster's mainshock. The largest, and then the earliest, go first."""
    if events.empty:
        return np.empty(0, int)
    points, days, magnitudes = epicentres_km(events), elapsed_days(events), events["magnitude"].to_numpy()
    reach, height = chord_km(windows.radius_km(magnitudes)), points[:, 2] - points[:, 2].min()
    pieces = (height // _SLICE_KM).astype(int)
    spans = (np.column_stack([height - reach, height + reach]) // _SLICE_KM).clip(0, pieces.max()).astype(int)
    filed = np.argsort(pieces, kind="stable")
    starts = np.searchsorted(pieces[filed], np.arange(pieces.max() + 2))
    order, rows = np.lexsort((filed, -magnitudes[filed])), np.empty(len(events), int)
    own = (values[filed] for values in (days, points, reach, spans))
    rows[filed] = filed[_link(order, *own, starts, float(windows.days))]
    return rows


def find_clusters(
    events: pd.DataFrame, windows: Windows, steps: Sites | None = None, heat: Sites | None = None
) -> pd.DataFrame:
    """One row for each mainshock, with its `gap` and the values of the nearest sites.

    Where a cluster has no second event it is `censored`: its gap is only known to exceed M - Mc.
    """
    deep = events["depth_km"] >= windows.max_depth_km
    events = events[(events["magnitude"] >= windows.mc - TOLERANCE) & ~deep]
    if steps:
        events = events[steps.nearest(epicentres_km(events))[0] <= chord_km(windows.boundary_km)]
    owners, magnitudes = mainshock_rows(events, windows), events["magnitude"].to_numpy()
    leads, second = owners == np.arange(len(events)), np.full(len(events), -np.inf)
    np.maximum.at(second, owners[~leads], magnitudes[~leads])
    chosen = leads & (magnitudes > windows.mainshocks_above + TOLERANCE)
    clusters = events.loc[chosen, ["time", "latitude", "longitude", "depth_km", "magnitude"]]
    gaps = np.maximum(magnitudes - np.maximum(second, windows.mc), LEAST_GAP).round(6)
    clusters = clusters.reset_index(drop=True).assign(gap=gaps[chosen], censored=np.isinf(second[chosen]))
    return clusters.join([sites.nearest(epicentres_km(clusters))[1] for sites in (steps, heat) if sites])
