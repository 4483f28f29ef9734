"""One earthquake's shaking on a scale: at sites, in the towns most exposed, and all round it."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from seiscore.catalog.sites import ListedSite
from seiscore.geography.box import Box
from seiscore.geography.towns import towns_in
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.shaking.earthquake import Earthquake, chances_of
from seiscore.shaking.felt import Residuals
from seiscore.shaking.hazard import intensity_of, site_terms
from seiscore.shaking.model import IntensityModel
from seiscore.shaking.scales import Scale
from seiscore.shaking.sites import Exposure, columns_of, exposed_towns
from seiscore.shaking.term_fields import Terms

_DISTANCES_KM, _LEAST_REACH_KM = np.geomspace(3, 1_500, 60), 25.0
_NODES, _CROWDING = 141, 2.0


@dataclass(frozen=True, eq=False)
class SingleShaking:
    """The shaking of an earthquake. The `residuals` are of its own felt reports."""

    earthquake: Earthquake
    scale: Scale
    model: IntensityModel
    residuals: Residuals | None = None

    def _at(
        self, latitudes: np.ndarray, longitudes: np.ndarray, amplifications: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The medians at some places, their variances, and what the ground adds."""
        ground, learnt = site_terms(self.model, self.residuals, latitudes, longitudes, amplifications)
        terms = Terms(*np.add(ground, learnt.mainshock))
        return *intensity_of(self.earthquake, self.model, terms, latitudes, longitudes), ground.means

    def exposures(self, sites: list[ListedSite], added: bool = True) -> list[Exposure]:
        """The median intensity and the chances at some sites."""
        medians, variances, ground = self._at(*columns_of(sites))
        keys, chances = (
            [level.key for level in self.scale.levels],
            chances_of(medians, variances, self.scale.bounds),
        )
        each = zip(sites, chances.tolist(), self.scale.held(medians).tolist(), ground.tolist(), strict=True)
        return [
            Exposure(
                *site[:3], site.population, added, dict(zip(keys, own, strict=True)), median, amplification
            )
            for site, own, median, amplification in each
        ]

    def reach_km(self, intensity: float) -> float:
        """How far from the epicentre the median can reach an intensity."""
        quake = self.earthquake
        medians = self.model.median(quake.magnitude, _DISTANCES_KM, quake.depth_km, quake.stable)
        beyond_km = _DISTANCES_KM[min((medians >= intensity).sum(), len(medians) - 1)]
        return max(float(beyond_km + 2 * np.median(quake.ruptures.half_lengths_km)), _LEAST_REACH_KM)

    def box(self, intensity: float) -> Box:
        """The box round that reach."""
        quake, height = self.earthquake, self.reach_km(intensity) / KM_PER_DEGREE
        width = min(height / np.cos(np.radians(quake.latitude)), 180)
        south, north = np.clip([quake.latitude - height, quake.latitude + height], -90, 90)
        return Box(quake.longitude - width, south, quake.longitude + width, north)

    @cached_property
    def towns(self) -> list[Exposure]:
        """The towns most exposed."""
        known, level = towns_in(self.box(self.scale.levels[0].bound)), self.scale.damaging
        medians, variances, _ = self._at(*known[["latitude", "longitude"]].to_numpy().T)
        felt, chances = (
            medians >= self.scale.levels[0].bound - 1,
            chances_of(medians, variances, np.array([level.bound])),
        )
        return exposed_towns(
            known[felt], chances[felt, 0], self.earthquake, partial(self.exposures, added=False), level.key
        )

    @cached_property
    def surface(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Latitudes and longitudes that crowd towards the epicentre, and the median intensity there."""
        box = self.box(self.scale.levels[1].bound - 0.5)
        along = (1 + np.sinh(np.linspace(-_CROWDING, _CROWDING, _NODES)) / np.sinh(_CROWDING)) / 2
        latitudes, longitudes = (
            box.south + (box.north - box.south) * along,
            box.west + (box.east - box.west) * along,
        )
        medians = self._at(latitudes.repeat(_NODES), np.tile(longitudes, _NODES))[0]
        return latitudes, longitudes, self.scale.held(medians).reshape(_NODES, _NODES)
