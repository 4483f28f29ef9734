"""The distribution of a number of events, from simulated runs or as a mixture of Poisson laws."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import pdtr

FRACTILE_LEVELS = np.arange(2, 199) / 200


class Counts(ABC):
    """The forecast distribution of a number of events.

    Attributes
    ----------
    mean : float
        A few runaway sequences can put it far above the median.
    median : int
        The 50% fractile.
    low, high : int
        The 2.5% and 97.5% fractiles, which bound the 95% range.
    fractiles : numpy.ndarray
        197 of them, at 0.01 to 0.99 by 0.005.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> forecast.count.low, forecast.count.median, forecast.count.high
    (30, 43, 56)
    """

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @abstractmethod
    def cdf(self, count: ArrayLike) -> np.ndarray:
        """The chance of so many events or fewer.

        Parameters
        ----------
        count : array_like
            Numbers of events.

        Returns
        -------
        numpy.ndarray
            P(N ≤ count), from 0 to 1.

        Examples
        --------
        >>> import seiscore
        >>> sample = seiscore.load_sample()
        >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
        >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
        >>> forecast.count_above(5).cdf([0, 1]).round(2).tolist()
        [0.57, 0.89]
        """

    @abstractmethod
    def quantile(self, levels: ArrayLike) -> np.ndarray:
        """The number of events that is not exceeded with a given chance.

        Parameters
        ----------
        levels : array_like
            Chances, above 0 and below 1.

        Returns
        -------
        numpy.ndarray
            For each, the least n with P(N ≤ n) at or above it.

        Examples
        --------
        >>> import seiscore
        >>> sample = seiscore.load_sample()
        >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
        >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
        >>> forecast.count.quantile([0.1, 0.9]).tolist()
        [34, 51]
        """

    @cached_property
    def fractiles(self) -> np.ndarray:
        """The quantiles at 0.01 to 0.99, by 0.005."""
        return self.quantile(FRACTILE_LEVELS)

    @property
    def low(self) -> int:
        """The 2.5% fractile."""
        return int(self.fractiles[3])

    @property
    def median(self) -> int:
        return int(self.fractiles[98])

    @property
    def high(self) -> int:
        """The 97.5% fractile."""
        return int(self.fractiles[193])

    def summary(self) -> dict[str, Any]:
        """The distribution as plain values."""
        ends = {"low": self.low, "high": self.high}
        return {"mean": self.mean, "median": self.median, **ends, "fractiles": self.fractiles.tolist()}


@dataclass(frozen=True, eq=False)
class SampledCounts(Counts):
    """The counts of equally likely runs, in rising order."""

    ordered: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.ordered.mean())

    def cdf(self, count: ArrayLike) -> np.ndarray:
        return np.searchsorted(self.ordered, np.asarray(count), side="right") / len(self.ordered)

    def quantile(self, levels: ArrayLike) -> np.ndarray:
        ranks = np.ceil(np.asarray(levels) * len(self.ordered) - 1e-9).astype(int)
        return self.ordered[np.maximum(ranks - 1, 0)]


@dataclass(frozen=True, eq=False)
class PoissonCounts(Counts):
    """Σ weight · Poisson(n; mean)."""

    means: np.ndarray
    weights: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.weights @ self.means)

    def cdf(self, count: ArrayLike) -> np.ndarray:
        counts, means = np.broadcast_arrays(np.asarray(count, dtype=float)[..., None], self.means)
        parts = (counts > means).astype(float)
        # A law whose mean is this far off is 0 or 1 to nine digits, and need not be evaluated.
        near = (np.abs(counts - means) < 6.5 * np.sqrt(means) + 10) & (counts >= 0)
        parts[near] = pdtr(counts[near], means[near])
        return np.minimum(parts @ self.weights, 1.0)

    def quantile(self, levels: ArrayLike) -> np.ndarray:
        wanted = np.asarray(levels, dtype=float)
        ladder = np.append([-1.0, 0.0], np.unique(np.rint(np.geomspace(1, 2 * self.means.max() + 50, 300))))
        rung = np.clip(np.searchsorted(self.cdf(ladder), wanted), 1, len(ladder) - 1)
        low, high = np.array(ladder[rung - 1]), np.array(ladder[rung])
        while (wide := high - low > 1).any():
            middle = (low[wide] + high[wide]) // 2
            reached = self.cdf(middle) >= wanted[wide]
            low[wide] = np.where(reached, low[wide], middle)
            high[wide] = np.where(reached, middle, high[wide])
        return high.astype(np.int64)
