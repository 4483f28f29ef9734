"""Open a catalogue file. Its format is told from its content."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from seiscore.catalog import unread, write
from seiscore.catalog.formats import read_rows
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import unpack, workbook
from seiscore.catalog.parsing.encoding import as_utf8
from seiscore.catalog.parsing.event_xml import root_tag
from seiscore.catalog.parsing.web_page import page_parts
from seiscore.catalog.parsing.zones import chosen_zone
from seiscore.catalog.table import Catalog, from_frame
from seiscore.errors import CatalogError

# What a page, or a part copied from one, may start with.
_HTML = re.compile(
    "html|head|meta|title|link|style|script|body|center|div|section|p|br|h[1-6]|b|font|table|pre"
)


def read_catalog(
    source: str | Path | bytes, *, name: str | None = None, options: ReadOptions | None = None
) -> Catalog:
    """Read an earthquake catalogue, telling its format from its content.

    It reads tables in text, workbooks and web pages, GeoJSON, QuakeML and the other formats of the manual, each
    perhaps packed with gzip, bzip2, xz, zip or tar. Times without a zone are read as UTC, with a note.

    Parameters
    ----------
    source : str, pathlib.Path or bytes
        The path of a file, or its content.
    name : str, optional
        What messages and `Catalog.source` call the file. By default its own name, or "upload" for bytes.
    options : ReadOptions, optional
        Answers to what the file leaves open, such as the order of day and month, or the time zone.

    Returns
    -------
    Catalog
        The earthquakes in order of time, with the rows that were left out and notes on what was assumed.

    Raises
    ------
    AmbiguousCatalogError
        If the file can be read in several ways. Its `choices` hold the `options` for each.
    CatalogError
        If the file cannot be opened, is damaged, is no catalogue, or holds over 1,000 MB or 5,000,000 events.
    SettingsError
        If `options` name an unknown time zone or encoding.

    Examples
    --------
    >>> text = b'''Date;Time;Lat;Lon;Depth (km);Mag
    ... 30.11.2018;17:29:29;61,35;-149,96;46,7;7,1
    ... 30.11.2018;17:35:37;61,26;-149,92;40,7;'''
    >>> catalog = read_catalog(text, name="two_rows.csv")
    >>> len(catalog), catalog.dropped
    (1, {'no magnitude': 1})
    >>> print(catalog.start)
    2018-11-30 17:29:29+00:00
    >>> catalog.notes
    ('Times without a time zone were read as UTC.',)
    """
    name = re.split(r"[/\\]", str(name or ("upload" if isinstance(source, bytes) else Path(source))))[-1]
    name = name.encode(errors="replace").decode()
    options = options or ReadOptions()
    notes: list[str] = []
    try:
        rows, facts = _rows(source, options, notes)
        limits = write.declared_limits(facts, len(rows), notes)
    except CatalogError as error:
        error.args = (f"{name}: {error}",)
        raise
    catalog = from_frame(write.without_guards(rows) if facts else rows, name, **limits)
    if catalog.dropped.get("out of range", 0) > len(catalog):
        raise CatalogError(f"{name}: {_first_out_of_range(catalog)}")
    return replace(write.as_downloaded(catalog, facts), notes=(*dict.fromkeys(notes), *catalog.notes))


def _rows(
    source: str | Path | bytes, options: ReadOptions, notes: list[str]
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows, and what the header of a download says."""
    chosen_zone(options)
    data = source if isinstance(source, bytes) else unpack.file_bytes(Path(source))
    try:
        data = unpack.unpacked(data)
        data = _text(data, options, notes)
        if facts := write.declared_facts(data):
            options = replace(options, depth_unit=options.depth_unit or "km")
        return read_rows(data, options, notes), facts
    except CatalogError as error:
        if named := unread.refusal(data):
            raise CatalogError(named) from error
        raise


def _text(data: bytes, options: ReadOptions, notes: list[str]) -> bytes:
    """UTF-8 text, out of any workbook or web page."""
    if unpack.is_workbook(data):
        unpack.check_workbook(data)
        return workbook.chosen_sheet(workbook.workbook_sheets(data), options)
    data = as_utf8(data, options.encoding, notes)
    if (root := root_tag(data[:16_384])) == "workbook":
        return workbook.chosen_sheet(workbook.spreadsheetml_sheets(data), options)
    parts = page_parts(data) if _HTML.fullmatch(root) else {}
    return workbook.chosen_sheet(parts, options) if parts else data


def _first_out_of_range(catalog: Catalog) -> str:
    row = catalog.left_out[catalog.left_out["reason"] == "out of range"].iloc[0]
    return (
        f"Most rows are out of range, such as latitude {row['latitude']:g}, longitude {row['longitude']:g}, "
        f"depth {row['depth_km']:g} km and magnitude {row['magnitude']:g} in {row['time'].year}; "
        "check the columns and their units."
    )
