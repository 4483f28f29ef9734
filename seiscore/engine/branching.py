"""The compiled simulator: one run of a process through the forecast window, as a branching cascade.

Every source of events has Poisson offspring. The sources are the mainshock, the background, a swarm, the other
observed events (pooled by the exponential terms of their kernel, so that their number costs
nothing), and then each simulated event in turn. Times are days after Te, and magnitudes are bins
above m0.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from seiscore.engine.exponentials import term_weights
from seiscore.engine.jit import kernel, long_kernel

# A run follows this many events, or ten times those that its past alone should give, up to a limit.
LEAST_CAP, MOST_CAP = 10_000, 200_000
# Below this, drawing offspring one by one is quicker than sharing them out among bins.
_BULK = 50
_MOST_OFFSPRING = 1e9
_ALPHA = 5  # its column in a process's table


class Window(NamedTuple):
    """What all runs share."""

    end_days: float
    horizon_days: float
    step: float  # the width of a magnitude bin
    least_falls: np.ndarray  # for each bin, the least by which the logarithm of the share above it falls
    grid: np.ndarray
    memory: np.ndarray  # magnitude bins by terms: what is left of the observed events at Te (`memory_at_end`)
    excess_magnitudes: np.ndarray  # of those bins, above m0


class Source(NamedTuple):
    """Something that has offspring, at a rate that falls from `day` on as `_share` describes."""

    rate: float
    decay_rate: float
    power: float
    share: float  # `_share` of the rest of the window
    day: float
    lineage: int  # the largest bin among a simulated event and its simulated forebears; -1 for the past
    row: int  # a simulated event's place among those of its run; -1 for the past


class Tally(NamedTuple):
    """What is kept of each run. Slice j of n ends at (j + 1)² / n² of the window."""

    by_magnitude: np.ndarray  # runs by bins
    by_time: np.ndarray  # runs by slices
    expected: np.ndarray  # the integral of the run's own rate
    direct: np.ndarray  # the part of that which is due to the past and the background
    capped: np.ndarray
    chances: np.ndarray  # by bins: the sum over runs of P(an event in this bin or above)
    by_parent: np.ndarray  # by bins: the sum over runs of the offspring of simulated events in this bin


@kernel
def _share(decay_rate: float, power: float, x: float) -> float:
    """∫ from 0 to x of a source's shape: exp(-decay_rate t) at power 0, else (1 + decay_rate t)^-power."""
    if power == 0:
        return -math.expm1(-decay_rate * x) / decay_rate
    log_ratio, q = math.log(1 + decay_rate * x), 1 - power
    return (
        log_ratio * (1 + q * log_ratio / 2) if abs(q) < 1e-6 else (math.exp(q * log_ratio) - 1) / q
    ) / decay_rate


@kernel
def _delay(decay_rate: float, power: float, share: float) -> float:
    """The inverse of `_share`."""
    if power == 0:
        return -math.log1p(-decay_rate * share) / decay_rate
    y, q = decay_rate * share, 1 - power
    return (math.exp(y * (1 - q * y / 2) if abs(q) < 1e-6 else math.log(1 + q * y) / q) - 1) / decay_rate


@kernel
def _poisson(rng: Any, mean: float) -> int:
    if mean > 10:
        return rng.poisson(min(mean, _MOST_OFFSPRING))
    left = rng.random()
    # Most events have no offspring, and exp(-mean) ≥ 1 - mean settles that without an exponential.
    if left < 1 - mean:
        return 0
    count, term = 0, math.exp(-mean)
    while left > term and count < 100:
        left -= term
        count += 1
        term *= mean / count
    return count


@kernel
def _first_sources(window: Window, parameters: np.ndarray, past: np.ndarray) -> np.ndarray:
    """Rows of (rate at Te, decay_rate, power, `_share` of the window).

    They are the mainshock, the background, a swarm, and each term of the past that adds anything.
    `past` has three rows: what is left of each term at a productivity of 1, its `_share`, and the second shock's
    part of the first.
    """
    mu, K, A, c, p, _, _, S, swarm_decay, second = parameters
    weights = term_weights(window.grid, c, p) if A > 0 else np.empty(0)
    sources, since = np.zeros((3 + len(weights), 4)), window.end_days + c
    sources[0, 0], sources[0, 1], sources[0, 2] = K * since**-p, 1 / since, p
    sources[1, 0], sources[1, 1] = mu, 1e-100
    sources[2, 0], sources[2, 1] = S, max(swarm_decay, 1e-100)
    for row in range(3):
        sources[row, 3] = _share(sources[row, 1], sources[row, 2], window.horizon_days)
    used, more = 3, math.expm1(second)
    for k in range(len(weights)):
        rate = A * weights[k] * (past[0, k] + more * past[2, k])
        if rate > 1e-12:
            sources[used, 0], sources[used, 1], sources[used, 3] = rate, window.grid[0, k], past[1, k]
            used += 1
    return sources[:used]


