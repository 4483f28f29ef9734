"""A table in text: comma-separated or the like, or in columns between spaces."""

import re
from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import limits
from seiscore.catalog.parsing.columns import assign
from seiscore.catalog.parsing.fitting import fitted_rows, is_comment, is_isc
from seiscore.catalog.parsing.layout import HEAD_BYTES, Layout, find_layout
from seiscore.catalog.parsing.rows import collect_columns, event_rows, with_damaged
from seiscore.catalog.parsing.splitting import COMMENT, SPACES, WIDE_SPACES, lines_of
from seiscore.errors import CatalogError
from seiscore.memory import require_room

_FEW_WORDS = ("magnitude_type", "event_type", "status")
_PARSER_BYTES = 50 * 2**20
_HAS_DIGIT = re.compile(r"\d").search
_PACKED = pa.dictionary(pa.int32(), pa.string())
_COMMENT_LINE = re.compile(rb"\n" + COMMENT.encode())


def recognises(head: bytes) -> bool:
    """Whatever no other format claims is tried as a table."""
    return True


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """The rows of a text table. One that does not fit its header is kept as text, with a `reason`."""
    lines = _count_lines(data)
    layout = find_layout(data, options, notes)
    if not layout.heading.sample and not any(map(_HAS_DIGIT, islice(lines_of(data), layout.skip, None))):
        return pd.DataFrame(columns=["time", "latitude", "longitude", "magnitude"])
    fields = assign(layout.heading, options)
    misfits: list[str] = []
    cells = _regular_cells(data, layout, fields, lines)
    if cells is None:
        cells = collect_columns(fitted_rows(data, layout, fields, misfits), fields)
    if sum(not is_comment(line) for line in misfits) > len(cells):
        raise CatalogError(
            f"Most rows do not have the {len(layout.heading.names)} cells of the header; "
            "check for missing cells, and for separators or decimal commas inside unquoted cells."
        )
    rows = event_rows(cells, layout.heading, fields, options, notes)
    rows = with_damaged(rows, [line for line in misfits if is_comment(line)], "commented out")
    return with_damaged(
        rows, [line for line in misfits if not is_comment(line)], "cells do not match the header"
    )


def _count_lines(data: bytes) -> int:
    text, step = np.frombuffer(data, np.uint8), 1 << 20
    lines = sum(int(np.count_nonzero(text[at : at + step] == ord("\n"))) for at in range(0, len(text), step))
    lines += not data.endswith(b"\n")
    if lines > limits.MAX_EVENTS:
        # Room for a header, and for a blank line after every row.
        limits.check_count((lines // 2 if data.count(b"\n\n") > 1000 else lines) - 2000)
    return lines


def _regular_cells(data: bytes, layout: Layout, fields: Mapping[str, int], lines: int) -> pd.DataFrame | None:
    """The quick way, where every line is one whole row. None for any other table."""
    start = 0
    for _ in range(layout.skip):
        start = data.find(b"\n", start) + 1 or len(data)
    # A row that was commented out has the right number of cells, and Arrow would keep it.
    commented = any(data.find(mark, start) > 0 for mark in (b"#", b"%")) and _COMMENT_LINE.search(
        data, max(start - 1, 0)
    )
    quotes_after_spaces = data.find(b' "', start, start + HEAD_BYTES) > 0
    if layout.separator in (SPACES, WIDE_SPACES) or is_isc(layout) or commented or quotes_after_spaces:
        return None
    kinds = {str(at): _PACKED for field, at in fields.items() if field in _FEW_WORDS}
    kinds |= {str(at): pa.large_string() for field, at in fields.items() if field not in _FEW_WORDS}
    require_room(3 * len(data) + _PARSER_BYTES)
    try:
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[start:]),
            csv.ReadOptions(column_names=[str(at) for at in range(len(layout.heading.names))]),
            csv.ParseOptions(delimiter=layout.separator),
            csv.ConvertOptions(include_columns=list(kinds), column_types=kinds, check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    # With fewer rows than lines, a stray quote may have swallowed one.
    if table.num_rows != lines - layout.skip - data.endswith(b"\n\n"):
        return None
    limits.check_count(table.num_rows)
    return pd.DataFrame({field: table[str(at)].to_pandas() for field, at in fields.items()})
