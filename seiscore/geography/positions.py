"""Doubts about the positions of sites. One with a wrong sign lies far from the shaking, and would look safe."""

from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
import shapely

from seiscore.geography.basemap import basemap
from seiscore.geography.box import Box, unwrapped
from seiscore.geography.towns import countries_at, country_at
from seiscore.sequence.ellipse import distances_km, positions_km
from seiscore.wording import one_line

_FAR_KM = 3000.0
_OFFSHORE_KM, _OFFSHORE_DEG = 50.0, 0.45
_AMONG_KM, _ALONE_KM, _LOCAL_KM = 25.0, 100.0, 300.0
# The share of a group of sites that stands for all of it.
_NEARLY_ALL = 0.8
_TILE_DEG = 10
_NAMED = 3
_SLIPS = (
    "The latitude may have the wrong sign",
    "The longitude may have the wrong sign",
    "Both coordinates may have the wrong sign",
    "Latitude and longitude may be swapped",
)
# Territories with a code of their own, which a national list may hold.
_TERRITORIES = {
    "US": "AS GU MP PR VI",
    "FR": "BL GF GP MF MQ NC PF PM RE WF YT",
    "NL": "AW BQ CW SX",
    "NO": "SJ",
}
_NATIONS = {code: nation for nation, codes in _TERRITORIES.items() for code in codes.split()}


def position_doubts(
    names: Sequence[str],
    latitudes: np.ndarray,
    longitudes: np.ndarray,
    latitude: float,
    longitude: float,
    reach_km: float,
) -> dict[str, np.ndarray]:
    """A sentence for each kind of doubtful position, with its sites' rows, given an epicentre and its shaking's reach.

    The kinds are a wrong sign, swapped coordinates, 0°, 0°, the open sea, and thousands of kilometres from the
    earthquake. A site is named in one sentence at most. Distance alone casts no doubt on a national list.
    """
    if not len(names):
        return {}
    y, x = np.asarray(latitudes, float), unwrapped(np.asarray(longitudes, float), 0)
    away = distances_km(latitude, longitude, y, x)
    nations, town_km = _nations_at(y, x)
    zero = (np.abs(y) < 0.01) & (np.abs(x) < 0.01)
    sea = _far_at_sea(y, x, (town_km > _OFFSHORE_KM) & ~zero)
    reached, ashore = (away <= reach_km) & ~sea & ~zero, ~sea & ~zero
    code = country_at(latitude, longitude)[0]
    home = [_NATIONS.get(code, code), *np.unique(nations[reached])]

    # Each site as it would lie without each slip, and the slip that brings it nearest.
    ys, xs = (
        np.array([-y, y, -y, np.where(np.abs(x) <= 90, x, y)]),
        np.array([x, -x, -x, np.where(np.abs(x) <= 90, y, x)]),
    )
    mended = distances_km(latitude, longitude, ys, xs)
    slip = mended.argmin(axis=0)
    meant_y, meant_x, meant_km = (own[slip, np.arange(len(y))] for own in (ys, xs, mended))
    nearer = ~reached & ~zero & (meant_km < away) & ((meant_km <= reach_km) | (meant_km < away / 2))

    # A nation's sites are far by right if it has nearer ones, but for a stray or two in a local list.
    local = np.mean(away <= min(reach_km, _LOCAL_KM)) >= _NEARLY_ALL
    spread = np.isin(nations, nations[ashore & (away <= _FAR_KM)])
    spread &= not local or np.sum(spread & (away > _FAR_KM)) > 2
    far = (away > max(_FAR_KM, reach_km)) & ~spread
    abroad = ~np.isin(nations, home) & _in_most_of_its_nation(nearer & (meant_km <= reach_km), nations)
    slipped = nearer & (sea | far | abroad)
    # A position that would still be beyond reach, or that is in a nearby country as it is, needs more to go on.
    weak = np.flatnonzero(slipped & ((meant_km > reach_km) | ~(sea | far)))
    meant_nations, meant_town_km = _nations_at(meant_y[weak], meant_x[weak])
    slipped[weak] = np.isin(meant_nations, home) & (meant_town_km <= _ALONE_KM)
    # In a local list with few other outliers, a slip shows even where it leads to a place in the same nation.
    if local and reached.any() and nearer.sum() >= _NEARLY_ALL * np.sum(~reached & ~zero & ~far):
        rest, others = np.flatnonzero(nearer & ~slipped), positions_km(y[reached], x[reached])
        among = _nearest_km(positions_km(meant_y[rest], meant_x[rest]), others) <= _AMONG_KM
        slipped[rest] = among & (_nearest_km(positions_km(y[rest], x[rest]), others) > _ALONE_KM)

    def meant(at: int) -> str:
        return f" ({_figures(y[at], x[at])}, probably meant as {_figures(meant_y[at], meant_x[at])})"

    kinds: list[tuple[str, np.ndarray, Callable[[int], str]]] = [
        *((told, slipped & (slip == own), meant) for own, told in enumerate(_SLIPS)),
        ("The position is 0, 0, which usually stands for a missing one", zero, lambda _: ""),
        ("The position is far out at sea", sea & ~slipped, lambda at: f" ({_figures(y[at], x[at])})"),
        (
            "The position is thousands of kilometres from the earthquake",
            far & ashore & ~slipped,
            lambda at: f" ({round(away[at], -2):,.0f} km)",
        ),
    ]
    return {
        f"{told}: {_listed(names, rows, detail)}.": rows
        for told, own, detail in kinds
        if len(rows := np.flatnonzero(own))
    }


