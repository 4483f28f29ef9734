"""The compiled simulator: one run of a process through the forecast window, as a branching cascade.

Every source of events has a Poisson brood. The sources are the mainshock, the background, a swarm, the other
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
# Below this, drawing a brood's members one by one is quicker than sharing them out among bins.
_BULK = 50
_LARGEST_BROOD = 1e9
_ALPHA = 5  # its column in a process's table


class Window(NamedTuple):
    """What all runs share."""

    end_days: float
    horizon_days: float
    step: float  # the width of a magnitude bin
    grid: np.ndarray
    memory: np.ndarray  # kinds by terms: what is left of the observed events at Te
    heights: np.ndarray  # of those kinds above m0


class Tally(NamedTuple):
    """What is kept of each run. Slice j of n ends at (j + 1)² / n² of the window."""

    by_magnitude: np.ndarray  # runs by bins
    by_time: np.ndarray  # runs by slices
    expected: np.ndarray  # the integral of the run's own rate
    direct: np.ndarray  # the part of that which is due to the past and the background
    capped: np.ndarray
    chances: np.ndarray  # by bins: the sum over runs of P(an event in this bin or above)


@kernel
def _share(fading: float, power: float, x: float) -> float:
    """∫ from 0 to x of a source's shape: exp(-fading t) at power 0, else (1 + fading t)^-power."""
    if power == 0:
        return -math.expm1(-fading * x) / fading
    log_ratio, q = math.log(1 + fading * x), 1 - power
    return (
        log_ratio * (1 + q * log_ratio / 2) if abs(q) < 1e-6 else (math.exp(q * log_ratio) - 1) / q
    ) / fading


@kernel
def _delay(fading: float, power: float, share: float) -> float:
    """The inverse of `_share`."""
    if power == 0:
        return -math.log1p(-fading * share) / fading
    y, q = fading * share, 1 - power
    return (math.exp(y * (1 - q * y / 2) if abs(q) < 1e-6 else math.log(1 + q * y) / q) - 1) / fading


