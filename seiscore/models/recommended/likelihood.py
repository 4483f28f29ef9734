"""The recommended model's likelihood: ETAS whose mainshock has a productivity of its own, seen through a network.

    λ(t) = μ + S + K (t + c)^-p + A Σ exp(α (m_i - m0)) (1 + (t - t_i)/c)^-p

S is a swarm's steady drive, and a second large shock's term has a factor of its own. An event of magnitude m is
recorded with the chance D(m - Mc(t)), times D(m - floor) in a live catalogue, for logistic curves D. The likelihood
is of the recorded events, in two factors: their times, and their magnitudes given those times.
"""

import math
from typing import NamedTuple

import numpy as np

from seiscore.engine.exponentials import decay_factors, decay_grid, term_weights
from seiscore.engine.jit import kernel
from seiscore.engine.lanes import advance
from seiscore.models.recommended.exposure import BELOW_CUTOFF, exposures_by_level, spans_of
from seiscore.sequence.detection import DETECTION_SCALE, MARGIN
from seiscore.sequence.live import listing_scale
from seiscore.sequence.magnitudes import LN10, TOLERANCE, lattice_step
from seiscore.sequence.sequence import Sequence

# Ten times the aftershocks for each unit of magnitude, as the USGS takes it. A fitted α comes out too
# low when the catalogue is incomplete.
ALPHA = LN10
# Columns of `Data.events`, and the rows of `Data.counts`.
_ADVANCES, _SIZE, _WEIGHT = range(3)
_BY_LEVEL, _BY_BIN, _BY_CLEARANCE, _DAYS = range(4)


class Data(NamedTuple):
    """Few arrays, since each costs time in every call. Magnitudes and Mc(t) share a lattice of `step`."""

    grid: np.ndarray
    decay: np.ndarray  # events by terms: the decay since the event before
    events: np.ndarray
    exposures: (
        np.ndarray
    )  # levels by terms, of the mainshock, of all others, and of the second shock among those
    counts: np.ndarray  # weighted: events by level, by bin and by bin less level, and days by level
    mainshock: int
    second_shock: int  # or -1
    levels: int
    bins: int
    step: float
    bin_width: float
    lowest_level: float  # Mc(t) at level 0, above the cut-off
    cutoff: float  # above m0
    scored: float
    total_excess: float
    live_scale: float


def prepare(sequence: Sequence, forgetting: float) -> Data:
    """What the likelihood needs of a sequence."""
    history, spans, width = sequence.history, spans_of(sequence, forgetting), sequence.settings.bin_width
    step, cutoff = lattice_step(width), sequence.effective_m0
    first = int(spans.levels.min(initial=10**6)) if len(spans.levels) else 0
    levels = int(spans.levels.max(initial=0)) + 1 - first
    excess_magnitudes = history.magnitudes - cutoff
    bins = max(math.ceil((excess_magnitudes.max() + 1) / step), 1)
    scored = (history.days > 0) & (history.days <= spans.edges_days[-1]) & (excess_magnitudes > -TOLERANCE)
    span = np.searchsorted(spans.edges_days, history.days[scored]) - 1
    level, weight = spans.levels[span] - first, spans.weights[span]
    size = ((excess_magnitudes[scored] + TOLERANCE) / step).astype(int)
    counts = np.array(
        [
            np.bincount(index, own, bins + levels)
            for index, own in (
                (level, weight),
                (size, weight),
                (size - level + levels - 1, weight),
                (spans.levels - first, spans.exposed * np.diff(spans.edges_days)),
            )
        ],
        dtype=float,
    )
    grid, lags = (
        decay_grid(sequence.end_days - history.days[0]),
        np.diff(history.days, prepend=history.days[0]),
    )
    events = np.zeros((len(history), 3))
    events[:, _ADVANCES], events[scored, _WEIGHT] = lags > 0, weight
    events[:, _SIZE] = np.where(
        sequence.is_mainshock, 0.0, np.exp(ALPHA * (history.magnitudes - sequence.m0))
    )
    stairs = (spans.edges_days, spans.levels - first, spans.exposed, levels)
    second = sequence.is_second_shock
    sources = [(np.zeros(1), np.ones(1)), (history.days, events[:, _SIZE].copy())]
    sources += [(history.days, events[:, _SIZE] * second)] if second.any() else []
    return Data(
        grid=grid,
        decay=decay_factors(lags, grid),
        events=events,
        exposures=np.concatenate([exposures_by_level(grid[0], *own, *stairs) for own in sources]),
        counts=counts,
        mainshock=int(sequence.is_mainshock.argmax()),
        second_shock=int(second.argmax()) if second.any() else -1,
        levels=levels,
        bins=bins,
        step=step,
        bin_width=width,
        lowest_level=step * (first - round(BELOW_CUTOFF / step)),
        cutoff=cutoff - sequence.m0,
        scored=float(weight.sum()),
        total_excess=float(weight @ excess_magnitudes[scored]),
        live_scale=listing_scale(sequence),
    )


