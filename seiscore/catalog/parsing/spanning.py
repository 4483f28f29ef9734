"""Headers whose names span several lines, or several cells of a row."""

import re

from seiscore.catalog.parsing.cells import is_number
from seiscore.catalog.parsing.names import field_of, key
from seiscore.catalog.parsing.splitting import SPACES, WIDE_SPACES, is_row, names_in, spans, split

_MONTH = r"(?:[^\W\d]{3,9}\.?|\d\d?)"
_SPACED_TIME = re.compile(
    rf"""(?<!\S)(?P<date>\d{{4}} +{_MONTH} +\d\d?|\d\d? +{_MONTH} +\d{{4}}|\d[^\s"]{{5,10}})"""
    r" +(?P<clock>\d\d?:\d\S*|\d\d? +\d\d? +\d\d?(?:[.,]\d*)?)(?!\S)"
)
ONE_CELL, TWO_CELLS = '"{} {}"', '"{}" "{}"'


def joined_time(line: str, joining: str) -> str:
    """A row between spaces, with the parts of its time quoted as `ONE_CELL` or `TWO_CELLS`."""
    if not joining or not (found := _SPACED_TIME.search(line)):
        return line
    cells = joining.format(" ".join(found["date"].split()), ":".join(found["clock"].split()))
    return line[: found.start()] + cells + line[found.end() :]


def spacing(lines: list[str], names: list[str], separator: str, joining: str) -> tuple[str, str]:
    """The separator and the joining for a table whose header names a time, or a date and a time."""
    rows = list(filter(is_row, lines))
    if separator == WIDE_SPACES and sum(len(split(row, separator)) == len(names) for row in rows) > 0.9 * len(
        rows
    ):
        return separator, ""
    apart = (
        sum(len(found[0].split()) > 2 for found in map(_SPACED_TIME.search, rows) if found) > len(rows) / 2
    )
    return (SPACES, joining) if apart or (separator == SPACES and joining == ONE_CELL) else (separator, "")


def stacked_names(lines: list[str], at: int, separator: str) -> list[str] | None:
    """The names of a header with a second line: of units, or of the parts under a name that spans columns."""
    below = "".join(lines[at + 1 : at + 2])
    names, parts = names_in(lines[at], separator), names_in(below, separator)
    if parts == names or is_row(below) or any(map(is_number, parts)) or not any(map(key, parts)):
        return None
    if separator in (SPACES, WIDE_SPACES) and len(parts) < len(names):
        parts = _under(lines[at], names, below, re.findall(r"\(.*?\)|\[.*?\]|\S+", below))
    if len(parts) != len(names):
        return None
    stacked, spanning = [], ""
    for name, part in zip(names, parts, strict=True):
        spanning, field = name or spanning, field_of(part)
        short = len(key(part)) < 2 or field in ("second", "minute", "day")  # these may be units
        if field and (
            not name or (not short and field_of(name) in (None, "date", "time") and "(" not in part)
        ):
            stacked.append(
                f"{part} ({spanning})" if re.search(r"(?i)err|unc|utc|gmt|local", spanning) else part
            )
        else:
            stacked.append(f"{name} ({part.strip('()[]')})" if key(part) else name)
    return stacked


def _under(top: str, names: list[str], bottom: str, parts: list[str]) -> list[str]:
    """Units in brackets, each under its name, though a line may have lost its indent; or nothing."""
    if not all(part[0] in "([" for part in parts):
        return []
    above, below = ([sum(span) / 2 for span in spans(*own)] for own in ((top, names), (bottom, parts)))
    fits = []
    for shift in range(-8, 9):
        nearest = [min((abs(x + shift - own), at) for at, own in enumerate(above)) for x in below]
        if len(placed := {at: part for (_, at), part in zip(nearest, parts, strict=True)}) == len(parts):
            fits.append((sum(gap for gap, _ in nearest) + abs(shift) / 2, shift, placed))
    return [min(fits)[2].get(at, "") for at in range(len(names))] if fits else []
