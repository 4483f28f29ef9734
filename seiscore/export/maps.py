"""A forecast's map as the files that a GIS, a spreadsheet and pyCSEP open."""

import io
import json
import zipfile
from dataclasses import astuple

import numpy as np
import pandas as pd
import shapely
import tifffile

from seiscore.briefing.shaking_map import map_heading, map_notes, map_png
from seiscore.export.csep import csep_grid
from seiscore.export.tables import csv_bytes
from seiscore.forecast.layers import LAYERS, Layer
from seiscore.forecast.maps import ForecastMap
from seiscore.forecast.place.grid import Grid
from seiscore.forecast.shaking.intensity import REPORTED_LEVELS, in_words
from seiscore.forecast.shaking.sites import Exposure
from seiscore.geography.box import Box
from seiscore.wording import magnitude_label

_WORLD = Box(-180, -90, 180, 90)
# GeoTIFF's keys: a header, then geographic coordinates, pixels that are areas, and EPSG 4326.
_GEO_KEYS = (1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326)
_PIXEL_SCALE, _TIE_POINT, _KEY_DIRECTORY = 33550, 33922, 34735


def geotiff(grid: Grid, values: np.ndarray) -> bytes:
    """One band in WGS 84."""
    step = grid.step_deg
    corner = (0, 0, 0, grid.longitudes[0] - step / 2, grid.latitudes[-1] + step / 2, 0)
    tags = [
        (_PIXEL_SCALE, "d", 3, (step, step, 0), True),
        (_TIE_POINT, "d", 6, corner, True),
        (_KEY_DIRECTORY, "H", 16, _GEO_KEYS, True),
    ]
    tifffile.imwrite(
        file := io.BytesIO(),
        values[::-1].astype(np.float32),
        compression="zlib",
        metadata=None,
        extratags=tags,
    )
    return file.getvalue()


def geojson(chart: ForecastMap, layer: Layer) -> bytes:
    """A feature for each class that has any area, cut at the 180th meridian as the format asks."""
    features = []
    tops = (*layer.breaks[1:], None)
    for polygons, low, high, colour in zip(
        layer.areas(layer.surface(chart)), layer.breaks, tops, layer.colours, strict=True
    ):
        whole = shapely.make_valid([shapely.Polygon(rings[0], rings[1:]) for rings in polygons])
        parts = np.concatenate([_WORLD.clip(whole, turn) for turn in (-360, 0, 360)]) if polygons else whole
        shape = shapely.set_precision(
            shapely.union_all(shapely.make_valid(parts, method="structure", keep_collapsed=False)), 1e-5
        )
        if not shape.is_empty:
            area = shapely.orient_polygons(shapely.multipolygons(shapely.get_parts(shape)))
            properties = {"quantity": layer.title(chart), "from": low, "to": high, "fill": colour}
            features.append({"type": "Feature", "properties": properties, "geometry": area.__geo_interface__})
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":")).encode()


def towns_csv(sites: list[Exposure]) -> bytes:
    """A row for each, with its chances from 0 to 1."""
    columns = [
        "name",
        "latitude",
        "longitude",
        "population",
        *(f"chance_mmi{level}" for level in REPORTED_LEVELS),
    ]
    rows = [
        (
            *astuple(own)[:4],
            *(float(f"{one:.3g}") for one in own.chance.values()),
            round(own.intensity, 2),
            in_words(own.intensity),
        )
        for own in sites
    ]
    return csv_bytes(pd.DataFrame(rows, columns=[*columns, "intensity_at_10_percent", "words"], dtype=object))


def _about(chart: ForecastMap) -> bytes:
    counted = f"{magnitude_label(chart.forecast.sequence.m0)}+"
    layers = [f"{key}: {layer.title(chart)}." for key, layer in LAYERS.items()]
    grids = f"In the grids a chance runs from 0 to 1, and expected.tif has the mean count of {counted} in each cell."
    credit = "Towns are from GeoNames (CC BY 4.0), coasts from GSHHG, and relief from Natural Earth."
    return "\n".join([*map_heading(chart), "", *layers, grids, "", *map_notes(chart), credit, ""]).encode(
        errors="replace"
    )


def map_files(chart: ForecastMap, sites: list[Exposure]) -> dict[str, bytes]:
    """By name."""
    grids = {"expected": chart.expected, "intensity": chart.intensity} | {
        f"mmi{level}": own for level, own in chart.shaking.items()
    }
    return (
        {"map.png": map_png(chart, sites), "towns.csv": towns_csv(sites), "csep_grid.dat": csep_grid(chart)}
        | {f"{key}.geojson": geojson(chart, layer) for key, layer in LAYERS.items()}
        | {f"{key}.tif": geotiff(chart.grid, values) for key, values in grids.items()}
        | {"about.txt": _about(chart)}
    )


def map_zip(chart: ForecastMap, sites: list[Exposure]) -> bytes:
    """The same in one file."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in map_files(chart, sites).items():
            archive.writestr(name, content)
    return file.getvalue()
