"""A loopback FDSN event service that keeps to the rules in each real service's own source or manual.

with FdsnServer(catalog) as server:
    monkeypatch.setenv("SEISCORE_FDSN_URL", server.url)
    server.fail(503, times=2)
    server.revise("us1", magnitude=5.1)
"""

import json
import socket
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd

from tests.catalog import fdsn_formats as formats

STANDARD = frozenset(
    (
        *("starttime", "endtime", "minlatitude", "maxlatitude", "minlongitude", "maxlongitude"),
        *("minmagnitude", "maxmagnitude", "orderby", "format", "eventid", "nodata"),
    )
)
PAGED = STANDARD | {"limit", "offset"}
SHORT = {name[:6]: name for name in STANDARD if name.startswith(("min", "max"))}
# What GeoNet's QuakeML turns into "other event".
NOT_IN_QUAKEML = ("outside of network interest", "volcano-tectonic")


@dataclass(frozen=True)
class Rules:
    """`over` is the status for too many rows; None, where that is not documented, cuts silently."""

    formats: tuple[str, ...]
    parameters: frozenset[str]
    ceiling: int
    over: int | None
    widest_longitude: int = 180


RULES = {
    "usgs": Rules(("xml", "quakeml", "csv", "geojson", "text"), PAGED, 20_000, 400, 360),
    "emsc": Rules(("xml", "text", "json"), PAGED, 20_000, None, 360),
    "ingv": Rules(("xml", "text"), PAGED - {*SHORT.values()} | {*SHORT}, 10_000, None),
    "geonet": Rules(("xml", "text"), STANDARD, 10_000, 413),
    "gfz": Rules(("xml", "text"), PAGED | {"includefocalmechanism"}, 20_000, 413),
    "isc": Rules(("xml",), STANDARD | {"includeallmagnitudes"}, 40_000, None),
}


class RefusalError(Exception):
    """A status and a body."""


def closed_port_url():
    """The address of a loopback port that was opened and closed again: no network."""
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"http://127.0.0.1:{listener.getsockname()[1]}"


def _complete(events):
    events = events.reset_index(drop=True).copy()
    defaults = {"depth_km": 10.0, "magnitude_type": "ml", "id": "", "place": "", "event_type": "earthquake"}
    events = events.assign(**{name: value for name, value in defaults.items() if name not in events})
    events["time"] = pd.to_datetime(events["time"], utc=True).dt.as_unit("us")
    events["id"] = events["id"].mask(events["id"] == "", "xx" + events.index.astype("str"))
    return events


