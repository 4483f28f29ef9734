"""Rows of cells as tab-separated text.

Run as a program, it turns a workbook into JSON: each sheet's text by its title. The reader is native code, and
ends its process on a workbook that claims more cells than memory holds; so it gets a process of its own, and
this file imports nothing of Seiscore's.
"""

import contextlib
import io
import json
import sys
from collections.abc import Iterable
from datetime import date, time

LOCKED = 3
"""The exit status for a workbook with a password."""
_MOST_MEMORY_BYTES = 6 * 2**30


def tab_separated(rows: Iterable[Iterable[object]]) -> str:
    """Every line that holds anything gets as many cells as the widest."""
    lines = ["\t".join(map(_cell, row)).rstrip("\t") for row in rows]
    tabs = max((line.count("\t") for line in lines), default=0)
    return "".join(line + "\t" * (tabs - line.count("\t")) + "\n" for line in lines if line)


def _cell(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return " ".join(str(value).split()).replace('"', "”")


def _convert() -> None:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        sys.exit(LOCKED)
    titles = [own.name for own in book.sheets_metadata if own.typ == SheetTypeEnum.WorkSheet]
    sheets = ((title, book.get_sheet_by_name(title)) for title in titles)
    json.dump(
        {title: tab_separated(own.iter_rows() if own.height else []) for title, own in sheets}, sys.stdout
    )


if __name__ == "__main__":
    _convert()
