"""Plain maps in degrees, and the colours, of the studies' charts."""

import math
from typing import Any

import holoviews as hv
import numpy as np
from numpy.typing import ArrayLike

from dashboard.plots.style import ACCENT, ToScale, plot
from seiscore.geography.basemap import basemap
from seiscore.geography.box import Box, joined, unwrapped

BLUE, ORANGE, GREEN, _LAND = ACCENT, "#d55e00", "#009e73", "#e6e2d8"
WORLD = Box(-25, -70, 335, 85)


def box_round(longitude: ArrayLike, latitude: ArrayLike) -> Box:
    """The box that holds some points with a margin, or the world if they are spread over it."""
    east = np.sort(np.asarray(longitude) % 360)
    gaps = np.diff(east, append=east[0] + 360)
    if gaps.max() < 120:
        return WORLD
    west, width = (east[(gaps.argmax() + 1) % len(east)] + 180) % 360 - 180, 360 - gaps.max()
    south, north = np.min(latitude), np.max(latitude)
    margin = 0.05 * max(width, north - south) + 0.1
    return Box(west - margin, max(south - margin, -89), west + width + margin, min(north + margin, 89))


def within(box: Box, longitude: ArrayLike) -> np.ndarray:
    """Longitudes as the box writes them."""
    return unwrapped(longitude, (box.west + box.east) / 2)


def on_land(box: Box, layers: list[Any], title: str = "") -> hv.Overlay:
    """Layers over the land, true to scale in the middle of the box."""
    # The land runs well beyond the box, since a chart has a shape of its own.
    middle, reach = (box.west + box.east) / 2, 1.5 * max(box.east - box.west, box.north - box.south)
    across = min(1.5 * reach, 180)
    wider = Box(middle - across, max(box.south - reach, -85), middle + across, min(box.north + reach, 85))
    rings = basemap(wider, 1000).land
    land = hv.Polygons([joined(rings)] if rings else [])
    land.opts(color=_LAND, line_color=None, apply_ranges=False, default_tools=[])
    scale = ToScale(math.cos(math.radians(box.south + box.north) / 2))
    return plot([land, *layers], "Longitude (°E)", "Latitude (°N)", scale, title=title)
