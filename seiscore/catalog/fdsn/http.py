"""One request, with retries, back-off and time limits."""

import contextlib
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from seiscore.catalog.fdsn.errors import ServiceError, SlowError, UnreachableError
from seiscore.catalog.fdsn.services import Service

if TYPE_CHECKING:
    import requests

FIRST_WAIT_S = 0.5
LONGEST_WAIT_S = 120.0
CONNECT_TIMEOUT_S = 4.0
SILENCE_TIMEOUT_S = 45.0
ANSWER_TIMEOUT_S = 300.0
MAX_ANSWER_BYTES = 300_000_000
_PASSING = (408, 429, 500, 502, 503, 504)


@dataclass(frozen=True)
class Answer:
    """A complete answer that asking again would not change."""

    status: int
    body: bytes


class _PassingError(Exception):
    """A failure that may be gone at the next attempt."""

    def __init__(self, final: ServiceError, attempts: float = math.inf, wait_s: float = 0.0) -> None:
        self.final, self.attempts, self.wait_s = final, attempts, wait_s


def get(
    service: Service,
    method: str,
    parameters: Mapping[str, str],
    tick: Callable[[], None],
    divisible: bool = False,
) -> Answer:
    """Ask a service. `tick` is called while waiting and reading, and may raise to cancel.

    A `method` that starts with a slash is a path on the service's host. A `divisible` request that times out is not
    made again, since a smaller one can be.
    """
    attempt = 0
    while True:
        attempt += 1
        tick()
        try:
            return _attempt(service, method, parameters, tick)
        except _PassingError as failure:
            if attempt >= min(failure.attempts, service.attempts) or (
                divisible and isinstance(failure.final, SlowError)
            ):
                raise failure.final from failure.__cause__
            pause(max(failure.wait_s, FIRST_WAIT_S * 2 ** (attempt - 1)), tick)


def pause(seconds: float, tick: Callable[[], None]) -> None:
    """Wait, and stay open to being cancelled."""
    until = time.monotonic() + seconds
    while (left := until - time.monotonic()) > 0:
        time.sleep(min(left, 0.1))
        tick()


def _attempt(
    service: Service, method: str, parameters: Mapping[str, str], tick: Callable[[], None]
) -> Answer:
    import requests  # a tenth of a second, which a watch on a file should not pay each round
    import urllib3

    name = service.label
    url = ("/".join(service.url.split("/")[:3]) if method.startswith("/") else service.url) + method
    try:
        with (
            _prepared(requests.Session(), url) as session,
            session.get(
                url, params=parameters, stream=True, timeout=(CONNECT_TIMEOUT_S, SILENCE_TIMEOUT_S)
            ) as response,
        ):
            if response.status_code in _PASSING:
                raise _refusal(name, response)
            return Answer(response.status_code, _body(name, response, tick))
    except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError) as error:
        late = SlowError(f"{name} was silent for {SILENCE_TIMEOUT_S:g} seconds; try again later.")
        raise _PassingError(late, attempts=2) from error
    except (requests.ConnectionError, urllib3.exceptions.HTTPError) as error:
        connected = bool(error.args) and isinstance(error.args[0], urllib3.exceptions.ProtocolError)
        if isinstance(error, requests.ConnectionError) and not connected:
            away = UnreachableError(f"{name} cannot be reached; check the network, or open a file instead.")
            raise _PassingError(away, attempts=2) from error
        raise _PassingError(
            ServiceError(f"{name} keeps breaking off its answer; try again later.")
        ) from error
    except requests.RequestException as error:
        raise ServiceError(f"The address of {name} is not valid, or redirects without end.") from error


def _prepared(session: "requests.Session", url: str) -> "requests.Session":
    session.headers["User-Agent"] = "Seiscore"
    session.max_redirects = 3
    with contextlib.suppress(ValueError):
        # A proxy cannot reach a server on this machine.
        session.trust_env = urlsplit(url).hostname not in ("localhost", "127.0.0.1", "::1")
    return session


def _body(name: str, response: "requests.Response", tick: Callable[[], None]) -> bytes:
    deadline, body = time.monotonic() + ANSWER_TIMEOUT_S, bytearray()
    # read1 returns whatever has come, so an answer that trickles cannot outlast the deadline.
    while chunk := response.raw.read1(1 << 20, decode_content=True):
        body += chunk
        tick()
        if len(body) > MAX_ANSWER_BYTES or time.monotonic() > deadline:
            raise SlowError(f"The answer from {name} does not end; ask for fewer days or larger events.")
    return bytes(body)


def _refusal(name: str, response: "requests.Response") -> Exception:
    wait_s = _asked_wait_s(response)
    if wait_s > LONGEST_WAIT_S:
        return ServiceError(f"{name} asks not to be called for {wait_s / 60:,.0f} minutes; try again then.")
    state = "is limiting requests" if response.status_code == 429 else "is failing"
    kind = SlowError if response.status_code in (408, 504) else ServiceError
    return _PassingError(
        kind(f"{name} {state} (HTTP {response.status_code}); try again later."), wait_s=wait_s
    )


def _asked_wait_s(response: "requests.Response") -> float:
    limits = ("RateLimit-Reset", "X-RateLimit-Reset") if response.status_code == 429 else ()
    text = next(filter(None, map(response.headers.get, ("Retry-After", *limits))), "").strip()
    if text.replace(".", "", 1).isdecimal():
        # Some servers give the instant of the reset instead of the wait.
        return float(text) - time.time() if float(text) > 1e9 else float(text)
    try:
        return parsedate_to_datetime(text).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0.0
