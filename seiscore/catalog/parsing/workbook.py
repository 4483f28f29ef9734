"""The sheet of a workbook that holds a catalogue, as tab-separated text."""

import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from xml.etree.ElementTree import Element

from seiscore.catalog.options import AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing import sheets
from seiscore.catalog.parsing.cells import shown
from seiscore.catalog.parsing.event_xml import children
from seiscore.catalog.parsing.layout import HEAD_BYTES, has_header
from seiscore.catalog.parsing.limits import check_size
from seiscore.errors import CatalogError

_MOST_COLUMNS = 1000


def workbook_sheets(data: bytes) -> dict[str, str]:
    """The sheets of an `.xlsx`, `.xlsb`, `.xls` or `.ods` file."""
    done = subprocess.run(
        [sys.executable, "-P", sheets.__file__], input=data, capture_output=True, check=False
    )
    if done.returncode == sheets.LOCKED:
        raise CatalogError("The workbook has a password; save it without one.")
    if done.returncode:
        raise CatalogError("The workbook is damaged or too large; save it again, or as CSV.")
    check_size(len(done.stdout))
    return json.loads(done.stdout)


def spreadsheetml_sheets(data: bytes) -> dict[str, str]:
    """The sheets of Excel's XML of 2003, which sites often name `.xls`."""
    rows = defaultdict(list)
    for sheet, row in children(data, "table"):
        if row.tag == "row":
            rows[_attribute(sheet, "Name")].append(_cells(row))
    return {title: sheets.tab_separated(own) for title, own in rows.items()}


def _attribute(element: Element, name: str) -> str:
    return next((value for own, value in element.items() if own.rpartition("}")[2] == name), "")


def _cells(row: Element) -> list[str]:
    def count(cell: Element, name: str) -> int:
        given = _attribute(cell, name)[:9]
        return min(int(given), _MOST_COLUMNS) if given.isdecimal() else 0

    cells: list[str] = []
    for cell in row.findall("cell")[:_MOST_COLUMNS]:
        cells += [""] * (count(cell, "Index") - 1 - len(cells))
        cells += ["".join(text for own in cell.findall("data") for text in own.itertext())]
        cells += [""] * count(cell, "MergeAcross")
    return cells[:_MOST_COLUMNS]


def chosen_sheet(texts: Mapping[str, str], options: ReadOptions) -> bytes:
    """The one that holds a catalogue, or the one that the options name."""
    if options.sheet is None:
        titles = [
            title for title, text in texts.items() if has_header(text[:HEAD_BYTES].encode(errors="replace"))
        ]
        titles = titles or [title for title, text in texts.items() if text.strip()]
    elif options.sheet in texts:
        titles = [options.sheet]
    else:
        raise CatalogError(
            f"No sheet is called {shown(options.sheet)}; there are {', '.join(map(shown, texts))}."
        )
    if len(titles) > 1:
        raise AmbiguousCatalogError(
            f"The catalogue could be on {' or '.join(map(shown, titles[:6]))}; say which with --sheet.",
            "Which sheet holds the catalogue?",
            {title: replace(options, sheet=title) for title in titles},
        )
    text = texts[titles[0]].encode(errors="replace") if titles else b""
    check_size(len(text))
    return text
