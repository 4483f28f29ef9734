"""The features of a GeoJSON file, or a JSON list of records, as rows of a table of places."""

import json
import math
from typing import Any

import numpy as np

from seiscore.catalog.parsing.heading import SAMPLE_ROWS, Heading
from seiscore.catalog.parsing.place_columns import PlaceKind, PlaceRow, place_columns
from seiscore.errors import CatalogError

_MOST_PROPERTIES = 1000


def feature_rows(data: bytes, kind: PlaceKind) -> tuple[list[PlaceRow], dict[str, str]]:
    """A row for each feature, at its point or the middle of its shape, and the property that holds each field."""
    features = _features(data)
    kind.check_count(len(features))
    records = [_record(feature) for feature in features]
    names = list(dict.fromkeys(name for record in records for name in record))[:_MOST_PROPERTIES]
    heading = Heading(names, [[record.get(name, "") for name in names] for record in records[:SAMPLE_ROWS]])
    titles = {field: names[at] for field, at in place_columns(heading, kind).items()}
    rows = []
    for feature, record in zip(features, records, strict=True):
        cells = {field: record.get(title, "") for field, title in titles.items()}
        rows.append(PlaceRow(cells | _position(feature), record.get("id", "")))
    return rows, titles


def _features(data: bytes) -> list[dict[str, Any]]:
    try:
        document = json.loads(data, strict=False)
    except (ValueError, RecursionError) as error:
        raise CatalogError("The JSON is damaged or cut short; get the file again.") from error
    if isinstance(document, dict):
        document = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(document, list):
        raise CatalogError("The JSON has no list of features; save it as GeoJSON or CSV.")
    return [feature if isinstance(feature, dict) else {} for feature in document]


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    properties = feature.get("properties", feature)
    return properties if isinstance(properties, dict) else {}


def _record(feature: dict[str, Any]) -> dict[str, str]:
    """A feature's id and plain properties as cells."""
    values = ({"id": feature["id"]} if "id" in feature else {}) | _properties(feature)
    return {name: _cell(value) for name, value in values.items() if not isinstance(value, dict | list)}


def _cell(value: object) -> str:
    if isinstance(value, float) and math.isfinite(value):
        # With three decimals, a number could pass for one with a mark between its thousands.
        return str(int(value)) if value.is_integer() else f"{value:.10f}"
    return "" if value is None else str(value).encode(errors="replace").decode()


def _position(feature: dict[str, Any]) -> dict[str, str]:
    """The cells of a feature's stated centre, or of the mean of its vertices. Empty if it has no geometry."""
    for geometry in (_properties(feature).get("center"), feature.get("geometry")):
        try:
            vertices = geometry["coordinates"]  # type: ignore[index]
            while isinstance(vertices[0], list) and isinstance(vertices[0][0], list):
                vertices = vertices[0]
            points = np.array(vertices, float, ndmin=2)
            x, y = points[: -1 if len(points) > 1 and vertices[0] == vertices[-1] else None, :2].T
        except (TypeError, LookupError, ValueError, OverflowError):
            continue
        if np.isfinite([x, y]).all():
            x = x[0] + (x - x[0] + 180) % 360 - 180
            return {"latitude": f"{y.mean():.8f}", "longitude": f"{x.mean():.8f}"}
    return {}
