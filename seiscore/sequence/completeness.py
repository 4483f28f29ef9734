"""The magnitude of completeness, from the shape of the frequency-magnitude distribution."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seiscore.sequence.magnitudes import TOLERANCE, beta_from_mean, frequency_magnitude, lowest_bin

MIN_EVENTS = 25
# Woessner and Wiemer (2005): the fullest bin lies this far below completeness.
CURVATURE_CORRECTION = 0.2
# ZMAP's search range round the fullest bin.
_BELOW, _ABOVE = 0.9, 1.5


@dataclass(frozen=True, eq=False)
class Completeness:
    """Two estimates of Mc, and the goodness of fit (percent) at each trial magnitude."""

    goodness_of_fit: float | None
    max_curvature: float
    trials: np.ndarray
    goodness: np.ndarray

    @property
    def magnitude(self) -> float:
        """The goodness-of-fit estimate, or maximum curvature where no trial reaches 95%."""
        return self.max_curvature if self.goodness_of_fit is None else self.goodness_of_fit

    @property
    def method(self) -> str:
        if self.goodness_of_fit is None:
            return "maximum curvature, as no cut-off fits at 95%"
        return "goodness of fit at 95%"


def _goodness(counts: np.ndarray, width: float) -> float:
    """R = 100 - 100 Σ|B - S| / ΣB over cumulative counts, from the first bin up."""
    excess_magnitudes = np.arange(len(counts)) * width
    beta = beta_from_mean(float(np.average(excess_magnitudes, weights=counts)), width)
    # The law goes on past the largest event, so the empty bins there count too.
    observed = np.pad(np.cumsum(counts[::-1])[::-1], (0, round(5 / width)))
    expected = np.rint(observed[0] * np.exp(-beta * width * np.arange(len(observed))))
    return float(100 - 100 * np.abs(observed - expected).sum() / observed.sum())


def completeness(magnitudes: ArrayLike, bin_width: float) -> Completeness | None:
    """Wiemer and Wyss (2000) at 95%, with maximum curvature beside it; None under 25 events."""
    width = bin_width or 0.1
    centres, counts = frequency_magnitude(magnitudes, width)
    if counts.sum() < MIN_EVENTS:
        return None
    fullest = centres[counts.argmax()]
    above = np.cumsum(counts[::-1])[::-1]
    near = (centres >= fullest - _BELOW - TOLERANCE) & (centres <= fullest + _ABOVE + TOLERANCE)
    usable = np.flatnonzero(near & (above >= MIN_EVENTS) & (above > counts))
    goodness = np.array([_goodness(counts[first:], width) for first in usable])
    passing = centres[usable][goodness > 95]
    return Completeness(
        goodness_of_fit=float(passing[0]) if len(passing) else None,
        max_curvature=lowest_bin(float(fullest) + CURVATURE_CORRECTION, width),
        trials=centres[usable],
        goodness=goodness,
    )
