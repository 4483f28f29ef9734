"""The columns of the layers under the events: land and water, lines, and towns."""

from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.map.mercator import Sheet
from dashboard.plots.map_style import AREAS, LINES
from seiscore.geography.basemap import basemap
from seiscore.geography.box import joined, metres
from seiscore.geography.faults import faults_within
from seiscore.geography.towns import towns

# A sheet is up to three views wide.
_PIXELS = 3200


def _strokes(*layers: tuple[np.ndarray, ...]) -> dict[str, Any]:
    """One row for each layer: thousands of rows would be slow to send and to draw."""
    paths = [metres(joined(layer)).astype(np.float32) for layer in layers]
    return {"xs": [path[:, 0].copy() for path in paths], "ys": [path[:, 1].copy() for path in paths]}


@lru_cache(maxsize=24)
def ground(sheet: Sheet) -> dict[str, dict[str, Any]]:
    """The columns of the "areas", "lines" and "towns" of a sheet. Visitors share them: do not alter them."""
    layers = basemap(sheet.box, _PIXELS)
    # The browser knows the size of the type, and picks among these those whose names have room.
    places = towns(sheet.box, most=400, apart=(0.022, 0.014))
    x, y = metres(places[["longitude", "latitude"]].to_numpy()).astype(np.float32).T.copy()
    return {
        "areas": _strokes(*(getattr(layers, name) for name in AREAS)),
        "lines": _strokes(*(getattr(layers, name) for name in LINES)),
        "towns": {"x": x, "y": y, "name": places["name"].tolist(), "shown": np.zeros(len(x), np.uint8)},
    }


def fault_columns(faults: Any, sheet: Sheet) -> dict[str, Any]:
    """The columns of a visitor's faults, or of none."""
    return _strokes(() if faults is None else faults_within(faults, sheet.box, _PIXELS))
