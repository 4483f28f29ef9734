"""The constants of the recommended model's prior: those under which past forecasts would have scored best.

The score is the CRPS of the count plus the log scores of three magnitudes. Forecasts are made once a
round. Other constants then only reweight their draws, so the score has an exact gradient; a round
moves no further than reweighting can be trusted.
"""

import math
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from seiscore.calibration.sources import TrainingCase
from seiscore.engine.posterior import Posterior
from seiscore.engine.simulation import drawn_sets, simulate
from seiscore.models.recommended.expectation import COORDINATES, Expectation, trust
from seiscore.models.recommended.inference import Recommended
from seiscore.models.recommended.place import Place
from seiscore.parallel import silent
from seiscore.scoring.observation import events_in_window
from seiscore.sequence.magnitudes import LN10, TOLERANCE
from seiscore.sequence.sequence import Sequence

# Where the fit begins, and what it is drawn back to. The spreads of the productivity and of b are the
# USGS's between sequences. A fact that is not listed for a coordinate has no say in it.
START = Expectation(
    means={
        "background": {"constant": 0.0},
        "productivity": {"constant": 0.0, "size": 0.0, "place": 1.0, "depth": 1.0, "foreshocks": 0.5},
        "branching": {"constant": math.log(0.4)},
        "delay": {"constant": math.log(0.01)},
        "decay": {"constant": math.log(1.1)},
        "slope": {"constant": 0.0, "size": 0.0, "past_slope": 0.5},
        "drive": {"constant": -1.0},
        "shift": {"constant": 0.0},
    },
    spreads=dict(zip(COORDINATES, (0.7, 0.5 * LN10, 0.5, 0.6 * LN10, 0.1, 0.1, 2.0, 0.5), strict=True)),
    trusted_times=30.0,
    trusted_magnitudes=30.0,
    forgetting=0.1,
)
_TERMS = [(axis, fact) for axis, name in enumerate(COORDINATES) for fact in START.means[name]]
_AXES = np.array([axis for axis, _ in _TERMS])
# Every mainshock is forecast at the first times, and a busy one also at the second.
_ENDS_DAYS, _BUSY_ENDS_DAYS, _BUSY_EVENTS = (1 / 24, 1.0, 5.0), (0.25, 2.0, 14.0), 10
# A regional network has something to tell this early.
_FIRST_DAYS = 10 / 1440
_WINDOW_DAYS = 7.0
_NUDGE = 0.02
# A mainshock's forecasts overlap, so each counts for less against the pull towards `START`.
_WORTH = 0.3
# A CRPS is about a third, and a change in it by some share is worth that many nats.
_CRPS_WEIGHT = 3.0
# Dense sequences past their first day are a fifth of the regional forecasts, and most of an analyst's work.
_DENSE_EVENTS, _DENSE_WORTH = 20, 2.5


@dataclass(frozen=True, eq=False)
class Trial:
    """One forecast, or a stack of them, run by run in rising order of the count; and what came."""

    facts: np.ndarray  # for each of `_TERMS`
    worth: np.ndarray
    events: np.ndarray
    coordinates: np.ndarray  # coordinates by runs
    log_likelihoods: np.ndarray  # (times, magnitudes) by runs
    by_forgetting: np.ndarray  # the derivative of their weighted sum
    log_counts: np.ndarray
    log_observed: np.ndarray
    chances: np.ndarray  # magnitudes by runs: of what happened


def sequences_of(example: TrainingCase) -> list[Sequence]:
    """What is forecast of one mainshock."""
    ends = [end for end in (*_ENDS_DAYS, *_BUSY_ENDS_DAYS) if example.case.stands_at(end)]
    ends = [end for end in ends if end in _ENDS_DAYS or len(example.case.between(0.0, end)) >= _BUSY_EVENTS]
    made = [example.sequence(end) for end in ends]
    if made and made[0].recording.regional:
        made.append(example.sequence(_FIRST_DAYS))
    # Where the catalogue misses most events at m0, it cannot tell how many came.
    return [own for own in made if own.recording.complete_from == own.m0]


