"""Temporal ETAS, λ(t) = μ + A Σ exp(α (m_i - m0)) (1 + (t - t_i)/c)^-p, over earlier events."""

import math
from typing import ClassVar, NamedTuple

import numpy as np
from scipy.special import digamma

from seiscore.engine.bayesian import bayesian
from seiscore.engine.exponentials import term_weights
from seiscore.engine.jit import kernel
from seiscore.engine.process import Process
from seiscore.engine.rate_model import BACKGROUND, DECAY, DELAY, Parameter, RateModel
from seiscore.engine.triggering import (
    Tables,
    build_tables,
    exposure,
    log_rate_gradient,
    sum_log_rates,
    triggered_count,
)
from seiscore.kinds import Prior
from seiscore.sequence.sequence import Sequence


class _Data(NamedTuple):
    tables: Tables
    exposure: np.ndarray
    duration: float


@kernel
def _unit_count(theta: np.ndarray, data: _Data) -> float:
    weights = term_weights(data.tables.grid, theta[2], theta[3])
    return triggered_count(data.exposure, np.exp(theta[4] * data.tables.excess_magnitudes), weights)


@kernel
def _value(theta: np.ndarray, data: _Data) -> float:
    mu, A, c, p, alpha = theta
    weights = term_weights(data.tables.grid, c, p)
    productivity = A * np.exp(alpha * data.tables.excess_magnitudes)
    expected = mu * data.duration + triggered_count(data.exposure, productivity, weights)
    return sum_log_rates(data.tables, mu, productivity, weights) - expected


@kernel
def _shape_gradient(
    grid: np.ndarray, theta: np.ndarray, psi: float, weights: np.ndarray, by_weight: np.ndarray
) -> tuple[float, float, float]:
    """From derivatives by each term's weight to those by a common factor, by c and by p."""
    c, p = theta[2], theta[3]
    by_factor, by_c, by_p = 0.0, 0.0, 0.0
    for k in range(len(weights)):
        share = by_weight[k] * weights[k]
        by_factor += share
        by_c += share * (p / c - grid[0, k])
        by_p += share * (grid[1, k] + math.log(c) - psi)
    return by_factor, by_c, by_p


@kernel
def _count_gradient(theta: np.ndarray, psi: float, data: _Data) -> tuple[float, np.ndarray]:
    tables = data.tables
    weights = term_weights(tables.grid, theta[2], theta[3])
    sizes = np.exp(theta[4] * tables.excess_magnitudes)
    by_weight = np.zeros(len(weights))
    for magnitude_bin in range(len(sizes)):
        for k in range(len(weights)):
            by_weight[k] += sizes[magnitude_bin] * data.exposure[magnitude_bin, k]
    count, by_c, by_p = _shape_gradient(tables.grid, theta, psi, weights, by_weight)
    by_alpha = triggered_count(data.exposure, sizes * tables.excess_magnitudes, weights)
    return count, np.array([0.0, 0.0, by_c, by_p, by_alpha])


@kernel
def _value_gradient(theta: np.ndarray, psi: float, data: _Data) -> tuple[float, np.ndarray]:
    mu, A, c, p, alpha = theta
    tables = data.tables
    weights = term_weights(tables.grid, c, p)
    total, by_mu, by_alpha, by_weight = log_rate_gradient(
        tables, mu, A * np.exp(alpha * tables.excess_magnitudes), weights
    )
    by_factor, by_c, by_p = _shape_gradient(tables.grid, theta, psi, weights, by_weight)
    count, count_gradient = _count_gradient(theta, psi, data)
    gradient = np.array([by_mu - data.duration, by_factor / A - count, by_c, by_p, by_alpha])
    return total - mu * data.duration - A * count, gradient - A * count_gradient


class Etas(RateModel):
    """Every event triggers, the more the larger it is."""

    key, label, colour = "etas", "ETAS", "#d55e00"
    # A's prior is all but flat in the logarithm.
    parameters: ClassVar = {
        "mu": BACKGROUND,
        "A": Parameter("Productivity, A (per day)", (1e-12, 1e6), Prior(100.0, 1e3)),
        "c": DELAY,
        "p": DECAY,
        "alpha": Parameter("Magnitude effect, α", (0.0, 5.0), Prior(2.0, 0.5)),
    }
    productivity = "A"
    value_kernel = staticmethod(_value)
    count_kernel = staticmethod(_unit_count)

    def __init__(self, sequence: Sequence) -> None:
        start, end = sequence.settings.start_days, sequence.end_days
        tables = build_tables(sequence, sequence.in_fit_window)
        self.data = _Data(tables, exposure(tables, sequence.history.days, start, end), end - start)

    def log_likelihood(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        return _value_gradient(theta, digamma(theta[3]), self.data)

    def unit_count(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        return _count_gradient(theta, digamma(theta[3]), self.data)

    def starts(self) -> list[dict[str, float]]:
        # Rival maxima differ in c, and in whether the mainshock or the cascade does the triggering.
        mu = 0.02 * self.data.tables.scored.sum() / self.data.duration
        shapes = ((0.003, 1.05, 2.2), (0.03, 1.2, 1.0), (0.3, 1.5, 1.8), (0.05, 1.1, 3.0))
        return [{"mu": mu, "c": c, "p": p, "alpha": alpha} for c, p, alpha in shapes]

    def process(self, theta: np.ndarray, beta: np.ndarray | float) -> Process:
        mu, A, c, p, alpha = theta.T
        K = A * np.exp(alpha * self.data.tables.excess_magnitudes[0]) * c**p
        return Process.of(mu=mu, K=K, A=A, c=c, p=p, alpha=alpha, beta=beta)


MODELS = (bayesian(Etas, "ETAS"),)
