"""SeisComP's own XML, in which an event only names its origins, and they hold the magnitudes."""

from dataclasses import replace
from xml.etree.ElementTree import Element

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import event_xml
from seiscore.catalog.parsing.event_xml import public_id, text
from seiscore.catalog.parsing.limits import check_count
from seiscore.catalog.parsing.magnitudes import UNMARKED, preferred_magnitude
from seiscore.catalog.parsing.rows import collect_columns, standard_rows


def recognises(head: bytes) -> bool:
    return event_xml.root_tag(head) == "seiscomp"


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each event's preferred origin, magnitude and mechanism. In a file with no events, each origin is one."""
    events: list[Element] = []
    origins, planes = dict[str, list[str]](), dict[str, list[str]]()
    sizes, sizes_of = dict[str, tuple[str, str]](), dict[str, list[tuple[str, str]]]()
    for _, element in event_xml.children(data, "eventparameters"):
        name = public_id(element)
        if element.tag == "event":
            events.append(element)
        elif element.tag == "focalmechanism":
            planes[name] = event_xml.plane(element)
        elif element.tag == "origin":
            magnitudes = [*element.findall("magnitude"), *element.findall("networkmagnitude")]
            own = [
                (public_id(each), (text(each, "type"), text(each, "magnitude/value"))) for each in magnitudes
            ]
            origins[name], sizes_of[name] = event_xml.hypocentre(element), [size for _, size in own]
            sizes.update(own)
        check_count(len(events))
    unmarked = []

    def row(event: Element, fallback: str = "") -> list[str]:
        named = [
            text(event, "preferredoriginid"),
            *(own.text or "" for own in event.findall("originreference")),
        ]
        origin = next((name.strip() for name in named if name.strip() in origins), fallback)
        wanted = text(event, "preferredmagnitudeid")
        listed = [sizes[wanted]] if wanted and wanted in sizes else sizes_of.get(origin) or [("", "")]
        if len(listed) > 1:
            unmarked.append(origin)
        mechanism = text(event, "preferredfocalmechanismid") or text(event, "focalmechanismreference")
        place, size = origins.get(origin, [""] * 4), listed[preferred_magnitude(listed)]
        return [*event_xml.labels(event), *place, *size, *planes.get(mechanism, [""] * 3)]

    rows = map(row, events) if events else (row(Element("event", publicID=name), name) for name in origins)
    cells = collect_columns(rows, event_xml.FIELDS)
    if unmarked:
        notes.append(UNMARKED.format(len(unmarked)))
    return standard_rows(cells, replace(options, depth_unit="km"), notes)
