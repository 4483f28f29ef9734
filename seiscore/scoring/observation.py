"""What came in a forecast's window, and how likely a model finds a window's events."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from seiscore.engine.exponentials import term_weights
from seiscore.engine.jit import long_kernel
from seiscore.engine.process import sweep_triggered
from seiscore.engine.simulation import Catalogs
from seiscore.forecast.predictive import Forecast
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import log_magnitude_density
from seiscore.sequence.sequence import Sequence

# A Te typed to a few decimals must not push a window past a catalogue that it ends with.
_SLACK_DAYS = 1e-6


@dataclass(frozen=True)
class NotApplicable:
    """What stands in place of a test that cannot be run.

    Attributes
    ----------
    reason : str
        Why, in a sentence.

    Examples
    --------
    >>> import seiscore
    >>> sequence = seiscore.select_sequence(seiscore.load_sample().catalog)
    >>> test = seiscore.score_forecast(seiscore.forecast_sequence(sequence, "rj-generic")).number
    >>> isinstance(test, seiscore.NotApplicable), "past the end of the catalogue" in test.reason
    (True, True)
    """

    reason: str


def events_in_window(sequence: Sequence, horizon_days: float) -> Events:
    """The events at or above m0 in (Te, Te + ΔT], as far as the catalogue goes."""
    return sequence.later[sequence.later.days <= sequence.end_days + horizon_days]


def observe(sequence: Sequence, horizon_days: float) -> Events | NotApplicable:
    """The events of the window, if the catalogue covers all of it."""
    until = sequence.end_days + horizon_days
    if until > sequence.covered_days + _SLACK_DAYS:
        return NotApplicable(
            f"The window runs to day {until:.4g}, past the end of the catalogue on day "
            f"{sequence.covered_days:.4g}: an earlier Te can be scored."
        )
    return events_in_window(sequence, horizon_days)


def as_catalogs(events: Events) -> Catalogs:
    """Observed events as a batch of one."""
    return Catalogs(events.days, events.magnitudes, np.array([len(events)]))


@long_kernel
def _triggered(
    rates: np.ndarray,
    weights: np.ndarray,
    state: np.ndarray,
    span: np.ndarray,
    days: np.ndarray,
    sizes: np.ndarray,
    ends: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The triggered rate at each event, and its integral over the window for each run."""
    at_events, integrals, first = np.empty(len(days)), np.empty(len(ends)), 0
    for run in range(len(ends)):
        count = ends[run] - first
        own_days, own_sizes = np.full(count + 1, span[1]), np.zeros(count + 1)
        for i in range(count):
            own_days[i], own_sizes[i] = days[first + i], sizes[first + i]
        rate, integral = sweep_triggered(rates, weights, state, span[0], own_days, own_sizes)
        for i in range(count):
            at_events[first + i] = rate[i]
        integrals[run], first = integral[-1], ends[run]
    return at_events, integrals


def log_rates(forecast: Forecast, catalogs: Catalogs) -> tuple[np.ndarray, np.ndarray]:
    """ln(λ(t) f(m)) at each event, and ∫ λ dt over the window for each run, at the central parameters.

    A model in which events trigger sees the earlier events inside the window.
    """
    process, sequence, window = forecast.posterior.central, forecast.sequence, forecast.runs.window
    span = window.end_days + np.array([0.0, forecast.horizon_days])
    days = catalogs.days + (window.end_days - sequence.end_days)
    excess_magnitudes = catalogs.magnitudes - sequence.m0
    rate = process.mu + process.K * (days + process.c) ** -process.p
    rate += process.S * np.exp((span[0] - days) * process.swarm_decay)
    driven = process.S * forecast.horizon_days * exprel(-forecast.horizon_days * process.swarm_decay)
    base = process.mu * forecast.horizon_days + driven + process.mainshock_count(*span)
    expected = np.repeat(base, len(catalogs.sizes))
    if process.A[0] > 0:
        state = process.left_at_end(0, window.memory, window.excess_magnitudes)
        weights = term_weights(window.grid, process.c[0], process.p[0])
        sizes, ends = process.A * np.exp(process.alpha * excess_magnitudes), np.cumsum(catalogs.sizes)
        more = _triggered(window.grid[0], weights, state, span, days, sizes, ends)
        rate, expected = rate + more[0], expected + more[1]
    at_cutoff = log_magnitude_density(process.beta, 1, 0.0, sequence.settings.bin_width)
    return np.log(rate) + at_cutoff - process.beta * excess_magnitudes, expected


def log_likelihoods(forecast: Forecast, catalogs: Catalogs) -> np.ndarray:
    """Σ ln(λ f) - ∫ λ dt for each run."""
    at_events, expected = log_rates(forecast, catalogs)
    return np.bincount(catalogs.run, at_events, len(expected)) - expected
