"""A table in text: comma-separated or the like, or in columns between spaces."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import limits
from seiscore.catalog.parsing.cells import is_number
from seiscore.catalog.parsing.columns import assign
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.layout import COMMENT, HEAD_BYTES, Layout, find_layout
from seiscore.catalog.parsing.magnitudes import preferred_magnitude
from seiscore.catalog.parsing.names import key
from seiscore.catalog.parsing.rows import collect_columns, event_rows
from seiscore.catalog.parsing.splitting import SPACES, WIDE_SPACES, lines_of, records
from seiscore.errors import CatalogError

_FEW_WORDS = ("magnitude_type", "event_type", "status")
_PACKED = pa.dictionary(pa.int32(), pa.string())
_IS_COMMENT = re.compile(COMMENT).match
_COMMENT_LINE = re.compile(rb"\n" + COMMENT.encode())


def recognises(head: bytes) -> bool:
    """Whatever no other format claims is tried as a table."""
    return True


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """The rows of a text table. One that does not fit its header is kept as text, with a `reason`."""
    lines = _count_lines(data)
    layout = find_layout(data, options, notes)
    fields = assign(layout.heading, options)
    misfits: list[str] = []
    cells = _regular_cells(data, layout, fields, lines)
    if cells is None:
        cells = collect_columns(_fitted_rows(data, layout, fields, misfits), fields)
    if sum(not _IS_COMMENT(line) for line in misfits) > len(cells):
        raise CatalogError(
            f"Most rows do not have the {len(layout.heading.names)} cells of the header; "
            "check for missing cells, and for separators or decimal commas inside unquoted cells."
        )
    rows = event_rows(cells, layout.heading, fields, options, notes)
    if not misfits:
        return rows
    reasons = ["commented out" if _IS_COMMENT(line) else "cells do not match the header" for line in misfits]
    return pd.concat([rows, pd.DataFrame({"place": misfits, "reason": reasons})], ignore_index=True)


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
    if layout.separator in (SPACES, WIDE_SPACES) or _is_isc(layout) or commented or quotes_after_spaces:
        return None
    kinds = {str(at): _PACKED for field, at in fields.items() if field in _FEW_WORDS}
    kinds |= {str(at): pa.large_string() for field, at in fields.items() if field not in _FEW_WORDS}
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


def _is_isc(layout: Layout) -> bool:
    """ISC's catalogue repeats its last three columns for every magnitude of an event."""
    return [key(name) for name in layout.heading.names if name][-3:] == ["author", "type", "mag"]


def _fitted_rows(
    data: bytes, layout: Layout, fields: Mapping[str, int], misfits: list[str]
) -> Iterator[list[str]]:
    """Each row with as many cells as the header. The lines that cannot be made to fit go to `misfits`."""
    width, spaced = len(layout.heading.names), layout.separator in (SPACES, WIDE_SPACES)
    isc, place, pad = _is_isc(layout), fields.get("place"), _padding(layout.heading)
    lines = islice(lines_of(data), layout.skip, None)
    unfinished, last_whole = data[data.rfind(b"\n") + 1 :].decode(errors="replace"), ""
    for line in lines if spaced else records(lines, layout.separator, width):
        if not line or line.isspace():
            continue
        cells, commented = layout.split(line), _IS_COMMENT(line)
        row: list[str] | None = cells
        if len(cells) == width and not commented:
            last_whole = line
        elif _is_prose(cells) or (commented and len(cells) != width):
            continue
        elif commented:
            row = None
        elif len(cells) > width:
            row = _preferred(cells, fields["magnitude"]) if isc else _shortened(cells, layout, place)
        else:
            row = _aligned(line, last_whole, layout, place) if spaced else pad(cells, line == unfinished)
        if row is None:
            misfits.append(line[:300])
            limits.check_count(len(misfits))
        else:
            yield row


def _padding(heading: Heading) -> Callable[[list[str], bool], list[str] | None]:
    """Fills a short row with blanks, unless a cell may be missing from its middle or the file was cut in it."""
    width = len(heading.names)
    short = sum(len(row) < width for row in heading.sample)
    habit = short > max(1, len(heading.sample) / 20) or short == len(heading.sample)
    numeric = functools.cache(lambda column: heading.mostly(column, r"[-+.,\deE]+"))

    def pad(cells: list[str], unfinished: bool) -> list[str] | None:
        # Had the cells shifted, the words of a last column would now stand under numbers.
        unshifted = not numeric(width - 1) and (not numeric(len(cells) - 1) or is_number(cells[-1]))
        return cells + [""] * (width - len(cells)) if habit or (unshifted and not unfinished) else None

    return pad


def _is_prose(cells: list[str]) -> bool:
    """A footer or a rule, rather than a damaged row."""
    numeric = [bool(re.match(r"\s*[+-]?\.?\d", cell)) for cell in cells]
    return not any(numeric[:1]) and sum(numeric) < 3 and not re.match(r"\s*[a-z]{2,8}\d{4}", cells[0])


def _preferred(cells: list[str], column: int) -> list[str]:
    listed = list(zip(cells[column - 1 :: 3], cells[column::3], strict=False))
    scale, value = listed[preferred_magnitude(listed)]
    return [*cells[: column - 1], scale, value, ""]


def _shortened(cells: list[str], layout: Layout, place: int | None) -> list[str] | None:
    """A long row without its trailing blanks, or with a place name that was split put together."""
    width = len(layout.heading.names)
    extra = len(cells) - width
    if place is not None:
        pieces = cells[place : place + extra + 1]
        worded = [bool(re.search(r"[^\W\d]", piece)) for piece in pieces]
        if layout.separator == SPACES and place == width - 1:
            return [*cells[:place], " ".join(pieces)]
        if layout.separator == "," and all(worded) and (place == width - 1 or pieces[-1].startswith(" ")):
            return [*cells[:place], ",".join(pieces), *cells[place + extra + 1 :]]
    # A row's last cell may be blank anyway, so only the usual surplus shows that nothing has shifted.
    usual = sum(len(row) == len(cells) for row in layout.heading.sample) > len(layout.heading.sample) / 2
    unshifted = usual or all(row[width - 1 : width] != [""] for row in layout.heading.sample)
    return cells[:width] if unshifted and not "".join(cells[width:]).strip() else None


def _aligned(line: str, model: str, layout: Layout, place: int | None) -> list[str] | None:
    """A short row of an aligned table, each cell put under the one that it lines up with in a whole row."""
    width, cells = len(layout.heading.names), layout.split(line)
    spans = _spans(model, layout.split(model)) if model else []
    row, column = [""] * width, 0
    for cell, (start, end) in zip(cells, _spans(line, cells), strict=True):
        under = [at for at, span in enumerate(spans) if at >= column and (span[0] == start or span[1] == end)]
        if len(under) != 1:
            no_place = place == len(cells) == width - 1 and not re.search(r"[^\W\d]", cells[-1])
            return [*cells, ""] if no_place else None
        row[under[0]], column = cell, under[0] + 1
    # With single spaces cells line up by chance.
    return row if "  " in line.strip() or place == len(cells) == width - 1 else None


def _spans(line: str, cells: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for cell in cells:
        start = line.find(cell, end)
        end = start + len(cell)
        spans.append((start, end))
    return spans
