"""A network's feed as it stood at an instant, from a record of the versions that it showed."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from seiscore.catalog.intensities import read_table
from seiscore.catalog.table import from_frame
from seiscore.neighbourhood import neighbourhood_km
from seiscore.scoring.mainshocks import Case
from seiscore.sequence.ellipse import distances_km
from seiscore.sequence.mainshock import DAY, mainshock_at

# A feed that was last looked at longer ago than this is not known.
_STALE = pd.Timedelta(hours=1)
# A version this near the final origin is of the same earthquake, whatever its id.
SAME_DAYS, _SAME_KM = 16 / 86_400, 100.0


@dataclass(frozen=True, eq=False)
class Feed:
    """`versions` has a catalogue's columns, and the looks `first_seen` and `last_seen` that showed each row."""

    versions: pd.DataFrame

    @cached_property
    def looks(self) -> pd.DatetimeIndex:
        """The instants at which the feed is known, in order."""
        return (
            pd.DatetimeIndex(pd.concat([self.versions["first_seen"], self.versions["last_seen"]]))
            .unique()
            .sort_values()
        )

    def at(self, instant: pd.Timestamp) -> pd.DataFrame | None:
        """The events that the latest look showed; None if there was none in the hour before."""
        index = int(self.looks.searchsorted(instant, side="right")) - 1
        if index < 0 or instant - (look := self.looks[index]) > _STALE:
            return None
        shown = self.versions[(self.versions["first_seen"] <= look) & (self.versions["last_seen"] >= look)]
        return shown.sort_values("first_seen", kind="stable").drop_duplicates("id", keep="last")


def read_feed(path: Path) -> Feed:
    """A table with a row for each version of each event, and the first and last look that showed it."""
    columns = ("time", "latitude", "longitude", "depth_km", "magnitude", "id", "first_seen", "last_seen")
    return Feed(read_table(path, columns, {}))


def listed_near(case: Case, feed: Feed, end_days: float) -> tuple[pd.DataFrame, str] | None:
    """What the feed showed round a final mainshock at Te, and its id for it; None if it lacked the mainshock."""
    main = case.mainshock
    if (shown := feed.at(main.instant(end_days))) is None:
        return None
    apart_km = distances_km(main.latitude, main.longitude, shown["latitude"], shown["longitude"])
    same = shown[(apart_km <= _SAME_KM) & ((shown["time"] - main.time).abs() / DAY <= SAME_DAYS)]
    if same.empty:
        return None
    name = main.id if (same["id"] == main.id).any() else same["id"].loc[same["magnitude"].idxmax()]
    return shown[apart_km <= neighbourhood_km(main.magnitude)], name


def as_it_stood(case: Case, feed: Feed, end_days: float) -> Case | None:
    """A case of the final catalogue as it was known at Te, under a day; None if the feed lacked its mainshock.

    What came before the feed's day is the final catalogue's.
    """
    if (near := listed_near(case, feed, end_days)) is None:
        return None
    (shown, name), now = near, case.mainshock.instant(end_days)
    rows = pd.concat([case.catalog.until(now - DAY).events, shown[shown["time"] > now - DAY]])
    catalog = from_frame(rows, case.catalog.source, start=case.catalog.start, end=now)
    row = int(np.flatnonzero(catalog.events["id"] == name)[0])
    return replace(case, catalog=catalog, mainshock=mainshock_at(catalog, row))
