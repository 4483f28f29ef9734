"""A forecast on the map: where its aftershocks are expected, and how hard each place may shake."""

from dataclasses import astuple, dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from seiscore.catalog.sites import ListedSite
from seiscore.cautions import Caution, Kind, gravest_first
from seiscore.forecast.place.grid import Grid, box_round, round_step
from seiscore.forecast.place.where import Where, where_of
from seiscore.forecast.predictive import Forecast
from seiscore.geography.box import Box, unwrapped
from seiscore.geography.towns import towns_in
from seiscore.parallel import Progress, part, silent
from seiscore.settings import Settings
from seiscore.shaking.curves import chances_from, log_rates, tenth_intensity
from seiscore.shaking.earthquake import imagined
from seiscore.shaking.field import NEGLIGIBLE, Field, box_holding, field_of
from seiscore.shaking.hazard import Hazard, hazard_of
from seiscore.shaking.limits import model_cautions, rupture_cautions, single_cautions
from seiscore.shaking.model import shipped_models
from seiscore.shaking.scales import Scale, scale_at
from seiscore.shaking.single import SingleShaking
from seiscore.shaking.sites import Exposure, added_sites, columns_of, exposed_towns, with_towns
from seiscore.shaking.term_fields import Terms

_MOST_CELLS, _LEAST_MARGIN_KM = 1_000_000, 20.0


@dataclass(frozen=True, eq=False)
class ForecastMap:
    """Where a forecast's aftershocks are expected. It is worked out when it is first asked for."""

    forecast: Forecast

    @property
    def where(self) -> Where:
        return where_of(self.forecast)

    @cached_property
    def zone_cells(self) -> tuple[Grid, np.ndarray]:
        """The cells that are scored, and the mean count at or above m0 in each."""
        return self.where.grid, self.forecast.count.mean * self.where.shares


class Surfaces(NamedTuple):
    """Shaking on a grid: the `chances` of the reported levels by key, and the `intensity` that has a 10% chance."""

    latitudes: np.ndarray
    longitudes: np.ndarray
    chances: dict[str, np.ndarray]
    intensity: np.ndarray


