"""Tables and file names in which people's text stays text."""

import re
import unicodedata
from typing import Any

import pandas as pd

from seiscore.wording import printable

# A spreadsheet runs a cell that starts with one of these. Where the locale splits cells at
# semicolons or tabs, a cell can start there too.
_FORMULA = re.compile(r'(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])')
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?([eE][+-]?\d+)?")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME_BYTES = 150


def _guarded(value: Any) -> Any:
    if not isinstance(value, str) or _NUMBER.fullmatch(value):
        return value
    return _FORMULA.sub(r"\1'", value)


def csv_bytes(rows: list[dict[str, Any]] | pd.DataFrame) -> bytes:
    """A CSV file with the byte-order mark that Excel needs, and an apostrophe before would-be formulas."""
    # As objects, whole numbers stay whole beside a missing value.
    table = rows.copy() if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows, dtype=object)
    for index, kind in enumerate(table.dtypes):
        if kind.kind in "OU":
            table.isetitem(index, pd.Series(map(_guarded, table.iloc[:, index]), table.index, dtype=object))
    text = table.rename(columns=_guarded).to_csv(index=False, lineterminator="\r\n")
    return text.encode("utf-8-sig", errors="replace")


def safe_file_name(text: str) -> str:
    """One file name that every system takes. Letters of any script stay; the rest becomes hyphens.

    >>> safe_file_name("../Kaikōura: M7.8 / 熊本"), safe_file_name("?")
    ('Kaikōura-M7.8-熊本', 'seiscore')
    """
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "._" else "-" for c in printable(text))
    name = re.sub(r"[-.]{2,}", "-", kept).strip("-.")
    stem, ending = re.fullmatch(r"(.*?)(\.[a-z]{2,7})?", name).groups("")  # type: ignore[union-attr]
    name = stem.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").rstrip("-.") + ending
    return f"_{name}" if _DEVICE.match(name) else name or "seiscore"
