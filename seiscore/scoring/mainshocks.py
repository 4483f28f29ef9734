"""Every mainshock of a long catalogue, found by one rule, with the circle in which its forecast is judged."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seiscore.catalog.table import Catalog
from seiscore.neighbourhood import SHADOW_DAYS, aftershock_radius_km, neighbourhood_km
from seiscore.sequence.ellipse import KM_PER_DEGREE, MAX_SEMI_AXIS_DEG, Ellipse, distances_km
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE, bin_magnitudes
from seiscore.sequence.mainshock import DAY, Mainshock, mainshock_at
from seiscore.sequence.usable import catalog_events

SHALLOW_KM = 50.0
# Aftershocks are counted down to this far below the deepest mainshock that is taken.
_DEPTH_MARGIN_KM = 50.0


@dataclass(frozen=True)
class MainshockCriteria:
    """Which events are taken as mainshocks, if they are in the shadow of no equal or larger one.

    A shadow lasts `shadow_days`, and reaches so many radii of the mainshock's circle and so many km more.
    """

    min_magnitude: float = 6.0
    max_depth_km: float = SHALLOW_KM
    first_year: int | None = None
    last_year: int | None = None
    shadow_days: float = SHADOW_DAYS
    shadow_radii: float = 3.0
    shadow_km: float = 100.0


@dataclass(frozen=True, eq=False)
class Case:
    """A mainshock, and as much of the catalogue as any proposal for it looks at."""

    catalog: Catalog
    mainshock: Mainshock
    deepest_km: float

    @property
    def circle(self) -> Ellipse:
        """Where the truth is counted, whatever zone the forecast chose."""
        main = self.mainshock
        radius = min(aftershock_radius_km(main.magnitude) / KM_PER_DEGREE, MAX_SEMI_AXIS_DEG)
        return Ellipse(main.latitude, main.longitude, 0.0, radius, radius)

    @cached_property
    def aftershocks(self) -> Events:
        """All that followed inside the circle."""
        events = self.catalog.events
        every = catalog_events(self.catalog, self.mainshock, 0.1)
        inside = self.circle.contains(events["latitude"], events["longitude"])
        return every[inside & (every.days > 0) & ~(events["depth_km"].to_numpy() > self.deepest_km)]

    def between(self, start_days: float, end_days: float) -> Events:
        """The aftershocks in (start, end]."""
        return self.aftershocks[(self.aftershocks.days > start_days) & (self.aftershocks.days <= end_days)]

    def stands_at(self, end_days: float) -> bool:
        """Whether it is still the largest event in its circle."""
        return not (self.between(0.0, end_days).magnitudes > self.mainshock.magnitude + TOLERANCE).any()


def mainshock_rows(catalog: Catalog, criteria: MainshockCriteria, days_after: float) -> Iterator[int]:
    """The mainshocks in order of time. One that the catalogue does not outlast by `days_after` is left out."""
    events = catalog.events
    days = ((events["time"] - catalog.start) / DAY).to_numpy()
    magnitudes, years = bin_magnitudes(events["magnitude"], 0.1), events["time"].dt.year.to_numpy()
    latitude, longitude = events["latitude"].to_numpy(), events["longitude"].to_numpy()
    large = magnitudes >= criteria.min_magnitude - TOLERANCE
    taken = large & ~(events["depth_km"].to_numpy() > criteria.max_depth_km)
    taken &= (years >= (criteria.first_year or years.min(initial=0))) & (
        years <= (criteria.last_year or np.inf)
    )
    taken &= days + days_after <= (catalog.end - catalog.start) / DAY
    for row in np.flatnonzero(taken):
        first = np.searchsorted(days, days[row] - criteria.shadow_days)
        rivals = first + np.flatnonzero(magnitudes[first:row] >= magnitudes[row] - TOLERANCE)
        apart = distances_km(latitude[row], longitude[row], latitude[rivals], longitude[rivals])
        if (apart > criteria.shadow_radii * aftershock_radius_km(magnitudes[row]) + criteria.shadow_km).all():
            yield int(row)


def cases_of(catalog: Catalog, rows: list[int], criteria: MainshockCriteria, days_after: float) -> list[Case]:
    """Some shocks in order of time, which share the events of their neighbourhoods until `days_after` the last."""
    events, shocks = catalog.events, [mainshock_at(catalog, row) for row in rows]
    last = events["time"].searchsorted(shocks[-1].instant(days_after), side="right")
    latitude, longitude = events["latitude"].to_numpy()[:last], events["longitude"].to_numpy()[:last]
    near = np.zeros(last, bool)
    for shock in shocks:
        near_km = neighbourhood_km(shock.magnitude)
        band = np.flatnonzero(np.abs(latitude - shock.latitude) * KM_PER_DEGREE <= near_km)
        near[band] |= (
            distances_km(shock.latitude, shock.longitude, latitude[band], longitude[band]) <= near_km
        )
    nearby = events.iloc[np.flatnonzero(near)].reset_index(drop=True)
    own = replace(catalog, events=nearby, left_out=catalog.left_out.iloc[:0], mechanisms={})
    indexes = [int(near[:row].sum()) for row in rows]
    for index in indexes:
        # A bare time would name the largest event within a minute, which may be another.
        own.events.loc[index, "id"] = mainshock_at(own, index).reference
    return [
        Case(own, mainshock_at(own, index), criteria.max_depth_km + _DEPTH_MARGIN_KM) for index in indexes
    ]


def find_cases(catalog: Catalog, criteria: MainshockCriteria, days_after: float) -> Iterator[Case]:
    """Every mainshock, with its neighbourhood's events until `days_after` it."""
    for row in mainshock_rows(catalog, criteria, days_after):
        yield from cases_of(catalog, [row], criteria, days_after)
