"""A forecast's map as the files that a GIS, a spreadsheet and pyCSEP open."""

import io
import json
import zipfile
from itertools import chain

import numpy as np
import pandas as pd
import shapely
import tifffile

from seiscore.briefing.shaking_map import map_heading, map_notes, map_png
from seiscore.export.csep import csep_grid
from seiscore.export.tables import csv_bytes
from seiscore.forecast.place.grid import Grid
from seiscore.geography.box import Box
from seiscore.shaking.ground_motion import CONVERTED, curve_levels
from seiscore.shaking.layers import Layer, layers_of
from seiscore.shaking.maps import ShakingMap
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


def geojson(chart: ShakingMap, layer: Layer) -> bytes:
    """A feature for each class that has any area, cut at the 180th meridian as the format asks."""
    features = []
    tops = (*layer.breaks[1:], None)
    for polygons, low, high, label, colour in zip(
        layer.areas(layer.surface(chart)), layer.breaks, tops, layer.labels, layer.colours, strict=True
    ):
        whole = shapely.make_valid([shapely.Polygon(rings[0], rings[1:]) for rings in polygons])
        parts = np.concatenate([_WORLD.clip(whole, turn) for turn in (-360, 0, 360)]) if polygons else whole
        shape = shapely.set_precision(
            shapely.union_all(shapely.make_valid(parts, method="structure", keep_collapsed=False)), 1e-5
        )
        if not shape.is_empty:
            area = shapely.orient_polygons(shapely.multipolygons(shapely.get_parts(shape)))
            properties = {
                "quantity": layer.title(chart),
                "from": low,
                "to": high,
                "label": label,
                "fill": colour,
            }
            features.append({"type": "Feature", "properties": properties, "geometry": area.__geo_interface__})
    return json.dumps({"type": "FeatureCollection", "features": features}, separators=(",", ":")).encode()


def _figures(chance: float | None) -> float | None:
    return None if chance is None else float(f"{chance:.3g}")


def _towns_csv(chart: ShakingMap) -> bytes:
    """A row for each site and town, with its chances from 0 to 1."""
    scale = chart.scale
    columns = [
        "name",
        "latitude",
        "longitude",
        "population",
        *(f"chance_{scale.key}{key}" for key in scale.reported_keys),
    ]
    columns += [
        "intensity_at_10_percent",
        "words",
        "amplification",
        "mainshock_intensity",
        "chance_as_mainshock",
    ]
    rows = [
        (
            *(own.name, own.latitude, own.longitude, own.population),
            *(_figures(own.chances[key]) for key in scale.reported_keys),
            *(round(own.intensity, 2), scale.in_words(own.intensity), round(own.amplification, 2)),
            *(_figures(own.mainshock_intensity), _figures(own.as_mainshock)),
        )
        for own in chart.places
    ]
    return csv_bytes(pd.DataFrame(rows, columns=columns, dtype=object))


def _curves_csv(chart: ShakingMap) -> bytes:
    """A row for each site or town and each level: its hazard curve."""
    levels = curve_levels(chart.scale)
    rows = [
        (own.name, own.latitude, own.longitude, chart.scale.key, *level.values(), _figures(chance))
        for own in chart.places
        for level, chance in zip(levels, own.chances.values(), strict=True)
    ]
    return csv_bytes(
        pd.DataFrame(
            rows, columns=["name", "latitude", "longitude", "scale", *levels[0], "chance"], dtype=object
        )
    )


def _about(chart: ShakingMap) -> bytes:
    counted = f"{magnitude_label(chart.forecast.sequence.m0)}+"
    layers = [f"{key}: {layer.title(chart)}." for key, layer in layers_of(chart.scale).items()]
    grids = f"In the grids a chance runs from 0 to 1, and expected.tif has the mean count of {counted} in each cell."
    curves = f"hazard_curves.csv has each place's chance of every level or more. {CONVERTED}"
    credit = "Towns are from GeoNames (CC BY 4.0), coasts from GSHHG, and relief from Natural Earth."
    lines = [*map_heading(chart), "", *layers, grids, curves, "", *chain(*map_notes(chart)), credit, ""]
    return "\n".join(lines).encode(errors="replace")


def map_files(chart: ShakingMap) -> dict[str, bytes]:
    """The files of a map, by name."""
    grids = {"expected": chart.expected, "intensity": chart.gridded.intensity} | {
        chart.scale.key + key: own for key, own in chart.gridded.chances.items()
    }
    return (
        {"map.png": map_png(chart), "towns.csv": _towns_csv(chart), "hazard_curves.csv": _curves_csv(chart)}
        | {f"{key}.geojson": geojson(chart, layer) for key, layer in layers_of(chart.scale).items()}
        | {f"{key}.tif": geotiff(chart.grid, values) for key, values in grids.items()}
        | {"csep_grid.dat": csep_grid(chart), "about.txt": _about(chart)}
    )


def map_zip(chart: ShakingMap) -> bytes:
    """The files of a map in one zip file."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in map_files(chart).items():
            archive.writestr(name, content)
    return file.getvalue()
