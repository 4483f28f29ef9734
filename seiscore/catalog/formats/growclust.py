"""GrowClust's relocated catalogue, of 25 columns."""

import re

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.listing import listed_cells, opens_with
from seiscore.catalog.parsing.rows import named_rows, with_damaged

IS_TABLE = True
# After the magnitude come six counts, five errors, and the place before relocation.
_ROW = re.compile(
    r"\s*(?P<year>[12]\d{3})\s+(?P<month>\d\d?)\s+(?P<day>\d\d?)\s+(?P<hour>\d\d?)\s+(?P<minute>\d\d?)"
    r"\s+(?P<second>-?\d+\.\d+)\s+(?P<id>\d+)\s+(?P<latitude>-?\d+\.\d+)\s+(?P<longitude>-?\d+\.\d+)"
    r"\s+(?P<depth>-?\d+\.\d+)\s+(?P<magnitude>-?\d\.\d+|NaN)(?:\s+[\d*]+){6}(?:\s+[-\d.*Na]+){6,8}\s*"
)


def recognises(head: bytes) -> bool:
    return opens_with(head, _ROW)


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each event where it was relocated to."""
    cells, damaged = listed_cells(data, _ROW)
    notes.append("The columns were read in GrowClust's order, with the relocated places.")
    return with_damaged(named_rows(cells, options, notes), damaged)
