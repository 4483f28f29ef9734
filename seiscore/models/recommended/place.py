"""How productive a mainshock is likely to be, from where it is. Offsets are natural logarithms of a factor."""

import math
from dataclasses import dataclass

import numpy as np

from seiscore.fitted import constants, value_at, world_map
from seiscore.geography.tectonics import regime_at
from seiscore.regimes import REGIMES
from seiscore.sequence.magnitudes import LN10
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.presets import preset_for
from seiscore.sequence.sequence import Sequence

DEPTHS_KM = (25.0, 35.0, 50.0, 70.0, 150.0, 450.0)
# The map is kept in whole numbers of this unit.
MAP_UNIT = 0.05


@dataclass(frozen=True)
class Place:
    """The offsets for the place and the depth. `mapped_to` is the last year behind the first; None for a regime's."""

    offset: float
    depth_offset: float
    mapped_to: int | None


def shallowness(depth_km: float) -> float:
    """How much the map, which is of shallow earthquakes, says of one at this depth: 1 to 70 km, and 0 from 150."""
    return 1.0 if math.isnan(depth_km) else float(np.interp(depth_km, (70, 150), (1, 0)))


def depth_offset(depth_km: float) -> float:
    """Against a shallow mainshock, which one of unknown depth is taken to be."""
    return (
        0.0 if math.isnan(depth_km) else float(np.interp(depth_km, DEPTHS_KM, constants()["place"]["depth"]))
    )


def map_year(years: list[int], year: int) -> int:
    """The latest map that ends before a mainshock's year, so that none knows its sequence; or else the first."""
    return max((own for own in years if own < year), default=min(years))


def own_regime(mainshock: Mainshock) -> str:
    """The regime that a sequence has unless another is chosen."""
    preset = preset_for(mainshock)
    return preset.regime if preset else regime_at(mainshock.latitude, mainshock.longitude)


def place_of(sequence: Sequence) -> Place:
    """From the map of past sequences; or from the USGS's value for a regime that is not this place's own.

    The parts of a subduction zone lie side by side and differ little, so a choice among them only adjusts the map.
    """
    main, fitted = sequence.mainshock, constants()["place"]
    chosen, own = sequence.regime, own_regime(main)
    if chosen != own and not chosen[:3] == own[:3] == "SZ-":
        return Place(
            LN10 * (REGIMES[chosen].etas_a - fitted["mean_etas_a"]), depth_offset(main.depth_km), None
        )
    year = map_year(fitted["years"], main.time.year)
    mapped = MAP_UNIT * float(value_at(world_map(f"productivity_{year}"), main.latitude, main.longitude))
    offset = mapped * shallowness(main.depth_km) + LN10 * (REGIMES[chosen].etas_a - REGIMES[own].etas_a)
    return Place(offset, depth_offset(main.depth_km), year)
