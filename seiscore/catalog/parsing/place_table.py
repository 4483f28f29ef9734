"""Read a table of places, such as sites or felt reports, from any kind of file that may hold a catalogue."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import pandas as pd

from seiscore.catalog import unread
from seiscore.catalog.parsing import unpack
from seiscore.catalog.parsing.cells import shown
from seiscore.catalog.parsing.event_xml import root_tag
from seiscore.catalog.parsing.names import key
from seiscore.catalog.parsing.opening import as_text
from seiscore.catalog.parsing.place_columns import HEMISPHERES, PlaceKind, PlaceRow, degrees
from seiscore.catalog.parsing.place_features import feature_rows
from seiscore.catalog.parsing.place_text import has_places, text_rows
from seiscore.catalog.parsing.rows import signed_coordinate
from seiscore.errors import CatalogError
from seiscore.wording import one_line

Rows = tuple[list[PlaceRow], dict[str, str]]
_NAMED_ROWS = 3


@dataclass
class PlaceTable:
    """Every row of a file in order, the title of each field's column, and what was assumed or is in doubt."""

    kind: PlaceKind
    rows: list[PlaceRow] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def usable(self) -> list[PlaceRow]:
        """The rows without a fault. Raises CatalogError if there are none."""
        if kept := [row for row in self.rows if not row.fault]:
            return kept
        if not self.rows:
            raise CatalogError(f"The file lists no {self.kind.noun}.")
        raise CatalogError(
            f"No row can be used: {_listed(self.rows[:1])} is left out for {self.rows[0].fault}."
        )

    def all_doubts(self) -> list[str]:
        """A sentence for each kind of row that was left out or may be wrong, which names the first few."""
        grouped = defaultdict(list)
        for row in self.rows:
            for doubt in [f"Left out for {row.fault}"] if row.fault else filter(None, row.doubt.split("\n")):
                grouped[doubt].append(row)
        return [*self.doubts, *(f"{doubt}: {_listed(rows)}." for doubt, rows in grouped.items())]


@contextmanager
def errors_named(name: str) -> Iterator[None]:
    """Put a file's name before the message of any CatalogError."""
    try:
        yield
    except CatalogError as error:
        error.args = (f"{name}: {str(error).replace('the catalogue', 'the table')}",)
        raise


def read_places(
    source: str | Path | bytes, kind: PlaceKind, xml_rows: Callable[[bytes], Rows] | None = None
) -> PlaceTable:
    """Read a file's rows and their positions. `xml_rows` reads a kind's own XML, if it has one."""
    table = PlaceTable(kind)
    data = source if isinstance(source, bytes) else unpack.file_bytes(Path(source))
    try:
        data = unpack.unpacked(data)
        data = as_text(data, None, table.notes, partial(_chosen_sheet, table))
        if not data.strip():
            raise CatalogError("The file is empty.")
        if re.match(rb"\s*(?:\{|\[\s*[{\]])", data):
            table.rows, table.titles = feature_rows(data, kind)
        elif xml_rows and root_tag(data[:16_384]):
            table.rows, table.titles = xml_rows(data)
        else:
            table.rows, table.titles = text_rows(data, kind, table.notes)
    except CatalogError as error:
        if named := unread.refusal(data):
            raise CatalogError(
                f"{named.partition(';')[0]}; save the {kind.noun} as CSV or GeoJSON."
            ) from error
        raise
    for own, column in kind.columns.items():
        if column.required and table.rows and own not in table.titles:
            raise CatalogError(f"The file has no {own} column; add one headed “{own}”.")
        if own in table.titles and key(table.titles[own]) not in map(key, column.titles.split()):
            table.notes.append(f"The column {shown(table.titles[own])} was read as the {own}.")
    for number, row in enumerate(table.rows, 1):
        row.number = number
    if rows := [row for row in table.rows if not row.fault]:
        _locate(rows, table.titles)
    return table


def _chosen_sheet(table: PlaceTable, texts: Mapping[str, str]) -> bytes:
    """The first sheet with a table of places. Any further one is named in a doubt."""
    titles = [title for title, text in texts.items() if has_places(text, table.kind)]
    titles = titles or [title for title, text in texts.items() if text.strip()]
    if titles[1:]:
        others = ", ".join(map(shown, titles[1:4])) + " and others" * (len(titles) > 4)
        table.doubts.append(f"Only {shown(titles[0])} was read, and not {others}; put all rows in one table.")
    return texts[titles[0]].encode(errors="replace") if titles else b""


def _locate(rows: list[PlaceRow], titles: Mapping[str, str]) -> None:
    """Give each row its position, or a fault. A latitude past 90° is taken for the longitude, with a doubt."""
    cells = pd.DataFrame(
        [row.cells for row in rows], columns=list({*HEMISPHERES, *titles}), dtype="str"
    ).fillna("")
    names = {own: titles.get(own, own) for own in HEMISPHERES}
    latitudes, longitudes = (
        signed_coordinate(cells[own].map(partial(degrees, coordinate=own)), own, cells, names)
        for own in HEMISPHERES
    )
    exchanged = latitudes.abs().between(90, 180, "right") & (longitudes.abs() <= 90)
    if exchanged.sum() > max(len(rows) / 2, 2) and not (longitudes.abs() > 90).any():
        exchanged = latitudes.abs() <= 180  # The columns themselves are exchanged.
    for row, latitude, longitude, swap in zip(rows, latitudes, longitudes, exchanged, strict=True):
        if swap:
            latitude, longitude = longitude, latitude
            row.doubt += "\nLatitude and longitude were swapped, as no latitude exceeds 90°"
        if math.isnan(latitude + longitude):
            row.fault = "a missing or unreadable position"
        elif abs(latitude) > 90 or not -181 <= longitude <= 360:
            row.fault = "a position that is not in degrees of latitude and longitude"
        else:
            turn = 0 if abs(longitude) <= 180 else math.copysign(360, longitude)
            row.latitude, row.longitude = round(latitude, 8), round(longitude - turn, 8)


def _listed(rows: Sequence[PlaceRow]) -> str:
    """The first few rows by number and name, and how many more there are."""
    texts = [one_line(row.cells.get("name") or row.text, 40) for row in rows[:_NAMED_ROWS]]
    named = (f"row {row.number}" + (text and f" (“{text}”)") for row, text in zip(rows, texts, strict=False))
    return ", ".join(named) + f" and {len(rows) - _NAMED_ROWS:,} more" * (len(rows) > _NAMED_ROWS)
