"""The space-time ETAS model, and its likelihood on a sample of the pairs of events.

    λ(t, x) = μ u(x) + Σ K exp(α m) (t - t_i + c)^-p f(r),   S = D exp(γ m)

where f is the kernel of `engine/spatial.py`, m the magnitude above the threshold, and u integrates to 1.
One pass over all pairs gives every
event's exact rate, and keeps each possible parent with a chance in proportion to its part in that rate.
Weighted by those chances, a few dozen parents an event stand for all while the parameters are fitted.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from seiscore.engine.jit import kernel, long_kernel
from seiscore.engine.spatial import beyond, density
from seiscore.parallel import Progress, in_threads

_PARENTS, _CHUNK = 40, 1000
# Powers are read from a table with 2^6 entries for each of 64 doublings, which is right to 1 in 10,000.
_STEP_BITS = 6
_SHIFT = 52 - _STEP_BITS
_KNOTS = ((np.arange(64 << _STEP_BITS) + (1023 << _STEP_BITS)) << _SHIFT).view(np.float64)


class Etas(NamedTuple):
    """`mu` is in events a day, `c` in days and `D` in km²."""

    mu: float
    K: float
    c: float
    D: float
    alpha: float
    p: float
    q: float
    gamma: float


# The first four are fitted as logarithms.
_LOW, _HIGH = Etas(1e-8, 1e-9, 1e-6, 0.01, 0, 0.8, 1.05, 0), Etas(1e6, 10, 2, 1e4, 3.5, 2.5, 4, 3)


def _packed(model: Etas) -> np.ndarray:
    return np.append(np.log(model[:4]), model[4:])


@dataclass(frozen=True, eq=False)
class Events:
    """Days from 0 in order, (n, 2) km, magnitudes above the threshold, and `Region.reaches`."""

    days: np.ndarray
    points: np.ndarray
    heights: np.ndarray
    reaches: np.ndarray


class Parents(NamedTuple):
    """For the events from `first` on: the exact triggered rate, and kept parents with their weights (0 for none)."""

    first: int
    rates: np.ndarray
    rows: np.ndarray
    weights: np.ndarray


@kernel
def _power(table: np.ndarray, x: float) -> float:
    bits = int(np.float64(x).view(np.int64))
    at = min((bits >> _SHIFT) - (1023 << _STEP_BITS), len(table) - 2)
    return table[at] + (table[at + 1] - table[at]) * ((bits & ((1 << _SHIFT) - 1)) * 0.5**_SHIFT)


@long_kernel
def _draw_parents(
    first: int,
    last: int,
    scaled_days: np.ndarray,
    points: np.ndarray,
    strengths: np.ndarray,
    narrowness: np.ndarray,
    tables: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rates, parts = np.zeros(last - first), np.empty(last)
    rows, weights = np.zeros((last - first, _PARENTS + 1), np.int32), np.zeros((last - first, _PARENTS + 1))
    in_time, in_space = tables[0], tables[1]
    for j in range(first, last):
        earlier, total = np.searchsorted(scaled_days, scaled_days[j]), 0.0
        for i in range(earlier):
            squared = (points[j, 0] - points[i, 0]) ** 2 + (points[j, 1] - points[i, 1]) ** 2
            parts[i] = (
                strengths[i]
                * _power(in_time, 1 + scaled_days[j] - scaled_days[i])
                * _power(in_space, 1 + squared * narrowness[i])
            )
            total += parts[i]
        rates[j - first] = total
        # Parts above a step are all kept. The rest are laid end to end, and one is kept at every step.
        step, kept, small, drawn = total / _PARENTS, 0, 0.0, 0
        for i in range(earlier):
            if parts[i] < step:
                small += parts[i]
                if small < (drawn + (0.618034 * j) % 1) * step:
                    continue
                drawn += 1
            if kept <= _PARENTS:
                rows[j - first, kept] = i
                weights[j - first, kept] = 1.0 if parts[i] >= step else -1 / parts[i]
                kept += 1
        for place in range(kept):
            if weights[j - first, place] < 0:
                weights[j - first, place] *= -small / drawn
    return rates, rows, weights


def draw_parents(events: Events, model: Etas, progress: Progress) -> list[Parents]:
    """The pass over all pairs."""
    narrowness = np.exp(-model.gamma * events.heights) / model.D
    strengths = model.K * model.c**-model.p * np.exp(model.alpha * events.heights) * narrowness
    tables = np.array([_KNOTS**-model.p, density(_KNOTS - 1, 1.0, model.q)])
    shared = (events.days / model.c, events.points, strengths, narrowness, tables)
    limits = pairwise([*range(0, len(events.days), _CHUNK), len(events.days)])
    return in_threads(lambda own: Parents(own[0], *_draw_parents(*own, *shared)), limits, progress)


@long_kernel
def _log_likelihood(
    theta: np.ndarray,
    first: int,
    rows: np.ndarray,
    weights: np.ndarray,
    days: np.ndarray,
    points: np.ndarray,
    heights: np.ndarray,
    reaches: np.ndarray,
    background: np.ndarray,
    narrowness: np.ndarray,
    rates: np.ndarray,
) -> np.ndarray:
    """Some events' ln λ less the offspring expected of them: the gradient, then the value. It fills `rates`."""
    mu, c = math.exp(theta[0]), math.exp(theta[2])
    alpha, p, q, gamma = theta[4:]
    scale, total, own = theta[1] - theta[3], np.zeros(9), np.zeros(8)
    for j in range(first, first + len(rows)):
        own[:] = 0
        for place in range(rows.shape[1]):
            i, weight = rows[j - first, place], weights[j - first, place]
            if weight == 0:
                break
            wait = days[j] - days[i] + c
            spread = ((points[j, 0] - points[i, 0]) ** 2 + (points[j, 1] - points[i, 1]) ** 2) * narrowness[i]
            log_wait, log_spread = math.log(wait), math.log(1 + spread)
            part = (
                weight
                * math.exp(scale + (alpha - gamma) * heights[i] - p * log_wait)
                * density(spread, 1.0, q)
            )
            widening = part * (q * spread / (1 + spread) - 1)
            own[1] += part
            own[2] -= part * p * c / wait
            own[3] += widening
            own[4] += part * heights[i]
            own[5] -= part * log_wait
            own[6] += part * (1 / (q - 1) - log_spread)
            own[7] += widening * heights[i]
        own[0] = mu * background[j]
        rates[j] = own[1]
        for name in range(8):
            total[name] += own[name] / (own[0] + own[1])
        total[8] += math.log(own[0] + own[1])

        inside = by_width = by_q = 0.0
        for reach in reaches[j]:
            log_spread = math.log(1 + reach * narrowness[j])
            outside = beyond(reach * narrowness[j], 1.0, q)
            inside += 1 - outside
            by_width -= outside * (q - 1) * (1 - 1 / (1 + reach * narrowness[j]))
            by_q += outside * log_spread
        # The integral over time is c^(1-p) L (e^z - 1) / z, for L = ln(1 + T / c) and z = (1 - p) L.
        left = days[-1] - days[j]
        length = math.log(1 + left / c)
        z, start = (1 - p) * length, c ** (1 - p)
        ratio = math.expm1(z) / z if abs(z) > 1e-5 else 1 + z / 2
        bend = (math.exp(z) - ratio) / z if abs(z) > 1e-5 else 0.5
        in_time, size = start * length * ratio, math.exp(theta[1] + alpha * heights[j]) / reaches.shape[1]
        expected = size * in_time * inside
        total[1] -= expected
        total[2] -= size * inside * (c * (left + c) ** -p - start)
        total[3] -= size * in_time * by_width
        total[4] -= expected * heights[j]
        total[5] += size * inside * (in_time * theta[2] + start * length**2 * bend)
        total[6] -= size * in_time * by_q
        total[7] -= size * in_time * by_width * heights[j]
        total[8] -= expected
    return total