def _nations_at(latitudes: np.ndarray, longitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `countries_at`, with an overseas territory counted to its nation."""
    codes, town_km = countries_at(latitudes, longitudes)
    distinct, index = np.unique(codes, return_inverse=True)
    return np.array([_NATIONS.get(code, code) for code in distinct], "U2")[index], town_km


def _in_most_of_its_nation(holds: np.ndarray, nations: np.ndarray) -> np.ndarray:
    """For each site, whether something holds of nearly all the sites in its nation."""
    index = np.unique(nations, return_inverse=True)[1]
    return (np.bincount(index, holds) >= _NEARLY_ALL * np.bincount(index))[index]


def _nearest_km(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The straight distance from each point on the sphere to the nearest of some others."""
    return np.array([np.linalg.norm(point - others[(others @ point).argmax()]) for point in points])


def _far_at_sea(latitudes: np.ndarray, longitudes: np.ndarray, remote: np.ndarray) -> np.ndarray:
    """Which of the `remote` sites have no land near them, not even a small island."""
    sea, rows = np.zeros(len(remote), bool), np.flatnonzero(remote)
    tiles = np.floor(latitudes[rows] / _TILE_DEG) * 1000 + np.floor(longitudes[rows] / _TILE_DEG) + 500
    for tile in np.unique(tiles):
        own, (row, column) = rows[tiles == tile], divmod(int(tile), 1000)
        land = _land(row * _TILE_DEG, (column - 500) * _TILE_DEG)
        own = own[~shapely.contains_xy(land, longitudes[own], latitudes[own])]
        sea[own] = ~shapely.dwithin(land, shapely.points(longitudes[own], latitudes[own]), _OFFSHORE_DEG)
    return sea


@lru_cache(maxsize=256)
def _land(south: int, west: int) -> shapely.Geometry:
    """The land of a tile and its margin, down to islands of a kilometre or two."""
    box = Box(west - 1, max(south - 1, -90), west + _TILE_DEG + 1, min(south + _TILE_DEG + 1, 90))
    pixels = (_TILE_DEG + 2) * np.cos(np.radians(box.south + box.north) / 2) / 0.0055
    land = shapely.MultiPolygon([shapely.Polygon(ring) for ring in basemap(box, max(int(pixels), 1)).land])
    shapely.prepare(land)
    return land


def _figures(latitude: float, longitude: float) -> str:
    return f"{round(latitude, 3) + 0:g}, {round(longitude, 3) + 0:g}"


def _listed(names: Sequence[str], rows: np.ndarray, detail: Callable[[int], str]) -> str:
    """The first few sites by name, each with a detail, and how many more there are."""
    named = ", ".join(one_line(names[at], 60) + detail(at) for at in rows[:_NAMED])
    return named + f" and {len(rows) - _NAMED:,} more" * (len(rows) > _NAMED)
