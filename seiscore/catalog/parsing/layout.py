"""Where a text table's header is, and what separates its cells."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.cells import is_number
from seiscore.catalog.parsing.heading import SAMPLE_ROWS, Heading
from seiscore.catalog.parsing.names import field_of, key, likely_field
from seiscore.catalog.parsing.spanning import Joining, joined_time, joining_for, stacked_names
from seiscore.catalog.parsing.splitting import (
    COMMENT,
    SEPARATORS,
    SPACES,
    WIDE_SPACES,
    is_row,
    lines_of,
    names_in,
    records,
    split,
)
from seiscore.errors import CatalogError

HEAD_BYTES = 1 << 20
_HEAD_LINES = 500
_MOST_COLUMNS = 1000
_ZMAP = ("longitude", "latitude", "year", "month", "day", "magnitude", "depth", "hour", "minute", "second")
_PYCSEP = ("longitude", "latitude", "magnitude", "time", "depth", "catalog_id", "id")
_FDSN = (
    "id",
    "time",
    "latitude",
    "longitude",
    "depth",
    "",
    "",
    "",
    "",
    "magtype",
    "mag",
    "",
    "place",
    "etype",
)


@dataclass(frozen=True)
class Layout:
    """A text table's heading, its separator, and how many lines come before its rows.

    Where spaces separate the cells and yet the parts of a time make one or two, `joining` says how.
    """

    heading: Heading
    separator: str
    skip: int
    joining: Joining = Joining.NOTHING

    def split(self, line: str) -> list[str]:
        """One row's cells."""
        return split(joined_time(line, self.joining), self.separator)


def find_layout(data: bytes, options: ReadOptions, notes: list[str]) -> Layout:
    """Look through the first lines for the header, or else for a known order of columns."""
    lines = list(islice(lines_of(data[:HEAD_BYTES]), _HEAD_LINES + SAMPLE_ROWS))
    if header := _best_header(
        lines, {key(column) for _, column in options.columns if not column.isdecimal()}
    ):
        return _under_header(lines, *header)
    separator, first, width = _rows_alone(lines)
    above = [at for at in range(first) if len(names_in(lines[at], separator)) == width]
    if above and not re.match(COMMENT, lines[above[-1]]):
        return _under_header(lines, above[-1], separator)
    heading = Heading([""] * width, _sample(lines[first:], separator, width))
    names = [*_known_order(heading, notes), *heading.names][:width]
    return Layout(Heading(names, heading.sample, "\n".join(lines[:first])), separator, first)


def has_header(data: bytes) -> bool:
    """Whether some line names a catalogue's columns."""
    return _best_header(list(islice(lines_of(data[:HEAD_BYTES]), _HEAD_LINES)), set()) is not None


def _best_header(lines: list[str], wanted: set[str]) -> tuple[int, str] | None:
    """The line and separator that name the most fields. Prose above a table may name a few too."""
    scores = {}
    for at, line in enumerate(lines[:_HEAD_LINES]):
        for separator in SEPARATORS:
            names = names_in(line, separator)
            if not 3 <= len(names) <= _MOST_COLUMNS or sum(map(is_number, names)) > len(names) / 5:
                continue
            alone, stacked = (
                {key(name) if key(name) in wanted else likely_field(name) for name in own} - {None}
                for own in (names, stacked_names(lines, at, separator) or ())
            )
            # A title over a whole header is no part of it.
            fields = stacked if len(alone) > 1 and len(stacked) > len(alone) else alone
            if len(fields) >= 3:
                below = islice(filter(is_row, lines[at + 1 :]), 5)
                fits = any(
                    abs(len(split(row, separator)) - len(names)) <= (separator == SPACES) for row in below
                )
                located = {"latitude", "longitude"} <= fields
                spaced = separator in (SPACES, WIDE_SPACES)
                if spaced and any((at, other) in scores for other in "\t;|,"):
                    break
                scores[at, separator] = (located, fits or not spaced, fits, len(fields))
        if scores and max(scores.values())[0] and sum(map(is_row, lines[max(scores)[0] : at])) > 20:
            break
    return max(scores, key=scores.__getitem__) if scores else None


