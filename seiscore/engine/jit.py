"""Compiled kernels: one decorator, and a cache whose faults cost only time."""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
from numba.core import caching

_listeners: list[Callable[[], None]] = []


def on_compile(listener: Callable[[], None]) -> None:
    """Call `listener` once, when a kernel first proves not to be in the cache."""
    _listeners.append(listener)


class _ForgivingCache(caching.FunctionCache):
    """Numba's cache, but a damaged file or a full disk leads to compiling again, not to an error."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            compiled = super().load_overload(sig, target_context)
        except Exception:  # noqa: BLE001 - unpickling a damaged file can raise anything
            compiled = None
            with contextlib.suppress(OSError):
                self.flush()
        while compiled is None and _listeners:
            _listeners.pop()()
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)


def _compile(function: Callable[..., Any], nogil: bool) -> Any:
    # No fast maths: with it a fresh kernel and a cached one round differently, and a seed has two results.
    dispatcher = numba.njit(nogil=nogil, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # raised where no folder can be written
        dispatcher._cache = _ForgivingCache(function)
    return dispatcher


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a short function. It keeps the GIL: winning that back can take longer than the call."""
    return _compile(function, nogil=False)


def long_kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that runs long enough to let other threads work meanwhile."""
    return _compile(function, nogil=True)
