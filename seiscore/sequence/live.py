"""How much of a sequence a live catalogue holds, and how far its mainshock's magnitude may yet move.

An event of magnitude m and age a is listed with the chance D((m - floor) / scale) D(ln(a / delay) / spread), for the
logistic function D. `seiscore calibrate --feed` fits the constants to a record of the USGS's feed.
"""

import json
import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, ndtri

from seiscore.fitted import network_name
from seiscore.resources import asset_path
from seiscore.sequence.sequence import Sequence

LIVE_FILE = "live.json"
# Days after the mainshock, and the M3+ aftershocks that the USGS had for its forecast then and has in the end.
Counts = tuple[tuple[float, int, int], ...]
RIDGECREST = ((45 / 1440, 0, 173), (3 / 24, 136, 458), (0.5, 233, 582), (1.0, 297, 649))
PUERTO_RICO = ((45 / 1440, 1, 10), (3 / 24, 4, 21), (0.5, 36, 66), (1.0, 47, 80), (3.6, 98, 164))
# By whether the network is regional: about the smallest magnitude in the feed. Floors are counted from it.
LEAST_MAGNITUDE = {False: 4.0, True: 2.5}
# The load on a network is the number of aftershocks, listed or not, this far above that magnitude.
LOAD_ABOVE = 0.5
# The times after the mainshock that the constants are fitted at.
FITTED_DAYS = (0.5 / 24, 1.0)
# Equally likely values of a standard normal number, to average over floors with.
NORMAL_QUANTILES = ndtri((np.arange(24) + 0.5) / 24)
# A network that has stalled is assumed to recover over this time.
_RECOVERY_DAYS = 2.0
# A load is found from the events listed in so many steps, and taken to be at most ten times their number.
_ITERATIONS, _LEAST_SHARE = 8, 0.1


@dataclass(frozen=True)
class Listing:
    """One kind of network's constants.

    The floor is normal, with the spread `floor_sd`, about `floor` + `by_load` ln(1 + load) + `by_time` ln(Te) above the
    least magnitude. With the chance `complete` there is none; with the chance `stalled` at first, nothing is listed.
    """

    floor: float
    by_load: float
    by_time: float
    floor_sd: float
    scale: float
    delay_days: float
    delay_spread: float
    complete: float
    stalled: float

    def usual_floor(self, load: ArrayLike, end_days: ArrayLike) -> np.ndarray:
        """The floor's mean above the least magnitude."""
        return (
            self.floor
            + self.by_load * np.log1p(load)
            + self.by_time * np.log(np.clip(end_days, *FITTED_DAYS))
        )

    def share(self, floors: ArrayLike) -> np.ndarray:
        """The share of the load that is listed under some floors, at b = 1."""
        excess = 0.1 * np.arange(50)
        law = 10**-excess
        return expit((LOAD_ABOVE + excess - np.asarray(floors)[..., None]) / self.scale) @ law / law.sum()

    def floor_given(self, listed: int, end_days: float) -> float:
        """The usual floor under the load of which it would let so many events be listed, and half an event more."""
        floor = self.usual_floor(listed, end_days)
        for _ in range(_ITERATIONS):
            floor = self.usual_floor((listed + 0.5) / max(float(self.share(floor)), _LEAST_SHARE), end_days)
        return float(floor)

    def in_time(self, ages_days: ArrayLike) -> np.ndarray:
        """Of the events that are large enough, the share listed at some ages."""
        return expit(np.log(np.maximum(ages_days, 1e-9) / self.delay_days) / self.delay_spread)

    def stalled_at(self, end_days: ArrayLike) -> np.ndarray:
        """The chance that the network is still stalled at Te."""
        return self.stalled * np.exp(-np.asarray(end_days) / _RECOVERY_DAYS)


@dataclass(frozen=True)
class Revision:
    """A mainshock's final magnitude less the listed one: its mean and spread at an hour, which go as Te^`power`."""

    mean: float
    sd: float
    power: float

    def at(self, end_days: float) -> tuple[float, float]:
        """The mean and the spread at Te."""
        factor = math.pow(24 * max(end_days, FITTED_DAYS[0]), self.power)
        return self.mean * factor, self.sd * factor


@cache
def live_constants() -> dict[str, Any]:
    """The shipped constants: "listing" by network, and "revision"."""
    return json.loads(asset_path(f"fitted/{LIVE_FILE}").read_text(encoding="utf-8"))


def listing_of(sequence: Sequence) -> Listing:
    """The constants of the network that records a sequence."""
    return Listing(**live_constants()["listing"][network_name(sequence.recording.regional)])


def listing_scale(sequence: Sequence) -> float:
    """The scale, in magnitude, of the logistic curve by which a live catalogue lists events."""
    return listing_of(sequence).scale
