"""The ETAS likelihood as it is written down: the plain twin of `triggering`, and the benchmark's unit."""

import math

import numpy as np

from seiscore.engine.exponentials import power_integral
from seiscore.engine.jit import kernel
from seiscore.sequence.sequence import Sequence


@kernel
def _direct(
    days: np.ndarray, excess_magnitudes: np.ndarray, start: float, end: float, theta: np.ndarray
) -> float:
    mu, A, c, p, alpha = theta
    productivity = A * np.exp(alpha * excess_magnitudes)
    total = -mu * (end - start)
    for j in range(len(days)):
        before = power_integral(max(start - days[j], 0.0), c, p)
        total -= productivity[j] * (power_integral(end - days[j], c, p) - before)
        if days[j] > 0 and days[j] >= start:
            rate = mu
            for i in range(j):
                if days[i] < days[j]:
                    rate += productivity[i] * (1 + (days[j] - days[i]) / c) ** -p
            total += math.log(rate)
    return total


def direct_log_likelihood(sequence: Sequence, theta: np.ndarray) -> float:
    """ln L of (μ, A, c, p, α) by the O(N²) sum over pairs of events."""
    history = sequence.history
    excess_magnitudes = history.magnitudes - sequence.m0
    return _direct(history.days, excess_magnitudes, sequence.settings.start_days, sequence.end_days, theta)
