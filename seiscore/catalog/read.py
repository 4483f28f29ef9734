"""Open a catalogue file. Its format is told from its content."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from seiscore.catalog import write
from seiscore.catalog.formats import bulletins, unpack
from seiscore.catalog.formats.delimited import read_delimited
from seiscore.catalog.formats.encoding import as_utf8
from seiscore.catalog.formats.geojson import read_json
from seiscore.catalog.formats.quakeml import read_quakeml
from seiscore.catalog.formats.zones import chosen_zone
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.table import Catalog, from_frame
from seiscore.errors import CatalogError

_HEAD_BYTES = 16_384
# What comes with text that is copied from a page: a code fence, or comments above JSON.
_FENCED = re.compile(rb"\s*```\w*\n|(?:\s*//.*\n)+(?=\s*[{\[])")


def read_catalog(
    source: str | Path | bytes, *, name: str | None = None, options: ReadOptions | None = None
) -> Catalog:
    """Read the file at a path, or the bytes of a file called `name`.

    Raises `AmbiguousCatalogError` where `options` must settle something, and `CatalogError` for
    a file that cannot be read.
    """
    name = re.split(r"[/\\]", str(name or ("upload" if isinstance(source, bytes) else Path(source))))[-1]
    name = name.encode(errors="replace").decode()
    options = options or ReadOptions()
    notes: list[str] = []
    try:
        data = _content(source, options, notes)
        facts = write.declared_facts(data)
        rows = read_rows(data, options, notes)
        del data  # The largest thing in memory, and not needed for sorting.
        limits = write.declared_limits(facts, len(rows), notes)
    except CatalogError as error:
        error.args = (f"{name}: {error}",)
        raise
    catalog = from_frame(write.without_guards(rows) if facts else rows, name, **limits)
    if catalog.dropped.get("out of range", 0) > len(catalog):
        raise CatalogError(f"{name}: {_first_out_of_range(catalog)}")
    return replace(write.as_downloaded(catalog, facts), notes=(*dict.fromkeys(notes), *catalog.notes))


def _content(source: str | Path | bytes, options: ReadOptions, notes: list[str]) -> bytes:
    chosen_zone(options)
    data = unpack.unpacked(source if isinstance(source, bytes) else unpack.file_bytes(Path(source)))
    if unpack.is_workbook(data):
        from seiscore.catalog.formats.workbook import sheet_text  # openpyxl is slow to import.

        return sheet_text(data, options)
    return as_utf8(data, options.encoding, notes)


def read_rows(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """The rows of UTF-8 text in any format, before any is left out. Remarks are added to `notes`."""
    if fence := _FENCED.match(data):
        data = data[fence.end() :].rstrip().removesuffix(b"```")
    if not data or data.isspace():
        raise CatalogError("The file is empty.")
    head = data[:_HEAD_BYTES].lstrip()
    if re.match(rb"<[?!a-zA-Z]", head):
        return read_quakeml(data, options, notes)
    if re.match(rb"\{|\[\s*[\[\]{]", head):
        return read_json(data, options, notes)
    if bulletins.is_ndk(head):
        return bulletins.read_ndk(data, options, notes)
    if bulletins.is_scsn(head):
        return bulletins.read_scsn(data, options, notes)
    return read_delimited(data, options, notes)


def _first_out_of_range(catalog: Catalog) -> str:
    row = catalog.left_out[catalog.left_out["reason"] == "out of range"].iloc[0]
    return (
        f"Most rows are out of range, such as latitude {row['latitude']:g}, longitude {row['longitude']:g}, "
        f"depth {row['depth_km']:g} km and magnitude {row['magnitude']:g} in {row['time'].year}; "
        "check the columns and their units."
    )
