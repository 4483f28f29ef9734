"""Fit a row of a table of places to its header, where unquoted separators may have cut its cells in pieces."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from seiscore.catalog.parsing.cells import is_number, plain
from seiscore.catalog.parsing.place_columns import HEMISPHERES, PlaceKind, PlaceRow, degrees, is_blank
from seiscore.catalog.parsing.splitting import SPACES, WIDE_SPACES, split

_WHOLE = re.compile(r"[+-]?\d+").fullmatch
# The pieces of a number with a decimal comma, perhaps with minutes and a hemisphere, or with commas for thousands.
_CUT_NUMBER = re.compile(r"[^.,]*\d,\d[^.,]*|[1-9]\d{0,2}(?:,\d{3})+").fullmatch
_MOST_PIECES, _MOST_READINGS = 12, 200
_COUNTS = ("population", "responses")


@dataclass(frozen=True)
class PlaceLayout:
    """A text table's separator, its number of columns, and the column of each field."""

    kind: PlaceKind
    separator: str
    width: int
    fields: Mapping[str, int]

    def row(self, line: str) -> PlaceRow:
        """A line's cells by field. A line that can be read in several ways gets a fault or a doubt."""
        pieces = split(line, self.separator)
        straight = {field: "".join(pieces[at : at + 1]).strip() for field, at in self.fields.items()}
        spaced = self.separator in (SPACES, WIDE_SPACES)
        regular = len(pieces) == self.width if spaced else not any(map(str.strip, pieces[self.width :]))
        # Between commas, whole degrees may be the first half of a number, and a word the second half of a name.
        cut = self.separator == "," and not all(
            "." in straight[own] or "," in straight[own] for own in HEMISPHERES
        )
        if regular and (not cut or "latitude_minutes" in straight):
            return PlaceRow(straight, line)
        readings = self._readings(pieces)
        if len(readings) == 1:
            return PlaceRow(readings[0], line)
        if regular and not readings:
            return PlaceRow(straight, line)
        if regular and straight in readings and any(map(straight.get, self.kind.columns)):
            return PlaceRow(
                straight, line, doubt="Whole degrees were read, which is wrong if they have decimal commas"
            )
        if not readings:
            return PlaceRow({}, line, fault="cells that do not match the columns")
        agreed = {
            field: cell for field, cell in readings[0].items() if all(own[field] == cell for own in readings)
        }
        if not HEMISPHERES.keys() <= agreed.keys():
            return PlaceRow({}, line, fault="unquoted separators that allow more than one position")
        lost = " and ".join(field for field in self.kind.columns if field in straight and field not in agreed)
        return PlaceRow(
            agreed, line, doubt=lost and f"Unquoted separators leave the {lost} open, so none was read"
        )

    @cached_property
    def _order(self) -> list[str]:
        """The field of each column up to the last that is read, "" where it has none."""
        by_column = {at: field for field, at in self.fields.items()}
        return [by_column.get(at, "") for at in range(max(by_column) + 1)]

    def _readings(self, pieces: list[str]) -> list[dict[str, str]]:
        """The likeliest ways to join a row's pieces into valid cells."""
        partial: set[tuple[int, tuple[str, ...]]] = {(0, ())}
        for field in self._order:
            partial = {
                (end, (*cells, cell) if field else cells)
                for start, cells in partial
                for end, cell in self._cells(field, pieces, start)
            }
            if len(partial) > _MOST_READINGS:
                return []
        ranked: dict[int, dict[tuple[str, ...], dict[str, str]]] = {}
        for end, cells in sorted(partial):
            reading = dict(zip(filter(None, self._order), cells, strict=True))
            if (rank := self._rank(reading, pieces, end)) is not None:
                ranked.setdefault(rank, {})[cells] = reading
        return list(ranked[min(ranked)].values()) if ranked else []

    def _rank(self, reading: dict[str, str], pieces: list[str], end: int) -> int | None:
        """0 for a reading that fills the columns and has no whole degrees, 1 for a possible one, else None."""
        position = [plain(reading[coordinate]) for coordinate in HEMISPHERES]
        fractional = not any(map(_WHOLE, position))
        unread = self.width - len(self._order)
        fits = end + unread <= len(pieces) and (unread > 0 or not any(map(str.strip, pieces[end:])))
        if any("," in cell for cell in position) and any("," in reading.get(own, "") for own in _COUNTS):
            return None  # Nobody writes both decimals and thousands with commas.
        if "," in "".join(position) and "." in "".join(position):
            return None
        if not fractional and re.search(r", ?\d+$", reading.get("name", "")):
            return None
        return 0 if fits and fractional else 1 if fits or fractional else None

    def _cells(self, field: str, pieces: list[str], start: int) -> Iterator[tuple[int, str]]:
        """Each valid cell of a field that starts at a piece, after the index of the piece that follows it."""
        column = self.kind.columns.get(field)
        numeric = column is not None or field in HEMISPHERES
        for end in range(start + 1, max(start + 1, min(len(pieces), start + _MOST_PIECES)) + 1):
            cell = self.separator.join(pieces[start:end]).strip()
            if end > start + 1:
                cut = self.separator == "," and _CUT_NUMBER(cell)
                last = pieces[end - 1]
                # Text goes on through words and house numbers, but never through what may be a coordinate.
                worded = last.strip() and (
                    not is_number(last)
                    or ((self.separator == SPACES or last[0] == " ") and last.strip().isdecimal())
                )
                if not (cut if numeric else worded or (cut and field != "name")):
                    return
            if field in HEMISPHERES:
                valid = abs(degrees(cell, field)) <= (180 if field == "latitude" else 360)
            else:
                valid = (
                    not column
                    or (is_blank(cell) and not column.required)
                    or not math.isnan(column.read(cell))
                )
            if valid:
                yield end, cell
