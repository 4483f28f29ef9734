"""What the dashboard's plots and the briefing's pictures draw alike: colours, and the events of a map."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seiscore.geography.box import Box, unwrapped
from seiscore.sequence.sequence import Sequence

INK, MUTED, ACCENT, RULE, ALERT = "#1c2733", "#5b6876", "#0b5cad", "#dde3e9", "#a3320b"
SEA, LAND, COAST = "#dfebf4", "#f8f7f2", "#93abbd"
_LEAST_HEIGHT_DEG = 0.5


def largest_events(magnitudes: np.ndarray, most: int) -> np.ndarray:
    """The indices of the `most` largest events, smallest first, so that the largest are drawn on top."""
    return np.argsort(magnitudes, kind="stable")[-most:]


def symbol_size(magnitude: ArrayLike, mainshock_magnitude: float) -> np.ndarray:
    """Diameters, as shares of the mainshock's. They go by it alone, so that no setting changes an event's size."""
    return np.minimum(1.48 ** (np.asarray(magnitude) - np.clip(mainshock_magnitude, 5.5, 9.0)), 1.2)


def map_frame(sequence: Sequence, aspect: float) -> Box:
    """A box round the zone and the mainshock, `aspect` times as wide on the ground as it is high."""
    zone, main = sequence.zone, sequence.mainshock
    latitudes, longitudes = zone.outline()
    latitudes = np.append(latitudes, main.latitude)
    longitudes = np.append(longitudes, unwrapped(main.longitude, zone.longitude))
    x, y = (longitudes.min() + longitudes.max()) / 2, (latitudes.min() + latitudes.max()) / 2
    squeeze = max(math.cos(math.radians(y)), 0.05)
    height = max(1.45 * np.ptp(latitudes), 1.3 * np.ptp(longitudes) * squeeze / aspect, _LEAST_HEIGHT_DEG)
    half_width = min(height * aspect / squeeze / 2, 180)
    # The key takes the foot of the map.
    south, north = max(y - 0.54 * height, -90), min(y + 0.46 * height, 90)
    return Box(float(x - half_width), float(south), float(x + half_width), float(north))
