"""Macroseismic intensities as people write them: figures, Roman numerals, ranges and the JMA's classes."""

import math
import re
from collections.abc import Sequence

from seiscore.catalog.parsing.cells import plain
from seiscore.catalog.parsing.names import key

HIGHEST = 12.0
HIGHEST_JMA = 7.5
_ROMAN = {
    numeral: value
    for value, numeral in enumerate(
        ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"), 1
    )
}
_DEGREE = r"\d\d?(?:\.\d*)?|\.\d+|[ivx]+"
_INTENSITY = re.compile(
    rf"(?:mmi?|ems|jma|shindo|震度)? ?\+?(?P<low>{_DEGREE}) ?"
    rf"(?:(?:[-/~]|to|a) ?(?P<high>{_DEGREE})|(?P<lower>-|弱|lower|weak)|(?P<upper>\+|強|强|upper|strong))?"
)


def _parts(cell: str) -> re.Match[str] | None:
    return _INTENSITY.fullmatch(plain(cell).lower().replace(",", ".").removeprefix("'"))


def _degree(text: str) -> float:
    return _ROMAN.get(text, math.nan) if text.isalpha() else float(text)


def intensity(cell: str) -> float:
    """The intensity in a cell, or NaN. "VI-VII" is 6.5, and "5-" and "5+" are 4.75 and 5.25, their classes' middles."""
    if not (found := _parts(cell)):
        return math.nan
    low, high = _degree(found["low"]), _degree(found["high"] or found["low"])
    value = (low + high) / 2 + 0.25 * (bool(found["upper"]) - bool(found["lower"]))
    return value if 0 <= high - low <= 2 and 0 <= value <= HIGHEST else math.nan


def intensity_scale(title: str, cells: Sequence[str]) -> str | None:
    """The scale, "mmi" or "jma", that a column's title or its cells show; else None."""
    title = key(title)
    if re.search("mmi|cdi", title):
        return "mmi"
    if re.search("jma|shindo|震度", title):
        return "jma"
    if re.search("ems|msk|mcs|mercalli", title):
        return None
    found = [own for cell in cells if (own := _parts(cell)) and not math.isnan(intensity(cell))]
    if any(re.search("[弱強强]|jma|shindo|震度", own[0]) for own in found):
        return "jma"
    signed = {own["low"] for own in found if own["lower"] or own["upper"]}
    beyond = any(own["low"].isalpha() or float(own["low"]) > HIGHEST_JMA for own in found)
    return "jma" if signed and signed <= {"5", "6"} and not beyond else None
