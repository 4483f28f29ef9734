"""Hazard curves: the chance that a place's strongest shaking in the window reaches each of a ladder of intensities.

A curve is kept as ln(-ln(1 - P)), the logarithm of a rate, which varies gently with the place and the intensity. The
site's part of the scatter is the same for every aftershock, so it only shifts the whole curve, and is applied last.
"""

import math

import numpy as np

from seiscore.engine.jit import long_kernel

RUNGS = 12
LADDERS = {"mmi": 1.5 + 0.8 * np.arange(RUNGS), "jma": 0.5 + 0.6 * np.arange(RUNGS)}
_LEAST_CHANCE, _MOST_CHANCE = 1e-12, 1 - 1e-6
_SHIFTS, _SHIFT_WEIGHTS = np.polynomial.hermite_e.hermegauss(9)


def log_rates(chances: np.ndarray) -> np.ndarray:
    """Chances as ln(-ln(1 - P))."""
    return np.log(-np.log1p(-np.clip(chances, _LEAST_CHANCE, _MOST_CHANCE)))


def chances_from(rates: np.ndarray) -> np.ndarray:
    """The inverse of `log_rates`."""
    return -np.expm1(-np.exp(rates))


@long_kernel
def _averaged(curves: np.ndarray, rungs: np.ndarray, spreads: np.ndarray) -> np.ndarray:
    """Places by rungs, which need not be whole: the mean chance when a rung is normally scattered."""
    out, slopes, total = np.zeros(rungs.shape), np.empty(RUNGS), _SHIFT_WEIGHTS.sum()
    for place in range(len(curves)):
        curve = curves[place]
        for k in range(RUNGS):
            # Slopes within three times either neighbour's keep the cubic falling.
            low, high = max(k - 1, 0), min(k, RUNGS - 2)
            before, after = curve[low + 1] - curve[low], curve[high + 1] - curve[high]
            slopes[k] = min(max((before + after) / 2, 3 * before, 3 * after), 0.0)
        for column in range(rungs.shape[1]):
            for node in range(len(_SHIFTS)):
                at = rungs[place, column] + spreads[place, column] * _SHIFTS[node]
                within = min(max(at, 0.0), RUNGS - 1.0)
                k = min(int(within), RUNGS - 2)
                t, rise = within - k, curve[k + 1] - curve[k]
                rate = (
                    curve[k]
                    + t * rise
                    + t * (1 - t) * ((1 - t) * (slopes[k] - rise) - t * (slopes[k + 1] - rise))
                )
                rate = min(rate + (at - within) * rise, 2.6)
                out[place, column] -= _SHIFT_WEIGHTS[node] / total * math.expm1(-math.exp(rate))
    return out


def exceeded(
    curves: np.ndarray, ladder: np.ndarray, intensities: np.ndarray, variances: np.ndarray
) -> np.ndarray:
    """Places by intensities: the chance of reaching each, where a place's whole curve is scattered by a variance."""
    step = ladder[1] - ladder[0]
    rungs = np.ascontiguousarray((intensities - ladder[0]) / step)
    return _averaged(np.ascontiguousarray(curves, float), rungs, np.sqrt(variances) / step)


def tenth_intensity(chances: np.ndarray, intensities: np.ndarray) -> np.ndarray:
    """The intensity that has a 10% chance, from the chances of some `intensities` along the last axis."""
    rates, low = (
        log_rates(chances),
        ((chances >= 0.1).sum(axis=-1, keepdims=True) - 1).clip(0, len(intensities) - 2),
    )
    here, above = (np.take_along_axis(rates, own, -1)[..., 0] for own in (low, low + 1))
    past = (here - log_rates(np.array(0.1))) / np.maximum(here - above, 1e-3)
    found = intensities[low[..., 0]] + np.diff(intensities)[low[..., 0]] * past
    return found.clip(intensities[0] - 1.5, intensities[-1] + 0.5)
