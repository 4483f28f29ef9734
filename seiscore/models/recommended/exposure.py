"""The part of a sequence that the recommended model learns from: when, from what size, and with what weight."""

import math
from dataclasses import dataclass

import numpy as np

from seiscore.engine.jit import kernel
from seiscore.sequence.magnitudes import lattice_step
from seiscore.sequence.sequence import Sequence

# Mc(t) is followed until it lies this far below the cut-off, where no shift of it matters.
BELOW_CUTOFF = 2.0
# The USGS waits this long for a live catalogue, and for three hours learns nothing from it.
_UNPROCESSED_DAYS, _SILENCE_DAYS = 8 / 1440, 3 / 24
_AGES = 2.0 ** -np.arange(8, 0, -1)


@dataclass(frozen=True, eq=False)
class Spans:
    """Edges from 0 to the end of what is learnt from; and between each two, Mc(t) in steps and a weight."""

    edges_days: np.ndarray
    levels: np.ndarray
    weights: np.ndarray
    exposed: np.ndarray
    """The weight, times the share of the span's events that a live catalogue has had time to list."""


def processed_until(sequence: Sequence) -> float:
    """Te; or for a live catalogue, the time after which its silence may only mean that it is behind."""
    end = sequence.end_days
    if not sequence.live:
        return end
    latest = float(sequence.recorded.days.max(initial=0.0))
    return max(min(end - _UNPROCESSED_DAYS, max(latest, end - _SILENCE_DAYS)), 0.0)


def spans_of(sequence: Sequence, forgetting: float) -> Spans:
    """Level 0 is `BELOW_CUTOFF` under the cut-off. A time t weighs about (t / Te)^`forgetting`."""
    step, end = lattice_step(sequence.settings.bin_width), processed_until(sequence)
    lowest = sequence.effective_m0 - step * round(BELOW_CUTOFF / step)
    count = max(math.ceil((sequence.mainshock.magnitude - lowest) / step), 1)
    stairs, levels = sequence.recording.rule.steps(lowest + step * (np.arange(count) + 0.5), end)
    edges = np.union1d(stairs, end * _AGES)
    ages = np.append(_AGES, 1.0)[np.searchsorted(end * _AGES, edges[:-1], side="right")]
    weights = ages**forgetting
    return Spans(edges, levels[np.searchsorted(stairs, edges[:-1], side="right") - 1], weights, weights)


@kernel
def exposures_by_level(
    rates: np.ndarray,
    days: np.ndarray,
    sizes: np.ndarray,
    edges: np.ndarray,
    levels: np.ndarray,
    weights: np.ndarray,
    count: int,
) -> np.ndarray:
    """Levels by terms: the weighted ∫ Σ size exp(-s (t - t_i)) dt over the spans of each level."""
    total, state = np.zeros((count, len(rates))), np.zeros(len(rates))
    event, now = 0, days[0]
    for span in range(-1, len(levels)):
        while True:
            is_event = event < len(days) and days[event] <= edges[span + 1]
            until = days[event] if is_event else edges[span + 1]
            for k in range(len(rates) if until > now else 0):
                lost = -state[k] * math.expm1(-min(rates[k] * (until - now), 30.0))
                state[k] = max(state[k] - lost, 1e-100)
                if span >= 0:
                    total[levels[span], k] += weights[span] * lost / rates[k]
            now = max(now, until)
            if not is_event:
                break
            state += sizes[event]
            event += 1
    return total
