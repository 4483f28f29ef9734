"""Which places are listed: the towns most exposed to shaking, and the sites that a user adds."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seiscore.catalog.sites import ListedSite
from seiscore.errors import SettingsError
from seiscore.forecast.place.plane import mainshock_depth_km
from seiscore.geography.box import unwrapped
from seiscore.geography.towns import all_towns, find_town, spaced
from seiscore.kinds import Site
from seiscore.neighbourhood import aftershock_radius_km
from seiscore.sequence.ellipse import KM_PER_DEGREE, distances_km
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings
from seiscore.shaking.earthquake import Earthquake

MOST_TOWNS = 20
# A town this near to one that ranks higher is taken to be a part of it; more so in a great earthquake.
_SUBURB_KM, _SUBURB_SHARE = (6.0, 15.0), 1 / 15
_SMALLEST_TOWN, _NAMING_KM = 500, 100.0
_NUMBER = r"\s*([-+−]?\d+(?:\.\d*)?)°?\s*"


@dataclass(frozen=True)
class Exposure:
    """How hard one place may be shaken. `added` is true of a user's site, and false of a town.

    `chances` are those of each of the scale's levels or more, by key, and `amplification` is what the place was taken
    to add to every intensity. Of one earthquake, `intensity` is the median. Of a forecast it has a 10% chance, and
    `as_mainshock` is the chance of shaking as strong as `mainshock_intensity`, where that was strong enough to name.
    """

    name: str
    latitude: float
    longitude: float
    population: int | None
    added: bool
    chances: dict[str, float]
    intensity: float
    amplification: float
    mainshock_intensity: float | None = None
    as_mainshock: float | None = None


def added_sites(settings: Settings) -> list[ListedSite]:
    """The sites that were given one by one, and then those of the list."""
    return [
        *(ListedSite(*site) for site in settings.sites),
        *(settings.site_list.sites if settings.site_list else ()),
    ]


def columns_of(sites: list[ListedSite]) -> np.ndarray:
    """Three rows: the latitudes, the longitudes, and the amplifications or NaN."""
    return np.array([site[1:4] for site in sites], float).reshape(-1, 3).T.copy()


def _standing(chance: np.ndarray | float, population: np.ndarray | int) -> np.ndarray:
    """By people alone, a far city at long odds would push out the town that lies on the fault."""
    return chance * np.maximum(population, _SMALLEST_TOWN) ** 0.25


def exposed_towns(
    known: pd.DataFrame,
    chances: np.ndarray,
    earthquake: Earthquake,
    exposures: Callable[[list[ListedSite]], list[Exposure]],
    key: str,
) -> list[Exposure]:
    """The foremost of some towns, by the chance of the level `key` times the fourth root of the population.

    `chances` are rough ones, by which the towns are chosen. The town nearest the epicentre is always among them, and
    the likeliest to be shaken is third at worst.
    """
    if known.empty:
        return []
    order = np.argsort(-_standing(chances, known["population"].to_numpy()), kind="stable")
    latitude, longitude = (known[name].to_numpy()[order] for name in ("latitude", "longitude"))
    apart = np.clip(_SUBURB_SHARE * aftershock_radius_km(earthquake.magnitude), *_SUBURB_KM) / KM_PER_DEGREE
    ranked = spaced(
        longitude * math.cos(math.radians(earthquake.latitude)) / apart, latitude / apart, MOST_TOWNS
    )
    nearest = distances_km(earthquake.latitude, earthquake.longitude, latitude, longitude).argmin()
    rows = order[list(dict.fromkeys([int(chances[order].argmax()), int(nearest), *ranked]))[:MOST_TOWNS]]
    chosen = known[["name", "latitude", "longitude", "population"]].iloc[rows].itertuples(index=False)
    found = exposures([ListedSite(*_site(*town[:3]), None, int(town[3])) for town in chosen])
    found.sort(key=lambda own: -float(_standing(own.chances[key], own.population or 0)))
    if (likeliest := int(np.argmax([own.chances[key] for own in found]))) > 2:
        found.insert(2, found.pop(likeliest))
    return found


def with_towns(added: list[Exposure], towns: list[Exposure]) -> list[Exposure]:
    """A user's sites, and then the towns that are not among them."""
    listed = {(site.latitude, site.longitude) for site in added}
    return added + [town for town in towns if (town.latitude, town.longitude) not in listed]


def foremost(places: list[Exposure], key: str, most: int) -> tuple[list[Exposure], int]:
    """The places that a short list has room for, and how many of a user's sites it leaves out.

    The sites with the highest chances of the level `key` come first, and leave towns a quarter of the room.
    """
    added, towns = ([own for own in places if own.added == kind] for kind in (True, False))
    kept = sorted(added, key=lambda own: -own.chances[key])[: most - min(len(towns), most // 4)]
    return (kept + towns)[:most], len(added) - len(kept)


def _site(name: str, latitude: float, longitude: float) -> Site:
    return Site(name, float(latitude), round(float(unwrapped(longitude, 0)), 5))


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
    if (town := find_town(text, mainshock.latitude, mainshock.longitude)) is None:
        raise SettingsError(
            f"No town is listed as “{text.strip()[:60]}”: click the map, or type a name, latitude, longitude."
        )
    return _site(*town[["name", "latitude", "longitude"]])


def typed_earthquake(text: str, sequence: Sequence) -> tuple[float, ...]:
    """The magnitude, latitude, longitude and depth in "M", "M, LAT, LON" or all four. The rest are the mainshock's."""
    words = re.split(r"\s*,\s*|\s+", re.sub(r"^[Mm]\s*", "", text.strip()))
    if len(words) not in (1, 3, 4) or not all(re.fullmatch(_NUMBER, word) for word in words):
        raise SettingsError(
            "Type a magnitude such as 6.5, or a magnitude, latitude, longitude and depth in km."
        )
    given, main = [float(word.replace("−", "-").rstrip("°")) for word in words], sequence.mainshock
    return (
        *given,
        *(main.magnitude, main.latitude, main.longitude, mainshock_depth_km(sequence))[len(given) :],
    )
