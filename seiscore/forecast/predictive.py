"""The forecast itself: how many aftershocks, and how large the largest."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from seiscore.cautions import Caution, Kind, gravest_first, texts
from seiscore.engine.posterior import Posterior, Stream, generator
from seiscore.engine.simulation import Runs, simulate
from seiscore.fitted import constants
from seiscore.forecast.counts import Counts, PoissonCounts, SampledCounts
from seiscore.forecast.outside import Outside
from seiscore.parallel import Progress, silent
from seiscore.regimes import subducts
from seiscore.sequence.magnitudes import tenths_between
from seiscore.sequence.sequence import Sequence

# With more runs capped than this, the top of the 95% range is itself a capped run.
CAPPED_IN_RANGE = 0.025


@dataclass(frozen=True, eq=False)
class Forecast:
    """The aftershocks to come in the zone in (Te, Te + ΔT].

    Attributes
    ----------
    model : str
        The model's name.
    sequence : Sequence
        What was known at Te.
    posterior : Posterior
        What the model inferred from it.
    horizon_days : float
        ΔT, the length of the window in days.
    count : Counts
        The number of events at or above m0.
    exceedance : dict of float to float
        P(largest ≥ m), for every tenth from m0 to the largest possible magnitude.
    outside : Outside
        The same for the ring round the zone.
    largest_hosted : float
        The largest magnitude that the region is known to host. Larger ones keep a small chance.
    cautions : tuple of Caution
        What is unusual about this forecast, gravest first. A plain sequence has none.
    warnings : tuple of str
        The cautions and the routine remarks, as sentences.
    capped_share : float
        The share of the simulations, from 0 to 1, whose cascade outgrew the limit on events.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> round(forecast.exceedance[6.0], 2), forecast.cautions
    (0.06, ())
    """

    posterior: Posterior
    horizon_days: float
    runs: Runs

    @property
    def model(self) -> str:
        return self.posterior.model

    @property
    def sequence(self) -> Sequence:
        return self.posterior.sequence

    @cached_property
    def count(self) -> Counts:
        """The distribution of the number at or above m0."""
        return self.count_above(self.sequence.m0)

    def count_above(self, magnitude: float) -> Counts:
        """The distribution of the number of events at or above a magnitude.

        Parameters
        ----------
        magnitude : float
            Below m0, the Gutenberg-Richter law is extended.

        Returns
        -------
        Counts
            For the whole window.

        Examples
        --------
        >>> import seiscore
        >>> sample = seiscore.load_sample()
        >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
        >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
        >>> forecast.count_above(4).median
        5
        """
        if (weights := self.posterior.weights) is not None:
            return PoissonCounts(self._poisson_means(magnitude), weights)
        first = self.runs.bin_of(magnitude)
        counts = self.runs.by_magnitude[:, max(first, 0) :].sum(axis=1)
        if first < 0:
            counts += generator(self.sequence, Stream.EXTRAPOLATION).poisson(self._smaller_means(first))
        return SampledCounts(np.sort(counts))

    def probability(self, magnitude: float) -> float:
        """The chance of one or more events at or above a magnitude in the window.

        Parameters
        ----------
        magnitude : float
            Below m0, the Gutenberg-Richter law is extended.

        Returns
        -------
        float
            P(largest ≥ magnitude), from 0 to 1.

        Examples
        --------
        >>> import seiscore
        >>> sample = seiscore.load_sample()
        >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
        >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
        >>> round(forecast.probability(5), 2)
        0.43
        """
        if (weights := self.posterior.weights) is not None:
            return min(float(-weights @ np.expm1(-self._poisson_means(magnitude))), 1.0)
        first, chances = self.runs.bin_of(magnitude), self.runs.chances
        if first >= 0:
            return float(chances[first]) if first < len(chances) else 0.0
        # With no event from m0 up there is no cascade, so only the past and the background count.
        scale = np.exp(-self.runs.process.beta * first * self.runs.window.step)
        return float(np.mean(-np.expm1(-self.runs.direct * scale)))

    @cached_property
    def exceedance(self) -> dict[float, float]:
        """P(largest ≥ m) for every tenth from m0 to the largest possible magnitude."""
        magnitudes, chances = self.exceedance_curve(self.sequence.m0, self.sequence.settings.max_magnitude)
        return dict(zip(magnitudes.tolist(), chances.tolist(), strict=True))

    def exceedance_curve(self, lowest: float, highest: float) -> tuple[np.ndarray, np.ndarray]:
        """Every tenth of a magnitude from `lowest` to `highest`, and P(largest ≥ m) for each."""
        tenths = tenths_between(lowest, highest)
        return tenths, np.array([self.probability(magnitude) for magnitude in tenths.tolist()])

    @property
    def outside(self) -> Outside:
        """The forecast for the ring round the zone."""
        return Outside(self.sequence.basis, self.runs)

    @property
    def largest_hosted(self) -> float:
        """The largest possible magnitude in a subduction region; elsewhere the largest on record outside them."""
        sequence = self.sequence
        known = max(constants()["large"]["largest_elsewhere"], *(own.magnitude for own in sequence.shocks))
        return min(math.inf if subducts(sequence.regime) else known, sequence.settings.max_magnitude)

    @property
    def capped_share(self) -> float:
        """The share of runs whose cascade outgrew the limit on events."""
        return float(self.runs.capped.mean())

    @property
    def notices(self) -> tuple[Caution, ...]:
        """The cautions and the routine remarks, gravest first."""
        notices = [*self.sequence.notices, *self.posterior.notices]
        if self.capped_share > CAPPED_IN_RANGE:
            text = (
                f"{self.capped_share:.1%} of the simulations ran away and were capped; they still count, but the "
                "mean, the top of the range and the chances of the largest magnitudes are lower bounds."
            )
            notices.append(Caution(Kind.RUNAWAY, text))
        return gravest_first(notices)

    @property
    def cautions(self) -> tuple[Caution, ...]:
        """What is unusual about this forecast, each with a `kind` and a `text`. A plain sequence has none."""
        return tuple(notice for notice in self.notices if not notice.routine)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The cautions and the routine remarks, as sentences."""
        return texts(self.notices)

    def fan(self, levels: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
        """Days through the window, and for each level a row of quantiles of the count so far."""
        so_far = np.quantile(np.cumsum(self.runs.by_time, axis=1), levels, axis=0, method="inverted_cdf")
        days = np.concatenate([[self.sequence.end_days], self.runs.slice_ends_days])
        return days, np.pad(so_far, ((0, 0), (1, 0)))

    def _poisson_means(self, magnitude: float) -> np.ndarray:
        process, end = self.posterior.process, self.sequence.end_days
        excess = self.runs.bin_of(magnitude) * self.runs.window.step
        return process.mainshock_count(end, end + self.horizon_days) * np.exp(-process.beta * excess)

    def _smaller_means(self, first: int) -> np.ndarray:
        """Each run's expected number from bin `first`, which is negative, up to m0."""
        means = self.runs.expected * np.expm1(-self.runs.process.beta * first * self.runs.window.step)
        return np.minimum(means, 1e15)


def predict(posterior: Posterior, horizon_days: float | None = None, progress: Progress = silent) -> Forecast:
    """Run a posterior forward, over the settings' window unless another is given."""
    settings = posterior.sequence.settings
    if horizon_days is not None:
        settings = replace(settings, horizon_days=horizon_days)
    runs = simulate(posterior, settings.horizon_days, settings.simulations, progress)
    return Forecast(posterior, settings.horizon_days, runs)
