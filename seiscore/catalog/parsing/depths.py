"""A column of depths: its unit, its sign and its placeholders."""

from dataclasses import replace

import numpy as np
import pandas as pd

from seiscore.catalog.options import DEPTH_UNITS, AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing.cells import is_placeholder
from seiscore.catalog.parsing.names import words
from seiscore.catalog.screening import DEPTH_RANGE_KM

_KM_PER_UNIT = {"mi": 1.609344, "miles": 1.609344, "ft": 0.0003048, "feet": 0.0003048}
_NO_DEPTH = (-9999, -999.9, -999, -99.999, -99.9, -99, 999, 999.9, 9999)


def in_metres(name: str) -> bool:
    """Whether a column's name says so."""
    return bool({"m", "meters", "metres", "depthm"} & set(words(name)))


def ungrouped_depths(cells: pd.DataFrame, name: str) -> pd.Series:
    """Depths without the marks between thousands; the coordinates show which mark is the decimal one."""
    commas = cells["latitude"].head(999).str.contains(",").any()
    if not in_metres(name) and (commas or not cells["depth"].str.contains(",", regex=False).any()):
        return cells["depth"]
    mark = "[. \u00a0\u202f]" if commas else "[, \u00a0\u202f]"
    grouped = cells["depth"].str.fullmatch(rf"\s*-?[1-9]\d{{0,2}}{mark}\d{{3}}(?:[.,]\d+)?\s*")
    if not grouped.any() or (not commas and cells["depth"].str.contains(r"^[^.]*,\d\d?\s*$").any()):
        return cells["depth"]
    return cells["depth"].mask(grouped, cells["depth"].str.replace(mark, "", regex=True))


def depths_km(depths: pd.Series, name: str, options: ReadOptions, notes: list[str]) -> pd.Series:
    """Kilometres below sea level, and NaN for the ways in which agencies write that there is no depth."""
    unit = options.depth_unit or ("m" if in_metres(name) else None)
    depths = depths / 1000 if unit == "m" else depths.mask(np.isin(depths, _NO_DEPTH))
    if unit is None:
        if is_placeholder(depths, -1, reach=0.99) and not (depths < -1).any():
            notes.append(f"A depth of -1 was taken as unknown in {(depths == -1).sum():,} of the rows.")
            depths = depths.mask(depths == -1)
        depths = depths * next((_KM_PER_UNIT[word] for word in words(name) if word in _KM_PER_UNIT), 1.0)
    too_deep = int((depths.abs() > DEPTH_RANGE_KM[1]).sum())
    if unit is None and too_deep > max(depths.count() / 5, depths.count() > 1):
        raise AmbiguousCatalogError(
            f"Depths such as {depths.abs().max():g} are too large for kilometres; give --depth-unit m.",
            "Which unit are the depths in?",
            {label: replace(options, depth_unit=each) for each, label in DEPTH_UNITS.items()},
        )
    # No ground is 9 km above the sea, so such depths are elevations.
    if (depths < 0).sum() > 0.8 * depths.count() and (depths < -9).sum() > depths.count() / 20:
        notes.append("The depths are negative, and were read as heights above sea level.")
        return 0.0 - depths
    return depths
