"""The chances of shaking all round the zone: worked out at nodes that thin out with distance, and smooth between."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from seiscore.forecast.place.grid import box_round
from seiscore.forecast.predictive import Forecast
from seiscore.forecast.shaking.futures import Futures
from seiscore.forecast.shaking.intensity import LEVELS, SMALLEST_MAGNITUDE, Equation
from seiscore.geography.box import Box, unwrapped
from seiscore.parallel import Progress
from seiscore.sequence.ellipse import KM_PER_DEGREE

# Under this chance, shaking counts as out of reach.
NEGLIGIBLE = 0.005
_REACHES_KM = np.geomspace(40, 1_200, 30)
_INNER_STEPS, _LEAST_STEP_KM, _GROWTH = 24, 3.5, 1.5
_LEAST_CHANCE, _TENTH = 1e-9, 0.1


def _smooth(chances: np.ndarray) -> np.ndarray:
    """ln(-ln(1 - P)), the logarithm of a rate, which varies gently with distance and with the level."""
    return np.log(-np.log1p(-np.clip(chances, _LEAST_CHANCE, 1 - 1e-6)))


def tenth_intensity(chances: np.ndarray) -> np.ndarray:
    """The intensity that has a 10% chance, from those of `LEVELS` along the last axis. Under III it is extended."""
    smooth = _smooth(chances)
    low = ((chances >= _TENTH).sum(axis=-1, keepdims=True) - 1).clip(0, len(LEVELS) - 2)
    here, above = (np.take_along_axis(smooth, own, -1)[..., 0] for own in (low, low + 1))
    return (LEVELS[low[..., 0]] + (here - _smooth(np.array(_TENTH))) / np.maximum(here - above, 1e-3)).clip(
        1, LEVELS[-1]
    )


@dataclass(frozen=True, eq=False)
class Field:
    """`chances` are latitudes by longitudes by `LEVELS`."""

    latitudes: np.ndarray
    longitudes: np.ndarray
    chances: np.ndarray

    @property
    def box(self) -> Box:
        return Box(self.longitudes[0], self.latitudes[0], self.longitudes[-1], self.latitudes[-1])

    def _between(self, values: np.ndarray, latitudes: np.ndarray, longitudes: np.ndarray) -> np.ndarray:
        longitudes = unwrapped(longitudes, self.longitudes[[0, -1]].mean())
        for axis, nodes, at in ((1, self.longitudes, longitudes), (0, self.latitudes, latitudes)):
            values = PchipInterpolator(nodes, values, axis)(at.clip(nodes[0], nodes[-1]))
        return values

    def chance(self, level: int, latitudes: np.ndarray, longitudes: np.ndarray) -> np.ndarray:
        """That of a level or more, with a row for each latitude."""
        return -np.expm1(
            -np.exp(self._between(_smooth(self.chances[..., level - LEVELS[0]]), latitudes, longitudes))
        )

    def intensity(self, latitudes: np.ndarray, longitudes: np.ndarray) -> np.ndarray:
        """Likewise, the intensity that has a 10% chance."""
        return self._between(tenth_intensity(self.chances), latitudes, longitudes)

    def finer(self, times: int) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes that divide each step between nodes."""
        rows, columns = (
            np.interp(np.arange(times * (len(own) - 1) + 1) / times, np.arange(len(own)), own)
            for own in (self.latitudes, self.longitudes)
        )
        return rows, columns

    def reach(self, level: int, least: float = NEGLIGIBLE) -> Box | None:
        """The box beyond which a level's chance is under the `least`, unless it is so everywhere."""
        latitudes, longitudes = self.finer(4)
        rows, columns = np.nonzero(self.chance(level, latitudes, longitudes) >= least)
        if not len(rows):
            return None
        (south, north), (west, east) = (
            own[np.clip([at.min() - 1, at.max() + 1], 0, len(own) - 1)]
            for own, at in ((latitudes, rows), (longitudes, columns))
        )
        return Box(west, south, east, north)


def _reach_km(forecast: Forecast, equation: Equation) -> float:
    """How far light shaking could be felt, if the largest aftershock came at the zone's edge."""
    magnitudes = np.arange(SMALLEST_MAGNITUDE, 10, 0.25)
    shares = -np.diff([forecast.probability(magnitude) for magnitude in magnitudes], append=0)
    chances = shares @ equation.chance(magnitudes[:, None] + 0.1, _REACHES_KM, 4)
    return float(_REACHES_KM[min((chances > NEGLIGIBLE).sum(), len(_REACHES_KM) - 1)])


def _nodes(low: float, high: float, lowest: float, highest: float, least_step: float) -> np.ndarray:
    """Even from `low` to `high`, and ever further apart beyond."""
    inner = np.linspace(low, high, min(math.ceil((high - low) / least_step), _INNER_STEPS) + 1)
    steps = (max(inner[1] - inner[0], least_step) * _GROWTH ** np.arange(25)).cumsum()
    below, above = low - steps[low - 1.1 * steps > lowest], high + steps[high + 1.1 * steps < highest]
    return np.unique(np.concatenate([[lowest, highest], below, inner, above]).round(8))


def field_of(forecast: Forecast, futures: Futures, progress: Progress) -> Field:
    """Out to where light shaking is negligible, or 1,200 km."""
    zone = forecast.sequence.zone
    inner, outer = box_round(zone), box_round(zone, _reach_km(forecast, futures.equation))
    turn = 360 * round((outer.west + outer.east - inner.west - inner.east) / 720)
    step = max(_LEAST_STEP_KM, float(np.median(futures.typical[:, 3])) / 4) / KM_PER_DEGREE
    latitudes = _nodes(inner.south, inner.north, outer.south, outer.north, step)
    squeeze = max(math.cos(math.radians(zone.latitude)), 0.01)
    longitudes = _nodes(inner.west + turn, inner.east + turn, outer.west, outer.east, step / squeeze)
    chances = futures.chances_at(
        latitudes.repeat(len(longitudes)), np.tile(longitudes, len(latitudes)), progress
    )
    return Field(latitudes, longitudes, chances.reshape(len(latitudes), len(longitudes), -1))
