"""What can be chosen in fitting, scanning and assessing trends."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from seiscore.catalog.table import utc
from seiscore.errors import SettingsError
from seiscore.fields import Choice, Kind, Number, Options, Switch, setting
from seiscore.studies.trends.search import VARIANTS

NONLINEARITY, YEAR = 0.9, 365.25


class Instant(Kind):
    """A UTC date, with or without a time."""

    form = "TIME"

    def to_text(self, value: pd.Timestamp) -> str:
        return value.isoformat().removesuffix("T00:00:00+00:00")

    def from_text(self, text: str) -> pd.Timestamp | None:
        try:
            instant = utc(text.strip() or "NaT")
        except (ValueError, OverflowError):
            raise SettingsError("Write the date as 2011-01-01.") from None
        return None if pd.isna(instant) else instant


class Radii(Kind):
    """Kilometres, kept in order and without repeats."""

    form = "KM,KM"

    def checked(self, value: Any, title: str) -> tuple[float, ...]:
        return tuple(sorted({Number(1, 2_000).checked(radius, f"Each of {title}") for radius in value}))

    def from_flag(self, text: str) -> tuple[float, ...]:
        return tuple(map(float, text.split(",")))


@dataclass(frozen=True)
class Scan(Options):
    """The spheres of a scan, and what it takes for a precedent."""

    # fmt: off
    radii_km: tuple[float, ...] = setting(
        (7.5, 15.0, 30.0, 60.0, 150.0, 300.0), "Radii", Radii(), unit="km", flag="--radii"
    )
    strong: float = setting(7.0, "Strong from", Number(-3, 10, 0.1, "M"), "A precedent's least magnitude.")
    full: bool = setting(False, "Full search", Switch(), "Try every window on all its events, which is far slower.")


@dataclass(frozen=True)
class TrendOptions(Options):
    """Those of a zone's trends, and of an assessment."""

    # fmt: off
    until: pd.Timestamp | None = setting(
        None, "Fit up to", Instant(), "In UTC. Later events test the band.", empty="the last event"
    )
    variant: str = setting(VARIANTS[0], "Trend shown", Choice(lambda: {own: own.capitalize() for own in VARIANTS}))
    date: pd.Timestamp | None = setting(None, "Assess on", Instant(), "As 2011-01-01.", empty="the end of the scan")
    nonlinearity: float = setting(
        NONLINEARITY, "Nonlinearity", Number(-1, 1, 0.1, "L"), "The least that is predicted for a precedent."
    )
    step_days: float = setting(
        YEAR, "Step", Number(0, 1e6, 1.0, "DAYS", above_zero=True), "Between the dates of the null test.",
        unit="days", flag="--step",
    )
