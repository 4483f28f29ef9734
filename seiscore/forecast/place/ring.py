"""Where in the ring round the zone its earthquakes will fall."""

import math

import numpy as np

from seiscore.engine.posterior import Stream, generator
from seiscore.forecast.place.plane import Plane
from seiscore.sequence.sequence import Sequence

# Assumed: the ring's own events take half the weight once they are so many, and each is blurred by so many km.
_HALF_KNOWN, _MOST_KNOWN, _BLUR_KM = 10, 200, 10.0


def ring_points(sequence: Sequence, count: int) -> np.ndarray:
    """Places on the zone's plane: near the ring's events up to Te, or else thinning out evenly from the zone's edge."""
    rng, plane, ring = generator(sequence, Stream.SOURCES, 3), Plane(sequence.zone), sequence.ring
    angles, beyond_km = 2 * math.pi * rng.random(count), ring.width_km * (1 - np.sqrt(rng.random(count)))
    axes_km = plane.axes_km + (1 + 1j) * beyond_km
    points = axes_km.real * np.cos(angles) + 1j * axes_km.imag * np.sin(angles)
    known = sequence.catalog.events.iloc[
        ring.events[ring.events.days <= sequence.end_days].last(_MOST_KNOWN).rows
    ]
    if len(known) == 0:
        return points
    near = rng.choice(plane.points(known["latitude"], known["longitude"]), count)
    near += _BLUR_KM * (rng.standard_normal(count) + 1j * rng.standard_normal(count))
    return np.where(rng.random(count) < len(known) / (len(known) + _HALF_KNOWN), near, points)
