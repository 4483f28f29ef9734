"""The fixed-width listing of the Southern California Seismic Network."""

import re

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.listing import listed_cells
from seiscore.catalog.parsing.rows import standard_rows, with_damaged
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
    cells, damaged = listed_cells(data, _ROW)
    return with_damaged(standard_rows(cells, options, notes), damaged)
