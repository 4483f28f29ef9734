"""Binned magnitudes and the Gutenberg-Richter law."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seiscore.errors import TooFewEventsError

LN10 = math.log(10)
Z95 = 1.959963984540054
MIN_EVENTS = 3

# Far below any reported precision, far above the error of a float, single precision included.
TOLERANCE = 1e-6


def bin_magnitudes(magnitudes: ArrayLike, bin_width: float) -> np.ndarray:
    """Round to the nearest bin, halves up; a width of 0 leaves the values as they are."""
    values = np.asarray(magnitudes, dtype=float)
    if bin_width == 0:
        return values
    return np.round(np.floor((values + TOLERANCE) / bin_width + 0.5) * bin_width, 6)


def lowest_bin(m0: float, bin_width: float) -> float:
    """The centre of the lowest bin that is at or above m0."""
    return m0 if bin_width == 0 else round(math.ceil((m0 - TOLERANCE) / bin_width) * bin_width, 6)


def lattice_step(bin_width: float) -> float:
    """The whole number of bins that comes nearest to a tenth of a unit."""
    return bin_width * round(0.1 / bin_width) if 0 < bin_width < 0.1 else bin_width or 0.1


def beta_from_mean(excess: float, bin_width: float) -> float:
    """Bender's β = ln(1 + Δ / (m̄ - m0)) / Δ, which is Aki's 1 / (m̄ - m0) at Δ = 0."""
    return 1 / excess if bin_width == 0 else math.log1p(bin_width / excess) / bin_width


def log_magnitude_density(beta: ArrayLike, count: float, total_excess: float, bin_width: float) -> np.ndarray:
    """The log-likelihood of `count` magnitudes whose excesses over their cut-off sum to `total_excess`."""
    beta = np.asarray(beta)
    at_cutoff = beta if bin_width == 0 else -np.expm1(-beta * bin_width)
    return count * np.log(at_cutoff) - beta * total_excess


@dataclass(frozen=True)
class GutenbergRichter:
    """The law log10 N(≥ m) = a - b m, fitted by maximum likelihood to binned magnitudes.

    Attributes
    ----------
    a : float
        For the whole fit window, not for a unit of time.
    b : float
        Per unit of magnitude, by Bender (1983).
    beta : float
        b ln 10.
    ci95 : dict of str to tuple of float
        The 95% intervals of ``"a"`` and ``"b"``, by Tinti and Mulargia (1987).
    events : int
        How many magnitudes were fitted.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> law = seiscore.fit_sequence(sequence).gutenberg_richter
    >>> print(f"{law.b:.2f} ({law.ci95['b'][0]:.2f} to {law.ci95['b'][1]:.2f})")
    0.94 (0.84 to 1.05)
    """

    a: float
    b: float
    a_error: float
    b_error: float
    events: int

    @property
    def beta(self) -> float:
        return self.b * LN10

    @property
    def ci95(self) -> dict[str, tuple[float, float]]:
        return {
            "a": (self.a - self.a_error, self.a + self.a_error),
            "b": (max(self.b - self.b_error, 0.0), self.b + self.b_error),
        }


def gutenberg_richter(magnitudes: ArrayLike, m0: float, bin_width: float) -> GutenbergRichter:
    """Bender's (1983) b with the interval of Tinti and Mulargia (1987), for binned magnitudes ≥ m0.

    With q = exp(-β Δ): δb = z (1 - q) / (Δ sqrt(N q) ln 10), a = log10 N + b m0, and
    δa = sqrt((m0 δb)² + (b Δ)²).
    """
    values = np.asarray(magnitudes, dtype=float)
    count = len(values)
    if count < MIN_EVENTS:
        raise TooFewEventsError(
            f"Too few events to fit: {count} at or above M{m0:g} in the fit window, where {MIN_EVENTS} are "
            "needed; lower m0, widen the zone or move Te later."
        )
    if np.ptp(values) < TOLERANCE:
        raise TooFewEventsError(
            f"Too few events of different size for a b-value: all {count} are M{values[0]:g}; lower m0."
        )
    beta = beta_from_mean(float(values.mean()) - m0, bin_width)
    spread = beta if bin_width == 0 else 2 * math.sinh(beta * bin_width / 2) / bin_width
    b, b_error = beta / LN10, Z95 * spread / (math.sqrt(count) * LN10)
    a, a_error = math.log10(count) + b * m0, math.hypot(m0 * b_error, b * bin_width)
    return GutenbergRichter(a, b, a_error, b_error, count)


def b_positive(magnitudes: ArrayLike, bin_width: float, least_rise: float = 0.2) -> GutenbergRichter | None:
    """Van der Elst's (2021) b from the rises between successive magnitudes; None with too few.

    A rise is seen even while small events are being missed, so early gaps do not bias it.
    """
    least_rise = lowest_bin(least_rise, bin_width)
    rises = np.diff(np.asarray(magnitudes, dtype=float))
    try:
        return gutenberg_richter(rises[rises >= least_rise - TOLERANCE], least_rise, bin_width)
    except TooFewEventsError:
        return None


def frequency_magnitude(magnitudes: ArrayLike, bin_width: float) -> tuple[np.ndarray, np.ndarray]:
    """Every bin's centre from the smallest magnitude to the largest, and its count."""
    width = bin_width or 0.1
    index = np.rint(bin_magnitudes(magnitudes, width) / width).astype(int)
    if len(index) == 0:
        return np.empty(0), np.empty(0, dtype=int)
    counts = np.bincount(index - index.min())
    return np.round((index.min() + np.arange(len(counts))) * width, 6), counts


def tenths_between(lowest: float, highest: float) -> np.ndarray:
    """Every tenth of a magnitude from `lowest` to `highest`."""
    return np.arange(math.ceil((lowest - TOLERANCE) * 10), math.floor((highest + TOLERANCE) * 10) + 1) / 10
