"""The part of a sequence that the recommended model learns from: when, from what size, and with what weight."""

import math
from dataclasses import dataclass, replace

import numpy as np

from seiscore.engine.jit import kernel
from seiscore.sequence.live import Listing, listing_of
from seiscore.sequence.magnitudes import lattice_step
from seiscore.sequence.sequence import Sequence

# Mc(t) is followed until it lies this far below the cut-off, where no shift of it matters.
BELOW_CUTOFF = 2.0
# A live catalogue with so many events may be swamped, and so stop for up to so long.
_MANY_LISTED, _SILENCE_DAYS = 10, 3 / 24
# Its share in time to be listed is taken in steps, at these multiples of the usual delay.
_DELAYS = 2.0 ** np.arange(-2, 3.1, 0.5)
_AGES = 2.0 ** -np.arange(8, 0, -1)


@dataclass(frozen=True, eq=False)
class Spans:
    """Edges from 0 to the end of what is learnt from; and between each two, Mc(t) in steps and a weight."""

    edges_days: np.ndarray
    levels: np.ndarray
    weights: np.ndarray
    exposed: np.ndarray
    """The weight, times the share of the span's events that a live catalogue has had time to list."""


def _processed_until(sequence: Sequence) -> float:
    """Te; or for a live catalogue that may be swamped, the time after which its silence tells nothing.

    That is one with many events, or a regional one with none: a dense sequence can stop its network from the start.
    """
    recorded, end = sequence.recorded, sequence.end_days
    swamped = len(recorded) >= _MANY_LISTED or (len(recorded) == 0 and sequence.recording.regional)
    return (
        max(float(recorded.days.max(initial=0.0)), end - _SILENCE_DAYS) if sequence.live and swamped else end
    )


def _listing(sequence: Sequence) -> Listing:
    """The network's constants, but with no longer a delay than this catalogue's latest event has had."""
    listing, youngest = listing_of(sequence), sequence.end_days - sequence.recorded.days.max(initial=-np.inf)
    return replace(listing, delay_days=min(listing.delay_days, max(float(youngest), 1e-6)))


def spans_of(sequence: Sequence, forgetting: float) -> Spans:
    """Level 0 is `BELOW_CUTOFF` under the cut-off. A time t weighs about (t / Te)^`forgetting`."""
    step, end = lattice_step(sequence.settings.bin_width), _processed_until(sequence)
    lowest = sequence.effective_m0 - step * round(BELOW_CUTOFF / step)
    count = max(math.ceil((sequence.mainshock.magnitude - lowest) / step), 1)
    stairs, levels = sequence.recording.rule.steps(lowest + step * (np.arange(count) + 0.5), end)
    edges = np.union1d(stairs, end * _AGES)
    in_time = np.ones(1)
    if sequence.live:
        listing = _listing(sequence)
        edges = np.union1d(edges, np.clip(sequence.end_days - listing.delay_days * _DELAYS, 0.0, end))
        in_time = listing.in_time(sequence.end_days - (edges[1:] + edges[:-1]) / 2)
    ages = np.append(_AGES, 1.0)[np.searchsorted(end * _AGES, edges[:-1], side="right")]
    weights = ages**forgetting
    return Spans(
        edges, levels[np.searchsorted(stairs, edges[:-1], side="right") - 1], weights, weights * in_time
    )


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
