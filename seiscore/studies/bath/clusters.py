"""Clusters by windows in time and space, and each one's gap ΔM between its two largest events."""

import math
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd

from seiscore.engine.jit import long_kernel
from seiscore.errors import SettingsError
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.studies.bath.plates import Sites
from seiscore.studies.events import chord_km, elapsed_days, epicentres_km

# The fitted laws live above zero, so two events of one size count as this far apart, as in the paper.
LEAST_GAP = 0.01
# Events are filed in slices of the globe this thick, so that a small window searches only one or two.
_SLICE_KM = 25.0


@dataclass(frozen=True)
class Windows:
    """The paper's choices. The radius goes from `lengths` rupture lengths at M6 to `lengths_at_m9` at M9."""

    days: float = 100.0
    lengths: float = 2.5
    lengths_at_m9: float | None = None
    max_depth_km: float = 70.0
    boundary_km: float = 300.0
    mc: float = 5.0
    mainshocks_above: float = 6.0

    def __post_init__(self) -> None:
        if not all(value is None or math.isfinite(value) for value in astuple(self)):
            raise SettingsError("The windows need finite numbers.")
        if not 0 < self.days <= 3_660:
            raise SettingsError("The window in time must be above 0 and at most 3,660 days.")
        if not all(lengths is None or 0 < lengths <= 20 for lengths in (self.lengths, self.lengths_at_m9)):
            raise SettingsError("The radius must be above 0 and at most 20 rupture lengths.")
        if min(self.max_depth_km, self.boundary_km) <= 0:
            raise SettingsError("The depth and the distance from a plate boundary must be above 0 km.")
        if not -3 <= self.mc <= self.mainshocks_above:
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
