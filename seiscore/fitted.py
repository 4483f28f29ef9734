"""The constants and maps that `seiscore calibrate` fits to past sequences; docs/skill.md gives the command."""

import json
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seiscore.resources import asset_path

CONSTANTS_FILE, MAPS_FILE = "constants.json", "maps.npz"


@cache
def constants() -> dict[str, Any]:
    """By stage of the fit: "zone", "place", "prior" and "spread"."""
    return json.loads(asset_path(f"fitted/{CONSTANTS_FILE}").read_text(encoding="utf-8"))


@cache
def world_map(name: str) -> np.ndarray:
    """Square cells in rows from the south pole and columns from 180° W."""
    with np.load(asset_path(f"fitted/{MAPS_FILE}")) as maps:
        return maps[name]


def value_at(grid: np.ndarray, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """What a world map holds at some places."""
    rows = len(grid)
    row = np.minimum(((np.asarray(latitude) + 90) * rows / 180).astype(int), rows - 1)
    return grid[row, ((np.asarray(longitude) + 180) % 360 * rows / 180).astype(int) % (2 * rows)]


def cell_centres(rows: int) -> tuple[np.ndarray, np.ndarray]:
    """The latitude and longitude of each cell of a world map, row after row."""
    degrees = (np.arange(2 * rows) + 0.5) * 180 / rows
    return np.repeat(degrees[:rows] - 90, 2 * rows), np.tile(degrees - 180, rows)


def network_name(regional: bool) -> str:
    """The key of the constants for one kind of catalogue."""
    return "regional" if regional else "global"
