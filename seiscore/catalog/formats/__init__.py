"""One module a format. A module put here is found, and needs two functions.

`recognises(head)` says whether the first bytes of a UTF-8 text are in its format.
`read(data, options, notes)` gives the rows that `from_frame` takes, and adds its remarks to `notes`.
One that sets `IS_TABLE` gives way to the reader of tables where the user names columns.
"""

import importlib
import pkgutil
import re

import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.errors import CatalogError

_HEAD_BYTES = 16_384
# What comes with text that is copied from a page: hard spaces, a code fence, or comments above JSON.
_HARD_SPACE = "\u00a0".encode()
_FENCED = re.compile(rb"\s*```\w*\n|(?:\s*//.*\n)+(?=\s*[{\[])")
# These claim any JSON, any XML and any text, so they are asked last.
_GENERAL = ("geojson", "quakeml", "delimited")


def read_rows(data: bytes, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """The rows of UTF-8 text in any format, before any is left out."""
    if fence := _FENCED.match(data):
        data = data[fence.end() :].rstrip().removesuffix(b"```")
    if _HARD_SPACE in data[:_HEAD_BYTES]:
        data = data.replace(_HARD_SPACE, b" ")
    if not data or data.isspace():
        raise CatalogError("The file is empty.")
    names = [module.name for module in pkgutil.iter_modules(__path__) if module.name not in _GENERAL]
    formats = (importlib.import_module(f"{__name__}.{name}") for name in (*names, *_GENERAL))
    formats = (each for each in formats if not (options.columns and hasattr(each, "IS_TABLE")))
    head = data[:_HEAD_BYTES].lstrip()
    return next(each for each in formats if each.recognises(head)).read(data, options, notes)
