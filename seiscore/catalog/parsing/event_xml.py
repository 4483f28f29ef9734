"""What QuakeML and SeisComP's XML have in common. Tags are in lower case, without their namespaces."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from seiscore.catalog.parsing.tensor import plane_of_tensor
from seiscore.errors import CatalogError

FIELDS = (
    *("id", "place", "event_type", "time", "latitude", "longitude", "depth"),
    *("magnitude_type", "magnitude", "strike", "dip", "rake"),
)


def root_tag(head: bytes) -> str:
    """The first element of XML or HTML, or "" for other text."""
    head = re.sub(rb"(?s)<!--.*?-->", b"", head).lstrip()
    found = re.search(rb"<(?:[\w.-]+:)?([a-zA-Z][\w.-]*)", head) if head.startswith(b"<") else None
    return found[1].decode().lower() if found else ""


def children(data: bytes, parent: str) -> Iterator[tuple[Element, Element]]:
    """Each child of an element with this tag, after that element's own parent. None is kept."""
    # The text is UTF-8 by now, whatever its declaration says.
    stream = io.BytesIO(data)
    if declaration := re.match(rb"\s*(?:<\?xml\s[^>]*>)?", data):
        stream.seek(declaration.end())
    parents: list[Element] = []
    try:
        for action, element in iterparse(stream, events=("start", "end")):
            if action == "start":
                element.tag = element.tag.rpartition("}")[2].lower()
                parents.append(element)
                continue
            parents.pop()
            if parents and parents[-1].tag == parent:
                yield parents[-2:][0], element
                parents[-1].remove(element)
    except DefusedXmlException as error:
        raise CatalogError("The XML declares entities, which are never expanded; take them out.") from error
    except ParseError as error:
        raise CatalogError(f"The XML is damaged or cut short at line {error.position[0]}.") from error


def text(element: Element | None, path: str) -> str:
    """The text at a path, or ""."""
    return "" if element is None else (element.findtext(path) or "").strip()


def public_id(element: Element) -> str:
    """What other elements call this one."""
    return element.get("publicID", "").strip()


def labels(event: Element) -> list[str]:
    """An event's place and type, after the id that its publisher's other formats use."""
    resource = public_id(event)
    named = re.search(r"(?i)\bev(?:ent)?id=([^&;]+)", resource)
    tail = resource.removesuffix(".quakeml").rpartition("/")[2]
    places = (
        each for each in event.findall("description") if re.search("region|name|^$", text(each, "type"))
    )
    name = named[1] if named else tail if re.search(r"\d", tail) else resource
    return [name, text(next(places, None), "text"), text(event, "type")]


def hypocentre(origin: Element | None) -> list[str]:
    """An origin's time, latitude, longitude and depth."""
    return [text(origin, f"{field}/value") for field in ("time", "latitude", "longitude", "depth")]


def plane(mechanism: Element | None) -> list[str]:
    """The strike, dip and rake of the preferred plane, or else of the moment tensor."""
    planes = None if mechanism is None else mechanism.find("nodalplanes")
    second = planes is not None and planes.get("preferredPlane", text(planes, "preferredplane")) == "2"
    angles = [text(planes, f"nodalplane{1 + second}/{angle}/value") for angle in ("strike", "dip", "rake")]
    if all(angles) or mechanism is None:
        return angles
    derived = plane_of_tensor(lambda name: text(mechanism, f"momenttensor/tensor/m{name}/value"))
    return list(derived.values()) or angles
