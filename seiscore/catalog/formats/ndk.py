"""Global CMT's NDK format, which takes five lines a solution."""

import math
import re
from collections.abc import Iterator

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.rows import collect_columns, standard_rows
from seiscore.catalog.parsing.splitting import lines_of
from seiscore.errors import CatalogError

_FIELDS = (
    *("id", "date", "time", "place", "shift_s", "latitude", "longitude", "depth"),
    *("magnitude", "magnitude_type", "strike", "dip", "rake"),
)
_NDK_ORIGIN = re.compile(r".{0,5}?(\d{4}/\d\d/\d\d)\s+(\d\d?:\d\d?:[\d.]+)(?:\s*-?\d+\.\d+){5}(.*)")


def recognises(head: bytes) -> bool:
    """QuakeML may quote a solution in a comment."""
    return not head.startswith(b"<") and re.search(rb"(?m)^ *CENTROID: +-?\d", head) is not None


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Each solution's centroid, moment magnitude and first nodal plane."""
    cells = collect_columns(_solutions(data), _FIELDS)
    rows = standard_rows(cells, options, notes)
    rows["time"] += pd.to_timedelta((cells["shift_s"].astype(float) * 1000).round(), unit="ms")
    notes.append("Times and places are those of the centroids, not of the hypocentres.")
    return rows


def _solutions(data: bytes) -> Iterator[list[str]]:
    block: list[str] = []
    for number, line in enumerate(lines_of(data), 1):
        # Before a solution's first line there may be a title; a later line of one means damage.
        if line.strip() and (block or _NDK_ORIGIN.match(line[:200]) or "CENTROID:" in line):
            block.append(line[:200])
        if len(block) == 5:
            try:
                yield _solution(block)
            except (ValueError, IndexError, OverflowError) as error:
                raise CatalogError(f"The NDK solution that ends at line {number} is damaged.") from error
            block = []
    if block:
        raise CatalogError("The last NDK solution is cut short; each takes five lines.")


def _solution(lines: list[str]) -> list[str]:
    origin = _NDK_ORIGIN.match(lines[0])
    centroid = re.findall(r"-?\d+\.\d+", lines[2].partition("CENTROID:")[2])
    moment, *planes = lines[4][49:].split()
    if not origin or len(planes) != 6 or abs(float(centroid[0])) > 1000:
        raise ValueError("not the five lines of a solution")
    # Global CMT's own formula, for a moment in dyne cm.
    magnitude = 2 / 3 * (math.log10(float(moment)) + int(lines[3][:2]) - 16.1)
    where = (centroid[0], centroid[2], centroid[4], centroid[6])
    return [lines[1].split()[0], *origin.groups(), *where, f"{magnitude:.2f}", "Mw", *planes[:3]]
