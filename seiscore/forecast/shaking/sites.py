"""The towns most exposed to shaking, and the sites that a user adds."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import RegularGridInterpolator

from seiscore.errors import SettingsError
from seiscore.forecast.shaking.field import NEGLIGIBLE, Field, tenth_intensity
from seiscore.forecast.shaking.futures import Futures
from seiscore.forecast.shaking.intensity import LEVELS, REPORTED_LEVELS
from seiscore.geography.box import unwrapped
from seiscore.geography.towns import all_towns, find_town, spaced, towns_in
from seiscore.kinds import Site
from seiscore.neighbourhood import aftershock_radius_km
from seiscore.sequence.ellipse import KM_PER_DEGREE, distances_km
from seiscore.sequence.mainshock import Mainshock

MOST_TOWNS = 20
# A town this near to one that ranks higher is taken to be a part of it; more so in a great earthquake.
_SUBURB_KM, _SUBURB_SHARE = (6.0, 15.0), 1 / 15
_SMALLEST_TOWN, _NAMING_KM = 500, 100.0
_NUMBER = r"\s*([-+−]?\d+(?:\.\d*)?)°?\s*"


@dataclass(frozen=True)
class Exposure:
    """How hard one place may be shaken. A site that the user added has no population."""

    name: str
    latitude: float
    longitude: float
    population: int | None
    chance: dict[int, float]
    intensity: float
    """The one that has a 10% chance."""


def exposures(
    futures: Futures, sites: Iterable[Site], populations: list[Any] | None = None
) -> list[Exposure]:
    """Each is worked out where it stands."""
    if not (sites := list(sites)):
        return []
    _, latitudes, longitudes = map(np.array, zip(*sites, strict=True))
    chances = futures.chances_at(latitudes, longitudes)
    return [
        Exposure(
            *site, people, {level: float(own[level - LEVELS[0]]) for level in REPORTED_LEVELS}, float(tenth)
        )
        for site, people, own, tenth in zip(
            sites, populations or [None] * len(sites), chances, tenth_intensity(chances), strict=True
        )
    ]


def _standing(chance: np.ndarray | float, population: np.ndarray | int) -> np.ndarray:
    """By people alone, a far city at long odds would push out the town that lies on the fault."""
    return chance * np.maximum(population, _SMALLEST_TOWN) ** 0.25


def exposed_towns(futures: Futures, field: Field, mainshock: Mainshock) -> list[Exposure]:
    """Ranked by the chance of strong shaking times the fourth root of the population.

    The town nearest the epicentre is always among them, and the likeliest to be shaken is third at worst.
    """
    known = towns_in(field.box)
    smooth = RegularGridInterpolator(
        (field.latitudes, field.longitudes), np.log(field.chances.clip(1e-12)), bounds_error=False
    )
    chances = np.exp(smooth(known[["latitude", "longitude"]].to_numpy()))
    known = known.assign(strong=chances[:, 6 - LEVELS[0]])[chances[:, 4 - LEVELS[0]] >= NEGLIGIBLE]
    if known.empty:
        return []
    known = known.iloc[
        np.argsort(-_standing(known["strong"].to_numpy(), known["population"].to_numpy()), kind="stable")
    ]
    latitude, longitude = known["latitude"].to_numpy(), known["longitude"].to_numpy()
    apart = np.clip(_SUBURB_SHARE * aftershock_radius_km(mainshock.magnitude), *_SUBURB_KM) / KM_PER_DEGREE
    ranked = spaced(
        longitude * math.cos(math.radians(mainshock.latitude)) / apart, latitude / apart, MOST_TOWNS
    )
    nearest = distances_km(mainshock.latitude, mainshock.longitude, latitude, longitude).argmin()
    sure = dict.fromkeys([int(known["strong"].to_numpy().argmax()), int(nearest)])
    chosen = known.iloc[list(sure | dict.fromkeys(ranked))[:MOST_TOWNS]]
    found = exposures(
        futures, map(_site, (row for _, row in chosen.iterrows())), chosen["population"].tolist()
    )
    found.sort(key=lambda own: -float(_standing(own.chance[6], own.population or 0)))
    if (likeliest := int(np.argmax([own.chance[6] for own in found]))) > 2:
        found.insert(2, found.pop(likeliest))
    return found


def _site(town: pd.Series) -> Site:
    return Site(town["name"], float(town["latitude"]), round(float(unwrapped(town["longitude"], 0)), 5))


def site_at(latitude: float, longitude: float) -> Site:
    """A clicked place, named after the nearest town or else by its coordinates."""
    known, longitude = all_towns(), float(unwrapped(longitude, 0))
    away = distances_km(latitude, longitude, known["latitude"].to_numpy(), known["longitude"].to_numpy())
    town, km = known.iloc[int(away.argmin())], float(away.min())
    east = float(unwrapped(longitude - town["longitude"], 0)) * math.cos(math.radians(latitude))
    side = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")[
        round(math.atan2(east, latitude - town["latitude"]) * 4 / math.pi) % 8
    ]
    figures = f"{abs(latitude):.2f}°{'NS'[latitude < 0]} {abs(longitude):.2f}°{'EW'[longitude < 0]}"
    name = (
        town["name"] if km < 1.5 else f"{km:.0f} km {side} of {town['name']}" if km < _NAMING_KM else figures
    )
    return Site(name[:80], round(latitude, 3), round(longitude, 3))


def typed_site(text: str, mainshock: Mainshock) -> Site:
    """A town by name, the nearest of several; or "LAT, LON", perhaps after a name."""
    if found := re.fullmatch(f"(?:(.*),)?{_NUMBER}[, ]{_NUMBER}", text):
        latitude, longitude = (float(own.replace("−", "-")) for own in found.groups()[1:])
        return Site((found[1] or "").strip() or f"{latitude:g}, {longitude:g}", latitude, longitude)
    if (town := find_town(text.partition(",")[0], mainshock.latitude, mainshock.longitude)) is None:
        raise SettingsError(
            f"No town is listed as “{text.strip()[:60]}”: click the map, or type a name, latitude, longitude."
        )
    return _site(town)
