"""The columns of the layers under the events: land and water, relief, lines, and towns."""

import base64
import io
from functools import lru_cache
from typing import Any

import numpy as np
from PIL import Image

from dashboard.map.mercator import Sheet
from dashboard.plots.map_style import AREAS, LINES
from seiscore.geography.basemap import basemap
from seiscore.geography.box import RADIUS_M, joined, metres
from seiscore.geography.faults import faults_within
from seiscore.geography.relief import shadows, width_km
from seiscore.geography.towns import towns
from seiscore.sequence.ellipse import Ellipse

# A sheet is up to three views wide.
_PIXELS, _RELIEF_FROM_KM, _RELIEF_PIXELS = 3200, 1_100, (700, 960)


def _strokes(*layers: tuple[np.ndarray, ...]) -> dict[str, Any]:
    """One row for each layer: thousands of rows would be slow to send and to draw."""
    paths = [metres(joined(layer)).astype(np.float32) for layer in layers]
    return {"xs": [path[:, 0].copy() for path in paths], "ys": [path[:, 1].copy() for path in paths]}


def _relief(sheet: Sheet) -> dict[str, Any]:
    """A picture of shadows, or none for a near view."""
    left, bottom, right, top = sheet.bounds
    if width_km(sheet.box) < _RELIEF_FROM_KM:
        return {name: [] for name in ("url", "x", "y", "w", "h")}
    up, across = ((np.arange(count) + 0.5) / count for count in _RELIEF_PIXELS)
    latitudes = np.degrees(np.arctan(np.sinh((bottom + up * (top - bottom)) / RADIUS_M)))
    shade = shadows(latitudes, np.degrees((left + across * (right - left)) / RADIUS_M))[::-1]
    # Few levels make a small file.
    picture = Image.fromarray((shade * 64).astype(np.uint8), "P")
    picture.putpalette(bytes(3 * 16))
    picture.save(file := io.BytesIO(), "png", transparency=bytes(range(0, 64, 4)), compress_level=3)
    url = "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()
    return {"url": [url], "x": [left], "y": [top], "w": [right - left], "h": [top - bottom]}


@lru_cache(maxsize=24)
def ground(sheet: Sheet) -> dict[str, dict[str, Any]]:
    """The columns of the "areas", "lines" and "relief" of a sheet. Visitors share them: do not alter them."""
    layers = basemap(sheet.box, _PIXELS)
    return {
        "areas": _strokes(*(getattr(layers, name) for name in AREAS)),
        "lines": _strokes(*(getattr(layers, name) for name in LINES)),
        "relief": _relief(sheet),
    }


@lru_cache(maxsize=24)
def named_places(sheet: Sheet, zone: Ellipse) -> list[tuple[str, float, float]]:
    """Names, latitudes and longitudes. The browser knows the size of the type, and picks those that have room."""
    found = towns(sheet.box, most=400, apart=(0.016, 0.01), zone=zone)
    return list(found[["name", "latitude", "longitude"]].itertuples(index=False, name=None))


def fault_columns(faults: Any, sheet: Sheet) -> dict[str, Any]:
    """The columns of a visitor's faults, or of none."""
    return _strokes(() if faults is None else faults_within(faults, sheet.box, _PIXELS))
