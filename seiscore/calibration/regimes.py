"""The world map of regimes, from earthquakes that the USGS has classed."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from seiscore.errors import CatalogError
from seiscore.fitted import cell_centres, value_at
from seiscore.geography.basemap import basemap
from seiscore.geography.box import Box
from seiscore.regimes import REGIMES
from seiscore.scoring.mainshocks import SHALLOW_KM
from seiscore.sequence.ellipse import positions_km

_ROWS = 720
# A place with no classed earthquake this near is stable: continent or ocean, by the coastline.
_STABLE_KM = 200.0
NAMES = list(REGIMES)


def _on_land(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    land = np.zeros(len(latitude), bool)
    for ring in basemap(Box(-180.0, -90.0, 180.0, 90.0), 360).land:
        shapely.prepare(shape := shapely.Polygon(ring))
        near = np.flatnonzero((latitude >= ring[:, 1].min()) & (latitude <= ring[:, 1].max()))
        land[near] |= shapely.contains_xy(shape, longitude[near], latitude[near])
    return land


def regime_map(events: pd.DataFrame) -> np.ndarray:
    """Each cell's index in `NAMES`: that of the nearest event, whose regime is in the column `place`."""
    events = events[events["place"].isin(NAMES)]
    if events.empty:
        raise CatalogError("The world catalogue's column strec_region names no USGS regime.")
    latitude, longitude = cell_centres(_ROWS)
    tree = KDTree(positions_km(events["latitude"], events["longitude"]))
    apart, nearest = tree.query(positions_km(latitude, longitude), distance_upper_bound=_STABLE_KM)
    stable = np.where(_on_land(latitude, longitude), NAMES.index("SCR-GENERIC"), NAMES.index("SOR-GENERIC"))
    classed = np.append(events["place"].map(NAMES.index).to_numpy(), 0)[nearest]
    return np.where(np.isinf(apart), stable, classed).astype(np.uint8).reshape(_ROWS, -1)


def _coarse(name: str) -> str:
    if name.startswith("SZ") or "ABSL" in name:
        return "subduction"
    if name.startswith(("SCR", "SOR")):
        return "stable"
    return "continent" if name.endswith("CON") else name


def agreement(grid: np.ndarray, events: pd.DataFrame) -> dict[str, Any]:
    """How often the map gives shallow M6+ events their regime, and their coarse class."""
    events = events[events["place"].isin(NAMES)].query(f"magnitude >= 6 and depth_km <= {SHALLOW_KM}")
    mapped = value_at(grid, events["latitude"], events["longitude"])
    pairs = [(NAMES[index], name) for index, name in zip(mapped, events["place"], strict=True)]
    return {
        "events": len(pairs),
        "same_regime": sum(ours == theirs for ours, theirs in pairs),
        "same_class": sum(_coarse(ours) == _coarse(theirs) for ours, theirs in pairs),
    }
