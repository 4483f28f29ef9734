"""The map's colours and sizes, shared by the plot and its key."""

import numpy as np
from bokeh.palettes import Viridis256
from numpy.typing import ArrayLike

from dashboard.plots.style import INK

ACCENT, SEA, LAND, GREY, FAULT, STAR = "#0b5cad", "#dfebf4", "#f8f7f2", "#9aa5b1", "#b0451f", "#f4511e"
RING = INK
# Early events are light and late ones dark: the many late, small ones need the contrast.
TIME_COLOURS = list(Viridis256[250::-5])
FIRST_DAY = 0.01

# Fill and outline.
AREAS = {"land": (LAND, "#93abbd"), "lakes": (SEA, "#a9c0d2"), "islands": (LAND, "#a9c0d2")}
# Colour and width.
LINES = {"rivers": ("#b3cde0", 1.0), "states": ("#c4bfb8", 1.1), "countries": ("#968e88", 1.4)}

MAINSHOCK_PX, TOWN_OFFSET_PX = 34, 6


def size_px(magnitude: ArrayLike, mainshock_magnitude: float) -> np.ndarray:
    """Marker diameters, for 13 px type. They go by the mainshock alone, so that no setting changes an event's size."""
    below = np.asarray(magnitude) - np.clip(mainshock_magnitude, 5.5, 9.0)
    return np.clip(30 * 1.48**below, 2.5, 36)
