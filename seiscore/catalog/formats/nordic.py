"""SEISAN's Nordic format, old and new: lines of 80 columns, whose last tells their kind."""

import re
from collections.abc import Iterator

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.magnitudes import preferred_magnitude
from seiscore.catalog.parsing.rows import collect_columns, standard_rows, with_damaged
from seiscore.catalog.parsing.splitting import lines_of

_FIELDS = (
    *("year", "month", "day", "hour", "minute", "second", "latitude", "longitude", "depth"),
    *("magnitude_type", "magnitude", "event_type", "place", "strike", "dip", "rake"),
)
_ORIGIN = r"\d{4} [ \d]\d[ \d]\d[ F][ \d]{4} [ \d.]{4}.[LRD]"
_IS_ORIGIN = re.compile(f" {_ORIGIN}").match
_CLOCK = ((1, 5), (6, 8), (8, 10), (11, 13), (13, 15))
_HYPOCENTRE = ((16, 20), (23, 30), (30, 38), (38, 43))
_PRECISE_HYPOCENTRE = ((16, 22), (23, 32), (33, 43), (44, 52))
_SCALES = {
    "L": "ML",
    "b": "mb",
    "B": "mB",
    "s": "Ms",
    "S": "MS",
    "W": "Mw",
    "C": "Mc",
    "G": "mbLg",
    "N": "MN",
}
_SOURCES = {"E": "explosion", "P": "explosion", "L": "landslide", "X": "landslide", "S": "sonic boom"}
_SOURCES |= {"C": "ice quake", "G": "ice quake", "O": "other event"}


def recognises(head: bytes) -> bool:
    return re.search(rf"(?m)^ ?{_ORIGIN}".encode(), head) is not None and not head.startswith(b"<")


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each event's first origin, with its first magnitude and mechanism. Its ID is dropped: several may share one."""
    damaged: list[str] = []

    def rows() -> Iterator[list[str]]:
        for lines in _events(data):
            if origins := [line for line in lines if _is_origin(line)]:
                yield _row(origins, lines)
            elif len(lines) > 1 or lines[0].strip()[0].isdigit():
                damaged.append(lines[0].strip())

    return with_damaged(standard_rows(collect_columns(rows(), _FIELDS), options, notes), damaged)


def _is_origin(line: str) -> bool:
    return line[79] == "1" or (line[79] == " " and _IS_ORIGIN(line) is not None)


def _lines(data: bytes) -> Iterator[str]:
    """Text that was copied may have lost its first space, and its last."""
    return (f"{' ' * bool(_IS_ORIGIN(' ' + line[:30]))}{line[:80]}".ljust(80) for line in lines_of(data))


def _events(data: bytes) -> Iterator[list[str]]:
    """A blank line ends an event, and so does an origin after its readings. A compact file has only origins."""
    others = (line for line in _lines(data.strip(b"\n ")) if not line.strip() or line[79] in "EI367H")
    compact = next(others, None) is None
    lines: list[str] = []
    has_readings = False
    for line in _lines(data):
        if lines and (compact or line.isspace() or (has_readings and _is_origin(line))):
            yield lines
            lines, has_readings = [], False
        if not line.isspace():
            lines.append(line)
            has_readings |= line[79] == "7"
    if lines:
        yield lines


def _cut(line: str, spans: tuple[tuple[int, int], ...]) -> list[str]:
    return [line[start:end].strip() for start, end in spans]


def _row(origins: list[str], lines: list[str]) -> list[str]:
    first = origins[0]
    kinds = {line[79]: line for line in reversed(lines)}
    hypocentre = _cut(first, _HYPOCENTRE)
    # A precise line belongs to the origin above it.
    if (
        "H" in kinds
        and kinds["H"][:15] == first[:15]
        and lines.index(kinds["H"]) < _next_place(origins, lines)
    ):
        precise = _cut(kinds["H"], _PRECISE_HYPOCENTRE)
        hypocentre = [fine or rough for fine, rough in zip(precise, hypocentre, strict=True)]
    listed = [
        (_SCALES.get(line[at], _SCALES.get(line[at].upper(), "")), line[at - 4 : at].strip())
        for line in origins
        for at in (59, 67, 75)
    ]
    places = (line[10:79].strip() for line in lines if line.startswith(" LOCALITY:"))
    return [
        *_cut(first, _CLOCK),
        *hypocentre,
        *listed[preferred_magnitude(listed)],
        _SOURCES.get(first[22], ""),
        next(places, ""),
        *_cut(kinds.get("F", ""), ((0, 10), (10, 20), (20, 30))),
    ]


def _next_place(origins: list[str], lines: list[str]) -> int:
    """Which line gives another agency's hypocentre, or else the number of lines."""
    others = (lines.index(line) for line in origins[1:] if line[23:38].strip() and line != origins[0])
    return next(others, len(lines))
