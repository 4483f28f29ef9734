"""QuakeML, read one event at a time."""

import re
from dataclasses import replace
from xml.etree.ElementTree import Element

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import event_xml
from seiscore.catalog.parsing.cells import numbers, shown
from seiscore.catalog.parsing.event_xml import public_id, text
from seiscore.catalog.parsing.magnitudes import UNMARKED, preferred_magnitude
from seiscore.catalog.parsing.rows import collect_columns, standard_rows
from seiscore.errors import CatalogError


def recognises(head: bytes) -> bool:
    return re.match(rb"<[?!a-zA-Z]", head) is not None


def read(data: bytes, options: ReadOptions, notes: list[str], *, isc: bool = False) -> pd.DataFrame:
    """Each event's preferred origin, magnitude and mechanism.

    The ISC prefers its own mb even for a great earthquake, so there the preferred one only comes first.
    """
    head, unmarked = data[:16_384], list[str]()
    if (root := event_xml.root_tag(head)) not in ("quakeml", "eventparameters", ""):
        raise CatalogError(f"The file is XML or HTML ({shown(root)}), but not QuakeML, and holds no table.")
    isc = isc or b'"smi:ISC/' in head
    events = (child for _, child in event_xml.children(data, "eventparameters") if child.tag == "event")
    cells = collect_columns((_row(event, isc, unmarked) for event in events), event_xml.FIELDS)
    if unmarked:
        notes.append(UNMARKED.format(len(unmarked)))
    if b"smi:nz.org.geonet" in head:
        # It writes this for volcano-tectonic earthquakes, and for those outside its network.
        cells["event_type"] = cells["event_type"].replace("other event", "other event or earthquake")
    unit = options.depth_unit or _depth_unit(cells, head, notes)
    return standard_rows(cells, replace(options, depth_unit=unit), notes)


def _depth_unit(cells: pd.DataFrame, head: bytes, notes: list[str]) -> str:
    """The schema asks for metres. Files from before it, and IRIS's first service, may have kilometres."""
    early = b"quakeml.org/xmlns/bed" not in head or b"www.iris.edu/ws/event/query" in head
    depths = numbers(cells["depth"])
    if early and 0 < depths.max() < 750 and (numbers(cells["magnitude"])[depths > 0] >= 5).any():
        notes.append("The depths are too small for metres, as QuakeML has them, and were read as kilometres.")
        return "km"
    return "m"


def _preferred(event: Element, tag: str) -> list[Element]:
    wanted = text(event, f"preferred{tag}id")
    return [each for each in event.findall(tag) if wanted and public_id(each) == wanted][:1]


def _preferred_or_first(event: Element, tag: str) -> Element | None:
    return [*_preferred(event, tag), event.find(tag)][0]


def _row(event: Element, isc: bool, unmarked: list[str]) -> list[str]:
    origin, magnitudes = _preferred_or_first(event, "origin"), _preferred(event, "magnitude")
    others = event.findall("magnitude")
    if not magnitudes and len(others) > 1:
        unmarked.append(public_id(event))
    if isc and origin is not None:
        others.sort(key=lambda own: text(own, "originid") != public_id(origin))
    magnitudes += others if isc or not magnitudes else []
    listed = [(text(each, "type"), text(each, "mag/value")) for each in magnitudes] or [("", "")]
    return [
        *event_xml.labels(event),
        *event_xml.hypocentre(origin),
        *listed[preferred_magnitude(listed)],
        *event_xml.plane(_preferred_or_first(event, "focalmechanism")),
    ]
