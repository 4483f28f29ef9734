"""QuakeML, read one event at a time."""

import io
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

import pandas as pd
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.cells import numbers, shown
from seiscore.catalog.parsing.magnitudes import preferred_magnitude
from seiscore.catalog.parsing.rows import collect_columns, standard_rows
from seiscore.catalog.parsing.tensor import plane_of_tensor
from seiscore.errors import CatalogError

_FIELDS = (
    *("id", "time", "latitude", "longitude", "depth", "magnitude_type", "magnitude"),
    *("place", "event_type", "strike", "dip", "rake"),
)


def recognises(head: bytes) -> bool:
    return re.match(rb"<[?!a-zA-Z]", head) is not None


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each event's preferred origin, magnitude and mechanism."""
    unmarked: list[str] = []
    cells = collect_columns((_row(event, unmarked) for event in _events(data)), _FIELDS)
    if unmarked:
        notes.append(
            f"{len(unmarked):,} of the events mark no magnitude as preferred; the first was used, "
            "or from M6 up a moment or surface-wave magnitude."
        )
    unit = options.depth_unit or _depth_unit(cells, notes)
    return standard_rows(cells, replace(options, depth_unit=unit), notes)


def _depth_unit(cells: pd.DataFrame, notes: list[str]) -> str:
    """QuakeML asks for metres, but early services wrote kilometres."""
    depths = numbers(cells["depth"])
    if 0 < depths.max() < 750 and (numbers(cells["magnitude"])[depths > 0] >= 5).any():
        notes.append("The depths are too small for metres, as QuakeML has them, and were read as kilometres.")
        return "km"
    return "m"


def _events(data: bytes) -> Iterator[Element]:
    # The text is UTF-8 by now, whatever its declaration says.
    stream = io.BytesIO(data)
    if declaration := re.match(rb"\s*(?:<\?xml\s[^>]*>)?", data):
        stream.seek(declaration.end())
    parents: list[Element] = []
    try:
        for action, element in iterparse(stream, events=("start", "end")):
            if action == "start":
                element.tag = element.tag.rpartition("}")[2].lower()
                if not parents and element.tag not in ("quakeml", "eventparameters"):
                    raise CatalogError(f"The file is XML or HTML ({shown(element.tag)}), but not QuakeML.")
                parents.append(element)
            elif parents.pop().tag == "event" and parents[-1].tag == "eventparameters":
                yield element
                parents[-1].remove(element)
    except DefusedXmlException as error:
        raise CatalogError("The XML declares entities, which are never expanded; take them out.") from error
    except ParseError as error:
        raise CatalogError(f"The XML is damaged or cut short at line {error.position[0]}.") from error


def _text(element: Element | None, path: str) -> str:
    return "" if element is None else (element.findtext(path) or "").strip()


def _preferred(event: Element, tag: str) -> Element | None:
    wanted = _text(event, f"preferred{tag}id")
    named = (each for each in event.findall(tag) if each.get("publicID", "").strip() == wanted)
    return next(named, None) if wanted else None


def _preferred_or_first(event: Element, tag: str) -> Element | None:
    found = _preferred(event, tag)
    return event.find(tag) if found is None else found


def _row(event: Element, unmarked: list[str]) -> list[str]:
    origin, name = _preferred_or_first(event, "origin"), _event_id(event)
    marked = _preferred(event, "magnitude")
    magnitudes = event.findall("magnitude") if marked is None else [marked]
    listed = [(_text(each, "type"), _text(each, "mag/value")) for each in magnitudes] or [("", "")]
    if len(listed) > 1:
        unmarked.append(name)
    places = [
        each for each in event.findall("description") if re.search("region|name|^$", _text(each, "type"))
    ]
    return [
        name,
        *(_text(origin, f"{field}/value") for field in ("time", "latitude", "longitude", "depth")),
        *listed[preferred_magnitude(listed)],
        _text(places[0], "text") if places else "",
        _text(event, "type"),
        *_plane(_preferred_or_first(event, "focalmechanism")),
    ]


def _event_id(event: Element) -> str:
    """The id that the publisher's other formats use, out of its resource identifier."""
    resource = event.get("publicID", "").strip()
    if found := re.search(r"(?i)\bev(?:ent)?id=([^&;]+)", resource):
        return found[1]
    tail = resource.removesuffix(".quakeml").rpartition("/")[2]
    return tail if re.search(r"\d", tail) else resource


def _plane(mechanism: Element | None) -> list[str]:
    planes = None if mechanism is None else mechanism.find("nodalplanes")
    number = "2" if planes is not None and planes.get("preferredPlane") == "2" else "1"
    angles = [_text(planes, f"nodalplane{number}/{angle}/value") for angle in ("strike", "dip", "rake")]
    if all(angles) or mechanism is None:
        return angles
    derived = plane_of_tensor(lambda name: _text(mechanism, f"momenttensor/tensor/m{name}/value"))
    return list(derived.values()) or angles
