"""Open a catalogue file. Its format is told from its content."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd

from seiscore.catalog import unread, write
from seiscore.catalog.formats import read_rows
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import unpack, workbook
from seiscore.catalog.parsing.opening import as_text, file_name
from seiscore.catalog.parsing.zones import chosen_zone
from seiscore.catalog.table import Catalog, from_frame
from seiscore.errors import CatalogError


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
    name = file_name(source, name)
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
        data = as_text(data, options.encoding, notes, partial(workbook.chosen_sheet, options=options))
        if facts := write.declared_facts(data):
            options = replace(options, depth_unit=options.depth_unit or "km")
        return read_rows(data, options, notes), facts
    except CatalogError as error:
        if named := unread.refusal(data):
            raise CatalogError(named) from error
        raise


def _first_out_of_range(catalog: Catalog) -> str:
    row = catalog.left_out[catalog.left_out["reason"] == "out of range"].iloc[0]
    return (
        f"Most rows are out of range, such as latitude {row['latitude']:g}, longitude {row['longitude']:g}, "
        f"depth {row['depth_km']:g} km and magnitude {row['magnitude']:g} in {row['time'].year}; "
        "check the columns and their units."
    )
