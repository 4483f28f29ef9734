"""Work off the page's thread. Only the newest request of a job matters: it cancels the one before."""

import logging
import threading
import time
from collections.abc import Callable

from seiscore.errors import SeiscoreError
from seiscore.memory import RAN_OUT, ran_out

Post = Callable[[Callable[[], None]], None]
"""Runs a function on the page's thread, soon. It may be called from any thread."""

UNEXPECTED = "That could not be computed, through a fault in Seiscore; the server's log has the details."
_REPORT_SECONDS = 0.2

log = logging.getLogger(__name__)


class Cancelled(Exception):
    """Ends work whose result is no longer wanted."""


class Run:
    """What a piece of work uses to talk to the page."""

    def __init__(self, post: Post, on_progress: Callable[[float], None]) -> None:
        self.cancelled = False
        self._post, self._on_progress = post, on_progress
        self._reported = time.monotonic()

    def deliver(self, action: Callable[[], None]) -> None:
        """Do `action` on the page's thread, unless this run has been cancelled by then."""
        if self.cancelled:
            raise Cancelled
        self._post(lambda: None if self.cancelled else action())

    def progress(self, share: float) -> None:
        """Report the share done, a few times a second at most. It raises once the run is cancelled."""
        if self.cancelled:
            raise Cancelled
        if (now := time.monotonic()) - self._reported > _REPORT_SECONDS:
            self._reported = now
            self.deliver(lambda: self._on_progress(share))


class Job:
    """At most one thread at work, and one request waiting for it."""

    def __init__(
        self, post: Post, on_progress: Callable[[float], None], on_error: Callable[[SeiscoreError], None]
    ) -> None:
        self._post, self._on_progress, self._on_error = post, on_progress, on_error
        self._lock = threading.Lock()
        self._latest: Run | None = None
        self._waiting: tuple[Callable[[Run], None], Run] | None = None
        self._working = False

    def start(self, work: Callable[[Run], None]) -> None:
        """Cancel what was asked before, and do `work`."""
        self.cancel()
        with self._lock:
            self._latest = Run(self._post, self._on_progress)
            self._waiting = (work, self._latest)
            if not self._working:
                self._working = True
                threading.Thread(target=self._drain, name="seiscore-job", daemon=True).start()

    def cancel(self) -> None:
        """Stop the work, and drop whatever it has sent that has not arrived."""
        with self._lock:
            self._waiting = None
            if self._latest:
                self._latest.cancelled = True

    def _drain(self) -> None:
        while True:
            with self._lock:
                request, self._waiting = self._waiting, None
                if request is None:
                    self._working = False
                    return
            self._attempt(*request)

    def _attempt(self, work: Callable[[Run], None], run: Run) -> None:
        try:
            work(run)
            return
        except Cancelled:
            return
        except SeiscoreError as error:
            failure = error.with_traceback(None)
        except Exception as error:
            log.exception("A background job failed")
            failure = SeiscoreError(RAN_OUT if ran_out(error) else UNEXPECTED)
        self._post(lambda: None if run.cancelled else self._on_error(failure))