def log_likelihood(
    theta: np.ndarray, events: Events, parents: list[Parents], background: np.ndarray, rates: np.ndarray
) -> tuple[float, np.ndarray]:
    """ln L and its gradient, given u at each event. Each event's triggered rate is left in `rates`."""
    narrowness = np.exp(-theta[3] - theta[7] * events.heights)
    shared = (events.days, events.points, events.heights, events.reaches, background, narrowness, rates)
    total = np.sum(
        in_threads(lambda own: _log_likelihood(theta, own.first, *own[2:], *shared), parents), axis=0
    )
    total[[0, 8]] -= math.exp(theta[0]) * events.days[-1]
    return total[8], total[:8]


def fit_etas(
    start: Etas, events: Events, parents: list[Parents], background: np.ndarray, progress: Progress
) -> tuple[Etas, np.ndarray]:
    """The best model within a step of `start`, where the sample holds, and each event's triggered rate by it."""
    rates, theta = np.empty(len(events.days)), _packed(start)

    def cost(at: np.ndarray) -> tuple[float, np.ndarray]:
        progress(0.0)
        value, gradient = log_likelihood(at, events, parents, background, rates)
        return -value / len(rates), -gradient / len(rates)

    step = np.array([2, 2, 1.5, 1.5, 0.5, 0.15, 0.3, 0.5])
    bounds = np.column_stack(
        [np.maximum(theta - step, _packed(_LOW)), np.minimum(theta + step, _packed(_HIGH))]
    )
    options = {"ftol": 0, "gtol": 1e-4, "maxcor": 20, "maxiter": 100}
    theta = minimize(
        cost, theta.clip(*bounds.T), jac=True, method="L-BFGS-B", bounds=bounds, options=options
    ).x
    cost(theta)
    return Etas(*np.exp(theta[:4]).tolist(), *theta[4:].tolist()), rates
