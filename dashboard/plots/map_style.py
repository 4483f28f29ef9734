"""The map's colours and sizes, shared by the live map, its key and `epicentres`."""

import numpy as np
from numpy.typing import ArrayLike

from seiscore.look import COAST, INK, LAND, SEA, symbol_size

GREY, FAULT, STAR = "#9aa5b1", "#b0451f", "#f4511e"
# Time runs along `RAMP` from this day. Early events are light: the many late, small ones need the contrast.
FIRST_DAY = 0.01

# Fill and outline.
AREAS = {"land": (LAND, COAST), "lakes": (SEA, "#a9c0d2"), "islands": (LAND, "#a9c0d2")}
# Colour and width.
LINES = {"rivers": ("#b3cde0", 1.0), "states": ("#c4bfb8", 1.1), "countries": ("#968e88", 1.4)}

LAYER_ALPHA = 0.72
MAINSHOCK_PX, TOWN_OFFSET_PX = 34, 6
EVENT = {"fill_alpha": 0.88, "line_color": INK, "line_alpha": 0.55, "line_width": 0.7}
# Events after Te; and the same over the reds of shaking and the blues of expected aftershocks, which must show through.
RING = {"line_color": INK, "line_alpha": 0.8, "line_width": 1.2}
RING_ON_RED = {"line_color": INK, "line_alpha": 0.45, "line_width": 0.8}
RING_ON_BLUE = {"line_color": "#f0620a", "line_alpha": 0.7, "line_width": 0.9}
TOWN = {"text_color": INK, "text_font_size": "11.5px", "text_align": "left", "text_baseline": "middle"}


def size_px(magnitude: ArrayLike, mainshock_magnitude: float) -> np.ndarray:
    """Marker diameters, for 13 px type."""
    return np.maximum(30 * symbol_size(magnitude, mainshock_magnitude), 2.5)
