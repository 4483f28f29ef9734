"""The zone's own plane, and the events that are known on it at Te.

A point is a complex number of km from the zone's centre: along its major axis, and to the right of that. So the zone
is a level ellipse wherever on Earth it lies, and an angle is a bearing less the zone's azimuth.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seiscore.engine.jit import long_kernel
from seiscore.engine.spatial import beyond
from seiscore.sequence.ellipse import KM_PER_DEGREE, Ellipse, from_offsets, offsets_deg
from seiscore.sequence.events import Events
from seiscore.sequence.sequence import FORESHOCK_DAYS, Sequence

# What agencies fix a shallow depth at, where they cannot resolve it.
USUAL_DEPTH_KM = 10.0
_MOST_EARLIER = 400
_RAYS = np.exp(2j * np.pi * (np.arange(8) + 0.5) / 8)


@dataclass(frozen=True)
class Plane:
    """The plane of one zone."""

    zone: Ellipse

    @property
    def axes_km(self) -> complex:
        """The semi-axes, as the corner of the box round the zone."""
        return KM_PER_DEGREE * complex(self.zone.major_deg, self.zone.minor_deg)

    @property
    def area_km2(self) -> float:
        return math.pi * self.axes_km.real * self.axes_km.imag

    def points(self, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        east, north = offsets_deg(self.zone.latitude, self.zone.longitude, latitude, longitude)
        return KM_PER_DEGREE * (north + 1j * east) * np.exp(-1j * math.radians(self.zone.azimuth_deg))

    def degrees(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes, and longitudes that run on past ±180°."""
        turned = points * np.exp(1j * math.radians(self.zone.azimuth_deg)) / KM_PER_DEGREE
        return from_offsets(self.zone.latitude, self.zone.longitude, turned.imag, turned.real)

    def on_disc(self, points: np.ndarray) -> np.ndarray:
        """The same points, with the zone squeezed to the unit disc."""
        return points.real / self.axes_km.real + 1j * points.imag / self.axes_km.imag

    def holds(self, points: np.ndarray) -> np.ndarray:
        return np.abs(self.on_disc(points)) <= 1

    def even_points(self, count: int) -> np.ndarray:
        """Spread evenly over the zone, on a sunflower's spiral."""
        index = np.arange(count) + 0.5
        disc = np.sqrt(index / count) * np.exp(1j * index * math.pi * (3 - math.sqrt(5)))
        return disc.real * self.axes_km.real + 1j * disc.imag * self.axes_km.imag

    def share_inside(self, points: np.ndarray, S: np.ndarray) -> np.ndarray:
        """How much of the kernel round each of some points of the zone falls in it, judged along eight rays."""
        return _share_inside(self.on_disc(points), self.on_disc(_RAYS), S)


@long_kernel
def _share_inside(starts: np.ndarray, steps: np.ndarray, S: np.ndarray) -> np.ndarray:
    shares, x, y = np.ones(len(S)), starts.real.copy(), starts.imag.copy()
    for step in steps:
        squared = step.real**2 + step.imag**2
        for i in range(len(S)):
            ahead = x[i] * step.real + y[i] * step.imag
            reach = (math.sqrt(ahead**2 + squared * max(1 - x[i] ** 2 - y[i] ** 2, 0.0)) - ahead) / squared
            shares[i] -= beyond(reach**2, S[i]) / len(steps)
    return shares


@dataclass(frozen=True, eq=False)
class Located:
    """Some events with their points and depths."""

    days: np.ndarray
    magnitudes: np.ndarray
    points: np.ndarray
    depths_km: np.ndarray

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, which: np.ndarray | slice) -> "Located":
        return Located(*(values[which] for values in vars(self).values()))


def mainshock_depth_km(sequence: Sequence) -> float:
    """Its own, or else the usual one."""
    return max(float(np.nan_to_num(sequence.mainshock.depth_km, nan=USUAL_DEPTH_KM)), 0.0)


def located(sequence: Sequence, *events: Events) -> Located:
    """Some of a sequence's events. One with no depth takes the mainshock's."""
    days, magnitudes, rows = (
        np.concatenate(own) for own in zip(*(vars(one).values() for one in events), strict=True)
    )
    table = sequence.catalog.events
    latitude, longitude, depth = (
        table[name].to_numpy()[rows] for name in ("latitude", "longitude", "depth_km")
    )
    depth = np.nan_to_num(depth, nan=mainshock_depth_km(sequence)).clip(0)
    return Located(days, magnitudes, Plane(sequence.zone).points(latitude, longitude), depth)


def earlier_events(sequence: Sequence) -> Located:
    """The zone's latest events from before the foreshocks, at the selection's depths."""
    table, main = sequence.catalog.events, sequence.mainshock
    before = table.iloc[: table["time"].searchsorted(main.instant(-FORESHOCK_DAYS), side="right")]
    latitude, longitude, depth = (before[name].to_numpy() for name in ("latitude", "longitude", "depth_km"))
    zone, (shallow, deep) = sequence.zone, sequence.settings.depth_range_km
    near = np.abs(latitude - zone.latitude) <= max(zone.major_deg, zone.minor_deg)
    rows = np.flatnonzero(near & ~((depth < shallow) | (depth > deep)))
    rows = rows[zone.contains(latitude[rows], longitude[rows])][-_MOST_EARLIER:]
    return located(sequence, Events(np.full(len(rows), -FORESHOCK_DAYS), np.zeros(len(rows)), rows))
