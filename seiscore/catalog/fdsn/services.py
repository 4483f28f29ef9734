"""The services, the rules by which each is asked, and how a user names an event."""

import os
import re
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

from seiscore.catalog.parsing.cells import plain, shown
from seiscore.errors import SettingsError

ALL_MAGNITUDES = "includeallmagnitudes"
_PATH = "/fdsnws/event/1/"


@dataclass(frozen=True)
class Service:
    """An FDSN event service.

    `list_format` is the lightest format that gives event types, and `event_format` the one that
    gives mechanisms. `page_rows` is sent as `limit`; it is None where the service rejects that
    parameter, or is safer without it. `large_magnitude` is the floor of its list of recent events.
    `flags` are set to true in every query, and `event_flags` in that for one event. A request is made at most
    `attempts` times.
    """

    label: str
    host: str
    list_format: str = "text"
    event_format: str = "xml"
    page_rows: int | None = None
    has_count: bool = False
    large_magnitude: float = 6.0
    short_names: bool = False
    flags: tuple[str, ...] = ()
    event_flags: tuple[str, ...] = ()
    attempts: int = 4

    @property
    def url(self) -> str:
        """The address that `query` follows. `SEISCORE_FDSN_URL` takes the place of every service's."""
        other = os.environ.get("SEISCORE_FDSN_URL", "").strip()
        if not other:
            return f"https://{self.host}{_PATH}"
        found = re.fullmatch(r"(https?://[^/?#\s]+)([^?#\s]*?)(?:/query)?/*", other)
        if not found:
            raise SettingsError("SEISCORE_FDSN_URL must be an http or https address without a query.")
        return found[1] + (f"{found[2]}/" if found[2] else _PATH)


SERVICES = {
    "usgs": Service("USGS", "earthquake.usgs.gov", "csv", "geojson", has_count=True),
    "emsc": Service("EMSC", "www.seismicportal.eu", "json", page_rows=10_000),
    "ingv": Service("INGV", "webservices.ingv.it", page_rows=10_000, large_magnitude=4.5, short_names=True),
    "geonet": Service("GeoNet", "service.geonet.org.nz", large_magnitude=4.5),
    "gfz": Service("GFZ", "geofon.gfz.de", page_rows=10_000, event_flags=("includefocalmechanism",)),
    "isc": Service("ISC", "www.isc.ac.uk", "xml", flags=(ALL_MAGNITUDES,)),
}


def service_named(key: str) -> Service:
    """The service with this key of `SERVICES`."""
    if key.lower() not in SERVICES:
        raise SettingsError(f"The service must be one of {', '.join(SERVICES)}, not {shown(key)}.")
    return SERVICES[key.lower()]


def parse_event_reference(text: str) -> str:
    """The event id in an id, or in the address of a USGS event page. An address is never requested."""
    found = plain(text).strip("<>\"' ")
    if page := re.search(r"/eventpage/([^/?#]+)", found):
        found = page[1]
    elif re.match(r"(?i)https?://[\w.:-]+/", found):
        found = parse_qs(urlsplit(found).query.lower()).get("eventid", [""])[0]
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}", found):
        raise SettingsError(
            f"{shown(text.strip())} is not an event id, such as ak018fcnsk91, or a USGS event page."
        )
    return found
