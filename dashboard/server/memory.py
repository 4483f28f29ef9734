"""Handing a departed visitor's memory back to the system."""

import contextlib
import ctypes
import gc
import threading

import pyarrow

# Long enough for their work to stop and for Bokeh to let go of the page, and for others to leave too.
_DELAY_SECONDS = 3.0
_M_ARENA_MAX = -8
_pending = threading.Lock()


def _tell_glibc(function: str, *arguments: int) -> None:
    with contextlib.suppress(AttributeError, OSError, TypeError):  # only glibc hoards, and only it has these
        getattr(ctypes.CDLL(None), function)(*arguments)


def share_one_heap() -> None:
    """Keep every thread's memory, and pandas' text, in the main heap. Call it before any thread starts.

    glibc's further heaps and Arrow's own hold on to what they have used, even when trimmed.
    """
    _tell_glibc("mallopt", _M_ARENA_MAX, 1)
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())


def _release() -> None:
    _pending.release()
    # A page is full of cycles, and an idle server would never get round to them.
    gc.collect()
    _tell_glibc("malloc_trim", 0)


def release_soon() -> None:
    """Free what is no longer used, once for all who leave at about the same time."""
    if _pending.acquire(blocking=False):
        timer = threading.Timer(_DELAY_SECONDS, _release)
        timer.daemon = True
        timer.start()
