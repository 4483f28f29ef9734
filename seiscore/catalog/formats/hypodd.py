"""hypoDD's `.reloc` and `.loc` files, and the event lines of its phase files."""

import re

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.listing import listed_cells, opens_with
from seiscore.catalog.parsing.rows import named_rows, with_damaged

IS_TABLE = True
_TIME = (
    r"(?P<year>[12]\d{3})\s+(?P<month>\d\d?)\s+(?P<day>\d\d?)\s+(?P<hour>\d\d?)\s+(?P<minute>\d\d?)"
    r"(?:\s+|(?=-))(?P<second>-?\d*\.\d+)"
)
_PLACE = r"(?P<latitude>-?\d+\.\d+)\s+(?P<longitude>-?\d+\.\d+)\s+(?P<depth>-?\d+\.\d+)"
_SIZE = r"(?:\s+|(?=-))(?P<magnitude>-?\d\.\d+|NaN)"
# Offsets and errors stand between the depth and the year. Too wide for their columns, they run together or are stars.
_RELOCATED = re.compile(rf"\s*(?P<id>\d+)\s+{_PLACE}[-\d.*\sNa]{{20,}}\s{_TIME}{_SIZE}[\s*][-\d.*\sNa]+")
_PHASES = re.compile(rf"#\s*{_TIME}\s+{_PLACE}{_SIZE}(?:\s+\S+){{3}}\s+(?P<id>\d+)\s*")


def recognises(head: bytes) -> bool:
    return opens_with(head, _RELOCATED) or opens_with(head, _PHASES)


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each event's line."""
    if opens_with(data[:4096].lstrip(), _PHASES):
        cells, damaged = listed_cells(data, _PHASES, lambda line: "#" in line)
    else:
        cells, damaged = listed_cells(data, _RELOCATED)
    notes.append("The columns were read in hypoDD's order.")
    return with_damaged(named_rows(cells, options, notes), damaged)
