"""The recommended model's posterior: its likelihood, weighted, under the prior that past sequences give."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seiscore.engine.exponentials import C_BOUNDS_DAYS, P_BOUNDS, power_integral
from seiscore.engine.jit import kernel
from seiscore.engine.posterior import Posterior, Stream, chains_of, convergence_caution, generator
from seiscore.engine.process import Process
from seiscore.engine.remarks import silence
from seiscore.engine.sampler import Draws, sample_block
from seiscore.engine.target import Space, Target
from seiscore.fitted import constants
from seiscore.models.recommended import likelihood
from seiscore.models.recommended.expectation import (
    COORDINATES,
    Expectation,
    expectation_for,
    facts_of,
    trust,
)
from seiscore.models.recommended.likelihood import ALPHA
from seiscore.models.recommended.live import Lag, allowing_for_revision, lag_of, live_floor
from seiscore.models.recommended.place import Place, place_of
from seiscore.parallel import Progress
from seiscore.sequence.foreshocks import unrest
from seiscore.sequence.magnitudes import LN10
from seiscore.sequence.sequence import Sequence

PARAMETER_LABELS = {
    "mu": "Background rate, μ (per day)",
    "K": "Mainshock's productivity, K",
    "n": "Branching ratio, n",
    "c": "Delay, c (days)",
    "p": "Decay rate, p",
    "b": "Magnitude slope, b",
    "S": "Swarm's drive, S (per day)",
    "shift": "Mc(t) above the USGS's rule",
    "floor": "Size half listed, while live",
    "second": "Second shock's productivity, times the usual",
}
_YEAR_DAYS = 365.0
# The productivity is that of events this far below the mainshock, about where it is best known.
_PIVOT_GAP = 1.5
# The USGS's global average of a holds for a threshold of M4.5 and magnitudes up to 9.5. Under a lower
# threshold, more of the same aftershocks are the offspring of small events and fewer the mainshock's.
_USUAL_A, _THRESHOLD, _CEILING = -2.43, 4.5, 9.5
# A swarm's drive is its parameter times the unrest before the mainshock, plus a part that needs no
# unrest. That is negligible until the parameter is far out in its prior, and then rises to so many times K.
_MOST_DRIVE, _HALF_DRIVE_AT = 10.0, 60.0
_GOLDEN = (5**0.5 - 1) / 2
_SIZE = len(COORDINATES)
# The sampler's parameters are the exponentials of the coordinates, the live floor's, and the second shock's factor.
_LIMITS = np.array(
    [
        (1e-4, 1e3),
        (1e-9, 1e4),
        (1e-4, 1.0),
        C_BOUNDS_DAYS,
        P_BOUNDS,
        (0.3, 3.0),
        (1e-9, 1e7),
        (0.1, 10.0),
        (1e-3, 1e3),
        (1e-3, 1e3),
    ]
)


class _Data(NamedTuple):
    events: likelihood.Data
    prior: (
        np.ndarray
    )  # rows of means and spreads; the last columns are the live floor's and the second shock's
    time_weight: float
    magnitude_weight: float
    live: bool
    lag: Lag
    background_rate: float
    pivot: float  # above m0
    usual: float  # K at the pivot, for the average sequence
    magnitude_span: float
    unrest_rate: float


@kernel
def _rates(theta: np.ndarray, data: _Data) -> tuple[float, float, float, float]:
    """μ, S, K and A. The last gives the branching ratio: n = A G(a year) β (1 - e^-(β-α)D) / ((β - α)(1 - e^-βD))."""
    beta, span = theta[5] * LN10, data.magnitude_span
    K = theta[1] * data.usual * math.exp(beta * data.pivot)
    gap = (beta - ALPHA) * span
    mean_size = (
        beta * span * (1.0 if abs(gap) < 1e-9 else -math.expm1(-gap) / gap) / -math.expm1(-beta * span)
    )
    A = theta[2] / (mean_size * power_integral(_YEAR_DAYS, theta[3], theta[4]))
    S = theta[6] * data.unrest_rate + K * _MOST_DRIVE / (1 + (_HALF_DRIVE_AT / theta[6]) ** 2)
    return theta[0] * data.background_rate, S, K, A


@kernel
def _likelihoods(theta: np.ndarray, data: _Data, behind_by: float) -> tuple[float, float]:
    mu, S, K, A = _rates(theta, data)
    floor = live_floor(theta[8], data.lag) + behind_by if data.live else -math.inf
    return likelihood.log_likelihoods(
        data.events, mu + S, K, A, theta[3], theta[4], theta[5] * LN10, math.log(theta[7]), floor, theta[9]
    )


@kernel
def _value(theta: np.ndarray, data: _Data) -> float:
    times, magnitudes = _likelihoods(theta, data, 0.0)
    total, prior = data.time_weight * times + data.magnitude_weight * magnitudes, data.prior
    if data.lag.behind > 0:
        times, magnitudes = _likelihoods(theta, data, data.lag.behind_by)
        behind = data.time_weight * times + data.magnitude_weight * magnitudes
        total = np.logaddexp(total + math.log1p(-data.lag.behind), behind + math.log(data.lag.behind))
    for i in range(len(theta)):
        total -= ((math.log(theta[i]) - prior[0, i]) / prior[1, i]) ** 2 / 2
    return total


@kernel
def _each(thetas: np.ndarray, data: _Data, likelihoods: bool) -> np.ndarray:
    """For each row μ, S, K and A, or else the two log-likelihoods."""
    values = np.zeros((len(thetas), 4))
    for i in range(len(thetas)):
        if likelihoods:
            values[i, 0], values[i, 1] = _likelihoods(thetas[i], data, 0.0)
        else:
            values[i, 0], values[i, 1], values[i, 2], values[i, 3] = _rates(thetas[i], data)
    return values


class Recommended:
    """The model bound to one sequence, under some constants."""

    def __init__(self, sequence: Sequence, expectation: Expectation, place: Place) -> None:
        self.sequence, self.facts = sequence, facts_of(sequence, place)
        events, m0 = likelihood.prepare(sequence, expectation.forgetting), sequence.m0
        unrest_rate, self._unrest_days = unrest(sequence)
        spreads = [expectation.spreads[name] for name in COORDINATES]
        prior = np.array(
            [
                [*expectation.centre(self.facts), 0.0, 0.0],
                [*spreads, 1.0, expectation.spreads["productivity"]],
            ]
        )
        self.data = _Data(
            events=events,
            prior=allowing_for_revision(prior, sequence),
            time_weight=float(trust(events.scored, expectation.trusted_times)),
            magnitude_weight=float(trust(events.scored, expectation.trusted_magnitudes)),
            live=sequence.live,
            lag=lag_of(sequence, events.scored),
            background_rate=sequence.background_rate,
            pivot=sequence.mainshock.magnitude - _PIVOT_GAP - m0,
            usual=10 ** (_USUAL_A + _PIVOT_GAP) * (_CEILING - _THRESHOLD) / max(_CEILING - m0, 1.0),
            magnitude_span=sequence.settings.max_magnitude - m0,
            unrest_rate=unrest_rate,
        )

    def draw(self, progress: Progress) -> Draws:
        """From the posterior."""
        sequence, (low, high) = self.sequence, _LIMITS.T.copy()
        free = [True] * _SIZE + [sequence.live, self.data.events.second_shock >= 0]
        fixed, flat = np.where(free, np.nan, 1.0), np.zeros(len(free))
        target = Target(
            _value, _value, self.data, Space(fixed, low, high, flat, flat, -1), len(sequence.history)
        )
        start = self.data.prior[0, np.isnan(fixed)]
        rng = generator(sequence, Stream.SAMPLING)
        return sample_block(
            target, [np.clip(start, *target.limits().T)], sequence.settings.steps, rng, progress
        )

    def log_likelihoods(self, thetas: np.ndarray) -> np.ndarray:
        """Of the times and of the magnitudes, for each row."""
        return _each(thetas, self.data, True)[:, :2]

    def weighted_log_likelihood(self, thetas: np.ndarray) -> np.ndarray:
        """The two as they enter the posterior."""
        return self.log_likelihoods(thetas) @ np.array([self.data.time_weight, self.data.magnitude_weight])

    def process(self, thetas: np.ndarray) -> Process:
        """Of each row.

        Nothing tells how far through its course a swarm is, so the rows take every share alike: the time
        left is the time so far, times the odds of a uniform number (Gott's rule).
        """
        mu, S, K, A = _each(thetas, self.data, False).T
        behind = (0.5 + _GOLDEN * np.arange(len(thetas))) % 1
        decay = behind / (1 - behind) / (self.sequence.end_days + max(self._unrest_days, 1))
        c, p, b = thetas[:, 3:6].T
        return Process.of(
            mu=mu,
            K=K,
            A=A,
            c=c,
            p=p,
            alpha=ALPHA,
            beta=b * LN10,
            S=S,
            swarm_decay=decay,
            second=np.log(thetas[:, 9]),
        )


def posterior_of(sequence: Sequence, progress: Progress) -> Posterior:
    """The posterior of the likelihood under the shipped constants, or a network's own."""
    model = Recommended(sequence, expectation_for(sequence), place_of(sequence))
    draws = model.draw(progress)
    thetas = draws.thetas.reshape(-1, len(PARAMETER_LABELS))
    process, shown = model.process(thetas), thetas.copy()
    shown[:, 0], shown[:, 1], shown[:, 6] = process.mu, process.K, process.S
    shown[:, 7] = np.log(thetas[:, 7])
    shown[:, 8] = live_floor.py_func(thetas[:, 8], model.data.lag) + sequence.m0
    chains = chains_of(PARAMETER_LABELS, replace(draws, thetas=shown.reshape(draws.thetas.shape)))
    return Posterior(
        model="recommended",
        sequence=sequence,
        process=process,
        central=model.process(draws.central[None]),
        chains=chains,
        least_b=tuple(map(tuple, constants()["large"]["least_b"])),
        notices=(*silence(sequence), *convergence_caution(chains)),
    )
