"""Compiled kernels: one decorator, and a cache that is never stale and whose faults cost only time.

`_Cache` and `address` reach into Numba's private parts.
"""

import contextlib
import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.types.function_type import CompileResultWAP

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(rb"^ *(?:from|import) (seiscore[\w.]*)", re.MULTILINE)
_listeners: list[Callable[[], None]] = []


def on_compile(listener: Callable[[], None]) -> None:
    """Call `listener` once, when a kernel first proves not to be in the cache."""
    _listeners.append(listener)


@cache
def _source(path: Path) -> tuple[bytes, list[Path]]:
    """A file's digest, and the files of this package that it imports."""
    text, imported = path.read_bytes(), []
    for module in _IMPORT.findall(text):
        stem = _ROOT.joinpath(*module.decode().split("."))
        # What is taken from a package may be any of its modules.
        imported += sorted(stem.glob("*.py")) if stem.is_dir() else [stem.with_suffix(".py")]
    return hashlib.sha256(text).digest(), [own for own in imported if own.is_file()]


@cache
def _stamp(path: Path) -> bytes:
    """A digest of a file and all that it imports: a kernel freezes the kernels and the constants that it names."""
    files = [path]
    for own in files:
        files += [other for other in dict.fromkeys(_source(own)[1]) if other not in files]
    return hashlib.sha256(b"".join(_source(own)[0] for own in files)).digest()


class _Cache(caching.FunctionCache):
    """Numba's own notices a change only in a kernel's file, and fails on a damaged file or a full disk."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = _stamp(Path(inspect.getfile(function)))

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
    with contextlib.suppress(RuntimeError, OSError):  # no folder can be written, or there is no source
        dispatcher._cache = _Cache(function)
    return dispatcher


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a short function. It keeps the GIL: winning that back can take longer than the call."""
    return _compile(function, nogil=False)


def long_kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that runs long enough to let other threads work meanwhile."""
    return _compile(function, nogil=True)


def address(compiled: Any, signature: Any) -> Any:
    """A kernel as an argument for another. Passed as it is, it would keep that one out of the cache."""
    return CompileResultWAP(compiled.get_compile_result(signature))
