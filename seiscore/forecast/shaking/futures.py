"""The chance that a place is shaken in the window, from the simulated runs.

A run leaves a place unshaken with the product of its events' chances of doing so, and the forecast is the mean over
runs: so a run with many events counts once. Runs are sampled by the size of their largest event, and weighted to the
forecast's own chance of that size. Where there are too many events to take singly, or m0 is above the floor, the
smallest enter by each run's expected number of them, placed as the map has it.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from seiscore.engine.jit import long_kernel
from seiscore.engine.posterior import Stream, generator
from seiscore.engine.simulation import BATCH, cascades
from seiscore.forecast.place.placing import Places, place
from seiscore.forecast.place.where import Where
from seiscore.forecast.predictive import Forecast
from seiscore.forecast.shaking.intensity import (
    LARGEST_MAGNITUDE,
    LEVELS,
    SMALLEST_MAGNITUDE,
    Equation,
    equation_for,
)
from seiscore.parallel import Progress, in_threads, silent
from seiscore.sequence.ellipse import positions_km

# So many runs at least are simulated again, and more while they hold no more than so many events.
_FEWEST_RUNS, _MOST_SIMULATED = 1_000, 1_500_000
_CLASS_WIDTH, _RUNS_OF_A_CLASS = 0.5, 200
_MOST_SINGLY, _TYPICAL, _RUNS_AT_ONCE = 30_000, 3_000, 32
# A table's distances go by the leading bits of their square: 16 steps a doubling, from 1 km to past the antipodes.
_SHIFT, _FIRST_STEP, _STEPS = 19, 127 << 4, 28 << 4
_MAGNITUDES = np.arange(10 * SMALLEST_MAGNITUDE, 10 * LARGEST_MAGNITUDE + 1) / 10
_LEVELS = len(LEVELS)


@cache
def _chances(equation: Equation) -> np.ndarray:
    """Magnitudes by distances by levels."""
    squared = (
        (((np.arange(_STEPS) + _FIRST_STEP) << _SHIFT) + (1 << _SHIFT - 1)).astype(np.int32).view(np.float32)
    )
    return equation.chance(_MAGNITUDES[:, None, None], np.sqrt(squared)[:, None], LEVELS).astype(np.float32)


def _rows(magnitudes: np.ndarray) -> np.ndarray:
    return np.rint(10 * (magnitudes - SMALLEST_MAGNITUDE)).astype(np.int64).clip(0, len(_MAGNITUDES) - 1)


@long_kernel
def _unshaken(
    table: np.ndarray,
    events: np.ndarray,
    rows: np.ndarray,
    starts: np.ndarray,
    sites: np.ndarray,
    adding: bool,
) -> np.ndarray:
    """Runs by sites by levels: the product over each run's events of 1 less their chances; or the sum of these."""
    count = sites.shape[1]
    out = np.full((len(starts) - 1, count, _LEVELS), 0.0 if adding else 1.0, np.float32)
    squared, x, y, z, one = np.empty(count, np.float32), sites[0], sites[1], sites[2], np.float32(1)
    bits, chances = squared.view(np.int32), np.empty((count, _LEVELS), np.float32)
    # Whole rows are copied as pairs, so that the loops over them are ones that vectorise.
    pairs, flat = chances.view(np.complex128).reshape(-1), chances.reshape(-1)
    for run in range(len(out)):
        own = out[run].reshape(-1)
        for i in range(starts[run], starts[run + 1]):
            ex, ey, ez, depth = events[i, 0], events[i, 1], events[i, 2], events[i, 3]
            for site in range(count):
                squared[site] = max(
                    (x[site] - ex) ** 2 + (y[site] - ey) ** 2 + (z[site] - ez) ** 2 + depth**2, one
                )
            row = table[rows[i]].view(np.complex128).reshape(-1)
            for site in range(count):
                step = np.uint64(2 * ((bits[site] >> _SHIFT) - _FIRST_STEP))
                pairs[2 * site], pairs[2 * site + 1] = row[step], row[step + np.uint64(1)]
            if adding:
                for k in range(len(own)):
                    own[k] += flat[k]
            else:
                for k in range(len(own)):
                    own[k] *= (
                        max(one - flat[k], np.float32(0)) if own[k] > np.float32(1e-20) else np.float32(0)
                    )
    return out


