"""One small request of each kind to a service, to see which work."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import pandas as pd

from seiscore.catalog.fdsn.errors import ServiceError
from seiscore.catalog.fdsn.query import Query, fetch_count, fetch_event, fetch_page, recent_query
from seiscore.catalog.fdsn.services import Service

_AROUND = pd.Timedelta(minutes=10)


@dataclass(frozen=True)
class Trial:
    """`works` is None where a request could not be judged, or made, for want of a recent event."""

    service: str
    request: str
    works: bool | None
    seconds: float
    detail: str


def check_service(service: Service) -> Iterator[Trial]:
    """The list of recent events, and then its latest by id, in a box and in the count. Nothing is cached."""
    service, now = replace(service, attempts=1), pd.Timestamp.now("UTC")
    recent: list[pd.Series] = []

    def tried(request: str, work: Callable[[], tuple[bool | None, str]]) -> Trial:
        began = time.monotonic()
        try:
            works, detail = work()
        except ServiceError as error:
            works, detail = False, str(error)
        return Trial(service.label, request, works, round(time.monotonic() - began, 2), detail)

    def page(query: Query) -> pd.DataFrame:
        if (rows := fetch_page(service, query, _nothing)) is None:
            raise ServiceError(f"{service.label} refuses a small request as too large.")
        return rows.dropna(subset=["time", "latitude", "longitude", "magnitude"])

    def listed() -> tuple[bool | None, str]:
        rows = page(recent_query(service, now)).sort_values("time")
        recent.extend(row for _, row in rows.tail(1).iterrows())
        return bool(recent) or None, f"{len(rows)} of M{service.large_magnitude:g} and up in 30 days"

    def box() -> Query:
        event = recent[0]
        span = Query((event["time"] - _AROUND).floor("s"), (event["time"] + _AROUND).floor("s"), 2.45)
        sides = span.around(event["latitude"], event["longitude"], 100).sides()
        return next((side for side in sides if side.west <= event["longitude"] <= side.east), sides[0])

    def by_id() -> tuple[bool, str]:
        row = fetch_event(service, recent[0]["id"], _nothing)[0].iloc[0]
        mechanism = "no mechanism" if pd.isna(row["strike"]) else "a mechanism"
        return bool(pd.notna(row["magnitude"])), f"{row['id']}, M{row['magnitude']:g}, with {mechanism}"

    def in_box() -> tuple[bool, str]:
        found = bool((page(box())["id"] == recent[0]["id"]).any())
        return found, f"that event is {'in' if found else 'missing from'} the box round it"

    def counted() -> tuple[bool, str]:
        count = fetch_count(service, box(), _nothing)
        return count > 0, f"{count} in that box"

    yield tried("recent events", listed)
    for request, work in {"one event": by_id, "a box": in_box, "a count": counted}.items():
        if work is not counted or service.has_count:
            yield tried(request, work if recent else lambda: (None, "not tried, with no event to ask for"))


def _nothing() -> None:
    """Nobody cancels a check."""
