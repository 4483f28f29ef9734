"""A mainshock's observed intensities from the USGS: "Did You Feel It?", or else ShakeMap's stations."""

import json
from collections.abc import Callable, Iterator
from typing import Any
from urllib.parse import urlsplit

from seiscore.catalog.fdsn import http
from seiscore.catalog.fdsn.errors import ServiceError, UnknownEventError, UnreachableError
from seiscore.catalog.fdsn.query import Progress
from seiscore.catalog.fdsn.services import SERVICES, parse_event_reference
from seiscore.catalog.felt import FeltReports, read_felt
from seiscore.errors import CatalogError

_USGS = SERVICES["usgs"]
# Each product and file that holds intensities, the best first.
_FILES = (
    ("dyfi", "dyfi_geo_1km.geojson"),
    ("dyfi", "dyfi_geo_10km.geojson"),
    ("shakemap", "download/stationlist.json"),
)


def fetch_felt(event_id: str, *, offline: bool = False, progress: Progress | None = None) -> FeltReports:
    """The intensities that the USGS has for the event with this id, or at this event page.

    A file that is missing or has no usable report gives way to the next best. Nothing is cached, since reports
    keep coming in. `progress` takes the share done, and may raise to cancel. Raises ServiceError if there are no
    reports yet, or if the service cannot be asked.
    """
    event_id, report = parse_event_reference(event_id), progress or (lambda _: None)
    if offline:
        raise UnreachableError("Felt reports cannot be fetched offline; open a file of them instead.")
    failure = ServiceError(f"The USGS has no felt reports for {event_id} yet; try again later.")
    for path in _paths(_detail(event_id, lambda: report(0))):
        answer = http.get(_USGS, path, {}, lambda: report(0.3))
        name = f"{event_id} {path.rpartition('/')[2]}"
        try:
            if answer.status != 200:
                raise CatalogError(f"{name} was refused (HTTP {answer.status}).")
            felt = read_felt(answer.body, name=name)
        except CatalogError as error:
            failure = ServiceError(f"The USGS has no usable felt reports yet: {error}")
            continue
        report(1)
        return felt
    raise failure


def _detail(event_id: str, tick: Callable[[], None]) -> bytes:
    """An event's detail document, which lists its products."""
    answer = http.get(_USGS, "query", {"eventid": event_id, "format": "geojson"}, tick)
    if answer.status in (204, 400, 404, 409):
        raise UnknownEventError(f"The USGS has no event {event_id}; felt reports need the USGS's own id.")
    if answer.status != 200:
        raise ServiceError(f"The USGS refused the request (HTTP {answer.status}); try again later.")
    return answer.body


def _paths(detail: bytes) -> Iterator[str]:
    """The paths of the preferred products' files. Their hosts are dropped, so a document cannot name another."""
    try:
        products = json.loads(detail)["properties"].get("products") or {}
        for kind, name in _FILES:
            current = [own for own in products.get(kind, ()) if own.get("status") != "DELETE"]
            preferred: dict[str, Any] = max(
                current, key=lambda own: own.get("preferredWeight") or 0, default={}
            )
            if url := (preferred.get("contents") or {}).get(name, {}).get("url"):
                yield "/" + urlsplit(url).path.lstrip("/")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise ServiceError("The USGS's answer does not describe an event; try again later.") from error
