"""The fixed-width listing of the Southern California Seismic Network."""

import re
from collections.abc import Iterator

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.rows import collect_columns, standard_rows
from seiscore.catalog.parsing.splitting import lines_of

# Degrees and minutes run together ("43.37-118 51.24"), so the spaces alone do not split a row.
_ROW = re.compile(
    r"\s*(?P<year>\d{4})\s+(?P<month>\d+)\s+(?P<day>\d+)\s+(?P<hour>\d+)\s+(?P<minute>\d+)\s+(?P<second>[\d.]+)"
    r"\s+(?P<latitude>-?\d+)\s+(?P<latitude_minutes>[\d.]+)"
    r"\s*(?P<longitude>-\d+|\s\d+)\s+(?P<longitude_minutes>[\d.]+)"
    r"\s+[A-Z]\s*(?P<magnitude>-?\d\.\d+)\s+(?P<depth>-?\d+\.\d\d)\s*\d+\s+[\d.]+\s+(?P<id>\d+)\s*"
)


def recognises(head: bytes) -> bool:
    return any(_ROW.fullmatch(line[:200]) for line in lines_of(head))


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """The listing's rows. A damaged one is kept as text, with a `reason`."""
    damaged = []

    def rows() -> Iterator[tuple[str, ...]]:
        for line in lines_of(data):
            if found := _ROW.fullmatch(line[:200]):
                yield found.groups()
            elif line.lstrip()[:1].isdigit():
                damaged.append(line[:300])

    found = standard_rows(collect_columns(rows(), list(_ROW.groupindex)), options, notes)
    return pd.concat([found, pd.DataFrame({"place": damaged, "reason": "damaged row"})]) if damaged else found
