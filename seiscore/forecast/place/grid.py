"""Square cells of latitude and longitude, and the share of a mixture of kernels that falls in each."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import map_coordinates

from seiscore.engine.spatial import density
from seiscore.forecast.place.plane import Plane
from seiscore.geography.box import Box, unwrapped
from seiscore.sequence.ellipse import KM_PER_DEGREE, Ellipse

_PLANE_CELLS, _LONGEST_SIDE = 30_000, 800
_STEPS = np.outer(10.0 ** np.arange(-4, 1), (1, 1.25, 2, 2.5, 4, 5, 8)).ravel().round(7)
# A cell that the zone only grazes counts as this much inside it.
_GRAZED = 0.03
# No density is under this share of an even one, where rounding would begin to show.
_LEAST_SHARE = 1e-3


def box_round(zone: Ellipse, margin_km: float = 0.0) -> Box:
    """The zone and a margin on every side. Across the 180th meridian, it is the east edge that runs on."""
    latitude, longitude = zone.outline()
    margin = margin_km / KM_PER_DEGREE
    south, north = latitude.min() - margin, latitude.max() + margin
    poles = zone.contains([-90, 90], [0, 0])
    if poles.any() or max(-south, north) >= 90:
        middle = float(unwrapped(zone.longitude, 180))
        return Box(
            middle - 180,
            -90.0 if poles[0] else max(south, -90.0),
            middle + 180,
            90.0 if poles[1] else min(north, 90.0),
        )
    across = min(margin / math.cos(math.radians(np.abs(latitude).max())), 180 - np.ptp(longitude) / 2)
    turn = float(unwrapped(longitude.min() - across, 0)) - (longitude.min() - across)
    return Box(longitude.min() - across + round(turn), south, longitude.max() + across + round(turn), north)


def round_step(box: Box, cells: float) -> float:
    """The finest round side, in degrees, of which no more than so many cells fill a box."""
    side = math.sqrt((box.east - box.west) * (box.north - box.south) / cells)
    return float(_STEPS[min(int(np.searchsorted(_STEPS, side)), len(_STEPS) - 1)])


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells' centres, rising. Their edges are whole multiples of `step_deg`."""

    latitudes: np.ndarray
    longitudes: np.ndarray
    step_deg: float

    @classmethod
    def over(cls, box: Box, step_deg: float) -> "Grid":
        latitudes, longitudes = (
            ((np.arange(math.floor(low / step_deg), math.ceil(high / step_deg)) + 0.5) * step_deg).round(8)
            for low, high in ((box.south, box.north), (box.west, box.east))
        )
        return cls(latitudes[np.abs(latitudes) < 90], longitudes[: round(360 / step_deg)], step_deg)

    @property
    def areas_km2(self) -> np.ndarray:
        """Of the cells of each row, as a column."""
        return (KM_PER_DEGREE * self.step_deg) ** 2 * np.cos(np.radians(self.latitudes))[:, None]

    def cells(self, latitude: np.ndarray, longitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of some places; those of the nearest cell for one beyond the edge."""
        longitude = unwrapped(longitude, self.longitudes.mean())
        rows, columns = (
            np.floor((own - centres[0]) / self.step_deg + 0.5 + 1e-6).astype(int).clip(0, len(centres) - 1)
            for own, centres in ((latitude, self.latitudes), (longitude, self.longitudes))
        )
        return rows, columns


def smoothed(
    plane: Plane, points: np.ndarray, widths_km: np.ndarray, weights: np.ndarray, least_km: float
) -> np.ndarray:
    """The density of some kernels, each cut off at the zone's edge, at even steps from corner to corner of its box.

    Each kernel is shared between the two nearest of a ladder of widths, and each rung is one convolution.
    """
    axes = np.array([plane.axes_km.real, plane.axes_km.imag])
    shape = (2 * axes / math.sqrt(4 * axes.prod() / _PLANE_CELLS)).astype(int).clip(8, _LONGEST_SIDE)
    steps, padded = (
        2 * axes / (shape - 1),
        [fft.next_fast_len(int(2 * side - 1), real=True) for side in shape],
    )
    least_km = max(least_km, 0.7 * steps.max())
    widths_km = widths_km.clip(least_km, max(4 * axes.max(), least_km))
    rungs, inside = np.log2(widths_km / least_km), plane.share_inside(points, widths_km**2)
    place = np.array([rungs, (points.real + axes[0]) / steps[0], (points.imag + axes[1]) / steps[1]])
    layers = np.zeros((int(rungs.max()) + 2, *shape))
    low = np.minimum(place.astype(int), np.array(layers.shape)[:, None] - 2).clip(0)
    past, index, weights = (
        (place - low).clip(0, 1),
        np.ravel_multi_index(tuple(low), layers.shape),
        weights / inside.clip(1e-6),
    )
    for corner in np.ndindex(2, 2, 2):
        part = math.prod(own if up else 1 - own for own, up in zip(past, corner, strict=True))
        layers.ravel()[:] += np.bincount(
            index + np.ravel_multi_index(corner, layers.shape), weights * part, layers.size
        )
    along, across = (
        np.abs(fft.fftfreq(side, 1 / side)) * step for side, step in zip(padded, steps, strict=True)
    )
    squared, total = (along[:, None] ** 2 + across**2).astype(np.float32), np.zeros(1, np.float32)
    for rung in np.flatnonzero(layers.any(axis=(1, 2))):
        S = float(least_km * 2**rung) ** 2
        stamp = density(squared, S)
        # The narrowest kernels are too sharp for the steps, so their peak is set to keep their total.
        stamp[0, 0] -= max(stamp.sum() - 1 / steps.prod(), 0) if rung < 2 else 0
        total = total + fft.rfft2(layers[rung].astype(np.float32), padded) * fft.rfft2(stamp).real
    return fft.irfft2(total, padded)[: shape[0], : shape[1]].astype(float).clip(_LEAST_SHARE / plane.area_km2)


def inside_km2(plane: Plane, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's centre on the plane, and about how much of the cell lies in the zone."""
    points = plane.points(grid.latitudes[:, None], grid.longitudes)
    disc, side = plane.on_disc(points), KM_PER_DEGREE * grid.step_deg
    within_km = (1 - np.abs(disc)) * np.abs(disc).clip(1e-12) / np.abs(plane.on_disc(disc)).clip(1e-12)
    sides = side * np.array([np.ones(len(grid.latitudes)), np.cos(np.radians(grid.latitudes))])[..., None]
    share = (0.5 + within_km / sides.mean(axis=0)).clip(_GRAZED, 1)
    return points, np.where(within_km > -np.hypot(*sides) / 2, share * grid.areas_km2, 0.0)


def cell_shares(plane: Plane, densities: np.ndarray, grid: Grid) -> np.ndarray:
    """The share in each cell of what `smoothed` gave. They add up to 1."""
    points, areas = inside_km2(plane, grid)
    disc = plane.on_disc(points[areas > 0])
    at = [
        (own + 1) / 2 * (side - 1) for own, side in zip((disc.real, disc.imag), densities.shape, strict=True)
    ]
    areas[areas > 0] *= map_coordinates(densities, at, order=1, mode="nearest")
    return areas / areas.sum()
