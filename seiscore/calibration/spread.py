"""The constants of the forecast's places: the rupture's prior, and the best score of the next week's places."""

from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.optimize import minimize

from seiscore.calibration.sources import TrainingCase
from seiscore.engine.jit import long_kernel
from seiscore.engine.spatial import density
from seiscore.forecast.place.placing import ground_of
from seiscore.forecast.place.plane import Plane, located
from seiscore.forecast.place.rupture import LinePrior, fit_lines, usual_length_km
from seiscore.forecast.place.sources import Evidence, Spreading, evidence_of, first_generation
from seiscore.forecast.place.where import lineages
from seiscore.parallel import Progress, part
from seiscore.scoring.mainshocks import SHALLOW_KM
from seiscore.scoring.observation import events_in_window
from seiscore.sequence.sequence import Sequence

_ENDS_DAYS, _WINDOW_DAYS = (1 / 24, 0.25, 1.0, 3.0, 7.0), 7.0
# One more forecast is made this soon after the largest later aftershock, if that is within so much of the mainshock.
_SOON_DAYS, _LARGE_GAP = 0.005, 1.2
# A forecast needs so many events to be scored, and weighs as many as followed it up to the second number.
_FEWEST, _MOST_SCORED, _MOST_FORECASTS = 4, 60, 320
# What the recommended model usually gives: the share of later generations, with every size of parent alike.
_LATER_SHARE, _LINEAGES, _LARGEST = 0.3, 1_500, 9.0
_START_LINES = {True: LinePrior(1, 0.5, 1.5, 0.1, 0.5), False: LinePrior(1, 0.5, 10, 0.1, 0.5)}
# Each constant's start and limits. A large aftershock keeps some weight of its own, however soon others show its place.
_RANGES = {
    "error_km": (0.5, 0.05, 30),
    "scale": (0.8, 0.2, 3),
    "pooling": (0.4, 0, 1),
    "narrowing": (0.1, 0, 0.5),
    "growth": (0.1, 0, 1),
    "shift": (0.3, 0, 0.9),
    "local_stretch": (0.3, 0, 3),
    "strike_stretch": (0.2, 0, 3),
    "recency": (0.5, 0, 1.5),
    "size": (0, -1, 1.5),
    "isolation": (0.2, -1, 1),
    "foreshocks": (0.4, 0.01, 2),
    "handover": (6, 0.5, 100),
    "widening": (1.3, 0.5, 3),
    "earlier_share": (0.5, 0, 0.8),
    "earlier_focus": (0.5, 0, 1.5),
    "triggering": (0.4, 0.2, 2),
}


@dataclass(frozen=True, eq=False)
class _Trial:
    evidence: Evidence
    came: np.ndarray
    weight: float
    magnitudes: np.ndarray


def sequences_of(example: TrainingCase) -> list[Sequence]:
    """One shallow mainshock's, in its scoring circle, at each Te that enough events followed."""
    case = example.case
    later = case.between(_ENDS_DAYS[1], 14.0)
    large = later[later.magnitudes >= case.mainshock.magnitude - _LARGE_GAP].largest(1)
    ends = [
        end
        for end in (*_ENDS_DAYS, *(large.days + _SOON_DAYS).tolist())
        if case.stands_at(end) and len(case.between(end, end + _WINDOW_DAYS)) >= _FEWEST
    ]
    found = map(example.sequence, ends if not case.mainshock.depth_km > SHALLOW_KM else ())
    return [own for own in found if len(events_in_window(own, _WINDOW_DAYS)) >= _FEWEST]


def _weight(sequence: Sequence) -> float:
    """Forecasts are made after large earthquakes, so a unit of magnitude doubles it."""
    return min(len(events_in_window(sequence, _WINDOW_DAYS)), _MOST_SCORED) * 2**sequence.mainshock.magnitude


