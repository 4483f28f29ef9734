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
    the daily rate `swarm_decay`. The second shock's term of the sum is exp(`second`) times larger.
    Each field holds one value for each set of parameters.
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
    second: np.ndarray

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

    def left_at_end(self, index: int, memory: np.ndarray, excess_magnitudes: np.ndarray) -> np.ndarray:
        """Each term's value at Te under one set of parameters, from `memory_at_end`."""
        sizes = self.A[index] * np.exp(self.alpha[index] * excess_magnitudes)
        sizes[-1] *= math.exp(self.second[index])
        return sizes @ memory


def memory_at_end(sequence: Sequence, grid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Magnitude bins by terms: what is left at Te of every event but the mainshock; and their sizes above m0.

    The last bin is the second shock's alone, and is empty if there is none.
    """
    (magnitude_bin, excess_magnitudes), second = magnitude_bins(sequence), sequence.is_second_shock
    excess_magnitudes = np.append(excess_magnitudes, excess_magnitudes[magnitude_bin[second]].sum())
    magnitude_bin[second] = len(excess_magnitudes) - 1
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


def rate_and_count(
    process: Process, sequence: Sequence, days: ArrayLike, basis: Sequence | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """λ at times from 0 on given the events up to Te, and its integral from Ts, for one set of parameters.

    With a `basis`, the parameters are of that sequence, while the times stay on this one's clock.
    """
    basis = basis or sequence
    days = np.append(days, sequence.settings.start_days) + (basis.end_days - sequence.end_days)
    since = np.maximum(days, 0)
    rate = process.mu + process.S + process.K * (since + process.c) ** -process.p * (days >= 0)
    count = (process.mu + process.S) * days + process.mainshock_count(0.0, since)
    if process.A[0] > 0:
        others, second = basis.history[~basis.is_mainshock], basis.is_second_shock[~basis.is_mainshock]
        merged = np.concatenate([days, others.days])
        sizes = np.zeros(len(merged))
        sizes[len(days) :] = process.A * np.exp(
            process.alpha * (others.magnitudes - basis.m0) + process.second * second
        )
        order = np.argsort(merged, kind="stable")
        grid = decay_grid(float(np.ptp(merged)))
        weights = term_weights(grid, process.c[0], process.p[0])
        swept = sweep_triggered(
            grid[0], weights, np.zeros(len(weights)), merged.min(), merged[order], sizes[order]
        )
        asked = np.argsort(order)[: len(days)]
        rate, count = rate + swept[0][asked], count + swept[1][asked]
    return rate[:-1], count[:-1] - count[-1]
