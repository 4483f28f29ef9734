"""Fault planes among the aftershocks: from above, and in section."""

from typing import Any

import holoviews as hv
import numpy as np

from dashboard.plots.elements import curve, dots, joined, key, thinned
from dashboard.plots.style import INK, PALE, ToScale, plot
from dashboard.studies.maps import BLUE, GREEN, ORANGE
from seiscore.studies.rupture.geometry import along_azimuth
from seiscore.studies.rupture.planes import Planes

_COLOURS = np.array([BLUE, ORANGE, GREEN, "#cc79a7", PALE])
_MOST_POINTS = 8000


def _drawn(found: Planes, axes: np.ndarray) -> list[Any]:
    """The events and the planes' outlines along two axes."""
    rows = thinned(len(found.points), _MOST_POINTS)
    x, y = axes @ found.points[rows].T
    outlines = [axes @ plane.outline.T for plane in found.planes]
    across, up = joined(own[:, 1:] for own in outlines)
    tops = [
        curve(own[0, :2], own[1, :2], str(colour), f"Plane {number}", 3)
        for number, (own, colour) in enumerate(zip(outlines, _COLOURS, strict=False), 1)
    ]
    events = dots(x, y, _COLOURS[found.owners[rows]], size=4, fill_alpha=0.6, line_alpha=0)
    return [events, curve(across, up, INK, width=1.5, alpha=0.8), *tops[::-1], key("On none", PALE)]


def from_above(found: Planes) -> hv.Overlay:
    """A map in km."""
    layers, title = _drawn(found, np.eye(3)[:2]), "A plane's thick edge is its top."
    return plot(layers, "km east of the epicentre", "km north", ToScale(), title=title)


def section(found: Planes, azimuth_deg: float) -> hv.Overlay:
    """Every event, projected onto one upright section."""
    layers = _drawn(found, np.array([along_azimuth(np.eye(3), azimuth_deg), [0, 0, 1]]))
    return plot(layers, f"km towards {azimuth_deg % 360:.0f}°", "Depth (km)", ToScale(), invert_yaxis=True)
