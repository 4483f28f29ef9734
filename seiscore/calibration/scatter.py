"""The intensity model's scatter, from the residuals of its median: its three parts, and their pattern in space."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import nnls
from scipy.spatial import KDTree

from seiscore.sequence.ellipse import positions_km
from seiscore.shaking.felt import trend_of
from seiscore.shaking.kriging import LENGTHS_KM, REACH_KM, correlations, kriged
from seiscore.shaking.model import CRUSTAL_KM
from seiscore.shaking.term_fields import NO_FIELD, UNITS, TermField

# A larger residual is taken to be a misplaced report or a failed station.
_OUTLYING = 2.5
# A group of more residuals than this counts for no more.
_LARGEST_GROUP = 10
# Bounds that only a very small set of observations would reach.
_LEAST_VARIANCE, _SHARES = 0.04, (0.05, 0.8)
_GROUND_STEP_DEG, _GROUND_REACH_KM, _SOURCE_STEP_DEG = 0.025, 20.0, 0.2
# A mainshock and its aftershocks are compared where each has so many observations, and by at most so many.
_FEWEST_OBSERVED, _MOST_OBSERVED, _LEAST_MAINSHOCK = 15, 300, 5.3
_SMOOTH = np.array([0, 1, 1])

Products = tuple[np.ndarray, np.ndarray]
"""The distances between pairs of points, and the products of their values."""


def _covariance(table: pd.DataFrame, *keys: str) -> float:
    """The mean product of two residuals that have these keys in common."""
    groups = table.assign(square=table["residual"] ** 2).groupby(list(keys))
    count, sums = groups.size(), groups[["residual", "square"]].sum()
    products = ((sums["residual"] ** 2 - sums["square"]) / (count * (count - 1)))[count > 1]
    weights = count[count > 1].clip(upper=_LARGEST_GROUP)
    return float((products * weights).sum() / max(weights.sum(), 1))


def variances(used: pd.DataFrame, weakest: float, strong_from: float) -> dict[str, Any]:
    """The fields of `IntensityModel` that give the scatter at one place, as two or more people would report it."""
    used = used[used["residual"].abs() < _OUTLYING]
    squares, alone = used["residual"] ** 2, used["responses"] < 2
    response = squares[alone].mean() - squares[used["responses"] >= 10].mean() if alone.any() else 0.0
    used, knots = used[~alone], (round(weakest + 0.2, 2), round(weakest + 2.7, 2))
    along = np.interp(used["median"], knots, (0, 1))
    sizes = used.groupby(["event", used["median"] // 1])["event"].transform("size").to_numpy()
    weights = (1 + sizes / _LARGEST_GROUP) ** -0.5
    totals = nnls(np.column_stack([1 - along, along]) * weights[:, None], squares[~alone] * weights)[0]
    totals = totals.clip(_LEAST_VARIANCE)
    strong = used.assign(residual=used["residual"] / np.interp(along, (0, 1), totals) ** 0.5)
    strong = strong[strong["median"] >= strong_from]
    events = strong.groupby(["sequence", "event"], as_index=False)["residual"].mean()
    site = float(np.clip(_covariance(strong, "sequence", "site"), *_SHARES))
    event = float(
        np.clip(_covariance(strong, "event") - _covariance(events, "sequence"), _SHARES[0], 1 - site)
    )
    return {
        "variance_medians": knots,
        "variances": tuple(totals.round(4).tolist()),
        "site_share": round(site, 4),
        "event_share": round(event, 4),
        "response_variance": round(float(np.nan_to_num(response).clip(0)), 4),
    }


def _points(table: pd.DataFrame) -> np.ndarray:
    return positions_km(table["latitude"], table["longitude"])


def _products(first: pd.DataFrame, second: pd.DataFrame) -> Products:
    pairs = KDTree(_points(first)).sparse_distance_matrix(
        KDTree(_points(second)), REACH_KM / 2, output_type="ndarray"
    )
    return pairs["v"], first["value"].to_numpy()[pairs["i"]] * second["value"].to_numpy()[pairs["j"]]


def _covariances(products: list[Products]) -> np.ndarray:
    """The weights of the exponentials that best match some products, each doubling of distance counting alike."""
    distances, values = (np.concatenate([np.zeros(0), *(own[at] for own in products)]) for at in (0, 1))
    if not len(values):
        return np.zeros(len(LENGTHS_KM))
    rings = np.unique(np.log2(distances + 0.3) // 1, return_inverse=True)[1]
    weights = (np.bincount(rings)[rings] + 200) ** -0.5
    return nnls(correlations(distances) * weights[:, None], values * weights)[0]


def _field(table: pd.DataFrame, covariances: np.ndarray, step_deg: float, reach_km: float) -> TermField:
    """The kriged mean of a table's values, less the shortest of the exponentials, which no smooth field can hold."""
    if table.empty or not covariances[1:].any():
        return NO_FIELD
    margin = reach_km / 70 + step_deg
    latitudes, longitudes = (
        np.arange((own.min() - margin) // step_deg, (own.max() + margin) // step_deg + 1) * step_deg
        for own in (table["latitude"], table["longitude"])
    )
    nodes = positions_km(latitudes.repeat(len(longitudes)), np.tile(longitudes, len(latitudes)))
    away = KDTree(points := _points(table)).query(nodes, distance_upper_bound=reach_km)[0]
    near, found = np.isfinite(away), np.zeros((2, len(nodes)))
    smooth = covariances[None] * _SMOOTH
    known = kriged(
        points, table["value"].to_numpy(), table["noise"].to_numpy(), covariances, nodes[near], smooth
    )
    found[:, near] = np.concatenate(known) * np.minimum(2 - 2 * away[near] / reach_km, 1)
    counted = np.rint(found / np.array(UNITS)[:, None]).clip(-127, 127).astype(np.int8)
    return TermField(
        np.array([latitudes[0], longitudes[0], step_deg]), counted.reshape(2, len(latitudes), -1)
    )


def _first_half(table: pd.DataFrame) -> np.ndarray:
    """Which rows belong to every other sequence."""
    return pd.factorize(table["sequence"], sort=True)[0] % 2 == 0


def _between_sequences(table: pd.DataFrame) -> np.ndarray:
    """The covariances of values from different sequences, which are what a new sequence can expect."""
    halves = _first_half(table)
    means = (
        own.groupby(["latitude", "longitude"], as_index=False)["value"].mean()
        for own in (table[halves], table[~halves])
    )
    return _covariances([_products(*means)])


def _visits(used: pd.DataFrame) -> pd.DataFrame:
    """Each site's mean residual in each sequence, less the earthquakes' terms."""
    table = used.assign(
        value=used["residual"] - used["event_term"],
        latitude=used["site_latitude"],
        longitude=used["site_longitude"],
    )
    return table.groupby(["latitude", "longitude", "sequence"], as_index=False)["value"].mean()


def ground_field(used: pd.DataFrame) -> TermField:
    """The smooth field of site terms."""
    covariances = _between_sequences(visits := _visits(used))
    sites = visits.groupby(["latitude", "longitude"], as_index=False)["value"].agg(
        value="mean", visits="size"
    )
    noise = max(visits["value"].var() - covariances.sum(), _LEAST_VARIANCE) / sites["visits"]
    return _field(sites.assign(noise=noise), covariances, _GROUND_STEP_DEG, _GROUND_REACH_KM)


def source_fields(used: pd.DataFrame) -> dict[str, TermField]:
    """The smooth fields of the terms of earthquakes of M4+, in the crust and below it."""
    events = used[used["magnitude"] >= 4].assign(value=used["residual"] - used["site_term"]).groupby("event")
    events = events[["sequence", "latitude", "longitude", "depth_km", "value"]].mean()[events.size() >= 3]
    found = {}
    for name, own in (
        ("crustal", events["depth_km"] <= CRUSTAL_KM),
        ("deep", events["depth_km"] > CRUSTAL_KM),
    ):
        sequences = events[own].groupby("sequence", as_index=False).mean()
        covariances = _between_sequences(sequences) * _SMOOTH
        noise = max(np.nan_to_num(sequences["value"].var()) - covariances.sum(), _LEAST_VARIANCE)
        found[name] = _field(sequences.assign(noise=noise), covariances, _SOURCE_STEP_DEG, REACH_KM)
    return found


def carry_over(
    used: pd.DataFrame, variance: Callable[[np.ndarray], np.ndarray]
) -> dict[str, tuple[float, ...]]:
    """The three covariances of `IntensityModel`, given the `variance` at a median.

    The ground is taken out of each sequence by a field that the sequence had no part in, as it is for a new one.
    """
    table = used.assign(
        value=used["residual"], latitude=used["site_latitude"], longitude=used["site_longitude"]
    )
    for half in (first := _first_half(used), ~first):
        places = table.loc[half, ["latitude", "longitude"]].to_numpy().T
        table.loc[half, "value"] -= ground_field(used[~half]).at(*places).means
    among, across, medians = [], [], [np.array([used["median"].mean()])]
    for mainshock, sequence in table[table["magnitude"] >= 3.5].groupby("sequence"):
        own, later = sequence[sequence["event"] == mainshock], sequence[sequence["event"] > mainshock]
        if min(len(own), len(later)) >= _FEWEST_OBSERVED and own["magnitude"].iloc[0] >= _LEAST_MAINSHOCK:
            trend = trend_of(own["median"].to_numpy(), own["value"].to_numpy(), 1 / variance(own["median"]))
            own = own.assign(value=own["value"] - np.interp(own["median"], *trend)).nsmallest(
                _MOST_OBSERVED, "distance_km"
            )
            later = later.assign(value=later["value"] - later["event_term"])
            among.append(_products(own, own))
            across.append(
                _products(own, later.groupby(["latitude", "longitude"], as_index=False)["value"].mean())
            )
            medians.append(own["median"].to_numpy())
    found = {
        "mainshock": _covariances(among),
        "carried": np.minimum(_covariances(across), _covariances(among)),
        "ground": _between_sequences(_visits(used)) * _SMOOTH,
    }
    usual = variance(np.concatenate(medians)).mean()
    return {f"{name}_covariances": tuple((own / usual).round(4).tolist()) for name, own in found.items()}