def fit_line_prior(sequences: list[Sequence], rounds: int) -> LinePrior:
    """By expectation and maximisation: each round takes the prior to the sequences' posteriors together."""
    prior, weights = (
        _START_LINES[sequences[0].recording.regional],
        np.array([_weight(own) for own in sequences]),
    )
    usual = np.array([[usual_length_km(own.mainshock.magnitude, own.regime)] for own in sequences])

    def mean(values: np.ndarray) -> float:
        return float(np.average(values.mean(axis=1), weights=weights))

    for _ in range(rounds):
        fits = [fit_lines(own, prior) for own in sequences]
        lengths, spreads = (
            np.log([own.lengths_km for own in fits] / usual),
            np.log([own.spreads_km for own in fits]),
        )
        best = minimize(
            lambda x, spreads=spreads: mean((spreads - np.log(np.hypot(x[0], x[1] * usual))) ** 2),
            [prior.error_km, prior.spread_share],
            bounds=[(0.1, 50), (0.01, 1)],
        )
        middle = mean(lengths)
        prior = LinePrior(
            np.exp(middle), mean((lengths - middle) ** 2) ** 0.5, best.x[0], best.x[1], best.fun**0.5
        )
    return LinePrior(*np.round(astuple(prior), 3).tolist())


@long_kernel
def _sum(points: np.ndarray, S: np.ndarray, weights: np.ndarray, at: np.ndarray) -> np.ndarray:
    total, x, y = np.zeros(len(at)), at.real.copy(), at.imag.copy()
    for i in range(len(points)):
        east, north, own, weight = points[i].real, points[i].imag, S[i], weights[i]
        for j in range(len(at)):
            total[j] += weight * density((x[j] - east) ** 2 + (y[j] - north) ** 2, own)
    return total


def mixture_density(
    plane: Plane, points: np.ndarray, widths_km: np.ndarray, weights: np.ndarray, at: np.ndarray
) -> np.ndarray:
    """That of kernels cut off at the zone's edge, per km², with no grid."""
    return _sum(points, widths_km**2, weights / plane.share_inside(points, widths_km**2), at)


def _later_density(trial: _Trial, fitted: Spreading) -> np.ndarray:
    evidence, rng = trial.evidence, np.random.default_rng(0)
    ground = ground_of(evidence, first_generation(evidence, fitted, _WINDOW_DAYS), trial.magnitudes)
    later = lineages(ground, rng, rng.geometric(1 - _LATER_SHARE, _LINEAGES), np.ones(len(trial.magnitudes)))
    return mixture_density(
        evidence.plane, later.footholds, later.widths_km, np.full(_LINEAGES, 1 / _LINEAGES), trial.came
    )


def _score(trial: _Trial, fitted: Spreading, later: np.ndarray) -> float:
    first = first_generation(trial.evidence, fitted, _WINDOW_DAYS)
    own = mixture_density(trial.evidence.plane, first.points, first.widths_km, first.weights, trial.came)
    return float(np.log((1 - _LATER_SHARE) * own + _LATER_SHARE * later).mean())


def _trial(sequence: Sequence, prior: LinePrior) -> _Trial:
    came = located(sequence, events_in_window(sequence, _WINDOW_DAYS)).points
    scored = came[np.linspace(0, len(came) - 1, min(len(came), _MOST_SCORED)).astype(int)]
    return _Trial(
        evidence_of(sequence, prior), scored, _weight(sequence), np.arange(sequence.m0, _LARGEST, 0.1)
    )


def fit_constants(sequences: list[Sequence], rounds: int, progress: Progress) -> tuple[LinePrior, Spreading]:
    """Those of one kind of network. The later generations are worked out anew in each round, and held within it."""
    sequences = sorted(sequences, key=_weight)[-_MOST_FORECASTS:]
    prior = fit_line_prior([own for own in sequences if own.end_days >= 1] or sequences, rounds)
    trials, fitted = (
        [_trial(own, prior) for own in sequences],
        replace(Spreading(**{name: own[0] for name, own in _RANGES.items()}), error_km=prior.error_km / 2),
    )
    units, weights = np.maximum(astuple(fitted), 0.5), [trial.weight for trial in trials]
    bounds = np.array([_RANGES[name][1:] for name in vars(fitted)]) / units[:, None]
    for done in range(rounds):
        pairs, report = (
            [(trial, _later_density(trial, fitted)) for trial in trials],
            part(progress, *[done / rounds] * 2),
        )

        def cost(
            x: np.ndarray, pairs: list[tuple[_Trial, np.ndarray]] = pairs, report: Progress = report
        ) -> float:
            report(0.0)
            tried = Spreading(*x * units)
            return -float(
                np.average([_score(trial, tried, later) for trial, later in pairs], weights=weights)
            )

        options = {"maxiter": 3 * rounds, "eps": 3e-3}
        best = minimize(cost, astuple(fitted) / units, method="L-BFGS-B", bounds=bounds, options=options)
        fitted = Spreading(*(best.x * units).round(3).tolist())
    return prior, fitted