@dataclass(frozen=True, eq=False)
class ShakingMap(ForecastMap):
    """A forecast's map with its shaking, by the `SHAKING_SETTINGS` of `settings`."""

    settings: Settings
    scale: Scale
    hazard: Hazard
    field: Field

    def _levels(self, curves: np.ndarray, terms: Terms) -> tuple[np.ndarray, np.ndarray]:
        """Places by the scale's levels, the chance of each; and the intensity that has a 10% chance."""
        chances = self.hazard.chances(curves, terms, self.scale.bounds)
        return chances, self.scale.held(tenth_intensity(chances, self.scale.bounds))

    @cached_property
    def _at_nodes(self) -> np.ndarray:
        """At the field's nodes, on average ground: the log rate of each reported level, and then the intensity."""
        curves = self.field.curves.reshape(-1, self.field.curves.shape[-1])
        chances, intensity = self._levels(curves, Terms(*np.zeros((2, len(curves)))))
        values = np.column_stack([log_rates(chances[:, self.scale.reported_columns]), intensity])
        return values.reshape(*self.field.curves.shape[:2], -1)

    def surfaces_on(self, latitudes: np.ndarray, longitudes: np.ndarray) -> Surfaces:
        """The shaking on any grid. Where something is known of the ground, each cell is worked out by itself."""
        values = self.field.between(self._at_nodes, latitudes, longitudes)
        values[..., :-1] = chances_from(values[..., :-1])
        terms = self.hazard.aftershock_terms(
            latitudes.repeat(len(longitudes)), np.tile(longitudes, len(latitudes))
        )
        if (known := np.any(terms, axis=0)).any():
            cells = known.reshape(values.shape[:2])
            curves = self.field.between(self.field.curves, latitudes, longitudes)[cells]
            chances, intensity = self._levels(curves, Terms(*(own[known] for own in terms)))
            values[cells] = np.column_stack([chances[:, self.scale.reported_columns], intensity])
        layers = {key: values[..., at] for at, key in enumerate(self.scale.reported_keys)}
        return Surfaces(latitudes, longitudes, layers, values[..., -1])

    @cached_property
    def surfaces(self) -> Surfaces:
        """The shaking as it is drawn, on a grid that thins out with distance."""
        return self.surfaces_on(*self.field.finer(5))

    @cached_property
    def gridded(self) -> Surfaces:
        """The shaking in the cells of the `grid`."""
        return self.surfaces_on(self.grid.latitudes, self.grid.longitudes)

    def reach(self, least: float = NEGLIGIBLE) -> Box | None:
        """The box beyond which the chance of damaging shaking is under the `least`, unless it is so everywhere."""
        latitudes, longitudes, chances, _ = self.surfaces
        return box_holding(latitudes, longitudes, chances[self.scale.damaging_key] >= least)

    @cached_property
    def grid(self) -> Grid:
        """Even cells over the zone, and as far round it as damaging shaking reaches."""
        near = box_round(self.where.plane.zone, _LEAST_MARGIN_KM)
        far = self.reach() or near
        shift = np.array([360, 0, 360, 0]) * round((near.west + near.east - far.west - far.east) / 720)
        edges = np.array([astuple(near), astuple(far) + shift])
        (west, south), (east, north) = edges[:, :2].min(axis=0).tolist(), edges[:, 2:].max(axis=0).tolist()
        turn = round(float(unwrapped(west, 0)) - west)
        box = Box(west + turn, south, east + turn, north)
        return Grid.over(box, max(self.where.grid.step_deg, round_step(box, _MOST_CELLS)))

    @cached_property
    def expected(self) -> np.ndarray:
        """The mean counts on the `grid`, whose cells are the zone's unless the shaking reaches unusually far."""
        (cells, counts), whole = (
            self.zone_cells,
            np.zeros((len(self.grid.latitudes), len(self.grid.longitudes))),
        )
        if self.grid.step_deg != cells.step_deg:
            cells = Grid.over(box_round(self.where.plane.zone), self.grid.step_deg)
            counts = counts.sum() * self.where.shares_on(cells)
        whole[np.ix_(*self.grid.cells(cells.latitudes, cells.longitudes))] = counts
        return whole

    def exposures(self, sites: list[ListedSite], added: bool = True) -> list[Exposure]:
        """The shaking at some sites, each worked out where it stands and so by no grid."""
        latitudes, longitudes, amplifications = columns_of(sites)
        curves, terms = (
            self.hazard.summation.curves(latitudes, longitudes),
            self.hazard.terms(latitudes, longitudes, amplifications),
        )
        chances, tenths = self._levels(curves, terms.aftershocks)
        before, again = self.hazard.against_mainshock(curves, terms, latitudes, longitudes)
        again = np.where(before >= self.scale.levels[0].bound, again, None)  # type: ignore[call-overload]
        keys, figures = (
            [level.key for level in self.scale.levels],
            (tenths, terms.aftershocks.means, self.scale.held(before), again),
        )
        return [
            Exposure(
                site.name,
                site.latitude,
                site.longitude,
                site.population,
                added,
                dict(zip(keys, own, strict=True)),
                *more,
            )
            for site, own, *more in zip(
                sites, chances.tolist(), *(each.tolist() for each in figures), strict=True
            )
        ]

    @cached_property
    def towns(self) -> list[Exposure]:
        """The towns most exposed."""
        field, known, level = self.field, towns_in(self.field.box), self.scale.damaging
        between = partial(RegularGridInterpolator, (field.latitudes, field.longitudes), bounds_error=False)
        known = known[
            between(self._at_nodes[..., 0])(known[["latitude", "longitude"]].to_numpy()) >= np.log(NEGLIGIBLE)
        ]
        places = known[["latitude", "longitude"]].to_numpy()
        chances = self.hazard.chances(
            between(field.curves)(places), self.hazard.aftershock_terms(*places.T), np.array([level.bound])
        )
        return exposed_towns(
            known, chances[:, 0], self.hazard.mainshock, partial(self.exposures, added=False), level.key
        )

    @cached_property
    def places(self) -> list[Exposure]:
        """The user's sites in their order, and then the towns."""
        return with_towns(self.exposures(added_sites(self.settings)), self.towns)

    @cached_property
    def single(self) -> SingleShaking:
        """The shaking of the imagined earthquake, or else of the mainshock."""
        if self.settings.imagined:
            return SingleShaking(imagined(*self.settings.imagined), self.scale, self.hazard.model)
        return SingleShaking(self.hazard.mainshock, self.scale, self.hazard.model, self.hazard.residuals)

    @cached_property
    def single_places(self) -> list[Exposure]:
        """That earthquake's shaking at the user's sites and in its own most exposed towns."""
        return with_towns(self.single.exposures(added_sites(self.settings)), self.single.towns)

    @cached_property
    def own_cautions(self) -> tuple[Caution, ...]:
        """The cautions on the shaking, which the forecast does not have already."""
        hazard = self.hazard
        mainshock = SingleShaking(hazard.mainshock, self.scale, hazard.model, hazard.residuals)
        cautions = single_cautions(mainshock, self.settings, hazard.summation.aftershocks.typical)
        return (*rupture_cautions(self.forecast.sequence), *cautions)

    @cached_property
    def single_cautions(self) -> tuple[Caution, ...]:
        """The cautions on the shaking of one earthquake: on the inputs, and on the model for that earthquake."""
        on_inputs = (own for own in self.own_cautions if own.kind != Kind.SHAKING)
        return (*on_inputs, *model_cautions(self.single))

    @property
    def cautions(self) -> tuple[Caution, ...]:
        return gravest_first(self.forecast.cautions + self.own_cautions)


def map_forecast(
    forecast: Forecast, progress: Progress = silent, settings: Settings | None = None
) -> ShakingMap:
    """Give a forecast its places and its shaking. Its counts and chances stay as they are.

    The `SHAKING_SETTINGS` are taken from `settings`, or else from the forecast's own.
    """
    main, settings = forecast.sequence.mainshock, settings or forecast.sequence.settings
    scale = scale_at(main.latitude, main.longitude, settings.scale)
    hazard = hazard_of(forecast, shipped_models()[scale.model], settings.felt, part(progress, 0.1, 0.5))
    field = field_of(forecast, hazard.summation, scale.reported[0].bound, part(progress, 0.5, 1.0))
    return ShakingMap(forecast, settings, scale, hazard, field)