@dataclass(frozen=True, eq=False)
class Futures:
    """Some runs, by their larger events (rows of x, y, z and depth in km) and their number of smaller ones."""

    equation: Equation
    weights: np.ndarray
    starts: np.ndarray
    events: np.ndarray
    magnitudes: np.ndarray
    small_counts: np.ndarray
    small_chances: np.ndarray
    """Distances by levels, for one of the smaller events."""
    typical: np.ndarray

    def chances_at(
        self, latitude: np.ndarray, longitude: np.ndarray, progress: Progress = silent
    ) -> np.ndarray:
        """Places by `LEVELS`: the chance of that intensity or more."""
        sites, rows = (
            positions_km(latitude, longitude).T.astype(np.float32, order="C"),
            _rows(self.magnitudes),
        )
        small = None
        if self.small_counts.any():
            each = (np.zeros(len(self.typical), np.int64), np.array([0, len(self.typical)]))
            small = _unshaken(self.small_chances[None], self.typical, *each, sites, True) / len(self.typical)

        def shaken(first: int) -> np.ndarray:
            runs = slice(first, first + _RUNS_AT_ONCE)
            starts = self.starts[first : first + _RUNS_AT_ONCE + 1]
            spared = _unshaken(_chances(self.equation), self.events, rows, starts, sites, False)
            if small is not None:
                spared *= np.exp(np.maximum(-self.small_counts[runs, None, None] * small, -30))
            return np.tensordot(self.weights[runs], np.subtract(1, spared, out=spared), 1)

        return np.sum(
            in_threads(shaken, range(0, len(self.weights), _RUNS_AT_ONCE), progress), axis=0, dtype=float
        ).clip(0, 1)


def _sampled(forecast: Forecast) -> tuple[np.ndarray, np.ndarray]:
    """Which runs are taken, and their weights."""
    runs = forecast.runs
    affordable = int(np.searchsorted(runs.counts.cumsum(), _MOST_SIMULATED))
    present = runs.by_magnitude[: max(affordable, _FEWEST_RUNS)] > 0
    largest = np.where(present.any(axis=1), present.shape[1] - 1 - present[:, ::-1].argmax(axis=1), -1)
    edges = np.arange(
        max(runs.bin_of(SMALLEST_MAGNITUDE), 0), present.shape[1], math.ceil(_CLASS_WIDTH / runs.window.step)
    )
    classes, weights, above = np.searchsorted(edges, largest, side="right"), np.zeros(len(largest)), 0.0
    # From the top down, so that a class with no run gives its chance to the next below.
    for own in (found := np.unique(classes))[::-1]:
        members = np.flatnonzero(classes == own)[:_RUNS_OF_A_CLASS]
        chance = 1.0 if own == found[0] else forecast.probability(runs.magnitudes[edges[own - 1]])
        weights[members], above = (chance - above) / len(members), chance
    return np.flatnonzero(weights), weights[weights != 0]


def _in_space(where: Where, places: Places) -> np.ndarray:
    return np.column_stack([positions_km(*where.plane.degrees(places.points)), places.depths_km]).astype(
        np.float32
    )


def futures_of(forecast: Forecast, where: Where, progress: Progress = silent) -> Futures:
    """Those of a forecast."""
    runs, sequence, (taken, weights) = forecast.runs, forecast.sequence, _sampled(forecast)
    floor, step = runs.bin_of(SMALLEST_MAGNITUDE), runs.window.step
    at_least = runs.by_magnitude[taken].sum(axis=0, dtype=np.int64)[::-1].cumsum()[::-1]
    split = max(floor, int((at_least > _MOST_SINGLY).sum()))
    is_taken = np.isin(np.arange(len(runs.expected)), taken)

    def singly(batch: int) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        rng, found = generator(sequence, Stream.SHAKING, batch), []
        # A batch is followed only as far as its last run that is taken.
        for part in cascades(sequence, runs, batch, taken[taken < (batch + 1) * BATCH][-1] + 1):
            run = part.first + part.run
            wanted = is_taken[run] & (part.magnitudes > sequence.m0 + (split - 0.5) * step)
            places = place(where.ground, rng, part.sizes, part.parents, part.magnitudes, wanted)
            found.append((run[wanted], _in_space(where, places), part.magnitudes[wanted]))
        return found

    parts = [part for own in in_threads(singly, np.unique(taken // BATCH).tolist(), progress) for part in own]
    run, events, magnitudes = map(np.concatenate, zip(*parts, strict=True))
    equation, bins, beta = (
        equation_for(sequence.regime),
        np.arange(floor, split),
        runs.process.beta[taken, None],
    )
    small = runs.expected[taken, None] * np.exp(-beta * step * bins) * -np.expm1(-beta * step)
    mix = weights @ small / max((weights @ small).sum(), 1e-300)
    return Futures(
        equation=equation,
        weights=weights.astype(np.float32),
        starts=np.searchsorted(run, np.append(taken, taken[-1] + 1)),
        events=events,
        magnitudes=magnitudes,
        small_counts=small.sum(axis=1).astype(np.float32),
        small_chances=np.tensordot(mix, _chances(equation)[_rows(sequence.m0 + step * bins)], 1).astype(
            np.float32
        ),
        typical=_in_space(where, where.typical(_TYPICAL)),
    )
