"""What the dashboard's plots and the briefing's pictures draw alike: colours, and the events of a map."""

import numpy as np
from numpy.typing import ArrayLike

INK, MUTED, ACCENT, RULE, ALERT = "#1c2733", "#5b6876", "#0b5cad", "#dde3e9", "#a3320b"
SEA, LAND, COAST = "#dfebf4", "#f8f7f2", "#93abbd"


def largest_events(magnitudes: np.ndarray, most: int) -> np.ndarray:
    """The indices of the `most` largest events, smallest first, so that the largest are drawn on top."""
    return np.argsort(magnitudes, kind="stable")[-most:]


def symbol_size(magnitude: ArrayLike, mainshock_magnitude: float) -> np.ndarray:
    """Diameters, as shares of the mainshock's. They go by it alone, so that no setting changes an event's size."""
    return np.minimum(1.48 ** (np.asarray(magnitude) - np.clip(mainshock_magnitude, 5.5, 9.0)), 1.2)
