"""The form that every rate model here takes, and so the one that is simulated, scored and drawn."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seiscore.engine.exponentials import decay_factors, decay_grid, term_weights
from seiscore.engine.jit import long_kernel
from seiscore.engine.triggering import magnitude_bins
from seiscore.sequence.sequence import Sequence


@dataclass(frozen=True, eq=False)
class Process:
    """λ(t) = μ + S + K (t + c)^-p + A Σ exp(α (m_i - m0)) (1 + (t - t_i)/c)^-p, per day, for M ≥ m0.

    The K term is the mainshock's and the sum is over all other earlier events. Magnitudes are
    exponential with rate β. S is a swarm's drive, which is steady up to Te and then fades at
    the daily rate `swarm_decay`. Each field holds one value for each set of parameters.
    """

    mu: np.ndarray
    K: np.ndarray
    A: np.ndarray
    c: np.ndarray
    p: np.ndarray
    alpha: np.ndarray
    beta: np.ndarray
    S: np.ndarray
    swarm_decay: np.ndarray

    @classmethod
    def of(cls, **values: ArrayLike) -> "Process":
        """From numbers or arrays by name; what is left out is 0."""
        columns = [np.atleast_1d(values.get(field.name, 0.0)) for field in fields(cls)]
        return cls(*np.array(np.broadcast_arrays(*columns), dtype=float))

    @classmethod
    def joined(cls, processes: Iterable["Process"]) -> "Process":
        """All their sets of parameters, one after another."""
        return cls(*np.concatenate([process.table() for process in processes]).T)

    def table(self) -> np.ndarray:
        """One row for each set, in the order of the fields."""
        return np.column_stack([getattr(self, field.name) for field in fields(self)])

    def __len__(self) -> int:
        return len(self.K)

    def __getitem__(self, which: Any) -> "Process":
        return Process(*np.atleast_2d(self.table()[which]).T)

    def mainshock_count(self, start_days: ArrayLike, end_days: ArrayLike) -> np.ndarray:
        """∫ K (t + c)^-p dt between two times, exact at p = 1."""
        begin = np.asarray(start_days) + self.c
        log_ratio = np.log((np.asarray(end_days) + self.c) / begin)
        q = 1 - self.p
        growth = np.where(q == 0, log_ratio, np.expm1(q * log_ratio) / np.where(q == 0, 1, q))
        return self.K * begin**q * growth


def memory_at_end(sequence: Sequence, grid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Magnitude bins by terms: what is left at Te of every event but the mainshock; and their sizes above m0."""
    magnitude_bin, excess_magnitudes = magnitude_bins(sequence)
    memory = np.zeros((len(excess_magnitudes), grid.shape[1]))
    order = np.argsort(magnitude_bin, kind="stable")
    present, first = np.unique(magnitude_bin[order], return_index=True)
    memory[present] = np.add.reduceat(
        decay_factors(sequence.end_days - sequence.history.days[order], grid), first
    )
    return memory[1:], excess_magnitudes[1:]


@long_kernel
def sweep_triggered(
    rates: np.ndarray, weights: np.ndarray, state: np.ndarray, now: float, days: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The triggered rate just before each of `days`, and its integral from `now`.

    An event of productivity `sizes[i]` happens at `days[i]`; `state` is each term's value at `now`.
    """
    state = state[: len(weights)].copy()
    rate, integral = np.empty(len(days)), np.empty(len(days))
    current, total, pending = (state * weights).sum(), 0.0, 0.0
    for i in range(len(days)):
        if days[i] > now:
            lag, current = days[i] - now, 0.0
            for k in range(len(weights)):
                x = rates[k] * lag
                lost = x * (1 - x / 2 * (1 - x / 3)) if x < 1e-3 else 1.0 if x > 40 else 1 - math.exp(-x)
                total += weights[k] * (state[k] + pending) * lost / rates[k]
                state[k] = (state[k] + pending) * (1 - lost)
                current += weights[k] * state[k]
            now, pending = days[i], 0.0
        pending += sizes[i]
        rate[i], integral[i] = current, total
    return rate, integral


def rate_and_count(process: Process, sequence: Sequence, days: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """λ at times from 0 on given the events up to Te, and its integral from Ts, for one set of parameters."""
    start = sequence.settings.start_days
    days = np.append(days, start)
    rate = process.mu + process.S + process.K * (days + process.c) ** -process.p
    count = (process.mu + process.S) * days + process.mainshock_count(0.0, days)
    if process.A[0] > 0:
        others = sequence.history[~sequence.is_mainshock]
        merged = np.concatenate([days, others.days])
        sizes = np.zeros(len(merged))
        sizes[len(days) :] = process.A * np.exp(process.alpha * (others.magnitudes - sequence.m0))
        order = np.argsort(merged, kind="stable")
        grid = decay_grid(float(np.ptp(merged)))
        weights = term_weights(grid, process.c[0], process.p[0])
        swept = sweep_triggered(
            grid[0], weights, np.zeros(len(weights)), merged.min(), merged[order], sizes[order]
        )
        asked = np.argsort(order)[: len(days)]
        rate, count = rate + swept[0][asked], count + swept[1][asked]
    return rate[:-1], count[:-1] - count[-1]
