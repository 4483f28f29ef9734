"""Earthquakes as rectangular ruptures, and the distance from a site to them.

A rupture is a level rectangle at the depth of its upper part. Positions are in km from the Earth's centre, on its
surface, so that nothing depends on a projection.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from seiscore.forecast.place.rupture import usual_length_km, usual_width_km
from seiscore.sequence.ellipse import RADIUS_KM, positions_km

# Assumed: the usual dips of a subduction thrust and of any other fault, how far a rupture rises above its
# hypocentre at most, and the depth above which it radiates little.
_THRUST_DIP, _OTHER_DIP = math.radians(20), math.radians(60)
_MOST_RISE_KM, _SHALLOWEST_KM = 10.0, 3.0
# So many ruptures stand for one whose strike is unknown: twelve strikes, and three places of the hypocentre.
_STRIKES, _PLACES = 12, 3


class Ruptures(NamedTuple):
    """Rectangles, one a row. `centres` are positions, and `along` and `across` unit vectors."""

    centres: np.ndarray
    along: np.ndarray
    across: np.ndarray
    half_lengths_km: np.ndarray
    half_widths_km: np.ndarray
    tops_km: np.ndarray

    def distances_km(self, sites: np.ndarray) -> np.ndarray:
        """Ruptures by sites: the shortest distance from each of some positions to each rupture."""
        along, across = (np.abs(own @ sites.T) for own in (self.along, self.across))
        squared = 2 * (RADIUS_KM**2 - self.centres @ sites.T) + self.tops_km[:, None] ** 2
        for offset, half in ((along, self.half_lengths_km), (across, self.half_widths_km)):
            inside = np.minimum(offset, half[:, None])
            squared -= inside * (2 * offset - inside)
        return np.sqrt(squared.clip(_SHALLOWEST_KM**2))


def top_km(magnitudes: ArrayLike, depths_km: ArrayLike, regime: str) -> np.ndarray:
    """The depth of the part of a rupture that shakes the ground above it most."""
    dip = _THRUST_DIP if regime.startswith("SZ") else _OTHER_DIP
    rise = np.minimum(usual_width_km(magnitudes, regime) * math.sin(dip) / 2, _MOST_RISE_KM)
    return np.maximum(depths_km - rise, _SHALLOWEST_KM)


def ruptures_at(
    latitudes: ArrayLike,
    longitudes: ArrayLike,
    depths_km: ArrayLike,
    magnitudes: ArrayLike,
    strikes_rad: np.ndarray,
    regime: str,
    shifts: ArrayLike = 0.0,
    lengths_km: np.ndarray | None = None,
) -> Ruptures:
    """Ruptures of the usual size for their magnitudes, each moved along its strike by a share of its length."""
    latitudes, longitudes, depths_km, magnitudes, strikes_rad, shifts = np.broadcast_arrays(
        latitudes, longitudes, depths_km, magnitudes, strikes_rad, shifts
    )
    up, turn = positions_km(latitudes, longitudes) / RADIUS_KM, np.radians(longitudes)
    east = np.column_stack([-np.sin(turn), np.cos(turn), np.zeros(len(up))])
    along = np.cross(up, east) * np.cos(strikes_rad)[:, None] + east * np.sin(strikes_rad)[:, None]
    lengths_km = usual_length_km(magnitudes, regime) if lengths_km is None else lengths_km
    arc, dip = (
        (shifts * lengths_km / RADIUS_KM)[:, None],
        _THRUST_DIP if regime.startswith("SZ") else _OTHER_DIP,
    )
    return Ruptures(
        centres=RADIUS_KM * (up * np.cos(arc) + along * np.sin(arc)),
        along=along * np.cos(arc) - up * np.sin(arc),
        across=np.cross(along, up),
        half_lengths_km=lengths_km / 2,
        half_widths_km=usual_width_km(magnitudes, regime) * math.cos(dip) / 2,
        tops_km=top_km(magnitudes, depths_km, regime),
    )


def possible_ruptures(
    latitude: float, longitude: float, depth_km: float, magnitude: float, regime: str
) -> Ruptures:
    """Equally likely ruptures of an earthquake of which only the hypocentre and the magnitude are known."""
    strikes = np.repeat(np.arange(_STRIKES) * math.pi / _STRIKES, _PLACES)
    shifts = np.tile((np.arange(_PLACES) + 0.5) / _PLACES - 0.5, _STRIKES)
    return ruptures_at(latitude, longitude, depth_km, magnitude, strikes, regime, shifts)
