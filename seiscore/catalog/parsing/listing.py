"""Formats with one event a line, in an order of their own."""

import re
from collections.abc import Callable, Iterator

import pandas as pd

from seiscore.catalog.parsing.rows import collect_columns
from seiscore.catalog.parsing.splitting import lines_of

_LONGEST_LINE = 400


def opens_with(head: bytes, row: re.Pattern[str]) -> bool:
    """Whether one of the first lines is a row, and no header stands above it."""
    for line in head.decode(errors="replace").splitlines()[:5]:
        if row.fullmatch(line[:_LONGEST_LINE]):
            return True
        if re.search(r"(?i)lat", line):
            break
    return False


def listed_cells(
    data: bytes, row: re.Pattern[str], is_event: Callable[[str], object] = re.compile(r"\s*\d").match
) -> tuple[pd.DataFrame, list[str]]:
    """The cells that a pattern's groups name, and the lines that should match it but do not."""
    damaged = []

    def rows() -> Iterator[tuple[str, ...]]:
        for line in lines_of(data):
            if found := row.fullmatch(line[:_LONGEST_LINE]):
                yield found.groups("")
            elif is_event(line):
                damaged.append(line)

    return collect_columns(rows(), list(row.groupindex)), damaged
