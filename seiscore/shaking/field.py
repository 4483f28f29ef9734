"""Hazard curves all round the zone: worked out at nodes that thin out with distance, and smooth between."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from seiscore.forecast.place.grid import box_round
from seiscore.forecast.predictive import Forecast
from seiscore.geography.box import Box, unwrapped
from seiscore.parallel import Progress
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.shaking.earthquake import chances_of
from seiscore.shaking.model import SMALLEST_MAGNITUDE
from seiscore.shaking.summing import Summation

# Under this chance, shaking counts as out of reach.
NEGLIGIBLE = 0.005
_REACHES_KM = np.geomspace(40, 1_200, 30)
_INNER_STEPS, _LEAST_STEP_KM, _GROWTH = 24, 3.0, 1.4


@dataclass(frozen=True, eq=False)
class Field:
    """`curves` are latitudes by longitudes by rungs, on average ground."""

    latitudes: np.ndarray
    longitudes: np.ndarray
    curves: np.ndarray

    @property
    def box(self) -> Box:
        return Box(self.longitudes[0], self.latitudes[0], self.longitudes[-1], self.latitudes[-1])

    def between(self, values: np.ndarray, latitudes: np.ndarray, longitudes: np.ndarray) -> np.ndarray:
        """Values that are known at the nodes, on another grid."""
        longitudes = unwrapped(longitudes, self.longitudes[[0, -1]].mean())
        for axis, nodes, at in ((1, self.longitudes, longitudes), (0, self.latitudes, latitudes)):
            values = PchipInterpolator(nodes, values, axis)(at.clip(nodes[0], nodes[-1]))
        return values

    def finer(self, times: int) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes that divide each step between nodes."""
        rows, columns = (
            np.interp(np.arange(times * (len(own) - 1) + 1) / times, np.arange(len(own)), own)
            for own in (self.latitudes, self.longitudes)
        )
        return rows, columns


def box_holding(latitudes: np.ndarray, longitudes: np.ndarray, held: np.ndarray) -> Box | None:
    """The box round the marked nodes of a grid, out to their neighbours; None if there are none."""
    rows, columns = np.nonzero(held)
    if not len(rows):
        return None
    (south, north), (west, east) = (
        own[np.clip([at.min() - 1, at.max() + 1], 0, len(own) - 1)]
        for own, at in ((latitudes, rows), (longitudes, columns))
    )
    return Box(west, south, east, north)


def _reach_km(forecast: Forecast, summation: Summation, weakest: float) -> float:
    """How far the `weakest` intensity could be reached, if the largest aftershock came at the zone's edge."""
    magnitudes, model, typical = (
        np.arange(SMALLEST_MAGNITUDE, 10, 0.25),
        summation.model,
        summation.aftershocks.typical,
    )
    shares = -np.diff([forecast.probability(magnitude) for magnitude in magnitudes], append=0)
    stable = summation.aftershocks.regime.startswith("SCR")
    medians = model.median(
        magnitudes[:, None] + 0.1, _REACHES_KM, np.median(typical.depths_km), stable
    ).ravel()
    chances = chances_of(medians, model.variance(medians), np.array([weakest]))
    reached = (shares @ chances.reshape(len(magnitudes), -1) > NEGLIGIBLE).sum()
    return float(_REACHES_KM[min(reached + 1, len(_REACHES_KM) - 1)])


def _nodes(low: float, high: float, lowest: float, highest: float, least_step: float) -> np.ndarray:
    """Even from `low` to `high`, and ever further apart beyond."""
    inner = np.linspace(low, high, min(math.ceil((high - low) / least_step), _INNER_STEPS) + 1)
    steps = (max(inner[1] - inner[0], least_step) * _GROWTH ** np.arange(25)).cumsum()
    below, above = low - steps[low - 1.1 * steps > lowest], high + steps[high + 1.1 * steps < highest]
    return np.unique(np.concatenate([[lowest, highest], below, inner, above]).round(8))


def field_of(forecast: Forecast, summation: Summation, weakest: float, progress: Progress) -> Field:
    """The field out to where the chance of the `weakest` intensity is negligible, or 1,200 km."""
    zone = forecast.sequence.zone
    inner, outer = (
        box_round(zone),
        box_round(zone, max(_reach_km(forecast, summation, weakest), 1.5 * forecast.outside.width_km)),
    )
    turn = 360 * round((outer.west + outer.east - inner.west - inner.east) / 720)
    step = max(_LEAST_STEP_KM, float(np.median(summation.aftershocks.typical.depths_km)) / 4) / KM_PER_DEGREE
    latitudes = _nodes(inner.south, inner.north, outer.south, outer.north, step)
    squeeze = max(math.cos(math.radians(zone.latitude)), 0.01)
    longitudes = _nodes(inner.west + turn, inner.east + turn, outer.west, outer.east, step / squeeze)
    curves = summation.curves(
        latitudes.repeat(len(longitudes)), np.tile(longitudes, len(latitudes)), progress
    )
    return Field(latitudes, longitudes, curves.reshape(len(latitudes), len(longitudes), -1))
