"""The entropic indices of a catalogue: with intervals, against threshold and distance, and beside chance."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from seiscore.errors import TooFewEventsError
from seiscore.parallel import Progress, silent
from seiscore.sequence.ellipse import RADIUS_KM
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.studies.events import elapsed_days, epicentres_km
from seiscore.studies.nonextensive.distribution import (
    BINNINGS,
    BOUNDS,
    DEFAULT_BINNING,
    Surface,
    distribution,
    fit_surface,
)
from seiscore.studies.nonextensive.selection import LEAST_EVENTS, Selected

LEAST_R_SQUARED = 0.97
PAPER_THRESHOLDS = {"by_threshold": 1.15, "by_distance": 1.2}
REPLICATES = 20
_THRESHOLD_STEP, _MOST_THRESHOLDS = 0.2, 15
_DISTANCES_KM = (10, 25, 50, 100, 150, 200, 300, 500, 1000, 2000)
_BLOCKS = 50


@dataclass(frozen=True, eq=False)
class Pairs:
    """For each event after the first: its height above the threshold, and its time and distance from the last."""

    heights: np.ndarray
    days: np.ndarray
    km: np.ndarray

    def __getitem__(self, which: np.ndarray) -> "Pairs":
        return Pairs(self.heights[which], self.days[which], self.km[which])

    def fit(self, binning: str, start: np.ndarray | None = None) -> Surface:
        return fit_surface(distribution(self.heights, self.days, binning), start)


def pairs_above(selected: Selected, threshold: float) -> Pairs:
    """Those of successive events at or above a threshold."""
    events = selected.events[selected.events["magnitude"] >= threshold - TOLERANCE]
    chords = np.linalg.norm(np.diff(epicentres_km(events), axis=0), axis=1)
    km = 2 * RADIUS_KM * np.arcsin(np.minimum(chords / (2 * RADIUS_KM), 1))
    return Pairs(events["magnitude"].to_numpy()[1:] - threshold, np.diff(elapsed_days(events)), km)


def _intervals(
    pairs: Pairs, surface: Surface, binning: str, rng: np.random.Generator
) -> dict[str, list[float]]:
    """By a bootstrap of stretches of the catalogue. Cumulative counts share events, so the fit's own are too narrow."""
    blocks = np.array_split(np.arange(len(pairs.days)), _BLOCKS)
    draws = (
        np.concatenate([blocks[at] for at in own]) for own in rng.integers(0, _BLOCKS, (REPLICATES, _BLOCKS))
    )
    thetas = np.array([pairs[rows].fit(binning, surface.theta).theta for rows in draws])
    half = stats.t.ppf(0.975, REPLICATES - 1) * thetas.std(axis=0, ddof=1)
    ends = [Surface(surface.data, np.clip(surface.theta + sign * half, *BOUNDS)) for sign in (-1, 1)]
    return {name: sorted(end.indices[name] for end in ends) for name in surface.indices}


def randomness_threshold(count: int, b: float, binning: str, rng: np.random.Generator) -> float:
    """The mean q_T of Poisson catalogues of this size, plus three standard deviations (11.4.1).

    Their places are independent of their times, so this holds for a group by distance too.
    """
    waits = rng.exponential(size=(REPLICATES, 2, count))
    found = [
        fit_surface(distribution(sizes / (b * np.log(10)), days, binning)).indices["q_t"]
        for sizes, days in waits
    ]
    return float(np.mean(found) + 3 * np.std(found, ddof=1))


def plain_estimate(surface: Surface) -> dict[str, Any]:
    """The indices, and whether the fit is good enough for them to count."""
    return surface.indices | {"r_squared": surface.r_squared, "valid": surface.r_squared > LEAST_R_SQUARED}


def estimate(pairs: Pairs, binning: str, rng: np.random.Generator) -> dict[str, Any]:
    """`plain_estimate`, with 95% intervals and the randomness threshold."""
    surface = pairs.fit(binning)
    return plain_estimate(surface) | {
        "ci95": _intervals(pairs, surface, binning, rng),
        "randomness_threshold": randomness_threshold(len(pairs.days), surface.indices["b_q"], binning, rng),
    }


def _distance_groups(km: np.ndarray) -> list[tuple[float, float]]:
    """Limits from `_DISTANCES_KM`, joined until each group is large enough."""
    edges = [0.0]
    for edge in _DISTANCES_KM:
        if min(((km >= edges[-1]) & (km < edge)).sum(), (km >= edge).sum()) >= LEAST_EVENTS:
            edges.append(float(edge))
    return list(zip(edges, [*edges[1:], float(np.floor(km.max()) + 1)], strict=True))


@dataclass(frozen=True, eq=False)
class Indices:
    """The fit at the lowest threshold, and the report of plain values."""

    surface: Surface
    report: dict[str, Any]


def entropic_indices(
    selected: Selected, binning: str = DEFAULT_BINNING, seed: int = 0, progress: Progress = silent
) -> Indices:
    """Subsets of under 300 events give no estimate."""
    rng, whole = np.random.default_rng(seed), pairs_above(selected, selected.threshold)
    subsets: list[tuple[str, dict[str, Any], Pairs]] = []
    for threshold in (selected.threshold + _THRESHOLD_STEP * np.arange(_MOST_THRESHOLDS)).round(4):
        if (count := int((selected.events["magnitude"] >= threshold - TOLERANCE).sum())) >= LEAST_EVENTS:
            about = {"threshold": float(threshold), "events": count}
            subsets.append(("by_threshold", about, pairs_above(selected, threshold)))
    for low, high in _distance_groups(whole.km):
        if len((own := whole[(whole.km >= low) & (whole.km < high)]).days) >= LEAST_EVENTS:
            subsets.append(("by_distance", {"from_km": low, "to_km": high, "events": len(own.days)}, own))
    rows: dict[str, list[dict[str, Any]]] = {name: [] for name in PAPER_THRESHOLDS}
    for done, (name, about, pairs) in enumerate(subsets):
        progress(done / len(subsets))
        try:
            rows[name].append(about | estimate(pairs, binning, rng))
        except TooFewEventsError:
            if not done:
                raise
    report = rows["by_threshold"][0] | rows | {"binning": binning, "paper_thresholds": PAPER_THRESHOLDS}
    by_binning = {}
    for other in BINNINGS:
        with suppress(TooFewEventsError):
            by_binning[other] = plain_estimate(whole.fit(other))
    return Indices(whole.fit(binning), report | {"by_binning": by_binning})
