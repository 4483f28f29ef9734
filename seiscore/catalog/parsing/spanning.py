"""Headers whose names span several lines, or several cells of a row."""

import re
from enum import Enum, auto

from seiscore.catalog.parsing.cells import is_number
from seiscore.catalog.parsing.names import field_of, key
from seiscore.catalog.parsing.splitting import SPACES, WIDE_SPACES, is_row, names_in, spans, split

_MONTH = r"(?:[^\W\d]{3,9}\.?|\d\d?)"
_DATE = rf"\d{{4}} +{_MONTH} +\d\d?|\d\d? +{_MONTH} +\d{{4}}|\d{{1,4}}[-/.]\w{{1,9}}[-/.]\d{{1,4}}"
# A bare number is a date only before a time with colons: any three small numbers look like a time without them.
_SPACED_TIME = re.compile(
    rf"""(?<!\S)(?P<date>{_DATE}|\d[^\s"]{{5,9}}(?= +\d\d?:))"""
    r" +(?P<clock>\d\d?:\d\S*|\d\d? +\d\d? +\d\d?(?:[.,]\d*)?)(?!\S)"
)


class Joining(Enum):
    """What the parts of a time between spaces become."""

    NOTHING = auto()
    STAMPS = auto()  # one cell, but only where the time has colons
    ONE_CELL = auto()
    TWO_CELLS = auto()


def joined_time(line: str, joining: Joining) -> str:
    """A row between spaces, with the parts of each time put in quotes."""

    def quoted(found: re.Match[str]) -> str:
        if joining is Joining.STAMPS and ":" not in found["clock"]:
            return found[0]
        date, clock = " ".join(found["date"].split()), ":".join(found["clock"].split())
        return f'"{date}" "{clock}"' if joining is Joining.TWO_CELLS else f'"{date} {clock}"'

    return line if joining is Joining.NOTHING else _SPACED_TIME.sub(quoted, line)


def joining_for(names: list[str], rows: list[str], separator: str) -> Joining:
    """Nothing, unless the rows do not fit their header and their times take more cells than it names."""
    fields = list(map(field_of, names))
    named = sum(field in ("date", "time", "hour") for field in fields)
    joining = {1: Joining.ONE_CELL, 2: Joining.TWO_CELLS}.get(named, Joining.NOTHING)
    if {"month", "minute"} & set(fields):
        joining = Joining.STAMPS if named == 1 else Joining.NOTHING
    fitting = sum(len(split(row, separator)) == len(names) for row in rows)
    shortened = sum(len(split(joined_time(row, joining), SPACES)) < len(split(row, SPACES)) for row in rows)
    needed = fitting <= 0.9 * len(rows) and shortened > (len(rows) / 2 if separator == WIDE_SPACES else 0)
    return joining if needed else Joining.NOTHING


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
