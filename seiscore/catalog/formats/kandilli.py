"""Kandilli Observatory's list of recent earthquakes, in Turkish or English."""

import re
from dataclasses import replace

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.cells import numbers
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.listing import listed_cells
from seiscore.catalog.parsing.magnitudes import OTHER_MAGNITUDE, SATURATION
from seiscore.catalog.parsing.rows import named_rows, with_damaged

_HEADER = re.compile(
    rb"(?im)^ *(Tarih|Date) +(?:Saat|Time) +(?:Enlem|Latit)\S*\(N\) .* (MD) +(ML) +(M[ws]) +\w"
)
_SIZE = r"-\.-|-?\d[.,]\d+"
_ROW = re.compile(
    r"\s*(?P<date>\d{4}\.\d\d\.\d\d)\s+(?P<time>\d\d:\d\d:\d\d\S*)\s+(?P<latitude>\S+)\s+(?P<longitude>\S+)"
    rf"\s+(?P<depth>\S+)\s+(?P<duration>{_SIZE})\s+(?P<local>{_SIZE})\s+(?P<large>{_SIZE})"
    r"(?:\s+(?P<place>\S+(?: \S+)*).*)?\s*"
)
_SIZES = ("duration", "local", "large")


def recognises(head: bytes) -> bool:
    return _HEADER.search(head) is not None and re.search(rb"\d{4}\.\d\d\.\d\d +\d\d:", head) is not None


def read(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Every row, revised ones too. The Turkish list keeps Turkey's time."""
    language, *scales = (word.decode() for word in _HEADER.findall(data[:32_768])[0])
    cells, damaged = listed_cells(data, _ROW)
    names = ["date", "time", "latitude", "longitude", "depth", *scales, "place"]
    if wanted := dict(options.columns).get("magnitude"):
        chosen = pd.Series(min(max(Heading(names, []).column(wanted) - 5, 0), 2), index=cells.index)
    else:
        chosen = _usual_choice(numbers(cells["local"]), numbers(cells["large"]))
        notes.append(f"ML was used; {scales[2]} where that is larger from M6 up, or ML is lacking; else MD.")
    cells["magnitude"] = cells["local"].case_when(
        [(chosen == 0, cells["duration"]), (chosen == 2, cells["large"])]
    )
    cells["magnitude_type"] = chosen.map(dict(enumerate(scales))).astype("str")
    if language.lower() == "tarih":
        options = replace(options, time_zone=options.time_zone or "Europe/Istanbul")
    cells = cells.rename(columns={size: OTHER_MAGNITUDE + size for size in _SIZES})
    return with_damaged(named_rows(cells, options, notes), damaged)


def _usual_choice(local: pd.Series, large: pd.Series) -> pd.Series:
    """Which of the three each row uses. The list is kept in ML, which can only fall short of a large event."""
    outgrown = (large >= SATURATION) & (large > local)
    return (
        pd.Series(1, index=local.index)
        .mask(local.isna(), 0)
        .mask(outgrown | (local.isna() & large.notna()), 2)
    )
