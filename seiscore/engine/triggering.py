"""The ETAS likelihood in linear time.

Each exponential term of the kernel obeys S(t_j) = (S(t_j-1) + w_j-1) exp(-s (t_j - t_j-1)), and
the decay factors depend on the data alone. Events of one magnitude share a productivity, so the
integral of the rate is a small table of magnitudes by terms.
"""

import math
from typing import NamedTuple

import numpy as np

from seiscore.engine.exponentials import decay_factors, decay_grid
from seiscore.engine.jit import kernel
from seiscore.engine.lanes import advance
from seiscore.sequence.sequence import Sequence


class Tables(NamedTuple):
    """What the likelihood needs of the events. Bin 0 is the mainshock; each other is a magnitude."""

    grid: np.ndarray
    decay: np.ndarray  # events by terms: the decay since the event before
    advances: np.ndarray  # false where an event shares its instant with the one before
    scored: np.ndarray
    magnitude_bin: np.ndarray
    excess_magnitudes: np.ndarray  # of each bin, above m0


def magnitude_bins(sequence: Sequence) -> tuple[np.ndarray, np.ndarray]:
    """Each event's bin, and each bin's magnitude above m0."""
    magnitudes, magnitude_bin = np.unique(sequence.history.magnitudes, return_inverse=True)
    excess_magnitudes = np.concatenate([[sequence.mainshock.magnitude], magnitudes]) - sequence.m0
    return np.where(sequence.is_mainshock, 0, magnitude_bin + 1), excess_magnitudes


def build_tables(sequence: Sequence, scored: np.ndarray) -> Tables:
    """The tables of a sequence, in which the `scored` events are the ones to be explained."""
    days = sequence.history.days
    grid = decay_grid(sequence.end_days - days[0])
    lags = np.diff(days, prepend=days[0])
    return Tables(grid, decay_factors(lags, grid), lags > 0, scored, *magnitude_bins(sequence))


@kernel
def exposure(tables: Tables, days: np.ndarray, start_days: float, end_days: float) -> np.ndarray:
    """Magnitude bins by terms: Σ over events of ∫ exp(-s (t - t_i)) dt across the window, after t_i."""
    rates = tables.grid[0]
    total = np.zeros((len(tables.excess_magnitudes), len(rates)))
    for i in range(len(days)):
        if days[i] >= end_days:
            break
        begin = max(start_days, days[i])
        for k in range(len(rates)):
            share = -math.expm1(-rates[k] * (end_days - begin)) / rates[k]
            if begin > days[i]:
                share *= math.exp(max(-rates[k] * (begin - days[i]), -150.0))
            total[tables.magnitude_bin[i], k] += share
    return total


@kernel
def triggered_count(table: np.ndarray, productivity: np.ndarray, weights: np.ndarray) -> float:
    """The expected number of triggered events, from a table that `exposure` made."""
    by_term = np.zeros(len(weights))
    for magnitude_bin in range(len(productivity)):
        for k in range(len(weights)):
            by_term[k] += productivity[magnitude_bin] * table[magnitude_bin, k]
    return (by_term * weights).sum()


@kernel
def sum_log_rates(tables: Tables, mu: float, productivity: np.ndarray, weights: np.ndarray) -> float:
    """Σ ln λ over the scored events. Only strictly earlier events trigger."""
    decay, advances, scored, magnitude_bin = (
        tables.decay,
        tables.advances,
        tables.scored,
        tables.magnitude_bin,
    )
    state = np.zeros(len(weights))
    total, product, pending, rate = 0.0, 1.0, 0.0, mu
    for i in range(len(magnitude_bin)):
        if advances[i]:
            rate = mu + advance(state, pending, decay, i, weights)
            pending = 0.0
        pending += productivity[magnitude_bin[i]]
        if scored[i]:
            # One logarithm serves many events.
            product *= rate
            if not 1e-150 < product < 1e150:
                total += math.log(product)
                product = 1.0
    return total + math.log(product)


@kernel
def log_rate_gradient(
    tables: Tables, mu: float, productivity: np.ndarray, weights: np.ndarray
) -> tuple[float, float, float, np.ndarray]:
    """Σ ln λ, and its derivatives by μ, by α and by each term's weight."""
    decay, advances, scored, magnitude_bin = (
        tables.decay,
        tables.advances,
        tables.scored,
        tables.magnitude_bin,
    )
    terms = len(weights)
    state, tilted, by_weight = np.zeros(terms), np.zeros(terms), np.zeros(terms)
    total, by_mu, by_alpha = 0.0, 0.0, 0.0
    pending, pending_tilt, rate, tilt = 0.0, 0.0, mu, 0.0
    for i in range(len(magnitude_bin)):
        if advances[i]:
            rate = mu + advance(state, pending, decay, i, weights)
            tilt = advance(tilted, pending_tilt, decay, i, weights)
            pending, pending_tilt = 0.0, 0.0
        pending += productivity[magnitude_bin[i]]
        pending_tilt += productivity[magnitude_bin[i]] * tables.excess_magnitudes[magnitude_bin[i]]
        if scored[i]:
            inverse = 1 / rate
            total += math.log(rate)
            by_mu += inverse
            by_alpha += tilt * inverse
            for k in range(terms):
                by_weight[k] += state[k] * inverse
    return total, by_mu, by_alpha, by_weight
