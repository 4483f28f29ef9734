"""A power law as a sum of exponentials, which is what makes ETAS linear in the number of events.

    (1 + x/c)^-p = (1 / Γ(p)) ∫ (s c)^p exp(-s c) exp(-s x) d ln s

With s = exp(u - exp(-u)) / span the integrand dies double-exponentially at both ends, so the
trapezoid rule in u converges geometrically and small p needs no long tail. The decay rates s
depend on the time span alone; c and p enter only through the weights.
"""

import math

import numpy as np

from seiscore.engine.jit import kernel
from seiscore.engine.lanes import LANES

# The sum is exact enough for these, which therefore bound c and p in every model.
C_BOUNDS_DAYS, P_BOUNDS = (1e-5, 5.0), (0.2, 3.0)
# The step holds the error under 1e-6 at the largest p, the first node at the smallest.
_STEP = 0.45
_FIRST = -4.6
# A term whose s c is past this weighs under 1e-9 of the whole.
_NEGLIGIBLE = 28.0


def decay_grid(span_days: float) -> np.ndarray:
    """Rows of rates s (per day), ln s, and ln of the quadrature weight, for lags up to `span_days`."""
    c_low, c_high = C_BOUNDS_DAYS
    span = span_days + c_high
    count = math.ceil((math.log(_NEGLIGIBLE / c_low * span) - _FIRST) / _STEP / LANES) * LANES
    u = _FIRST + _STEP * np.arange(count)
    log_rates = u - np.exp(-u) - math.log(span)
    return np.array([np.exp(log_rates), log_rates, np.log(_STEP * (1 + np.exp(-u)))])


@kernel
def term_weights(grid: np.ndarray, c: float, p: float) -> np.ndarray:
    """The weights w with (1 + x/c)^-p = Σ w exp(-s x), cut after the last that matters."""
    count = LANES
    while count < grid.shape[1] and grid[0, count] * c < _NEGLIGIBLE:
        count += LANES
    shift = p * math.log(c) - math.lgamma(p)
    weights = np.empty(count)
    for k in range(count):
        # The floor keeps denormal numbers, which are slow, out of every later product.
        weights[k] = math.exp(max(p * grid[1, k] - c * grid[0, k] + grid[2, k] + shift, -300.0))
    return weights


def decay_factors(lags_days: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """exp(-s x) for each lag and rate, floored far above the denormal numbers."""
    factors = np.multiply.outer(-lags_days, grid[0])
    return np.exp(np.maximum(factors, -150.0, out=factors), out=factors)


@kernel
def power_integral(x: float, c: float, p: float) -> float:
    """∫ (1 + t/c)^-p dt from 0 to x: c ((1 + x/c)^(1-p) - 1) / (1 - p), or c ln(1 + x/c) at p = 1."""
    log_ratio = math.log1p(x / c)
    return c * log_ratio if p == 1 else c * math.expm1((1 - p) * log_ratio) / (1 - p)