def trial(expectation: Expectation, item: tuple[Sequence, Place]) -> Trial:
    """Forecast one sequence under some constants."""
    sequence, place = item
    model = Recommended(sequence, expectation, place)
    thetas = model.draw(silent).thetas
    thetas = thetas.reshape(-1, thetas.shape[2])
    posterior = Posterior("recommended", sequence, process := model.process(thetas), process)
    runs = simulate(posterior, _WINDOW_DAYS, len(thetas), silent)
    order, observed = np.argsort(runs.counts), events_in_window(sequence, _WINDOW_DAYS).magnitudes
    thetas, chances = thetas[drawn_sets(posterior, len(thetas))][order], []
    for magnitude in (5.0, 6.0, sequence.mainshock.magnitude - 1):
        first = max(runs.bin_of(magnitude), 0)
        # The forecast's exact chance, shared out among the runs by their rates.
        own = -np.expm1(-runs.expected * runs.shares_above(runs.magnitudes[[first]])[:, 0])[order]
        exact, mean = runs.chances[first], own.mean()
        own = own * exact / mean if exact < mean else 1 - (1 - own) * (1 - exact) / max(1 - mean, 1e-12)
        chances.append(own if (observed >= runs.magnitudes[first] - TOLERANCE).any() else 1 - own)
    nudged = Recommended(sequence, replace(expectation, forgetting=expectation.forgetting + _NUDGE), place)
    gradient = (nudged.weighted_log_likelihood(thetas) - model.weighted_log_likelihood(thetas)) / _NUDGE
    busy = len(sequence.aftershocks) >= _DENSE_EVENTS
    dense = busy and sequence.recording.regional and sequence.end_days >= 1
    return Trial(
        by_forgetting=(gradient - gradient.mean()).astype(np.float32),
        facts=np.array([model.facts[fact] for _, fact in _TERMS]),
        worth=np.array([_DENSE_WORTH if dense else 1.0], np.float32),
        events=np.array(model.data.events.scored),
        coordinates=np.log(thetas[:, : len(COORDINATES)].T).astype(np.float32),
        log_likelihoods=((own := model.log_likelihoods(thetas)) - own.mean(axis=0)).T.astype(np.float32),
        log_counts=np.log1p(runs.counts[order]).astype(np.float32),
        log_observed=np.log1p(np.array([len(observed)], np.float32)),
        chances=np.array(chances, np.float32),
    )


def _vector(own: Expectation) -> np.ndarray:
    positive = [*(own.spreads[name] for name in COORDINATES), own.trusted_times, own.trusted_magnitudes]
    means = [own.means[COORDINATES[axis]][fact] for axis, fact in _TERMS]
    return np.array([*means, own.forgetting, *np.log(positive)])


class _Parts(NamedTuple):
    """A vector of constants, in its order."""

    by: np.ndarray  # for each of `_TERMS`
    forgetting: float
    spreads: np.ndarray
    trusted: np.ndarray


def _parts(vector: np.ndarray) -> _Parts:
    by, (forgetting,), logs = np.split(vector, [len(_TERMS), len(_TERMS) + 1])
    return _Parts(by, float(forgetting), np.exp(logs[:-2]), np.exp(logs[-2:]))


def _expectation(vector: np.ndarray) -> Expectation:
    parts = _parts(vector)
    means: dict[str, dict[str, float]] = {name: {} for name in COORDINATES}
    for (axis, fact), value in zip(_TERMS, parts.by, strict=True):
        means[COORDINATES[axis]][fact] = round(float(value), 3)
    spreads = dict(zip(COORDINATES, parts.spreads.round(3).tolist(), strict=True))
    times, magnitudes = parts.trusted.round(1).tolist()
    return Expectation(means, spreads, times, magnitudes, round(max(parts.forgetting, 0), 3))


