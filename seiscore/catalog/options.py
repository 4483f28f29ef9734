"""What a user may have to say about a file, and the error that asks for it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from seiscore.errors import CatalogError, SettingsError
from seiscore.fields import Choice, Kind, Options, Text, setting

DATE_ORDERS = {"dmy": "Day, month, year", "mdy": "Month, day, year", "ymd": "Year, month, day"}
DEPTH_UNITS = {"km": "Kilometres", "m": "Metres"}
FIELDS = (
    *("time", "date", "year", "month", "day", "hour", "minute", "second"),
    *("latitude", "longitude", "depth", "magnitude", "magnitude_type"),
    *("id", "place", "event_type", "strike", "dip", "rake"),
)


class _Columns(Kind):
    form, repeats = "FIELD=COLUMN", True

    def checked(self, value: Any, title: str) -> tuple[tuple[str, str], ...]:
        for field in (columns := dict(value)):
            if field not in FIELDS:
                raise SettingsError(f"A column can be one of {', '.join(FIELDS)}, but not {field!r}.")
        return tuple(columns.items())

    def from_flag(self, text: str) -> tuple[tuple[str, str]]:
        field, _, column = text.partition("=")
        if not column:
            raise SettingsError(f"write FIELD=COLUMN, such as magnitude=Mw, not {text!r}")
        return ((field.strip().lower(), column),)


@dataclass(frozen=True)
class ReadOptions(Options):
    """Answers to what a file leaves open. None means that the file itself must tell.

    Parameters
    ----------
    {parameters}

    Raises
    ------
    SeiscoreError
        If a date order, a depth unit or a field is not known.

    Examples
    --------
    >>> from seiscore import ReadOptions, read_catalog
    >>> rows = b"date,time,lat,lon,depth,mag\\n01/02/2024,10:00:00,61.3,-150.0,40,5.1\\n"
    >>> catalog = read_catalog(rows, options=ReadOptions(date_order="dmy"))
    >>> str(catalog.events["time"][0])
    '2024-02-01 10:00:00+00:00'
    """

    date_order: str | None = setting(
        None, "Date order", Choice(lambda: DATE_ORDERS), "Of a date such as 01/02/2024."
    )
    columns: tuple[tuple[str, str], ...] = setting(
        (),
        "Columns",
        _Columns(),
        f"A field ({', '.join(FIELDS)}) with its column's name or number.",
        flag="--column",
    )
    time_zone: str | None = setting(
        None,
        "Time zone",
        Text("NAME"),
        "Of times written without one, as America/Anchorage or UTC-9.",
        empty="UTC",
    )
    encoding: str | None = setting(None, "Text encoding", Text("NAME"), "Such as cp1251 or shift_jis.")
    depth_unit: str | None = setting(None, "Unit of the depth column", Choice(lambda: DEPTH_UNITS))
    sheet: str | None = setting(None, "Sheet of a workbook, or table of a web page", Text("NAME"))

    def with_column(self, field: str, column: str) -> Self:
        """The same options, with `field` read from `column`."""
        return replace(self, columns=(*self.columns, (field, column)))


class AmbiguousCatalogError(CatalogError):
    """A file that can be read in more than one way.

    Attributes
    ----------
    question : str
        What is unclear, in plain words.
    choices : dict of str to ReadOptions
        For each answer, the options to try again with.

    Examples
    --------
    >>> import seiscore
    >>> text = b"time,lat,lon,mag\\n01/02/2024 10:00,10,20,6.5"
    >>> try:
    ...     seiscore.read_catalog(text)
    ... except seiscore.AmbiguousCatalogError as error:
    ...     options = error.choices.values()
    >>> sorted(str(seiscore.read_catalog(text, options=own).start.date()) for own in options)
    ['2024-01-02', '2024-02-01']
    """

    def __init__(self, message: str, question: str, choices: Mapping[str, ReadOptions]) -> None:
        super().__init__(message)
        self.question = question
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # An error raised in a worker process has to be rebuilt with all three arguments.
        return type(self), (str(self), self.question, self.choices)
