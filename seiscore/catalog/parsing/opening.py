"""A file's name for messages, and its text out of any workbook or web page."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from seiscore.catalog.parsing import unpack, workbook
from seiscore.catalog.parsing.encoding import as_utf8
from seiscore.catalog.parsing.event_xml import root_tag
from seiscore.catalog.parsing.web_page import page_parts

# What a page, or a part copied from one, may start with.
_HTML = re.compile(
    "html|head|meta|title|link|style|script|body|center|div|section|p|br|h[1-6]|b|font|table|pre"
)


def file_name(source: str | Path | bytes, name: str | None) -> str:
    """What messages call a file: the given name or its own, without folders, or "upload" for bytes."""
    name = re.split(r"[/\\]", str(name or ("upload" if isinstance(source, bytes) else Path(source))))[-1]
    return name.encode(errors="replace").decode()


def as_text(
    data: bytes, encoding: str | None, notes: list[str], choose: Callable[[Mapping[str, str]], bytes]
) -> bytes:
    """A file as UTF-8 text. `choose` picks among the sheets of a workbook or the tables of a web page."""
    if unpack.is_workbook(data):
        unpack.check_workbook(data)
        return choose(workbook.workbook_sheets(data))
    data = as_utf8(data, encoding, notes)
    if (root := root_tag(data[:16_384])) == "workbook":
        return choose(workbook.spreadsheetml_sheets(data))
    parts = page_parts(data) if _HTML.fullmatch(root) else {}
    return choose(parts) if parts else data
