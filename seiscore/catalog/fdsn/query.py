"""All the events of a box and a span of time, whatever a service's row limit."""

import json
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from seiscore.catalog.fdsn import http
from seiscore.catalog.fdsn.errors import ServiceError, SlowError, UnknownEventError
from seiscore.catalog.fdsn.services import ALL_MAGNITUDES, Service
from seiscore.catalog.formats import quakeml, read_rows
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.cells import plain, shown
from seiscore.catalog.parsing.encoding import as_utf8
from seiscore.catalog.parsing.limits import check_count
from seiscore.catalog.screening import TIME_DTYPE
from seiscore.errors import CatalogError

Progress = Callable[[float], None]

KM_PER_DEGREE = 111.195
RECENT = pd.Timedelta(days=30)
# A service that times out on a span as short as this, or so often in a row, is not merely slow.
_SHORTEST_SLOW, _MOST_SLOW = pd.Timedelta(hours=3), 8
_SECOND = pd.Timedelta(seconds=1)
_TOO_MANY = re.compile(rb"(?i)exceed|too (?:many|large|much)|search limit")
_TEXT = ("id", "magnitude_type", "place", "event_type", "updated", "reason")
_NUMBERS = ("latitude", "longitude", "depth_km", "magnitude", "strike", "dip", "rake")
_DTYPES = {"time": TIME_DTYPE} | dict.fromkeys(_NUMBERS, "float64") | dict.fromkeys(_TEXT, "str")


@dataclass(frozen=True)
class Query:
    """A box, whose longitudes may run past ±180, and a span of whole seconds that includes its ends."""

    start: pd.Timestamp
    end: pd.Timestamp
    min_magnitude: float
    south: float = -90.0
    north: float = 90.0
    west: float = -180.0
    east: float = 180.0

    def around(self, latitude: float, longitude: float, radius_km: float) -> "Query":
        """The same query in a box that holds a circle.

        The edges lie on a grid, so that a small revision of the epicentre asks for the same box.
        """
        radius = radius_km / KM_PER_DEGREE
        half_width = 360.0
        if abs(latitude) + radius < 90:
            half_width = math.degrees(
                math.asin(math.sin(math.radians(radius)) / math.cos(math.radians(latitude)))
            )
        south, west = (math.floor(4 * edge) / 4 for edge in (latitude - radius, longitude - half_width))
        north, east = (math.ceil(4 * edge) / 4 for edge in (latitude + radius, longitude + half_width))
        west, east = (-180.0, 180.0) if east - west >= 360 else (west, east)
        return replace(self, south=max(south, -90.0), north=min(north, 90.0), west=west, east=east)

    def sides(self) -> list["Query"]:
        """The parts on each side of the 180th meridian, as every service accepts them."""
        edges = ((max(self.west + turn, -180.0), min(self.east + turn, 180.0)) for turn in (0, -360, 360))
        return [replace(self, west=west, east=east) for west, east in edges if west < east]

    def parameters(self, service: Service) -> dict[str, str]:
        """The query in a service's words."""
        edges = {"minlatitude": self.south, "maxlatitude": self.north, "minmagnitude": self.min_magnitude}
        # GeoNet takes -180 for 180, and so finds nothing between the two.
        if self.east - self.west < 360:
            edges |= {"minlongitude": self.west, "maxlongitude": self.east}
        edges = {name[:6] if service.short_names else name: value for name, value in edges.items()}
        span = {"starttime": self.start, "endtime": self.end}
        times = {name: instant.tz_localize(None).isoformat() for name, instant in span.items()}
        return times | {name: f"{value:g}" for name, value in edges.items()}


def recent_query(service: Service, now: pd.Timestamp) -> Query:
    """The large earthquakes of the last 30 days, anywhere."""
    return Query(now.floor("s") - RECENT, now.floor("s"), service.large_magnitude)


