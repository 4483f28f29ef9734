"""The rows of a table of places in text, under its header or in a known order of columns."""

import re
from collections.abc import Iterator
from itertools import islice

from seiscore.catalog.parsing.cells import is_number, plain
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.names import key
from seiscore.catalog.parsing.place_columns import (
    HEMISPHERES,
    PlaceKind,
    PlaceRow,
    coordinate_columns,
    degrees,
    place_columns,
)
from seiscore.catalog.parsing.place_fitting import PlaceLayout
from seiscore.catalog.parsing.splitting import COMMENT, SEPARATORS, lines_of, names_in, records, split
from seiscore.errors import CatalogError

_HEAD_LINES, _SAMPLE_ROWS, _LONGEST_LINE = 500, 30, 20_000
_UNIT = re.compile(r"(?i)[(\[]?(?:°|º|deg|grad|dd|dec|wgs|度|[NSEW]\b)").match
_HAS_CONTENT = re.compile(r"[^\W_]").search
# "#3 Pumping Station" is a name.
_IS_COMMENT = re.compile(rf"(?!#\d+(?![\d.]|,\d+,-?\d+,\d+$)){COMMENT}").match


def text_rows(data: bytes, kind: PlaceKind, notes: list[str]) -> tuple[list[PlaceRow], dict[str, str]]:
    """The rows of a text table, and the title of each field's column."""
    head = _head(data)
    if header := _header(head, kind):
        skip, names, layout = header
    else:
        skip, names, layout = 0, [], _known_order(head, kind)
        notes.append(
            f"No header was recognised, so only {', '.join(layout.fields)} were read, in this order."
        )
    repeats = {key(line) for line in head[max(skip - 2, 0) : skip]}
    rows = []
    for line in records(islice(lines_of(data), skip, None), layout.separator, layout.width):
        if not _HAS_CONTENT(line):
            continue
        if _IS_COMMENT(line):
            if _is_located(layout.row(line.lstrip("#%/ \t"))):
                rows.append(PlaceRow({}, line, fault="being commented out"))
        elif _is_located(row := layout.row(line)) or key(line) not in repeats:
            rows.append(row)
        kind.check_count(len(rows))
    return rows, {field: names[at] if names else field for field, at in layout.fields.items()}


def has_places(text: str, kind: PlaceKind) -> bool:
    """Whether a sheet has a header that names a position and the values that are required."""
    header = _header(_head(text.encode(errors="replace")), kind)
    required = {field for field, column in kind.columns.items() if column.required}
    return header is not None and required <= header[2].fields.keys()


def _head(data: bytes) -> list[str]:
    return [line[:_LONGEST_LINE] for line in islice(lines_of(data), _HEAD_LINES + _SAMPLE_ROWS)]


def _is_located(row: PlaceRow) -> bool:
    return all(abs(degrees(row.cells.get(own, ""), own)) <= 360 for own in HEMISPHERES)


def _header(lines: list[str], kind: PlaceKind) -> tuple[int, list[str], PlaceLayout] | None:
    """The number of lines up to the end of the header, its names, and the layout.

    A title may speak of latitude and longitude too, so the header is the last such line before the first row.
    """
    best, first_row = None, len(lines)
    for at in range(min(len(lines), _HEAD_LINES)):
        if at >= first_row:
            break
        for skip, names, separator in _headers_at(lines, at):
            below = list(islice(records(lines[skip:], separator, len(names)), 5 * _SAMPLE_ROWS))
            heading = Heading(names, [split(line, separator) for line in below])
            layout = PlaceLayout(kind, separator, len(names), place_columns(heading, kind))
            found = next((row for row, line in enumerate(below) if _is_located(layout.row(line))), None)
            if found is not None:
                best, first_row = (skip, names, layout), skip + found
                break
            if separator.strip(" "):
                best = best or (skip, names, layout)
    return best


def _headers_at(lines: list[str], at: int) -> Iterator[tuple[int, list[str], str]]:
    """Each way to split a line that names a latitude and a longitude, with any second line of the header."""
    for separator in SEPARATORS:
        names, skip = names_in(lines[at], separator), at + 1
        if len(names) < 2 or any(is_number(name) and "." in name for name in names):
            continue
        if len(position := coordinate_columns(Heading(names, []))) < 2:
            continue
        above, below = (names_in("".join(lines[own : own + 1]), separator) for own in (at - 1, at + 1))
        if len(above) == len(names) and sum(map(bool, above)) > 1:
            names = [name or over for name, over in zip(names, above, strict=True)]
        if (
            len(below) == len(names)
            and _UNIT(unit := below[position["latitude"]])
            and len(re.findall(r"\d", unit.replace("84", ""))) == 0
        ):
            names = [
                f"{name} ({own.strip('()[]')})" if own else name
                for name, own in zip(names, below, strict=True)
            ]
            skip += 1
        yield skip, names, separator


def _known_order(lines: list[str], kind: PlaceKind) -> PlaceLayout:
    """The separator and order of columns that read the most rows of a table without a header."""
    sample = [line for line in lines if re.search(r"\d", line) and not _IS_COMMENT(line)][:_SAMPLE_ROWS]

    def score(layout: PlaceLayout) -> tuple[int, int]:
        rows = [row.cells for row in map(layout.row, sample) if _is_located(row)]
        rows = [cells for cells in rows if not re.fullmatch(r"[+-]?\d+[.,]\d+", plain(cells.get("name", "")))]
        return sum(
            not plain(cells[own]).lstrip("+-").isdecimal() for cells in rows for own in HEMISPHERES
        ), len(rows)

    layouts = (
        PlaceLayout(kind, separator, len(order), {field: at for at, field in enumerate(order)})
        for separator in SEPARATORS
        for order in kind.orders
    )
    best = max(layouts, key=score)
    if score(best)[1] <= len(sample) / 2:
        wanted = ", ".join(kind.orders[0])
        raise CatalogError(f"No table of {kind.noun} is in the file; it needs columns headed {wanted}.")
    return best
