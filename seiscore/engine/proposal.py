"""The sampler's proposal: a mixture of Student laws that follows the posterior's bends and modes."""

import math
from typing import NamedTuple

import numpy as np

from seiscore.engine.jit import kernel

_DEGREES = 7.0
_PARTS = 4
# One wide part covers what the others have not yet found.
_WIDE_SHARE, _WIDE_SCALE = 0.1, 2.5


class Mixture(NamedTuple):
    """Per part: its share, centre, Cholesky factor and that factor's inverse, and ln(share / |factor|)."""

    shares: np.ndarray
    centres: np.ndarray
    factors: np.ndarray
    inverses: np.ndarray
    log_peaks: np.ndarray


def mixture(shares: np.ndarray, centres: np.ndarray, covariances: np.ndarray) -> Mixture:
    """Parts with these moments, and one wide part over them all."""
    shares = shares / shares.sum()
    centre = shares @ centres
    overall = np.tensordot(shares, covariances, 1) + (centres - centre).T * shares @ (centres - centre)
    shares = np.append(shares * (1 - _WIDE_SHARE), _WIDE_SHARE)
    factors = np.linalg.cholesky(np.concatenate([covariances, [_WIDE_SCALE * overall]]))
    log_peaks = np.log(shares) - np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1)
    arrays = (shares, np.vstack([centres, centre]), factors, np.linalg.inv(factors), log_peaks)
    return Mixture(*(np.ascontiguousarray(array) for array in arrays))


def fit_mixture(points: np.ndarray, previous: Mixture) -> Mixture:
    """A few rounds of expectation-maximisation on draws, begun from slices along their longest axis."""
    points = points[:: max(len(points) // 1_200, 1)]
    count, size = points.shape
    # A trace of the last proposal keeps this positive definite when the chains have barely moved.
    overall = np.atleast_2d(np.cov(points.T)) + 1e-3 * previous.factors[-1] @ previous.factors[-1].T
    along = points @ np.linalg.eigh(overall)[1][:, -1]
    membership = np.eye(_PARTS)[along.argsort().argsort() * _PARTS // count].T
    for _ in range(6):
        sizes = membership.sum(axis=1) + 1e-9
        centres = membership @ points / sizes[:, None]
        gaps = points - centres[:, None]
        scatter = (gaps * membership[:, :, None]).transpose(0, 2, 1) @ gaps
        covariances = (scatter + size * overall) / (sizes + size)[:, None, None]
        distances = ((gaps @ np.linalg.inv(covariances)) * gaps).sum(axis=2)
        scores = np.log(sizes)[:, None] - (np.linalg.slogdet(covariances)[1][:, None] + distances) / 2
        membership = np.exp(scores - scores.max(axis=0))
        membership /= membership.sum(axis=0)
    return mixture(sizes + 0.02 * count, centres, covariances)


@kernel
def log_proposal(parts: Mixture, x: np.ndarray) -> float:
    """The mixture's log-density, up to a constant."""
    total = 0.0
    for part in range(len(parts.shares)):
        distance = 0.0
        for i in range(len(x)):
            z = 0.0
            for j in range(i + 1):
                z += parts.inverses[part, i, j] * (x[j] - parts.centres[part, j])
            distance += z * z
        total += math.exp(parts.log_peaks[part] - (_DEGREES + len(x)) / 2 * math.log1p(distance / _DEGREES))
    return math.log(total)


@kernel
def propose(parts: Mixture, rng: np.random.Generator, x: np.ndarray, jump: bool, out: np.ndarray) -> None:
    """Fill `out` with a draw from the mixture, or else with a symmetric step from `x` shaped like a part."""
    part, left = 0, rng.random() - parts.shares[0]
    while left > 0 and part < len(parts.shares) - 1:
        part += 1
        left -= parts.shares[part]
    if jump:
        origin, scale = parts.centres[part], math.sqrt(_DEGREES / rng.chisquare(_DEGREES))
    else:
        origin, scale = x, (0.2 + rng.random()) * 2.38 / math.sqrt(len(x))
    for i in range(len(x)):
        out[i] = origin[i]
    for j in range(len(x)):
        z = scale * rng.standard_normal()
        for i in range(j, len(x)):
            out[i] += parts.factors[part, i, j] * z