@kernel
def _share_out(rng: Any, count: int, cumulative: np.ndarray, cells: np.ndarray) -> None:
    """Add a multinomial draw to `cells`; `cumulative` rises through them to any total."""
    below = 0.0
    for cell in range(len(cells)):
        if count == 0:
            break
        left = cumulative[-1] - below
        taken = (
            count
            if cumulative[cell] - below >= left
            else rng.binomial(count, (cumulative[cell] - below) / left)
        )
        cells[cell] += taken
        count -= taken
        below = cumulative[cell]


@kernel
def _magnitude_law(window: Window, parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each bin an event's productivity, and the unbounded law's shares up to its top and above that."""
    _, _, A, _, _, alpha, beta, _, _, _ = parameters
    bins, fall = len(window.least_falls), beta * window.step
    productivities, below, above = np.empty(bins), np.empty(bins), np.empty(bins)
    productivity, share, growth, ratio = A, 1.0, math.exp(alpha * window.step), math.exp(-fall)
    for k in range(bins):
        if window.least_falls[k] > fall:
            fall = window.least_falls[k]
            ratio = math.exp(-fall)
        share *= ratio
        productivities[k], below[k], above[k] = productivity, 1 - share, share
        productivity *= growth
    return productivities, below, above


@kernel
def _draw_bin(rng: Any, fall: float, below: np.ndarray) -> int:
    """By the plain Gutenberg-Richter law, and then down to the bin that a steeper tail gives."""
    share = rng.random() * below[-1]
    k = min(int(-math.log(1 - share) / fall), len(below) - 1)
    while k > 0 and below[k - 1] > share:
        k -= 1
    return k


@kernel
def _count_in_bulk(
    rng: Any, count: int, source: Source, horizon: float, below: np.ndarray, by_time: np.ndarray
) -> np.ndarray:
    """Share a source's offspring out among the slices of `by_time`, and give their number in each bin."""
    by_magnitude, edges = np.zeros(len(below), np.int32), np.empty(len(by_time))
    for j in range(len(edges)):
        elapsed = max(horizon * ((j + 1) / len(edges)) ** 2 - source.day, 0.0)
        edges[j] = _share(source.decay_rate, source.power, elapsed)
    _share_out(rng, count, below, by_magnitude)
    _share_out(rng, count, edges, by_time)
    return by_magnitude


@kernel
def _draw_day(rng: Any, source: Source) -> float:
    return source.day + _delay(source.decay_rate, source.power, source.share * rng.random())


@kernel
def _keep_bulk(
    drawn: np.ndarray, source: Source, by_magnitude: np.ndarray, spare: Any, log: np.ndarray
) -> None:
    """Add a source's offspring to the bins, and to the start of `log` if that has rows."""
    row = 0
    for k in range(len(drawn)):
        by_magnitude[k] += drawn[k]
        for _ in range(drawn[k] if len(log) else 0):
            log[row, 0], log[row, 1], log[row, 2] = _draw_day(spare, source), k, source.row
            row += 1


@kernel
def _add_chances(hazard: np.ndarray, shares_above: np.ndarray, chances: np.ndarray) -> float:
    """Add one run's P(an event in this bin or above), and give the integral of its rate.

    Until an event of some size occurs, only lineages below that size exist, so they alone set its chance.
    """
    exposure, above, beyond = 0.0, 1.0, shares_above[-1]
    for k in range(len(chances)):
        exposure += hazard[k]
        mean = exposure * max(above - beyond, 0.0) / (1 - beyond)
        # Most bins are far out, where the series is exact to nine digits and much quicker.
        chances[k] += mean * (1 - mean / 2 * (1 - mean / 3)) if mean < 1e-3 else 1 - math.exp(-mean)
        above = shares_above[k]
    return exposure + hazard[-1]


@kernel
def _run(
    window: Window,
    parameters: np.ndarray,
    past: np.ndarray,
    rng: Any,
    tally: Tally,
    run: int,
    queue: np.ndarray,
    spare: Any,
    log: np.ndarray,
) -> int:
    """Simulate one run into `tally`, and its events into the log if that has rows. Gives their number."""
    _, _, A, c, p, _, beta, _, _, _ = parameters
    by_magnitude, by_time, horizon = tally.by_magnitude[run], tally.by_time[run], window.horizon_days
    bins, slices, fall = len(by_magnitude), len(by_time), beta * window.step
    productivities, below, above = _magnitude_law(window, parameters)
    first = _first_sources(window, parameters, past)
    direct = tally.direct[run] = (first[:, 0] * first[:, 3]).sum()
    cap = int(min(max(10 * direct, LEAST_CAP), MOST_CAP))
    unfollowed = int(min(max(2 * direct, cap), _MOST_OFFSPRING)) if A > 0 else int(2 * _MOST_OFFSPRING)
    hazard, index, queued, counted = np.zeros(bins + 1), -len(first), 0, 0

    while index < queued:
        if index < 0:
            source = Source(first[index, 0], first[index, 1], first[index, 2], first[index, 3], 0.0, -1, -1)
        else:
            day, k, lineage = queue[index, 0], int(queue[index, 1]), int(queue[index, 2])
            share = _share(1 / c, p, horizon - day)
            source = Source(productivities[k], 1 / c, p, share, day, lineage, int(queue[index, 3]))
        index, before = index + 1, counted
        if source.rate <= 1e-12:
            continue
        hazard[source.lineage + 1] += source.rate * source.share
        offspring = _poisson(rng, source.rate * source.share)
        if queued + offspring <= cap and (A > 0 or offspring < _BULK):
            for _ in range(offspring):
                day = min(_draw_day(rng, source), horizon)
                k = _draw_bin(rng, fall, below)
                by_magnitude[k] += 1
                by_time[min(int(slices * math.sqrt(day / horizon)), slices - 1)] += 1
                queue[queued, 0], queue[queued, 1], queue[queued, 2] = day, k, max(k, source.lineage)
                queue[queued, 3] = counted
                if len(log):
                    log[counted, 0], log[counted, 1], log[counted, 2] = day, k, source.row
                queued, counted = queued + 1, counted + 1
        else:
            # These are counted without being followed, which loses nothing unless events trigger.
            tally.capped[run], offspring = A > 0, min(offspring, unfollowed)
            if offspring > 0:
                drawn = _count_in_bulk(rng, offspring, source, horizon, below, by_time)
                _keep_bulk(drawn, source, by_magnitude, spare, log[min(counted, len(log)) :])
                unfollowed, counted = unfollowed - offspring, counted + offspring
        if source.row >= 0:
            tally.by_parent[int(queue[index - 1, 1])] += counted - before

    integral = _add_chances(hazard, above, tally.chances)
    tally.expected[run] = counted if tally.capped[run] else integral
    return counted


@long_kernel
def run_batch(window: Window, table: np.ndarray, rng: Any, tally: Tally, spare: Any, log: np.ndarray) -> None:
    """One run for each row of `table`. If `log` has rows, it takes each event's day, bin and parent's `row`.

    `spare` supplies the random numbers that only the log needs, so logging changes no count.
    """
    queue = np.empty((MOST_CAP, 4))
    logged, alpha, past = 0, math.nan, np.zeros((3, window.grid.shape[1]))
    for k in range(past.shape[1]):
        past[1, k] = _share(window.grid[0, k], 0.0, window.horizon_days)
    for run in range(len(table)):
        if table[run, _ALPHA] != alpha:
            alpha, past[0] = table[run, _ALPHA], 0.0
            for magnitude_bin in range(len(window.excess_magnitudes)):
                size = math.exp(alpha * window.excess_magnitudes[magnitude_bin])
                for k in range(past.shape[1]):
                    past[2, k] = size * window.memory[magnitude_bin, k]
                    past[0, k] += past[2, k]
        logged += _run(window, table[run], past, rng, tally, run, queue, spare, log[min(logged, len(log)) :])
