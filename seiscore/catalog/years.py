"""The years to which a long catalogue is cut."""

from dataclasses import dataclass

import pandas as pd

from seiscore.errors import SettingsError
from seiscore.fields import Number, Options, setting

_YEAR = Number(-9_999, 9_999, 1, "YEAR")


@dataclass(frozen=True, kw_only=True)
class Years(Options):
    """Both are included, and None leaves an end open."""

    first_year: int | None = setting(None, "From year", _YEAR, empty="any", flag="--from")
    last_year: int | None = setting(None, "To year", _YEAR, empty="any", flag="--to")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.first_year is not None and self.last_year is not None and self.first_year > self.last_year:
            raise SettingsError(f"The first year, {self.first_year}, lies after the last, {self.last_year}.")

    def within_years(self, events: pd.DataFrame) -> pd.DataFrame:
        years = events["time"].dt.year
        return events[years == years.clip(self.first_year, self.last_year)]
