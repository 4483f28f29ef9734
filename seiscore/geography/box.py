"""A box of longitudes and latitudes, which may straddle the 180th meridian."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike

RADIUS_M = 6_378_137.0
"""That of web Mercator's sphere."""
_LIMIT_DEG = 85.0


@dataclass(frozen=True)
class Box:
    """Longitudes run on past ±180°, so that `west` is always below `east`: Fiji is 176 to 182."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, longitude: ArrayLike, latitude: ArrayLike) -> np.ndarray:
        """Which points lie in the box, however their longitudes are written."""
        latitude = np.asarray(latitude)
        across = (np.asarray(longitude) - self.west) % 360 <= self.east - self.west
        return across & (latitude >= self.south) & (latitude <= self.north)

    def turns(self, west: float = -180, east: float = 180) -> list[float]:
        """The multiples of 360° that bring some longitude between `west` and `east` into the box."""
        first, last = math.ceil((self.west - east) / 360), math.floor((self.east - west) / 360)
        return [360.0 * turn for turn in range(first, last + 1)]

    def clip(self, shapes: ArrayLike, turn_deg: float) -> np.ndarray:
        """The single parts of Shapely shapes that lie in the box once moved east by `turn_deg`."""
        bounds = self.west - turn_deg, self.south, self.east - turn_deg, self.north
        try:
            inside = shapely.clip_by_rect(shapes, *bounds)
        except shapely.errors.GEOSException:
            # The quick way gives up on some outlines that cross themselves.
            inside = shapely.intersection(shapely.make_valid(shapes), shapely.box(*bounds))
        parts = shapely.get_parts(shapely.get_parts(inside))
        return shapely.transform(
            parts[~shapely.is_empty(parts)], lambda points: np.add(points, (turn_deg, 0))
        )


def unwrapped(longitude: ArrayLike, near: float) -> np.ndarray:
    """The same longitudes, written within 180° of `near`."""
    return (np.asarray(longitude) - near + 180) % 360 - 180 + near


def vertices(shapes: ArrayLike) -> tuple[np.ndarray, ...]:
    """One (n, 2) array for each of some Shapely lines or rings."""
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    return tuple(np.split(points, np.flatnonzero(np.diff(owner)) + 1)) if len(points) else ()


def joined(paths: Iterable[np.ndarray]) -> np.ndarray:
    """Paths as one (n, 2) array with a row of NaN between them, which plots draw in one stroke."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([gap, *(part for path in paths for part in (path, gap))])[1:-1]


def metres(points: np.ndarray) -> np.ndarray:
    """(n, 2) longitudes and latitudes in web Mercator, which here runs on past 180°."""
    latitude = np.radians(np.clip(points[:, 1], -_LIMIT_DEG, _LIMIT_DEG))
    return RADIUS_M * np.column_stack([np.radians(points[:, 0]), np.arcsinh(np.tan(latitude))])
