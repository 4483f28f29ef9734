"""Whether chains have converged: rank-normalised split R-hat and effective sample size (Vehtari et al., 2021)."""

import numpy as np
from scipy import fft
from scipy.special import ndtri

MIN_ESS = 400
MAX_RHAT = 1.02


def _normal_scores(chains: np.ndarray) -> np.ndarray:
    """Each draw's normal quantile by rank; a rejected step repeats a draw, so ties share a rank."""
    _, index, counts = np.unique(chains, return_inverse=True, return_counts=True)
    ranks = np.cumsum(counts) - (counts - 1) / 2
    return ndtri((ranks - 0.375) / (chains.size + 0.25))[index].reshape(chains.shape)


def convergence(chains: np.ndarray) -> tuple[float, float]:
    """The effective sample size and R-hat of one parameter, from an array of chains by draws."""
    length = chains.shape[1] // 2
    scores = _normal_scores(np.concatenate([chains[:, :length], chains[:, -length:]]))
    within = scores.var(axis=1, ddof=1).mean()
    if within < 1e-12:
        return 1.0, float("inf")
    pooled = within * (length - 1) / length + scores.mean(axis=1).var(ddof=1)
    size = fft.next_fast_len(2 * length, real=True)
    spectrum = np.abs(fft.rfft(scores - scores.mean(axis=1, keepdims=True), size)) ** 2
    covariance = fft.irfft(spectrum.mean(axis=0), size)[:length] / length
    correlation = 1 - (within - covariance) / pooled
    # Geyer's rule: sums of neighbouring lags are positive and fall, and what follows is noise.
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    pairs = np.maximum(np.minimum.accumulate(pairs), 0)
    return float(scores.size / max(2 * pairs.sum() - 1, 1.0)), float(np.sqrt(pooled / within))
