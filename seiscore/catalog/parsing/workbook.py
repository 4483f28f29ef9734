"""An `.xlsx` workbook's sheet as tab-separated text."""

import io
import warnings
from dataclasses import replace
from datetime import date, time, timedelta
from itertools import islice
from typing import Any

import openpyxl

from seiscore.catalog.options import AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing.cells import shown
from seiscore.catalog.parsing.layout import has_header
from seiscore.catalog.parsing.limits import check_size
from seiscore.catalog.parsing.unpack import check_workbook
from seiscore.errors import CatalogError

_SHEET_ROWS = 1_048_576
_PEEK_ROWS = 200


def sheet_text(data: bytes, options: ReadOptions) -> bytes:
    """The one sheet that holds a catalogue, or the one that the options name."""
    check_workbook(data)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return _text(_sheet({sheet.title: sheet for sheet in book.worksheets}, options), _SHEET_ROWS)
    except CatalogError:
        raise
    except Exception as error:  # openpyxl lets every kind of error out of a damaged part.
        raise CatalogError("The workbook is damaged; save it again, or as CSV.") from error


def _sheet(sheets: dict[str, Any], options: ReadOptions) -> Any:
    if options.sheet is not None:
        if options.sheet not in sheets:
            raise CatalogError(
                f"No sheet is called {shown(options.sheet)}; there are {', '.join(map(shown, sheets))}."
            )
        return sheets[options.sheet]
    heads = {title: _text(sheet, _PEEK_ROWS) for title, sheet in sheets.items()}
    titles = [title for title, head in heads.items() if has_header(head)]
    titles = titles or [title for title, head in heads.items() if head.strip()] or list(heads)[:1]
    if len(titles) > 1:
        raise AmbiguousCatalogError(
            f"The catalogue could be on {' or '.join(map(shown, titles[:6]))}; say which with --sheet.",
            "Which sheet holds the catalogue?",
            {title: replace(options, sheet=title) for title in titles},
        )
    return sheets[titles[0]]


def _text(sheet: Any, rows: int) -> bytes:
    sheet.reset_dimensions()  # Some programs declare too few rows, and the rest would be lost.
    lines, size_bytes = [], 0
    for row in islice(sheet.iter_rows(values_only=True), rows):
        lines.append("\t".join(map(_cell, row)).rstrip("\t").encode(errors="replace"))
        check_size(size_bytes := size_bytes + len(lines[-1]) + len(row))
    tabs = max((line.count(b"\t") for line in lines), default=0)
    check_size(size_bytes + tabs * len(lines))
    return b"".join(line + b"\t" * (tabs - line.count(b"\t")) + b"\n" for line in lines)


def _cell(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return str(value)
    return "" if value is None else " ".join(str(value).split()).replace('"', "”")