def _log_weights(vector: np.ndarray, trials: Trial) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each run's log-posterior, its coordinates in standard deviations, and the weights of the two likelihoods."""
    parts = _parts(vector)
    means = (trials.facts * parts.by) @ (_AXES[:, None] == np.arange(len(COORDINATES)))
    gaps = trials.coordinates - means.astype(np.float32)[:, :, None]
    gaps /= parts.spreads.astype(np.float32)[:, None]
    weights = np.asarray(trust(trials.events[:, None], parts.trusted))
    fit = np.einsum("tk,tkr->tr", weights, trials.log_likelihoods) + parts.forgetting * trials.by_forgetting
    return fit - np.einsum("tkr,tkr->tr", gaps, gaps) / 2, gaps, weights


def score(vector: np.ndarray, trials: Trial, drawn_under: np.ndarray) -> tuple[float, np.ndarray]:
    """The summed score of stacked trials under other constants, and its gradient."""
    logs, gaps, weights = _log_weights(vector, trials)
    shares = np.exp(logs - drawn_under - (logs - drawn_under).max(axis=1, keepdims=True))
    shares /= shares.sum(axis=1, keepdims=True)
    x = trials.log_counts
    below, mass = np.cumsum(shares, axis=1), np.cumsum(shares * x, axis=1)
    to_others, to_observed = x * (2 * below - 1) + mass[:, -1:] - 2 * mass, np.abs(x - trials.log_observed)
    chances = np.einsum("tr,tmr->tm", shares, trials.chances) + 1e-6
    crps = (shares * (to_observed - to_others / 2)).sum(axis=1)
    total = trials.worth[:, 0] @ (_CRPS_WEIGHT * crps - np.log(chances).sum(axis=1))
    by_share = _CRPS_WEIGHT * (to_observed - to_others) - np.einsum("tmr,tm->tr", trials.chances, 1 / chances)
    centred = by_share - (shares * by_share).sum(axis=1, keepdims=True)
    by_log = (trials.worth * shares * centred).astype(np.float32)
    *_, spreads, trusted = _parts(vector)
    by_mean = np.einsum("tr,tkr->tk", by_log, gaps) / spreads
    by_weight = np.einsum("tr,tkr->tk", by_log, trials.log_likelihoods)
    gradient = (
        (by_mean[:, _AXES] * trials.facts).sum(axis=0),
        [(by_log * trials.by_forgetting).sum()],
        np.einsum("tr,tkr,tkr->tk", by_log, gaps, gaps).sum(axis=0),
        (by_weight * weights**3 * trials.events[:, None] / trusted / 2).sum(axis=0),
    )
    return float(total), np.concatenate(gradient)


def improve(expectation: Expectation, anchor: Expectation, made: list[Trial]) -> Expectation:
    """Better constants than those that the trials were `made` under, drawn to `anchor`."""
    trials = Trial(*(np.stack([getattr(own, field.name) for own in made]) for field in fields(Trial)))
    now, start, spreads = _vector(expectation), _vector(anchor), _parts(_vector(START)).spreads
    drawn_under = _log_weights(now, trials)[0]
    # A coefficient's scale is what moves its coordinate by 0.7 spreads, over the range of its fact.
    ranges = np.maximum(np.sqrt((trials.facts**2).mean(axis=0)), 0.1)
    ranges = np.maximum(ranges, [fact != "past_slope" for _, fact in _TERMS])
    scales = np.array([*(0.7 * spreads[_AXES] / ranges), 0.15, *[0.3] * len(spreads), 1.0, 1.0])

    def cost(step: np.ndarray) -> tuple[float, np.ndarray]:
        total, gradient = score(now + step * scales, trials, drawn_under)
        off = (now - start) / scales + step
        return _WORTH * total + off @ off / 2 + 2 * step @ step, _WORTH * gradient * scales + off + 4 * step

    start_step, bounds = np.zeros(len(now)), [(-0.6, 0.6)] * len(now)
    best = minimize(cost, start_step, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": 25})
    return _expectation(now + best.x * scales)