def _rows_alone(lines: list[str]) -> tuple[str, int, int]:
    """The separator, first row and width of a table without a known header."""
    rows = [(at, line) for at, line in enumerate(lines) if is_row(line)]
    for separator in ("\t", ";", "|", ",", SPACES) if rows else ():
        cells = [split(line, separator) for _, line in rows]
        width, count = Counter(map(len, cells)).most_common(1)[0]
        # Spaces between numbers with decimal commas must not pass for a comma-separated table.
        spaced = separator == "," and sum(bool(re.search(r"\d\s+-?\d+,\d+\s+-?\d", line)) for _, line in rows)
        if 4 <= width <= _MOST_COLUMNS and count > len(rows) / 2 and not spaced:
            return (
                separator,
                next(at for (at, _), row in zip(rows, cells, strict=True) if len(row) == width),
                width,
            )
    raise CatalogError(
        "The file is no catalogue: no table of time, latitude, longitude and magnitude is in it."
    )


def _sample(lines: list[str], separator: str, width: int) -> list[list[str]]:
    return [split(line, separator) for line in filter(is_row, records(lines, separator, width))][:SAMPLE_ROWS]


def _under_header(lines: list[str], at: int, separator: str) -> Layout:
    stacked = stacked_names(lines, at, separator)
    names, skip = stacked or names_in(lines[at], separator), at + 1 + bool(stacked)
    sample, joining = _sample(lines[skip:], separator, len(names)), Joining.NOTHING
    if separator == SPACES:
        names = _joined_words(names, max(map(len, sample), default=0))
    if separator in (SPACES, WIDE_SPACES):
        rows = list(filter(is_row, lines[skip:]))
        if (joining := joining_for(names, rows, separator)) is not Joining.NOTHING:
            separator, sample = SPACES, [split(joined_time(row, joining), SPACES) for row in rows]
    if sample and all(
        len(row) == len(names) + 1 and row[0].strip().isdecimal() and row[-1] for row in sample
    ):
        # R writes each row's number first, and gives that column no name.
        numbered = [int(row[0]) for row in sample if len(row[0]) < 10]
        names = ["", *names] if numbered == list(range(1, len(sample) + 1)) else names
    return Layout(Heading(names, sample[:SAMPLE_ROWS], "\n".join(lines[:at])), separator, skip, joining)


def _joined_words(names: list[str], width: int) -> list[str]:
    """Between spaces, "Event ID" is one name if the header would else be wider than the rows."""
    names = list(names)
    for at in range(len(names) - 1, 0, -1):
        both = " ".join(names[at - 1 : at + 1])
        if len(names) > width and field_of(both) and not field_of(names[at - 1]):
            names[at - 1 : at + 1] = [both]
    return names


def _known_order(heading: Heading, notes: list[str]) -> tuple[str, ...]:
    """The names of the formats that have no header, or can do without."""

    def between(column: int, low: float, high: float) -> bool:
        cells = [float(cell.replace(",", ".")) for cell in heading.values(column) if is_number(cell)]
        return sum(low <= cell <= high for cell in cells) > 0.9 * len(heading.sample)

    width, iso = len(heading.names), r"\d{4}-\d\d-\d\d[T ].*"
    if (
        width >= 7
        and between(0, -180, 360)
        and between(2, 1000, 2200)
        and between(3, 1, 12)
        and between(4, 1, 31)
    ):
        notes.append(
            "The columns were read in ZMAP's order: longitude, latitude, year, month, day, magnitude, depth."
        )
        # A tenth column is the second in most files, but a station count or an error in some.
        return _ZMAP if width > 9 and between(9, 0, 61) else _ZMAP[:9]
    if width in (6, 7) and heading.mostly(3, iso) and between(2, -5, 10) and heading.mostly(5, r"-?\d+"):
        notes.append("The columns were read in pyCSEP's order: longitude, latitude, magnitude, time, depth.")
        return _PYCSEP
    if width in (13, 14) and heading.mostly(1, iso) and between(2, -90, 90) and heading.mostly(9, r"m\w*"):
        return _FDSN
    return ()
