"""What visitors who follow one link share: one download, one computation and one briefing."""

import contextlib
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Hashable
from dataclasses import replace
from typing import Any, TypeVar

from dashboard.state.results import Mapped, Results, compute
from dashboard.state.source import Source
from seiscore.parallel import Progress
from seiscore.settings import Settings

T = TypeVar("T")
_LINKS_KEPT, _POLL_SECONDS = 3, 0.05


class Once:
    """The first to ask for a value makes it, and the others wait. If the first leaves, the next takes over."""

    def __init__(self, keeps_seconds: float = float("inf")) -> None:
        self._keeps_seconds, self._lock = keeps_seconds, threading.Lock()
        self._entries: deque[tuple[Hashable, threading.Lock, list[tuple[float, Any]]]] = deque(
            maxlen=_LINKS_KEPT
        )

    def get(self, key: Hashable, make: Callable[[], T], progress: Progress) -> T:
        """`progress` is called while waiting, so that it can cancel."""
        with self._lock:
            if not (found := [own for own in self._entries if own[0] == key]):
                self._entries.append((key, threading.Lock(), []))
            _, turn, made = (found or self._entries)[-1]
        while not turn.acquire(timeout=_POLL_SECONDS):
            progress(0.0)
        try:
            if not made or time.monotonic() - made[0][0] > self._keeps_seconds:
                value = make()
                made[:] = [(time.monotonic(), value)]
            return made[0][1]
        finally:
            turn.release()


class Link:
    """The results that one catalogue and one set of settings lead to. They grow as visitors ask for more."""

    def __init__(self, source: Source, settings: Settings) -> None:
        self.key, self.briefings = (source.catalog, settings), Once()
        self._turn = threading.Lock()
        self._results: Results | None = None

    def compute(
        self, source: Source, models: tuple[str, ...], progress: Progress, mapped: Mapped
    ) -> Generator[tuple[Results, bool], None, None]:
        """As `results.compute`. Those who wait see each stage that the one at work has reached."""
        seen = None
        while not self._turn.acquire(timeout=_POLL_SECONDS):
            progress(0.0)
            if (results := self._results) and seen is not (seen := results):
                yield replace(results, source=source), (complete := results.has(models, mapped))
                if complete:
                    return
        with contextlib.ExitStack() as stack:
            stack.callback(self._turn.release)
            for results, complete in compute(source, self.key[1], models, self._results, progress, mapped):
                self._results = results
                yield results, complete


class Room:
    """One for each server. A download is shared for a minute, since a live sequence grows."""

    def __init__(self) -> None:
        self.downloads, self._links = Once(60.0), Once()

    def link(self, source: Source, settings: Settings) -> Link:
        return self._links.get((source.catalog, settings), lambda: Link(source, settings), lambda _: None)
