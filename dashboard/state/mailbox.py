"""How other threads hand work to a page's thread."""

import asyncio
import contextlib
import queue
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from panel.io.state import set_curdoc

from dashboard.widgets.batching import batched

Action = Callable[[], None]


class Mailbox:
    """Actions wait until the browser has loaded the page.

    A change made while it is fetching its copy is lost, or names models that it has not been sent.
    """

    def __init__(self, document: Any) -> None:
        self._document, self._lock, self._open = document, threading.Lock(), False
        self._loop = asyncio.get_running_loop()
        self._waiting: queue.SimpleQueue[Action] = queue.SimpleQueue()

    def post(self, action: Action) -> None:
        """Run `action` on the page's thread, after those posted before it."""
        with self._lock:
            if not self._open:
                self._waiting.put(action)
            else:
                self._hand_over(action)

    def run_until(self, done: Callable[[], bool], seconds: float) -> None:
        """Run actions as they come, here and now. It is for the time before the page is sent."""
        deadline = time.monotonic() + seconds
        with contextlib.suppress(queue.Empty):
            while not done():
                self._waiting.get(timeout=max(deadline - time.monotonic(), 0))()

    def open(self) -> None:
        """The page has loaded: send what has waited, and all else as it comes."""
        with self._lock:
            self._open = True
            while not self._waiting.empty():
                self._hand_over(self._waiting.get())

    def _hand_over(self, action: Action) -> None:
        """Only the loop's thread may add a callback: one added while a batch is being sent can be dropped with it."""
        with contextlib.suppress(RuntimeError):  # the server has stopped
            self._loop.call_soon_threadsafe(self._schedule, action)

    def _schedule(self, action: Action) -> None:
        if self._document.session_context is not None:
            self._document.add_next_tick_callback(partial(self._run, action))

    def _run(self, action: Action) -> None:
        with set_curdoc(self._document), batched(self._document):
            action()
