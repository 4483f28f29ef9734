"""What the subcommands print: results on standard output, notes on standard error."""

import json
import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from seiscore.catalog.atomic import write_file as write_file

COMPILING = "Compiling the numerical kernels. This happens once, and takes up to a minute."


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        if value.dtype.kind == "f" and (abs(value) < math.inf).all():
            return value.tolist()
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def print_json(value: Any) -> None:
    """Print one JSON value, with null for a number that is not finite."""
    print(json.dumps(_plain(value), allow_nan=False))


def _cell(value: Any) -> str:
    value = _plain(value)
    if value is None:
        return "-"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 10_000 else f"{value:.4g}"
    return str(value)


def print_table(rows: Sequence[Mapping[str, Any]]) -> None:
    """Print rows that share their keys as aligned columns."""
    if not rows:
        return
    lines = [list(rows[0]), *([_cell(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


def note(text: str) -> None:
    """Tell the user something that is no part of the result."""
    print(text, file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A callback that takes the share done. The bar shows on a terminal, once work proves long."""
    from seiscore.engine.jit import on_compile  # Numba is slow to import, and short commands do without it

    if sys.stderr.isatty():
        on_compile(lambda: tqdm.write(COMPILING, sys.stderr))
    layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, desc=label, bar_format=layout, disable=None, leave=False, delay=0.5) as bar:

        def report(share: float) -> None:
            bar.update(max(min(share, 1.0) - bar.n, 0.0))

        yield report
