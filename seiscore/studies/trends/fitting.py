"""The curve with the least bicoordinate deviation from one window's points."""

import math

import numpy as np

from seiscore.engine.jit import kernel
from seiscore.studies.trends.curve import misses

# A deviation under a millionth of the window is rounding.
MOST_REGULARITY = 1e6
_LEAST_ALPHA, _MOST_ALPHA, _MOST_RISE = -4.0, 8.0, 30.0
# A rate that changes by under 5% over the window is called stationary.
_LEAST_RISE = 0.05
_START_ALPHAS, _START_RISES = (0.5, 1.5, 2.2, 3.5), (1.0, 3.0, 6.0, 11.0)


@kernel
def squared_deviation(
    curve: np.ndarray, u: np.ndarray, v: np.ndarray, residuals: np.ndarray, spare: np.ndarray
) -> float:
    """The mean of |Δx Δt|, or infinity if a point lies beyond an asymptote. `residuals` get the signed roots."""
    if curve[3] <= curve[2]:
        return math.inf
    misses(curve, u, v, spare, residuals)
    total = 0.0
    for i in range(len(u)):
        area = abs(residuals[i] * spare[i])
        total += area
        residuals[i] = math.copysign(math.sqrt(area), residuals[i])
    return math.inf if math.isnan(total) else max(total / len(u), MOST_REGULARITY**-2)


@kernel
def _step(normal: np.ndarray, damping: float, first: int, step: np.ndarray) -> None:
    """Solve the damped normal equations from row `first` on. Their right side is the last column."""
    rows = normal.copy()
    for i in range(first, 4):
        rows[i, i] = rows[i, i] * (1 + damping) + 1e-30
    for i in range(first, 4):
        for other in range(first, 4):
            if other != i:
                factor = rows[other, i] / rows[i, i]
                for column in range(i, 5):
                    rows[other, column] -= factor * rows[i, column]
    for i in range(4):
        step[i] = -rows[i, 4] / rows[i, i] if i >= first else 0.0


@kernel
def _descend(curve: np.ndarray, first: int, u: np.ndarray, v: np.ndarray, rounds: int) -> float:
    """Levenberg-Marquardt on the curve's numbers from `first` on, in place. It gives the squared deviation."""
    columns, spare, normal = np.zeros((6, len(u))), np.empty(len(u)), np.zeros((4, 5))
    trial, step, damping = curve.copy(), np.empty(4), 1e-2
    best = squared_deviation(curve, u, v, columns[4], spare)
    for _ in range(rounds):
        for i in range(first, 4):
            # The ends are nudged outwards, away from any asymptote.
            nudge = (1e-6, 1e-6, -1e-9, 1e-9)[i]
            curve[i] += nudge
            held = squared_deviation(curve, u, v, columns[i], spare) < math.inf
            curve[i] -= nudge
            for j in range(len(u)):
                columns[i, j] = (columns[i, j] - columns[4, j]) / nudge if held else 0.0
        for i in range(first, 4):
            for other in range(first, 5):
                normal[i, other] = 0.0
                for j in range(len(u)):
                    normal[i, other] += columns[i, j] * columns[other, j]
        found = math.inf
        while damping < 1e5 and not found < best:
            _step(normal, damping, first, step)
            for i in range(4):
                trial[i] = curve[i] + step[i]
            trial[0] = min(max(trial[0], _LEAST_ALPHA), _MOST_ALPHA)
            trial[1] = min(max(trial[1], -_MOST_RISE), _MOST_RISE)
            found = squared_deviation(trial, u, v, columns[5], spare)
            damping *= 0.1 if found < best else 10.0
        if not found < best:
            break
        for i in range(4):
            curve[i] = trial[i]
        for j in range(len(u)):
            columns[4, j] = columns[5, j]
        gained, best = 1 - found / best, found
        if gained < 0.05 / rounds:
            break
    return best


@kernel
def fit_window(u: np.ndarray, v: np.ndarray, rounds: int, curve: np.ndarray, line: np.ndarray) -> None:
    """Fill in the best line, and the best curve. A family with more numbers has to earn them, as by the BIC."""
    n, trial, residuals, spare = len(u), np.array([0.0, 0.0, 0.0, 1.0]), np.empty(len(u)), np.empty(len(u))
    for i in range(4):
        line[i] = curve[i] = trial[i]
    straight, best, bend = _descend(line, 2, u, v, rounds), math.inf, math.copysign(1.0, u.sum() - v.sum())
    for alpha in _START_ALPHAS:
        for rise in _START_RISES:
            trial[0], trial[1] = alpha, bend * rise
            found = squared_deviation(trial, u, v, residuals, spare)
            if found < best:
                best, curve[0], curve[1] = found, alpha, bend * rise
    best, price = _descend(curve, 0, u, v, rounds), n ** (1 / n)
    special = 1.0 if curve[0] < 1.5 else 2.0
    if abs(curve[0] - special) < 0.2:
        trial[0], trial[1] = special, curve[1]
        found = _descend(trial, 1, u, v, rounds)
        if found <= best * price:
            best = found / price
            for i in range(4):
                curve[i] = trial[i]
    if straight <= best * price**2 or abs(curve[1]) < _LEAST_RISE:
        for i in range(4):
            curve[i] = line[i]