@kernel
def _poisson(rng: Any, mean: float) -> int:
    if mean > 10:
        return rng.poisson(min(mean, _LARGEST_BROOD))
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
    """Rows of (rate at Te, fading, power, `_share` of the window).

    They are the mainshock, the background, a swarm, and each term of the past that adds anything.
    `past` has two rows: what is left of each term at a productivity of 1, and its `_share`.
    """
    mu, K, A, c, p, _, _, S, swarm_decay = parameters
    weights = term_weights(window.grid, c, p) if A > 0 else np.empty(0)
    sources, since = np.zeros((3 + len(weights), 4)), window.end_days + c
    sources[0, 0], sources[0, 1], sources[0, 2] = K * since**-p, 1 / since, p
    sources[1, 0], sources[1, 1] = mu, 1e-100
    sources[2, 0], sources[2, 1] = S, max(swarm_decay, 1e-100)
    for row in range(3):
        sources[row, 3] = _share(sources[row, 1], sources[row, 2], window.horizon_days)
    used = 3
    for k in range(len(weights)):
        rate = A * weights[k] * past[0, k]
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
    """Simulate one run into `tally`, and its events into `log` if that has rows. Gives their number."""
    _, _, A, c, p, alpha, beta, _, _ = parameters
    by_magnitude, by_time, horizon = tally.by_magnitude[run], tally.by_time[run], window.horizon_days
    bins, slices, fall = len(by_magnitude), len(by_time), beta * window.step
    sizes, below, hazard = np.empty(bins), np.empty(bins), np.zeros(bins + 1)
    size, above, growth, ratio = A, 1.0, math.exp(alpha * window.step), math.exp(-fall)
    for k in range(bins):
        above *= ratio
        sizes[k], below[k] = size, 1 - above
        size *= growth
    sources = _first_sources(window, parameters, past)
    index, queued, counted, direct = -len(sources), 0, 0, 0.0
    for row in range(len(sources)):
        direct += sources[row, 0] * sources[row, 3]
    cap = int(min(max(10 * direct, LEAST_CAP), MOST_CAP))
    unfollowed = int(min(max(2 * direct, cap), _LARGEST_BROOD)) if A > 0 else int(2 * _LARGEST_BROOD)

    while index < queued:
        if index < 0:
            rate, fading, power = sources[index, 0], sources[index, 1], sources[index, 2]
            born, line, whole = 0.0, -1, sources[index, 3]
        else:
            rate, fading, power = sizes[int(queue[index, 1])], 1 / c, p
            born, line = queue[index, 0], int(queue[index, 2])
            whole = _share(fading, power, horizon - born)
        index += 1
        if rate <= 1e-12:
            continue
        # `line` is the largest bin among an event and its simulated forebears. Until an event of
        # some size occurs, only lines below it exist, so they alone set the chance of one.
        hazard[line + 1] += rate * whole
        brood = _poisson(rng, rate * whole)
        if queued + brood <= cap and (A > 0 or brood < _BULK):
            for _ in range(brood):
                day = min(born + _delay(fading, power, whole * rng.random()), horizon)
                k = min(int(-math.log(1 - rng.random() * below[-1]) / fall), bins - 1)
                by_magnitude[k] += 1
                by_time[min(int(slices * math.sqrt(day / horizon)), slices - 1)] += 1
                queue[queued, 0], queue[queued, 1], queue[queued, 2] = day, k, max(k, line)
                queued += 1
                if len(log):
                    log[counted, 0], log[counted, 1] = day, k
                counted += 1
            continue
        # This brood is counted without being followed, which loses nothing unless events trigger.
        tally.capped[run] = A > 0
        brood = min(brood, unfollowed)
        if brood == 0:
            continue
        unfollowed -= brood
        drawn, edges = np.zeros(bins, np.int32), np.empty(slices)
        for j in range(slices):
            edges[j] = _share(fading, power, max(horizon * ((j + 1) / slices) ** 2 - born, 0.0))
        _share_out(rng, brood, below, drawn)
        _share_out(rng, brood, edges, by_time)
        for k in range(bins):
            by_magnitude[k] += drawn[k]
            for member in range(drawn[k] if len(log) else 0):
                log[counted + member, 0] = born + _delay(fading, power, whole * spare.random())
                log[counted + member, 1] = k
            counted += drawn[k]

    exposure, beyond, above, chances = 0.0, above, 1.0, tally.chances
    for k in range(bins):
        exposure += hazard[k]
        mean = exposure * max(above - beyond, 0.0) / below[-1]
        # Most bins are far out, where the series is exact to nine digits and much quicker.
        chances[k] += mean * (1 - mean / 2 * (1 - mean / 3)) if mean < 1e-3 else 1 - math.exp(-mean)
        above *= ratio
    tally.expected[run] = counted if tally.capped[run] else exposure + hazard[bins]
    tally.direct[run] = direct
    return counted


@long_kernel
def run_batch(window: Window, table: np.ndarray, rng: Any, tally: Tally, spare: Any, log: np.ndarray) -> None:
    """One run for each row of `table`. If `log` has rows, it takes every event's (day, bin), run by run.

    `spare` supplies the random numbers that only the log needs, so logging changes no count.
    """
    queue = np.empty((MOST_CAP, 3))
    logged, alpha, past = 0, math.nan, np.zeros((2, window.grid.shape[1]))
    for k in range(past.shape[1]):
        past[1, k] = _share(window.grid[0, k], 0.0, window.horizon_days)
    for run in range(len(table)):
        if table[run, _ALPHA] != alpha:
            alpha, past[0] = table[run, _ALPHA], 0.0
            for kind in range(len(window.heights)):
                size = math.exp(alpha * window.heights[kind])
                for k in range(past.shape[1]):
                    past[0, k] += size * window.memory[kind, k]
        logged += _run(window, table[run], past, rng, tally, run, queue, spare, log[min(logged, len(log)) :])
