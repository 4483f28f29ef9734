"""Fitting what a zone's small events cannot tell: the law of large magnitudes, and what falls in the ring."""

from dataclasses import astuple, dataclass, replace
from typing import Any

import numpy as np
from scipy.optimize import minimize

from seiscore.calibration.sources import Source
from seiscore.fitted import constants
from seiscore.forecast.methods import forecast_sequence
from seiscore.forecast.outside import RingConstants, RingCounts, log_chance_of_none, ring_counts
from seiscore.geography.tectonics import regime_at
from seiscore.regimes import subducts
from seiscore.scoring.mainshocks import Case
from seiscore.scoring.survey import ENDS_DAYS
from seiscore.sequence.magnitudes import LN10, TOLERANCE, beta_from_mean, bin_magnitudes
from seiscore.sequence.select import select_sequence
from seiscore.settings import Settings

_STRONG, _GREAT, _DEEPEST_KM = 6.0, 7.5, 100.0
_FEWEST_LARGE = 10
_SIZES = np.array([5.0, 6.0])
_QUICK = Settings(live=False, steps=800, simulations=250)


def _slope(magnitudes: np.ndarray, least: float) -> list[float]:
    above = magnitudes[magnitudes >= least - TOLERANCE]
    if len(above) < _FEWEST_LARGE:
        return [least, dict(constants()["large"]["least_b"])[least]]
    return [least, round(beta_from_mean(float(above.mean()) - least, 0.1) / LN10, 2)]


def fit_large(world: Source, cases: list[Case]) -> dict[str, Any]:
    """b of the aftershocks from M6 up, b of all earthquakes from M7.5 up, and the largest away from subduction.

    Each stays as shipped if the catalogue has under ten such events.
    """
    events = world.catalog.events
    great = events[(events["magnitude"] > _GREAT - 0.1) & ~(events["depth_km"] > _DEEPEST_KM)]
    sizes, early = bin_magnitudes(great["magnitude"], 0.1), great["time"].dt.year <= world.last_year
    away = [
        not subducts(regime_at(*place)) for place in zip(great["latitude"], great["longitude"], strict=True)
    ]
    aftershocks = np.concatenate([case.aftershocks.magnitudes for case in cases])
    return {
        "least_b": [_slope(aftershocks, _STRONG), _slope(sizes[early.to_numpy()], _GREAT)],
        "largest_elsewhere": (
            float(sizes[away].max())
            if sum(away) >= _FEWEST_LARGE
            else constants()["large"]["largest_elsewhere"]
        ),
    }


@dataclass(frozen=True, eq=False)
class RingTrial:
    """One forecast's counts and `zone_means` of M5+ and M6+, and whether each came in the ring."""

    counts: RingCounts
    means: tuple[np.ndarray, np.ndarray]
    came: np.ndarray


def ring_trials(case: Case) -> list[RingTrial]:
    """An hour and a day after a mainshock, with the zone that is proposed."""
    trials = []
    for end in filter(case.stands_at, ENDS_DAYS):
        settings = replace(_QUICK, mainshock=case.mainshock.reference, end_days=end)
        outside = forecast_sequence(select_sequence(case.catalog, settings)).outside
        events, now = outside.sequence.ring.events, outside.sequence.end_days
        later = events.magnitudes[(events.days > now) & (events.days <= now + settings.horizon_days)]
        came = later.max(initial=-np.inf) >= _SIZES - TOLERANCE
        trials.append(RingTrial(ring_counts(outside.sequence), outside.zone_means(_SIZES), came))
    return trials


def fit_ring(trials: list[RingTrial]) -> RingConstants:
    """The constants with the best log score."""
    counts = RingCounts(*np.array([astuple(own.counts) for own in trials]).T[:, :, None, None])
    means, came = (
        np.array([own.means for own in trials]).swapaxes(0, 1),
        np.array([own.came for own in trials]),
    )

    def score(logs: np.ndarray) -> float:
        none = np.exp(log_chance_of_none(counts, RingConstants(*np.exp(logs)), *means)).mean(axis=1)
        return float(-np.log(np.where(came, 1 - none, none).clip(1e-9)).mean())

    best = minimize(score, np.log([0.05, 10.0, 1.0]), method="BFGS")
    return RingConstants(*(float(f"{own:.3g}") for own in np.exp(best.x)))
