"""The forecast for the ring round the zone: its own background, and a share of the zone's aftershocks.

The share has a gamma distribution, which begins as past sequences' and follows this one's own counts.
"""

from dataclasses import dataclass

import numpy as np

from seiscore.engine.simulation import Runs
from seiscore.fitted import constants
from seiscore.sequence.magnitudes import tenths_between
from seiscore.sequence.mainshock import DAY
from seiscore.sequence.sequence import FORESHOCK_DAYS, Sequence

_RUNS = 1_000


@dataclass(frozen=True)
class RingConstants:
    """The usual `share`, held as firmly as so many of the zone's `events`; and a factor on the background."""

    share: float
    events: float
    background: float


@dataclass(frozen=True)
class RingCounts:
    """The daily rate of the ring's background, and the counts above the background since the largest shock."""

    background_rate: float
    in_ring: float
    in_zone: float


def ring_counts(sequence: Sequence) -> RingCounts:
    """From the events up to Te. A ring with no past is given the zone's background."""
    days, end = sequence.ring.events.days, sequence.end_days
    until = (sequence.shocks[0].time - sequence.mainshock.time) / DAY - FORESHOCK_DAYS
    span = until - (sequence.catalog.start - sequence.mainshock.time) / DAY
    rate = max(int((days <= until).sum()), 0.5) / span if span >= FORESHOCK_DAYS else sequence.background_rate
    in_ring = int(((days > 0) & (days <= end)).sum()) - rate * end
    return RingCounts(
        rate, max(in_ring, 0.0), max(len(sequence.aftershocks) - sequence.background_rate * end, 0.0)
    )


def log_chance_of_none(
    counts: RingCounts, fitted: RingConstants, aftershocks: np.ndarray, background_days: np.ndarray
) -> np.ndarray:
    """ln P(no event in the ring), given the zone's mean count and the days of background at the same size."""
    shape, firmness = fitted.share * fitted.events + counts.in_ring, fitted.events + counts.in_zone
    return (
        -shape * np.log1p(aftershocks / firmness)
        - fitted.background * counts.background_rate * background_days
    )


@dataclass(frozen=True, eq=False)
class Outside:
    """The earthquakes to come in the ring round the zone, in the forecast's window.

    Attributes
    ----------
    width_km : float
        The ring reaches this far beyond each end of the zone's axes.
    exceedance : dict of float to float
        P(largest ≥ m), for every tenth from m0 to the largest possible magnitude.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> forecast = seiscore.forecast_sequence(seiscore.select_sequence(sample.catalog, sample.settings))
    >>> forecast.outside.width_km, forecast.outside.probability(5) < forecast.probability(5)
    (50.0, True)
    """

    sequence: Sequence
    runs: Runs

    @property
    def width_km(self) -> float:
        return self.sequence.ring.width_km

    def zone_means(self, magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Runs by magnitudes: the zone's mean count of aftershocks, and the days of a background's rate at m0."""
        runs, horizon_days = self.runs, self.runs.window.horizon_days
        shares = runs.shares_above(magnitudes, _RUNS)
        triggered = np.maximum(runs.expected[:_RUNS] - runs.process.mu[:_RUNS] * horizon_days, 0)
        return triggered[:, None] * shares, horizon_days * shares

    def chances(self, magnitudes: np.ndarray, background: bool = True) -> np.ndarray:
        """P(largest ≥ m) for each of some magnitudes; without the `background`, of the aftershocks alone."""
        fitted, (aftershocks, days) = RingConstants(**constants()["ring"]), self.zone_means(magnitudes)
        none = log_chance_of_none(ring_counts(self.sequence), fitted, aftershocks, days * background)
        return -np.expm1(none).mean(axis=0)

    def probability(self, magnitude: float) -> float:
        """The chance of one or more events at or above a magnitude in the ring.

        Parameters
        ----------
        magnitude : float
            Below m0, the Gutenberg-Richter law is extended.

        Returns
        -------
        float
            From 0 to 1.

        Examples
        --------
        >>> import seiscore
        >>> sample = seiscore.load_sample()
        >>> forecast = seiscore.forecast_sequence(seiscore.select_sequence(sample.catalog, sample.settings))
        >>> forecast.outside.probability(6) < 0.05
        True
        """
        return float(self.chances(np.array([magnitude]))[0])

    @property
    def exceedance(self) -> dict[float, float]:
        """P(largest ≥ m) for every tenth from m0 to the largest possible magnitude."""
        magnitudes = tenths_between(self.sequence.m0, self.sequence.settings.max_magnitude)
        return dict(zip(magnitudes.tolist(), self.chances(magnitudes).tolist(), strict=True))
