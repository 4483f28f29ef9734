"""How far an earthquake's influence reaches, and so which events have a say in what is proposed."""

import numpy as np
from numpy.typing import ArrayLike

# An earthquake's aftershocks can outnumber a smaller one's own for this long.
SHADOW_DAYS = 90.0
# An event within so many times a zone's axes is near enough to belong to its sequence.
NEAR_ZONE = 2.0


def rupture_length_km(magnitude: float) -> float:
    """Wells and Coppersmith's (1994) 10^(0.69 M - 3.22) km, held to 10 to 2,000 km as the USGS does."""
    return min(max(10 ** (0.69 * magnitude - 3.22), 10.0), 2_000.0)


def aftershock_radius_km(magnitude: float) -> float:
    """How far from its epicentre aftershocks are looked for: 1.5 rupture lengths, and 20 km for location errors."""
    return 1.5 * rupture_length_km(magnitude) + 20


def thrust_length_km(magnitudes: ArrayLike) -> np.ndarray:
    """The length of a thrust's rupture in a subduction zone, by Blaser et al. (2010)."""
    return 10 ** (0.57 * np.asarray(magnitudes) - 2.37)


def first_zone_radius_km(magnitude: float) -> float:
    """The aftershock radius; but above M8.2, where nearly all are subduction thrusts, by the length of those."""
    thrust_km = 1.5 * float(thrust_length_km(magnitude)) + 20
    return min(aftershock_radius_km(magnitude), max(thrust_km, aftershock_radius_km(8.2)))


def neighbourhood_km(magnitude: float) -> float:
    """Events this near a mainshock tell what its catalogue records. No proposed zone goes by any others."""
    return 3 * rupture_length_km(magnitude) + 200


def large_aftershock_from(magnitude: float) -> float:
    """The size of aftershock that puts a briefing out of date: M7, or within 1.5 of the mainshock if that is less.

    One under M5 does no damage, and counts only within 0.5.
    """
    return round(min(max(magnitude - 1.5, min(5.0, magnitude - 0.5)), 7.0), 6)