def uniform(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows with every column that any service gives."""
    return rows.reindex(columns=list(_DTYPES)).astype(_DTYPES).fillna(dict.fromkeys(_TEXT, ""))


def merged(answers: list[pd.DataFrame]) -> pd.DataFrame:
    """The rows of answers that overlap. Of an event in several, the last answer's rows stay."""
    if not answers:
        return uniform(pd.DataFrame())
    rows = pd.concat(answers, keys=range(len(answers)))
    turn = pd.Series(rows.index.get_level_values(0))
    rows = rows.reset_index(drop=True)
    return rows[(turn == turn.groupby(rows["id"]).transform("max")) | (rows["id"] == "")].reset_index(
        drop=True
    )


def fetch_rows(service: Service, query: Query, progress: Progress) -> pd.DataFrame:
    """Every matching row, or an error."""
    sides = query.sides()
    return merged(
        [
            _checked(service, side, within(progress, at / len(sides), (at + 1) / len(sides)))
            for at, side in enumerate(sides)
        ]
    )


def within(progress: Progress, low: float, high: float) -> Progress:
    """The progress of one step, which takes the share from `low` to `high` of the work."""
    return lambda share: progress(low + share * (high - low))


def fetch_event(service: Service, event_id: str, tick: Callable[[], None]) -> tuple[pd.DataFrame, list[str]]:
    """An event's row, with its mechanism where there is one, and all its ids."""
    flags = dict.fromkeys((*service.flags, *service.event_flags), "true")
    answer = http.get(service, "query", {"eventid": event_id, "format": service.event_format} | flags, tick)
    if answer.status == 409:
        raise UnknownEventError(
            f"{service.label} has deleted the event {event_id}; look for the one that replaced it."
        )
    rows = merged([]) if answer.status in (400, 404) else _rows(service, answer)
    if len(rows) > 1:
        rows = rows[rows["id"].str.lower() == event_id.lower()]
    if rows.empty:
        raise UnknownEventError(
            f"{service.label} has no event {event_id}; check the id, and which service it is from."
        )
    return rows.head(1), [rows["id"].iloc[0], event_id, *_aliases(answer.body)]


def _aliases(body: bytes) -> list[str]:
    try:
        return [alias for alias in json.loads(body)["properties"]["ids"].split(",") if alias]
    except (ValueError, LookupError, TypeError, AttributeError):
        return []


def _checked(service: Service, query: Query, progress: Progress) -> pd.DataFrame:
    """The rows, held against the service's own count where it has one."""
    for _ in range(2):
        expected = fetch_count(service, query, lambda: progress(0))
        check_count(expected)
        rows = _walk(service, query, progress)
        # An event may have been deleted in between, so a shortfall is counted again.
        if len(rows) >= expected or len(rows) >= fetch_count(service, query, lambda: progress(1)) > 0:
            return rows
    raise ServiceError(
        f"{service.label} sent {len(rows):,} of the {expected:,} events that it counts; try again later."
    )


def fetch_count(service: Service, query: Query, tick: Callable[[], None]) -> int:
    """How many events match, or 0 where the service does not say."""
    if not service.has_count:
        return 0
    answer = http.get(service, "count", query.parameters(service), tick)
    return int(answer.body) if answer.status == 200 and re.fullmatch(rb"\s*\d{1,12}\s*", answer.body) else 0


def _walk(service: Service, query: Query, progress: Progress) -> pd.DataFrame:
    """Halve a span that is refused or times out, and after each answer ask for the time that it did not reach.

    No answer is taken to be whole for being short, so an unknown ceiling or a short page loses
    nothing, and offsets, which shift as a live catalogue changes, are never used.
    """
    spans, answers, timeouts = [query], [], 0
    longest = query.end - query.start  # of the spans that are worth waiting for
    while spans:
        left = sum((span.end - span.start for span in spans), pd.Timedelta(0))
        tick = partial(progress, 1 - left / max(query.end - query.start, _SECOND))
        span, rows = spans.pop(), None
        if (length := span.end - span.start) <= longest:
            divisible = length > _SHORTEST_SLOW and timeouts < _MOST_SLOW
            try:
                rows, timeouts = fetch_page(service, span, tick, divisible), 0
                longest = min(1.1 * longest, query.end - query.start)
            except SlowError:
                if not divisible:
                    raise
                longest, timeouts = length / 2 + _SECOND, timeouts + 1
        if rows is None:
            if span.end - span.start <= _SECOND:
                raise ServiceError(f"{service.label} refuses even one second of the catalogue as too large.")
            middle = (span.start + (span.end - span.start) / 2).floor("s")
            spans += [replace(span, start=middle), replace(span, end=middle)]
        else:
            answers.append(rows)
            check_count(sum(map(len, answers)))
            spans += _unreached(span, rows["time"].dropna())
    return merged(answers)


def _unreached(span: Query, times: pd.Series) -> list[Query]:
    times = times[times.between(span.start, span.end + _SECOND)]
    if times.empty:
        return []
    if times.iloc[0] > times.iloc[-1]:  # Newest first, though the other order was asked for.
        edge = times.min().ceil("s")
        return [replace(span, end=edge)] if span.start < edge < span.end else []
    edge = times.max().floor("s")
    return [replace(span, start=edge)] if span.start < edge < span.end else []


def fetch_page(
    service: Service, span: Query, tick: Callable[[], None], divisible: bool = False
) -> pd.DataFrame | None:
    """One answer's rows, or None where the service finds them too many."""
    parameters = span.parameters(service) | {"format": service.list_format, "orderby": "time-asc"}
    if service.page_rows:
        parameters["limit"] = str(service.page_rows)
    answer = http.get(service, "query", parameters | dict.fromkeys(service.flags, "true"), tick, divisible)
    if answer.status == 413 or (answer.status == 400 and _TOO_MANY.search(answer.body[:2000])):
        return None
    return _rows(service, answer)


def _rows(service: Service, answer: http.Answer) -> pd.DataFrame:
    if answer.status not in (200, 204):
        said = plain(re.sub(r"<[^>]*>", " ", answer.body[:500].decode(errors="replace")))
        raise ServiceError(f"{service.label} refused the request (HTTP {answer.status}: {shown(said)}).")
    if not answer.body.strip():
        return merged([])
    xml = answer.body.lstrip().startswith(b"<")
    read = partial(quakeml.read, isc=True) if xml and ALL_MAGNITUDES in service.flags else read_rows
    options = ReadOptions(time_zone="UTC", depth_unit="m" if xml else "km")
    try:
        rows = uniform(read(as_utf8(answer.body, None, []), options, []))
    except CatalogError as error:
        raise ServiceError(
            f"The answer from {service.label} is not a whole catalogue; try again later."
        ) from error
    if rows["time"].isna().any() and not answer.body.endswith((b"\n", b"}", b">")):
        raise ServiceError(f"The answer from {service.label} is cut short; try again later.")
    return rows
