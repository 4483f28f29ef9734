"""Totals, log scores and reliability of the shaking: by level, by distance and by the earthquake's size."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from seiscore.scoring.backtest import Row
from seiscore.scoring.skill import reliability

_DISTANCES_KM = {"under 20 km": 20, "20 to 50 km": 50, "50 to 100 km": 100, "100 km and more": np.inf}
_MAINSHOCKS = {"under M6.5": 6.5, "M6.5 and up": np.inf}
_EARTHQUAKES = {"under M5.5": 5.5, "M5.5 and up": np.inf}
_LEAST_CHANCE = 1e-6


def _keys(table: pd.DataFrame) -> list[str]:
    return [name.removeprefix("chance ") for name in table if name.startswith("chance ")]


def _level(table: pd.DataFrame, key: str) -> Row:
    """The expected and observed numbers of sites, and the log score, in which each forecast counts alike.

    A sequence's sites are shaken together, so the two-sided p of the gap goes by its scatter between sequences.
    """
    chances, reached = table[f"chance {key}"].clip(_LEAST_CHANCE, 1 - _LEAST_CHANCE), table[f"reached {key}"]
    scores = -np.log(chances.where(reached, 1 - chances))
    gaps = (reached - chances).groupby(table["sequence"]).sum()
    spread = max(float(np.linalg.norm(gaps - gaps.mean())), float(np.sqrt((chances * (1 - chances)).sum())))
    return {
        "expected": float(chances.sum()),
        "observed": int(reached.sum()),
        "p_value": float(2 * ndtr(-max(abs(gaps.sum()) - 0.5, 0) / spread)),
        "log_score": float(scores.groupby(table["forecast"]).mean().mean()),
    }


def totals(table: pd.DataFrame) -> Row:
    """The scores of some outcomes at each level. `bias` is the median less the observed, each earthquake alike."""
    counts = {
        "sequences": table["sequence"].nunique(),
        "forecasts": table["forecast"].nunique(),
        "sites": len(table),
    }
    bias = {"bias": float(table.groupby("forecast")["error"].mean().mean())} if "error" in table else {}
    return counts | bias | {"levels": {key: _level(table, key) for key in _keys(table)}}


def _classes(table: pd.DataFrame, column: str, tops: dict[str, float]) -> list[Row]:
    classes = np.searchsorted(list(tops.values()), table[column] + 1e-6)
    return [
        {"class": name} | totals(table[classes == at])
        for at, name in enumerate(tops)
        if (classes == at).any()
    ]


def summarise_shaking(table: pd.DataFrame) -> Row:
    """The totals of all outcomes and of their classes, and each level's reliability."""
    return totals(table) | {
        "by_distance": _classes(table, "distance_km", _DISTANCES_KM),
        "by_magnitude": _classes(table, "magnitude", _MAINSHOCKS if "end" in table else _EARTHQUAKES),
        "reliability": {
            key: reliability(table[f"chance {key}"].to_numpy(), table[f"reached {key}"].to_numpy())
            for key in _keys(table)
        },
    }
