"""How much of a catalogue a sequence needs: the area, the span of time and the smallest magnitude."""

import math
from dataclasses import dataclass

import pandas as pd

from seiscore.catalog.fdsn.query import Query
from seiscore.errors import SettingsError
from seiscore.neighbourhood import neighbourhood_km

DEFAULT_DAYS = 365.0
_WIDEST_KM = 3000
_RANGES = {
    "days": ("The days after the mainshock", 0.001, 40_000),
    "past_days": ("The days before the mainshock", 0, 40_000),
    "radius_km": ("The radius in km", 1, _WIDEST_KM),
    "min_magnitude": ("The smallest magnitude", -3, 9),
}


@dataclass(frozen=True)
class Extent:
    """What to fetch round a mainshock. What is None follows from its magnitude."""

    days: float
    past_days: float
    radius_km: float | None
    min_magnitude: float | None

    def __post_init__(self) -> None:
        for name, (label, low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not low <= value <= high:
                raise SettingsError(f"{label} must lie between {low:g} and {high:,}, not {value:g}.")

    def key(self) -> list[float | None]:
        """The same for equal extents, whether their numbers are integers or floats."""
        return [None if value is None else float(value) for value in vars(self).values()]

    def query(
        self, time: pd.Timestamp, latitude: float, longitude: float, magnitude: float, now: pd.Timestamp
    ) -> Query:
        """The query for a mainshock's sequence, as far as it has run by `now`."""
        start = (time - pd.Timedelta(days=self.past_days)).floor("D")
        end = max(min((time + pd.Timedelta(days=self.days)).ceil("s"), now.floor("s")), time.ceil("s"))
        floor = (
            min(2.5, math.floor(2 * (magnitude - 4)) / 2)
            if self.min_magnitude is None
            else self.min_magnitude
        )
        # Half a bin lower, so that the lowest bin is whole once magnitudes are rounded.
        span = Query(start, end, round(floor - 0.05, 4))
        # Every event that has a say in the proposed zone and cut-off, so they are those of the whole catalogue.
        return span.around(
            latitude, longitude, self.radius_km or min(neighbourhood_km(magnitude), _WIDEST_KM)
        )
