"""The median of the intensity model, fitted to observations and to published equations where those run out.

An earthquake's observations at like distances count as a few, however many they are, and so do a sequence's
earthquakes of like size. Otherwise one swarm, or one city, would decide the fit.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from seiscore.shaking import published
from seiscore.shaking.model import terms

# Observations are used where the median is at least this: weaker shaking is reported only if it was unusually strong.
WEAKEST = {"jma": 1.2, "mmi": 2.8}
# The spreads that weigh the observations. The model's own scatter is measured afterwards, from the residuals.
_SPREADS = {"source": 0.15, "site": 0.3, "event": 0.35}
_REST, _ONE_RESPONSE, _RING, _KIN, _OUTLYING = 0.4, 0.7, 0.4, 0.1, 2.0
_ROUNDS = 12


class _Equation(NamedTuple):
    """A published equation, where it is leaned on, and the error that each of its values is assumed to have."""

    median: Callable[[float, float], np.ndarray]
    magnitudes: tuple[float, ...]
    depth_km: float
    farthest_km: float
    error: float
    stable: bool = False


_EQUATIONS = {
    "jma": [
        _Equation(partial(published.morikawa_2013, kind=kind), (7.5, 8, 8.2), depth_km, 1_000, 0.5)
        for depth_km, kind in ((10, "crust"), (30, "interface"), (70, "slab"))
    ],
    "mmi": [
        _Equation(published.atkinson_2014, (3, 4, 5, 5.5, 6, 6.5, 7), 12, 1_000, 0.6),
        _Equation(partial(published.atkinson_2014, stable=True), (3, 4, 5, 6, 7), 12, 1_000, 0.8, True),
        _Equation(published.allen_2012, (6, 6.5, 7, 7.5, 8), 12, 300, 0.6),
        _Equation(published.allen_2012, (6.5, 7, 7.5, 8), 30, 300, 1.0),
        _Equation(partial(published.dowrick_2005_slab, depth_km=80), (5.5, 6, 6.5, 7), 80, 300, 1.2),
    ],
}


def _design(table: pd.DataFrame) -> pd.DataFrame:
    """The model's terms for each row of a table."""
    return pd.DataFrame(
        terms(*(table[name].to_numpy() for name in ("magnitude", "distance_km", "depth_km", "stable")))
    )


def _prior(key: str) -> tuple[np.ndarray, np.ndarray]:
    """What the published equations add to each side of the normal equations."""
    rows = [
        (magnitude, distance, own.depth_km, own.stable, own.error, float(own.median(magnitude, distance)))
        for own in _EQUATIONS[key]
        for magnitude in own.magnitudes
        for distance in (4, 8, 15, 30, 60, 120, 240, 480, 960)
        if 0.7 * own.depth_km - 5 <= distance <= own.farthest_km
    ]
    table = pd.DataFrame(
        rows, columns=["magnitude", "distance_km", "depth_km", "stable", "error", "intensity"]
    )
    design = _design(table := table[table["intensity"] >= 0])
    weighed = design.to_numpy() / table[["error"]].to_numpy()
    ridge = np.diag(np.where(design.columns == "constant", 1e-4, 1.0))
    return weighed.T @ weighed + ridge, (table["intensity"] / table["error"]).to_numpy() @ weighed


def _completed(listed: np.ndarray, fitted: np.ndarray, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """The readings, with the likely value of each that was not listed, and the chance that its station was working.

    Some stations list nothing even in strong shaking, which shows how often they fail.
    """
    strong, z = fitted > floor + 2, (floor - 0.05 - fitted) / _REST
    failing, below = (np.isnan(listed[strong]).sum() + 0.1) / (strong.sum() + 2), ndtr(z).clip(1e-12)
    under = fitted - _REST * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi) / below
    working = below * (1 - failing) / (below * (1 - failing) + failing)
    return np.where(np.isnan(listed), under, listed), np.where(np.isnan(listed), working, 1.0)


def _sums(codes: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each row, the sum over its group."""
    return np.bincount(codes, values)[codes]


def fit_median(pairs: pd.DataFrame, key: str, floor: float | None) -> tuple[dict[str, float], pd.DataFrame]:
    """The coefficients; and the pairs that were used, with their `median`, `residual`, `event_term` and `site_term`.

    Each source of felt reports may read higher or lower than the one that covers the most earthquakes of M4+.
    """
    design, (precision, leaning) = _design(pairs), _prior(key)
    x, listed = design.to_numpy(), pairs["intensity"].to_numpy()
    variances = _REST**2 + _ONE_RESPONSE**2 / pairs["responses"].to_numpy()
    codes = {name: pd.factorize(pairs[name])[0] for name in _SPREADS}
    standard = pairs["event"].where(pairs["magnitude"] >= 4).groupby(pairs["source"]).nunique().idxmax()
    ring = pairs.groupby(["event", np.log2(pairs["distance_km"]) // 1]).ngroup().to_numpy()
    kin = pairs.groupby(["sequence", pairs["magnitude"] // 1]).ngroup().to_numpy()
    values, weights, working = np.nan_to_num(listed), np.isfinite(listed) / variances, np.ones(len(pairs))
    source, site, event = np.zeros((3, len(pairs)))

    def shrunk(name: str, left: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return _sums(codes[name], weights * left) / (_sums(codes[name], weights) + _SPREADS[name] ** -2)

    for _ in range(_ROUNDS):
        counted = weights / (1 + _RING**2 * _sums(ring, weights))
        counted /= 1 + _KIN**2 * _sums(kin, counted)
        coefficients = np.linalg.solve(
            x.T @ (counted[:, None] * x) + precision, (counted * (values - site - source)) @ x + leaning
        )
        medians = x @ coefficients
        source = shrunk("source", values - medians - site, counted) * (pairs["source"] != standard).to_numpy()
        site = shrunk("site", values - medians - source - event, weights)
        event = shrunk("event", values - medians - source - site, weights)
        fitted = medians + source + site + event
        if floor is not None:
            values, working = _completed(listed, fitted, floor)
        trust = np.minimum(1, _OUTLYING * np.sqrt(variances) / np.abs(values - fitted).clip(1e-9))
        weights = working * trust * np.interp(medians - WEAKEST[key], (0, 1), (0.3, 1), left=0) / variances
    used = pairs.assign(median=medians, residual=values - medians - source, event_term=event, site_term=site)
    named = dict(zip(design.columns, coefficients.round(4).tolist(), strict=True))
    return named, used[(working > 0.5) & (medians >= WEAKEST[key])]
