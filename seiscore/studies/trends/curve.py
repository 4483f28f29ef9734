"""The solutions of x'' = k (x')^α, in a form that holds all four families and cannot overflow.

A window's time u and energy v both run from 0 to 1. With s the logarithm of the rate over the rate at u = 0,
the equation gives du ∝ exp((1 - α) s) ds and dv ∝ exp((2 - α) s) ds. So both are a `share` of s, and a curve is
four numbers: α, the `rise` of s over the window, and v at u = 0 and at u = 1. A rise of 0 is the straight line.
"""

import math

import numpy as np

from seiscore.engine.jit import kernel

# Below this, exp(power * rise) - 1 is its own first term.
_FLAT = 1e-9


@kernel
def integral(power: float, s: float) -> float:
    """That of exp(power s) from 0."""
    return s if abs(power * s) < _FLAT else math.expm1(power * s) / power


@kernel
def share(power: float, rise: float, s: float) -> float:
    """How far u (with power 1 - α) or v (2 - α) has come at s."""
    return integral(power, s) / integral(power, rise)


@kernel
def log_rate(power: float, rise: float, grown: float, at: float) -> float:
    """The inverse of `share`, given `grown` = exp(power rise). It is NaN beyond an asymptote."""
    if abs(power * rise) < 1e-6:
        return at * rise
    inner = 1 - at + at * grown
    return math.log(inner) / power if inner > 0 else math.nan


@kernel
def misses(
    curve: np.ndarray, u: np.ndarray, v: np.ndarray, in_time: np.ndarray, in_energy: np.ndarray
) -> None:
    """Fill in how far the curve lies from each point along each axis; NaN where it never gets there."""
    a, b, rise, low, span = 1 - curve[0], 2 - curve[0], curve[1], curve[2], curve[3] - curve[2]
    grown_a, grown_b, whole_a, whole_b = (
        math.exp(a * rise),
        math.exp(b * rise),
        integral(a, rise),
        integral(b, rise),
    )
    for i in range(len(u)):
        w = (v[i] - low) / span
        if rise == 0:
            in_time[i], in_energy[i] = w - u[i], low + span * u[i] - v[i]
        else:
            in_time[i] = integral(a, log_rate(b, rise, grown_b, w)) / whole_a - u[i]
            in_energy[i] = low + span * integral(b, log_rate(a, rise, grown_a, u[i])) / whole_b - v[i]


@kernel
def logarithms(curve: np.ndarray, days: float, joules: float) -> tuple[float, float]:
    """lg of the rate at u = 0 in joules a day, and lg |k|, for a window so long and so high."""
    a, rise = 1 - curve[0], curve[1]
    slope = 1.0 if rise == 0 else integral(a, rise) / integral(a + 1, rise)
    rate = math.log10(slope * (curve[3] - curve[2]) * joules / days)
    return rate, -math.inf if rise == 0 else a * rate + math.log10(abs(integral(a, rise)) / days)


def shares(power: np.ndarray | float, rise: np.ndarray | float, s: np.ndarray) -> np.ndarray:
    """`share` for arrays, which gives Eqs. 8 and 9: where a trend reaches a rate."""
    power = np.where(np.abs(power) < _FLAT, _FLAT, power)
    with np.errstate(over="ignore"):
        return np.expm1(power * s) / np.expm1(power * rise)
