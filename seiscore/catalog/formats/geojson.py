"""GeoJSON from USGS, EMSC and GeoNet, and plain JSON lists of events."""

import json
import re
from typing import Any

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.columns import assign
from seiscore.catalog.parsing.heading import SAMPLE_ROWS, Heading
from seiscore.catalog.parsing.limits import check_count
from seiscore.catalog.parsing.names import field_of, key
from seiscore.catalog.parsing.rows import collect_columns, event_rows
from seiscore.catalog.parsing.tensor import plane_of_tensor
from seiscore.errors import CatalogError

Record = dict[str, Any]

_NAMED = ("id", "time", "latitude", "longitude", "magnitude")
_LIST_KEYS = ("features", "events", "earthquakes", "data", "results")
_SPACE = re.compile(r"\s*")


def recognises(head: bytes) -> bool:
    return re.match(rb"\{|\[\s*[\[\]{]", head) is not None


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """The events of a feature collection, of one feature, or of a list of records."""
    check_count(data.count(b'"Feature"'))
    records = [record for document in _documents(data) for record in _records(document)]
    check_count(len(records))
    names = list(dict.fromkeys(name for record in records for name in record)) or list(_NAMED)
    heading = Heading(names, [_cells(record, names) for record in records[:SAMPLE_ROWS]])
    fields = assign(heading, options)
    cells = collect_columns((_cells(record, names) for record in records), fields)
    return event_rows(cells, heading, fields, options, notes)


def _documents(data: bytes) -> list[Any]:
    """One JSON value, or one a line. Numbers stay text, and each feature is flattened as it is read."""
    decoder = json.JSONDecoder(object_hook=_flattened, parse_float=str, parse_int=str, strict=False)
    text, documents, at = data.decode().strip(), [], 0
    try:
        while at < len(text):
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
            at = gap.end() if (gap := _SPACE.match(text, at)) else at
    except json.JSONDecodeError as error:
        raise CatalogError(
            f"The JSON is damaged or cut short at line {error.lineno}, column {error.colno}."
        ) from error
    except RecursionError as error:
        raise CatalogError("The JSON is nested too deeply to be a catalogue.") from error
    return documents


def _records(document: Any) -> list[Record]:
    if isinstance(document, dict):
        for name, value in document.items():
            if key(name) in _LIST_KEYS and isinstance(value, list):
                return _records(value)
        document = [document]
    if not isinstance(document, list) or not all(isinstance(record, dict) for record in document):
        raise CatalogError("The JSON holds no list of events.")
    return document


def _cells(record: Record, names: list[str]) -> list[str]:
    cells = [value if isinstance(value := record.get(name), str) else "" for name in names]
    # JSON can escape half of a surrogate pair, which UTF-8 cannot hold.
    return [cell if cell.isascii() else cell.encode(errors="replace").decode() for cell in cells]


def _flattened(value: Record) -> Record:
    properties, geometry = value.get("properties"), value.get("geometry")
    if "geometry" not in value or not isinstance(properties, dict):
        return value
    record = {name: each for name, each in properties.items() if not isinstance(each, dict | list)}
    for bulky in ("url", "detail", "title", "types", "sources", "tz"):
        record.pop(bulky, None)
    known = set(map(field_of, record))
    point = geometry.get("coordinates") if isinstance(geometry, dict) else None
    # EMSC's third coordinate is a height, so a depth among the properties goes first.
    if isinstance(point, list):
        coordinates = zip(("longitude", "latitude", "depth"), point, strict=False)
        record |= {field: each for field, each in coordinates if field not in known}
    if "id" not in known and "id" in value:
        record["id"] = value["id"]
    return record | _plane(properties.get("products"))


def _plane(products: Any) -> dict[str, str]:
    """The first nodal plane of USGS's preferred moment tensor, or else of its focal mechanism."""
    for kind in ("moment-tensor", "focal-mechanism"):
        try:
            listed = [each for each in products[kind] if each.get("status") != "DELETE"]
            listed.sort(key=lambda each: -float(each.get("preferredWeight", 0)))
        except (KeyError, TypeError, ValueError, AttributeError):
            continue
        for product in listed:
            if isinstance(values := product.get("properties"), dict) and (plane := _product_plane(values)):
                return plane
    return {}


def _product_plane(values: Record) -> dict[str, str]:
    plane = {angle: values.get(f"nodal-plane-1-{angle}", "") for angle in ("strike", "dip", "rake")}
    plane["rake"] = plane["rake"] or values.get("nodal-plane-1-slip", "")
    return plane if all(plane.values()) else plane_of_tensor(lambda name: values.get(f"tensor-m{name}"))