class FdsnServer:
    """Serves a Catalog, or a DataFrame with its columns. An event without an id gets "xx" and its row.

    `requests` lists each (method, parameters) received, and `statuses` the status of each answer. The ISC's
    gives the column `mb` as the preferred magnitude. A span longer than `slow_beyond` is never answered.
    `products` holds more products for an event's detail document, and `files` the text at other paths.
    """

    def __init__(self, events, service="usgs", *, ceiling=None, mechanisms=None, aliases=None):
        self.events = _complete(getattr(events, "events", events))
        self.mechanisms = dict(mechanisms or getattr(events, "mechanisms", {}))
        self.aliases = dict(aliases or {})
        self.service, self.rules = service, RULES[service]
        self.ceiling = ceiling or self.rules.ceiling
        self.requests, self.statuses, self.slow_beyond = [], [], None
        self.products, self.files = {}, {}
        self._deleted, self._failures = set(), []
        self._lock, self._closing = threading.Lock(), threading.Event()

    def __enter__(self):
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.owner = self
        self.url = f"http://127.0.0.1:{self._http.server_port}/fdsnws/event/1/"
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._http.shutdown()
        self._http.server_close()

    def fail(self, how, *, times=1, after=0, headers=None):
        """Let `after` requests pass, then fail `times` of them; None fails all until `recover`.

        `how` is an HTTP status, or "hang", "drop" (no answer), "cut" (half the promised bytes),
        "html" (a login page), "short" (the first half of the rows) or "gap" (every other row).
        """
        self._failures += [(None, None)] * after + [(how, headers)] * (10_000 if times is None else times)

    def recover(self):
        self._failures = []

    def add(self, **event):
        self.events = pd.concat([self.events, _complete(pd.DataFrame([event]))], ignore_index=True)

    def revise(self, event_id, **changes):
        events = self.events.copy()
        for name, value in changes.items():
            events.loc[events["id"] == event_id, name] = value
        self.events = events

    def delete(self, event_id):
        self._deleted.add(event_id)
        self.events = self.events[self.events["id"] != event_id]

    def _next_failure(self, method, asked):
        with self._lock:
            self.requests.append((method, asked))
            span = pd.Timestamp(asked.get("endtime")) - pd.Timestamp(asked.get("starttime"))
            if self.slow_beyond is not None and span > self.slow_beyond:
                return "hang", None
            return self._failures.pop(0) if self._failures else (None, None)

    def _answer(self, method, asked, failure):
        if method in self.files:
            return self.files[method]
        if method != "query" and (method, self.service) != ("count", "usgs"):
            raise RefusalError(404, "Not Found")
        if unknown := set(asked) - self.rules.parameters:
            raise RefusalError(400, f"Unknown parameter {min(unknown)}")
        asked = {SHORT.get(name, name): value for name, value in asked.items()}
        kind = asked.get("format", "xml")
        if kind not in self.rules.formats:
            raise RefusalError(400, f"Bad format {kind}")
        if "eventid" in asked:
            return self._one(asked, kind)
        events = self._matching(asked)
        if method == "count":
            return str(len(events))
        events = self._page(events, asked)
        events = {"short": events.head((len(events) + 1) // 2), "gap": events.iloc[::2]}.get(failure, events)
        if events.empty and (self.service != "usgs" or kind in ("xml", "quakeml")):
            raise RefusalError(int(asked.get("nodata", 204)), "")
        return self._written(events, asked, kind)

    def _one(self, asked, kind):
        wanted = self.aliases.get(asked["eventid"], asked["eventid"])
        events = self.events[self.events["id"] == wanted].head(1)
        if events.empty and self.service == "usgs":
            raise RefusalError(409 if wanted in self._deleted else 404, "No such event")
        if events.empty:
            raise RefusalError(204, "")
        if kind != "geojson":
            withheld = self.service == "gfz" and asked.get("includefocalmechanism") != "true"
            return self._written(events, asked, kind, {} if withheld else self.mechanisms)
        aliases = [alias for alias, name in self.aliases.items() if name == wanted]
        feature = formats.usgs_feature(next(events.itertuples()), aliases, self.mechanisms.get(wanted))
        if self.products:
            feature["properties"].setdefault("products", {}).update(self.products)
        return json.dumps(feature)

    def _matching(self, asked):
        events = self.events
        now = pd.Timestamp.now("UTC")
        start = pd.to_datetime(asked.get("starttime", now - pd.Timedelta(days=30)), utc=True).floor("s")
        end = pd.to_datetime(asked.get("endtime", now), utc=True).floor("s")
        south, north = float(asked.get("minlatitude", -90)), float(asked.get("maxlatitude", 90))
        west, east = float(asked.get("minlongitude", -180)), float(asked.get("maxlongitude", 180))
        widest = self.rules.widest_longitude
        if start > end or not -90 <= south <= north <= 90 or max(abs(west), abs(east)) > widest:
            raise RefusalError(400, "Bad bounds")
        if (west > east and widest == 360) or east - west > 360:
            raise RefusalError(400, "Bad longitudes")
        width = east - west if west <= east else east - west + 360
        keep = events["time"].between(start, end) & events["latitude"].between(south, north)
        if self.service == "geonet" and "minlongitude" in asked:
            # It compares longitudes from 0 to 360, where -180 is 180.
            keep &= (events["longitude"] % 360).between(west % 360, east % 360)
        else:
            keep &= (events["longitude"] - west) % 360 <= width
        if "minmagnitude" in asked:
            keep &= events["magnitude"] >= float(asked["minmagnitude"])
        if "maxmagnitude" in asked:
            keep &= events["magnitude"] <= float(asked["maxmagnitude"])
        column, _, ascending = asked.get("orderby", "time").partition("-")
        return events[keep].sort_values(column, ascending=bool(ascending), kind="stable")

    def _page(self, events, asked):
        if "limit" in asked:
            if int(asked["limit"]) > self.rules.ceiling:
                raise RefusalError(400, "Bad limit")
            events = events.iloc[int(asked.get("offset", 1)) - 1 :].head(int(asked["limit"]))
            if self.service == "usgs":
                return events.head(self.ceiling)
        if len(events) > self.ceiling and self.rules.over:
            raise RefusalError(
                self.rules.over, f"{len(events)} matching events exceeds search limit of {self.ceiling}."
            )
        return events.head(self.ceiling)

    def _written(self, events, asked, kind, mechanisms=None):
        if self.service == "geonet" and kind == "xml":
            events = events.assign(event_type=events["event_type"].replace(NOT_IN_QUAKEML, "other event"))
        if self.service == "isc" and "mb" in events and asked.get("includeallmagnitudes") != "true":
            events = events.assign(magnitude=events["mb"].fillna(events["magnitude"]), mb=None)
        if kind == "text":
            bar = " | " if self.service == "geonet" else "|"
            return formats.fdsn_text(events, bar, typed=self.service in ("geonet", "gfz"))
        writers = {"csv": formats.comcat_csv, "geojson": formats.usgs_geojson, "json": formats.emsc_json}
        return writers[kind](events) if kind in writers else formats.quakeml(events, mechanisms)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server.owner, urlsplit(self.path)
        method, asked = address.path.removeprefix("/fdsnws/event/1/"), dict(parse_qsl(address.query))
        failure, headers = server._next_failure(method, asked)
        if failure == "hang":
            server._closing.wait(60)
        if failure in ("hang", "drop"):
            return
        try:
            if isinstance(failure, int):
                raise RefusalError(failure, "Injected failure")
            if failure == "html":
                raise RefusalError(200, "<html><body>Please sign in</body></html>")
            status, text = 200, server._answer(method, asked, failure)
        except RefusalError as refusal:
            status, text = refusal.args
        server.statuses.append(status)
        body = text.encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        try:
            self.wfile.write(body[: len(body) // 2] if failure == "cut" else body)
        except ConnectionError:
            return  # The client has cancelled.

    def log_message(self, *_):
        pass
