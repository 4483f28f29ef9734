"""Rows of a text table that have too many cells or too few, made to fit its header where that is safe."""

import functools
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from seiscore.catalog.parsing import limits
from seiscore.catalog.parsing.cells import is_number
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.layout import Layout
from seiscore.catalog.parsing.magnitudes import preferred_magnitude
from seiscore.catalog.parsing.names import field_of, key
from seiscore.catalog.parsing.splitting import COMMENT, SPACES, WIDE_SPACES, lines_of, records, spans
from seiscore.catalog.parsing.times import TIME_FIELDS

_FIGURES = ("latitude", "longitude", "depth", "magnitude")
_FIGURE = re.compile(r"\W*$|.{0,4}\d").match
is_comment = re.compile(COMMENT).match


def is_isc(layout: Layout) -> bool:
    """ISC's catalogue repeats its last three columns for every magnitude of an event."""
    return [key(name) for name in layout.heading.names if name][-3:] == ["author", "type", "mag"]


def fitted_rows(
    data: bytes, layout: Layout, fields: Mapping[str, int], misfits: list[str]
) -> Iterator[list[str]]:
    """Each row with as many cells as the header. The lines that cannot be made to fit go to `misfits`."""
    width, spaced = len(layout.heading.names), layout.separator in (SPACES, WIDE_SPACES)
    isc, place, pad = is_isc(layout), fields.get("place"), _padding(layout.heading)
    lines = islice(lines_of(data), layout.skip, None)
    unfinished, last_whole = data[data.rfind(b"\n") + 1 :].decode(errors="replace"), ""
    for line in lines if spaced else records(lines, layout.separator, width):
        if not line or line.isspace():
            continue
        cells, commented = layout.split(line), is_comment(line)
        row: list[str] | None = cells
        if len(cells) == width and not commented:
            last_whole = line
        elif _is_prose(cells) or (commented and len(cells) != width):
            continue
        elif commented:
            row = None
        elif len(cells) > width:
            row = _preferred(cells, fields["magnitude"]) if isc else _shortened(cells, layout, place)
            row = row or _with_text_joined(cells, layout, fields)
        else:
            row = _aligned(line, last_whole, layout, place) if spaced else pad(cells, line == unfinished)
        if row is None:
            misfits.append(line[:300])
            limits.check_count(len(misfits))
        else:
            yield row


def _padding(heading: Heading) -> Callable[[list[str], bool], list[str] | None]:
    """Fills a short row with blanks, unless a cell may be missing from its middle or the file was cut in it."""
    width = len(heading.names)
    short = sum(len(row) < width for row in heading.sample)
    habit = short > max(1, len(heading.sample) / 20) or short == len(heading.sample)
    numeric = functools.cache(lambda column: heading.mostly(column, r"[-+.,\deE]+"))

    def pad(cells: list[str], unfinished: bool) -> list[str] | None:
        # Had the cells shifted, the words of a last column would now stand under numbers.
        unshifted = not numeric(width - 1) and (not numeric(len(cells) - 1) or is_number(cells[-1]))
        return cells + [""] * (width - len(cells)) if habit or (unshifted and not unfinished) else None

    return pad


def _is_prose(cells: list[str]) -> bool:
    """A footer or a rule, rather than a damaged row."""
    numeric = [bool(re.match(r"\s*[+-]?\.?\d", cell)) for cell in cells]
    return not any(numeric[:1]) and sum(numeric) < 3 and not re.match(r"\s*[a-z]{2,8}\d{4}", cells[0])


def _preferred(cells: list[str], column: int) -> list[str]:
    listed = list(zip(cells[column - 1 :: 3], cells[column::3], strict=False))
    scale, value = listed[preferred_magnitude(listed)]
    return [*cells[: column - 1], scale, value, ""]


def _shortened(cells: list[str], layout: Layout, place: int | None) -> list[str] | None:
    """A long row without its trailing blanks, or with a place name that was split put together."""
    width = len(layout.heading.names)
    extra = len(cells) - width
    if place is not None:
        pieces = cells[place : place + extra + 1]
        worded = [bool(re.search(r"[^\W\d]", piece)) for piece in pieces]
        if layout.separator == SPACES and place == width - 1:
            return [*cells[:place], " ".join(pieces)]
        if layout.separator == "," and all(worded) and (place == width - 1 or pieces[-1].startswith(" ")):
            return [*cells[:place], ",".join(pieces), *cells[place + extra + 1 :]]
    # A row's last cell may be blank anyway, so only the usual surplus shows that nothing has shifted.
    usual = sum(len(row) == len(cells) for row in layout.heading.sample) > len(layout.heading.sample) / 2
    unshifted = usual or all(row[width - 1 : width] != [""] for row in layout.heading.sample)
    return cells[:width] if unshifted and not "".join(cells[width:]).strip() else None


def _with_text_joined(cells: list[str], layout: Layout, fields: Mapping[str, int]) -> list[str] | None:
    """A long row whose surplus is free text, if every way of putting that together leaves the same figures."""
    width, readings = len(layout.heading.names), dict[tuple[str, ...], list[tuple[bool, list[str]]]]()
    figures = sorted(at for field, at in fields.items() if field in _FIGURES or field in TIME_FIELDS)
    for start in (at for at in range(width) if at not in figures):
        end = start + len(cells) - width + 1
        row = [*cells[:start], layout.separator[0].join(cells[start:end]), *cells[end:]]
        # A figure that was itself split would have put a number where the text begins.
        worded = re.search(r"[^\W\d]{2}", row[start] if layout.separator == SPACES else cells[start])
        if worded and all(_FIGURE(row[at]) for at in figures) and _is_text(layout.heading, start):
            readings.setdefault(tuple(row[at] for at in figures), []).append(
                (start != fields.get("place"), row)
            )
    return min(readings.popitem()[1])[1] if len(readings) == 1 else None


def _is_text(heading: Heading, column: int) -> bool:
    return field_of(heading.names[column]) == "place" or heading.mostly(column, r".*[^\W\d]{2}.*")


def _aligned(line: str, model: str, layout: Layout, place: int | None) -> list[str] | None:
    """A short row of an aligned table, each cell put under the one that it lines up with in a whole row."""
    width, cells = len(layout.heading.names), layout.split(line)
    whole = spans(model, layout.split(model)) if model else []
    row, column = [""] * width, 0
    for cell, (start, end) in zip(cells, spans(line, cells), strict=True):
        under = [at for at, span in enumerate(whole) if at >= column and (span[0] == start or span[1] == end)]
        if len(under) != 1:
            no_place = place == len(cells) == width - 1 and not re.search(r"[^\W\d]", cells[-1])
            return [*cells, ""] if no_place else None
        row[under[0]], column = cell, under[0] + 1
    # With single spaces cells line up by chance.
    return row if "  " in line.strip() or place == len(cells) == width - 1 else None
