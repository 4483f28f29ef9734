"""Columns of text as numbers or clean words, however people and spreadsheets spell them."""

import math
import re
import unicodedata
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

BLANKS = frozenset(
    ("", "-", "--", "---", "-.-", ".", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n")
)
SCALE = r"m(?:w[a-z]{0,2}|l[a-z]{0,2}|b(?:_?lg)?|s(?:_?20|z)?|d|c|h|j(?:ma)?|n|e)"

_NOT_PLAIN_LATIN = "[^ -~¡-˿‘-”]"
_DASHES = dict.fromkeys(map(ord, "−–—‐‑"), "-")
_UNSIGNED = r"(?:\d+\.?\d*|\.\d+)"
_NUMBER = rf"[+-]?{_UNSIGNED}(?:[eE][+-]?\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO])? ?(?P<sign>[+-])?(?P<deg>{_UNSIGNED})"
    rf"(?:(?: ?[°:D] ?| )(?P<min>{_UNSIGNED})(?:(?: ?['′’:] ?| )(?P<sec>{_UNSIGNED}))?)?"
    r"(?:[°'′’\"” 度]|DEG(?:REES?)?)*(?P<after>[NSEWO])?"
)
_MAGNITUDE = re.compile(rf"(?:({SCALE}|m) ?[=:]? ?)?({_NUMBER}) ?\(?({SCALE}|m)?\)?", re.IGNORECASE)
_DEPTH = re.compile(rf"({_NUMBER}) ?(?:kms?|км|χμ|千米|公里|(m)|[fgnrd*])?", re.IGNORECASE)
# Indonesian and Russian hemispheres.
_SIDES = {"LU": "N", "LS": "S", "BT": "E", "BB": "W", "С.Ш": "N", "Ю.Ш": "S", "В.Д": "E", "З.Д": "W"}


def plain(text: str) -> str:
    """Text with ordinary digits, spaces and minus signs."""
    return " ".join(unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_DASHES).split())


def is_number(text: str) -> bool:
    """Whether a cell holds just a number."""
    return re.fullmatch(_NUMBER, plain(text).replace(",", ".")) is not None


def each_distinct(cells: pd.Series, convert: Callable[[str], object]) -> pd.Series:
    """Apply a Python function once to each distinct cell."""
    codes, distinct = pd.factorize(cells)
    return pd.Series(np.array([convert(cell) for cell in distinct], dtype=object)[codes], index=cells.index)


def cast(cells: pd.Series, kind: pa.DataType) -> pd.Series | None:
    """The quick way, for a column that is spelt as Arrow expects. None for any other."""
    array = pa.array(cells)
    if pc.any(blank := pc.equal(array, "")).as_py():
        array = pc.if_else(blank, None, array)
    try:
        array[:100].cast(kind)  # A cast that fails is slow, so fail on a few.
        return array.cast(kind).to_pandas().set_axis(cells.index)
    except pa.ArrowInvalid:
        return None


def tidy(cells: pd.Series) -> pd.Series:
    """Trimmed text with composed accents, ordinary spaces and no control characters."""
    cells = cells.str.strip()
    odd = ~pc.ascii_is_printable(pa.array(cells)).to_numpy(zero_copy_only=False)
    odd[odd] = cells[odd].str.contains(_NOT_PLAIN_LATIN)
    if odd.any():
        cells[odd] = each_distinct(cells[odd], tidy_text).astype("str")
    return cells


def tidy_text(text: str) -> str:
    """One cell with composed accents, ordinary spaces and no control characters or colour codes."""
    text = re.sub(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b]", "", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def keywords(cells: pd.Series) -> pd.Series:
    """A column of a few repeated words, such as types, with "" for each way to write nothing."""
    codes, distinct = pd.factorize(cells)
    words = [plain(tidy_text(cell)).removesuffix(".") for cell in distinct]
    words = ["" if word.lower() in BLANKS else word for word in words]
    return pd.Series(pd.Categorical(pd.array(words, dtype="str")).take(codes), index=cells.index)


def _signed(text: str) -> float:
    if re.fullmatch(rf"{_UNSIGNED}-", text):
        return -float(text[:-1])
    return float(text) if re.fullmatch(_NUMBER, text) else math.nan


def numbers(cells: pd.Series, spelling: Callable[[str], float] | None = None) -> pd.Series:
    """A column as floats, NaN where unreadable. `spelling` reads cells that are not bare numbers."""
    if (values := cast(cells, pa.float64())) is not None:
        return values
    cells = cells.str.strip().str.replace(",", ".", regex=False)
    bare = cells.str.fullmatch(_NUMBER.replace(r"\d", "[0-9]"))
    values = pd.Series(np.nan, index=cells.index)
    values[bare] = (
        pa.array(cells[bare].str.removeprefix("+")).cast(pa.float64()).to_numpy(zero_copy_only=False)
    )

    def convert(cell: str) -> float:
        text = plain(cell).replace(",", ".").removeprefix("'").removesuffix(".")
        value = _signed(text)
        return spelling(text) if spelling and math.isnan(value) else value

    values[~bare] = each_distinct(cells[~bare], convert).astype(float)
    return values


def angle(text: str, hemispheres: str) -> float:
    """Degrees from "149.9W", "61°20′45″N" or "(149.9)". The first of `hemispheres` is positive."""
    if bracketed := re.fullmatch(rf"\(({_UNSIGNED})\)", text):
        return -float(bracketed[1])
    found = _ANGLE.fullmatch(
        re.sub("|".join(map(re.escape, _SIDES)), lambda side: _SIDES[side[0]], text.upper())
    )
    if not found or (found["before"] and found["after"]):
        return math.nan
    side = found["before"] or found["after"] or hemispheres[0]
    minutes, seconds = float(found["min"] or 0), float(found["sec"] or 0)
    if side not in hemispheres or max(minutes, seconds) > 60 or (found["min"] and "." in found["deg"]):
        return math.nan
    degrees = float(found["deg"]) + minutes / 60 + seconds / 3600
    return -degrees if found["sign"] == "-" or side != hemispheres[0] else degrees


def magnitude(text: str) -> float:
    """The number in "M 5.2" or "5.2 ML"."""
    found = _MAGNITUDE.fullmatch(text)
    return float(found[2]) if found else math.nan


def magnitude_scale(text: str) -> str:
    """The scale in "5.2 ML", or ""."""
    found = _MAGNITUDE.fullmatch(plain(text).replace(",", ".").removesuffix("."))
    return (found[1] or found[3] or "") if found else ""


def depth(text: str) -> float:
    """The number in "10 km", or in "10G" with a bulletin's flag for a fixed depth; "500 m" in kilometres."""
    found = _DEPTH.fullmatch(text)
    return float(found[1]) / (1000 if found[2] else 1) if found else math.nan


def is_placeholder(values: pd.Series, mark: float, reach: float) -> bool:
    """Whether a value that could be real is far commoner than all others within `reach` of it together."""
    marked = int((values == mark).sum())
    return marked > 0 and marked > 5 * (int(((values - mark).abs() <= reach).sum()) - marked)


def unreadable(cells: pd.Series, values: pd.Series) -> pd.Series:
    """The cells that hold something but gave no value."""
    failed = cells[values.isna()].str.strip()
    return failed[~failed.str.lower().isin(BLANKS)]


def shown(text: str) -> str:
    """A user's text, quoted and short enough for a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")
