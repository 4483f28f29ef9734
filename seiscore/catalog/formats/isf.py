"""Bulletins in IMS1.0, and in the ISC's ISF, which extends it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.magnitudes import preferred_magnitude
from seiscore.catalog.parsing.rows import collect_columns, standard_rows, with_damaged
from seiscore.catalog.parsing.splitting import lines_of

_FIELDS = (
    *("id", "place", "date", "time", "latitude", "longitude", "depth", "event_type"),
    *("magnitude_type", "magnitude"),
)
_ORIGINS = r" *Date +Time +Err +RMS +Latitude +Longitude"
_EVENT = re.compile(r"(?i)event +(\S+) *(.*)")
_ORIGIN = re.compile(r"\d{4}/\d\d/\d\d .{25}[ \d.-]{8} [ \d.-]{9}")
_COLUMNS = ((0, 10), (11, 22), (36, 44), (45, 54), (71, 76), (115, 117))
_MAGNITUDE = re.compile(r"([A-Za-z][\w()]{0,5})?[ <>]+(-?\d\.\d+)")


@dataclass
class _Event:
    """`magnitudes` holds (scale, value, origin's id)."""

    name: str = ""
    place: str = ""
    origins: list[str] = field(default_factory=list)
    prime: str = ""
    magnitudes: list[tuple[str, str, str]] = field(default_factory=list)


def recognises(head: bytes) -> bool:
    marked = re.search(rf"(?im)^(?:DATA_TYPE +\w+ +(?:IMS1|ISF)|{_ORIGINS})".encode(), head)
    return marked is not None and not head.startswith(b"<")


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each event's prime origin, or else its last, with that origin's magnitude before any other's."""
    damaged: list[str] = []

    def rows() -> Iterator[list[str]]:
        for event in _events(data):
            origin = event.prime or "".join(event.origins[-1:])
            own = sorted(event.magnitudes, key=lambda magnitude: magnitude[2:] != tuple(origin.split()[-1:]))
            listed = [(scale, value) for scale, value, _ in own] or [("", "")]
            if _ORIGIN.match(origin.ljust(60)):
                cells = (origin[start:end].strip() for start, end in _COLUMNS)
                yield [event.name, event.place, *cells, *listed[preferred_magnitude(listed)]]
            else:
                damaged.append(origin or f"Event {event.name} {event.place}")

    found = standard_rows(collect_columns(rows(), _FIELDS), options, notes)
    if not re.search(rb"(?im)^STOP\b", data[-2000:]):
        notes.append("The bulletin does not end in STOP, so it may be cut short.")
    return with_damaged(found, damaged)


def _events(data: bytes) -> Iterator[_Event]:
    event, block = None, ""
    for line in lines_of(data):
        titled, opens_origins = _EVENT.match(line), re.match(_ORIGINS, line)
        if titled or (opens_origins and (event is None or event.origins)):
            if event:
                yield event
            event, block = _Event(titled[1], titled[2]) if titled else _Event(), "origins"
        elif event is None or opens_origins:
            block = "origins"
        elif line.startswith(" ("):
            if line.upper().startswith(" (#PRIME") and event.origins and block == "origins":
                event.prime = event.origins[-1]
        elif line.startswith(("Magnitude", "Sta ", "Year ", "Effects")):
            block = line.split()[0]
        elif block == "origins" and line[:1].isdigit():
            event.origins.append(line)
        elif block == "Magnitude" and (size := _MAGNITUDE.match(line)):
            event.magnitudes.append((size[1] or "", size[2], line.split()[-1]))
    if event:
        yield event