@kernel
def _detection(first: float, step: float, counts: np.ndarray, out: np.ndarray) -> float:
    """Fill `out` with the logistic function from `first` on by `step`, and give Σ counts · ln of it."""
    odds, ratio, total = math.exp(min(-first, 300.0)), math.exp(-step), 0.0
    for j in range(len(out)):
        out[j] = 1 / (1 + odds)
        if counts[j] > 0:
            total -= counts[j] * (odds * (1 - odds / 2) if odds < 1e-4 else math.log(1 + odds))
        odds = max(odds * ratio, 1e-100)
    return total


@kernel
def _sum_log_rates(
    decay: np.ndarray,
    events: np.ndarray,
    shocks: tuple[int, int],
    steady: float,
    own: float,
    second: float,
    A: float,
    weights: np.ndarray,
) -> float:
    """Σ weight · ln λ, with one logarithm for many events of one weight."""
    state = np.zeros(len(weights))
    total, product, weight, pending, rate = 0.0, 1.0, 0.0, 0.0, steady
    for i in range(len(events)):
        if events[i, _ADVANCES]:
            rate = steady + advance(state, pending, decay, i, weights)
            pending = 0.0
        pending += own if i == shocks[0] else (second if i == shocks[1] else A) * events[i, _SIZE]
        if events[i, _WEIGHT] > 0:
            if events[i, _WEIGHT] != weight or not 1e-150 < product < 1e150:
                total += weight * math.log(product)
                product, weight = 1.0, events[i, _WEIGHT]
            product *= rate
    return total + weight * math.log(product)


@kernel
def log_likelihoods(
    data: Data,
    steady: float,
    K: float,
    A: float,
    c: float,
    p: float,
    beta: float,
    shift: float,
    floor: float,
    factor: float = 1.0,
) -> tuple[float, float]:
    """ln L of the times, and of the magnitudes. `shift` moves Mc(t); `floor` is above m0, and -∞ for none.

    The second shock is `factor` times as productive as another event of its size.
    """
    levels, bins, step, counts, exposures = data.levels, data.bins, data.step, data.counts, data.exposures
    weights, own = term_weights(data.grid, c, p), K * c**-p
    work = np.zeros(2 * (bins + levels) + 2 * len(weights))
    passing, lasting = work[: bins + levels - 1], work[bins + levels : 2 * bins + levels]
    recorded, by_term = work[2 * bins + levels : 2 * (bins + levels)], work[2 * (bins + levels) :]
    highest = data.lowest_level + step * (levels - 1) + shift - MARGIN
    magnitudes = _detection(
        -highest / DETECTION_SCALE, step / DETECTION_SCALE, counts[_BY_CLEARANCE], passing
    )
    magnitudes += _detection(
        min(data.cutoff - floor, 30.0) / data.live_scale, step / data.live_scale, counts[_BY_BIN], lasting
    )
    at_cutoff = beta if data.bin_width == 0 else -math.expm1(-beta * data.bin_width)
    magnitudes += data.scored * math.log(at_cutoff) - beta * data.total_excess

    # `recorded` runs from the highest level down, so that this loop is one that vectorises.
    ratio, above = math.exp(-beta * step), 1.0
    for j in range(bins):
        share, seen = above * (1 - ratio) * lasting[j], passing[j : j + levels]
        for index in range(levels):
            recorded[index] += share * seen[index]
        above *= ratio
    times, reaching = -beta * data.cutoff * data.scored, math.exp(-beta * data.cutoff)
    by_term = by_term[: len(weights)]
    for level in range(levels):
        share = recorded[levels - 1 - level] + above
        if counts[_BY_LEVEL, level] > 0:
            thinning = counts[_BY_LEVEL, level] * math.log(share)
            times, magnitudes = times + thinning, magnitudes - thinning
        share *= reaching
        times -= share * steady * counts[_DAYS, level]
        first, others, by_first, by_others = (
            exposures[level],
            exposures[levels + level],
            share * own,
            share * A,
        )
        for k in range(len(weights)):
            by_term[k] += by_first * first[k] + by_others * others[k]
        for k in range(len(weights) if data.second_shock >= 0 else 0):
            by_term[k] += by_others * (factor - 1) * exposures[2 * levels + level, k]
    for k in range(len(weights)):
        times -= by_term[k] * weights[k]
    return times + _sum_log_rates(
        data.decay, data.events, (data.mainshock, data.second_shock), steady, own, A * factor, A, weights
    ), magnitudes
