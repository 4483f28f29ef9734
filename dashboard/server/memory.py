"""Handing a departed visitor's memory back to the system."""

import gc
import threading

from seiscore.memory import tell_glibc

# Long enough for their work to stop and for Bokeh to let go of the page, and for others to leave too.
_DELAY_SECONDS = 3.0
_pending = threading.Lock()


def _release() -> None:
    _pending.release()
    # A page is full of cycles, and an idle server would never get round to them.
    gc.collect()
    tell_glibc("malloc_trim", 0)


def release_soon() -> None:
    """Free what is no longer used, once for all who leave at about the same time."""
    if _pending.acquire(blocking=False):
        timer = threading.Timer(_DELAY_SECONDS, _release)
        timer.daemon = True
        timer.start()
