"""A forecast on the map: where its aftershocks are expected, and how hard each place may shake."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from seiscore.cautions import Caution, gravest_first
from seiscore.forecast.place.grid import Grid, box_round, round_step
from seiscore.forecast.place.where import Where, where_of
from seiscore.forecast.predictive import Forecast
from seiscore.forecast.shaking.field import Field, field_of
from seiscore.forecast.shaking.futures import Futures, futures_of
from seiscore.forecast.shaking.intensity import REPORTED_LEVELS
from seiscore.forecast.shaking.limits import shaking_cautions
from seiscore.forecast.shaking.sites import Exposure, exposed_towns, exposures
from seiscore.geography.box import Box, unwrapped
from seiscore.kinds import Site
from seiscore.parallel import Progress, part, silent

_MOST_CELLS, _LEAST_MARGIN_KM = 1_000_000, 20.0


@dataclass(frozen=True, eq=False)
class ForecastMap:
    """Each part is worked out when it is first asked for. Layers have a row for each latitude of the `grid`."""

    forecast: Forecast
    where: Where
    futures: Futures
    field: Field

    @cached_property
    def box(self) -> Box:
        """The zone, and as far round it as strong shaking reaches."""
        near = box_round(self.where.plane.zone, _LEAST_MARGIN_KM)
        far = self.field.reach(6) or near
        shift = np.array([360, 0, 360, 0]) * round((near.west + near.east - far.west - far.east) / 720)
        edges = np.array([astuple(near), astuple(far) + shift])
        (west, south), (east, north) = edges[:, :2].min(axis=0).tolist(), edges[:, 2:].max(axis=0).tolist()
        turn = round(float(unwrapped(west, 0)) - west)
        return Box(west + turn, south, east + turn, north)

    @cached_property
    def grid(self) -> Grid:
        return Grid.over(self.box, max(self.where.grid.step_deg, round_step(self.box, _MOST_CELLS)))

    @cached_property
    def zone_cells(self) -> tuple[Grid, np.ndarray]:
        """The cells that are scored, and the mean count at or above m0 in each."""
        return self.where.grid, self.forecast.count.mean * self.where.shares

    @cached_property
    def expected(self) -> np.ndarray:
        """The same on the whole grid, whose cells are those unless the shaking reaches unusually far."""
        (cells, counts), whole = (
            self.zone_cells,
            np.zeros((len(self.grid.latitudes), len(self.grid.longitudes))),
        )
        if self.grid.step_deg != cells.step_deg:
            cells = Grid.over(box_round(self.where.plane.zone), self.grid.step_deg)
            counts = counts.sum() * self.where.shares_on(cells)
        whole[np.ix_(*self.grid.cells(cells.latitudes, cells.longitudes))] = counts
        return whole

    @cached_property
    def shaking(self) -> dict[int, np.ndarray]:
        """For MMI IV, VI and VIII, the chance of that or more."""
        return {
            level: self.field.chance(level, self.grid.latitudes, self.grid.longitudes)
            for level in REPORTED_LEVELS
        }

    @cached_property
    def intensity(self) -> np.ndarray:
        """The one that has a 10% chance."""
        return self.field.intensity(self.grid.latitudes, self.grid.longitudes)

    @cached_property
    def towns(self) -> list[Exposure]:
        return exposed_towns(self.futures, self.field, self.forecast.sequence.mainshock)

    def sites(self, added: Iterable[tuple[str, float, float]]) -> list[Exposure]:
        """Some sites, and then the towns that are not among them."""
        own = exposures(self.futures, (Site(*site) for site in added))
        listed = {(site.latitude, site.longitude) for site in own}
        return own + [town for town in self.towns if (town.latitude, town.longitude) not in listed]

    @cached_property
    def own_cautions(self) -> tuple[Caution, ...]:
        """Those that the forecast does not have already."""
        return shaking_cautions(self.forecast, self.futures)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return gravest_first(self.forecast.cautions + self.own_cautions)


def map_forecast(forecast: Forecast, progress: Progress = silent) -> ForecastMap:
    """Give a forecast its places and its shaking. Its counts and chances stay as they are."""
    where = where_of(forecast)
    futures = futures_of(forecast, where, part(progress, 0.1, 0.5))
    return ForecastMap(forecast, where, futures, field_of(forecast, futures, part(progress, 0.5, 1.0)))
