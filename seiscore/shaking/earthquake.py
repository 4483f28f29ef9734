"""The shaking of one earthquake: the mainshock, or an imagined one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from seiscore.forecast.place.plane import mainshock_depth_km
from seiscore.forecast.place.sources import Evidence
from seiscore.geography.tectonics import regime_at
from seiscore.sequence.ellipse import positions_km
from seiscore.sequence.sequence import Sequence
from seiscore.shaking.model import CRUSTAL_KM, SLAB_KM, IntensityModel
from seiscore.shaking.ruptures import Ruptures, possible_ruptures, ruptures_at
from seiscore.shaking.term_fields import NO_FIELD, Terms

_LINES, _AT_ONCE = 32, 20_000
# The mean squared cosine of the strikes about their axis is 0.5 if they run any way, and this if they are 30° off it.
_ALIGNED = 0.75


def source_terms(
    model: IntensityModel, latitudes: np.ndarray, longitudes: np.ndarray, depths_km: np.ndarray
) -> Terms:
    """How much harder than usual the earthquakes at some hypocentres shake, where past ones tell."""
    crustal, deep = (
        model.fields.get(name, NO_FIELD).at(latitudes, longitudes) for name in ("crustal", "deep")
    )
    return Terms(*np.where(depths_km <= CRUSTAL_KM, crustal, deep))


def ground_terms(model: IntensityModel, latitudes: np.ndarray, longitudes: np.ndarray) -> Terms:
    """How much harder than average ground some places shake, where past readings tell."""
    return model.fields.get("ground", NO_FIELD).at(latitudes, longitudes)


@dataclass(frozen=True, eq=False)
class Earthquake:
    """One earthquake, with equally likely ruptures."""

    magnitude: float
    latitude: float
    longitude: float
    depth_km: float
    regime: str
    ruptures: Ruptures

    @property
    def stable(self) -> bool:
        """Whether it is in stable crust, where shaking carries further."""
        return self.regime.startswith("SCR") and self.depth_km <= SLAB_KM

    @property
    def strike_known(self) -> bool:
        """Whether its possible ruptures run about the same way."""
        along = self.ruptures.along
        return bool(np.linalg.eigvalsh(along.T @ along / len(along))[-1] >= _ALIGNED)

    def source_term(self, model: IntensityModel) -> Terms:
        """What the model's fields say of earthquakes at its hypocentre."""
        return source_terms(model, *np.array([[self.latitude], [self.longitude], [self.depth_km]]))

    def medians(self, model: IntensityModel, latitudes: np.ndarray, longitudes: np.ndarray) -> Terms:
        """The median intensity on average ground at some places, and its variance over the possible ruptures."""
        found, sites = np.zeros((2, len(latitudes))), positions_km(latitudes, longitudes)
        distances = np.geomspace(1, 13_000, 200)
        curve = model.median(self.magnitude, distances, self.depth_km, self.stable)
        for first in range(0, len(sites), _AT_ONCE):
            own = slice(first, first + _AT_ONCE)
            each = np.interp(self.ruptures.distances_km(sites[own]), distances, curve)
            found[:, own] = each.mean(axis=0), each.var(axis=0)
        return Terms(found[0] + self.source_term(model).means, found[1])


def imagined(
    magnitude: float, latitude: float, longitude: float, depth_km: float, regime: str | None = None
) -> Earthquake:
    """An earthquake whose rupture could run any way."""
    regime, depth_km = regime or regime_at(latitude, longitude), max(depth_km, 0.0)
    ruptures = possible_ruptures(latitude, longitude, depth_km, magnitude, regime)
    return Earthquake(magnitude, latitude, longitude, depth_km, regime, ruptures)


def mainshock_of(sequence: Sequence, evidence: Evidence) -> Earthquake:
    """A sequence's mainshock, on the ruptures that its aftershocks allow."""
    main, lines, depth_km = sequence.mainshock, evidence.lines, mainshock_depth_km(sequence)
    taken = slice(None, None, max(len(lines.centres) // _LINES, 1))
    ruptures = ruptures_at(
        *evidence.plane.degrees(lines.centres[taken]),
        depth_km,
        main.magnitude,
        np.angle(lines.directions[taken]) + math.radians(sequence.zone.azimuth_deg),
        sequence.regime,
        lengths_km=lines.lengths_km[taken],
    )
    return Earthquake(main.magnitude, main.latitude, main.longitude, depth_km, sequence.regime, ruptures)


def chances_of(medians: np.ndarray, variances: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Places by bounds: the chance that a normally scattered intensity reaches each."""
    return ndtr((medians[:, None] - bounds) / np.sqrt(variances)[:, None])
