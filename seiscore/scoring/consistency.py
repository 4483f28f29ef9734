"""Whether one forecast agrees with what came: in number, in magnitudes, in the largest event and in place."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, xlogy

from seiscore.engine.posterior import Stream, generator
from seiscore.errors import SettingsError
from seiscore.forecast.counts import Counts
from seiscore.forecast.place.where import where_of
from seiscore.forecast.predictive import Forecast
from seiscore.scoring.observation import NotApplicable, observe
from seiscore.scoring.spatial import spatial_scores
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE

REJECT_BELOW = 0.025
NO_EVENT = NotApplicable("No event at or above m0 came in the window.")
_DRAWS, _LAWS = 5_000, 2_000


@dataclass(frozen=True)
class NumberTest:
    """The N-test: the number of events that came, in the forecast distribution of that number.

    Attributes
    ----------
    observed : int
        The events at or above m0 in the window.
    at_least : float
        δ1 = P(N ≥ observed), which is small when too few were forecast.
    at_most : float
        δ2 = P(N ≤ observed), which is small when too many were.
    rejected : bool
        Either is below 0.025.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> test = seiscore.score_forecast(forecast).number
    >>> test.observed, test.rejected
    (91, True)
    """

    observed: int
    at_least: float
    at_most: float

    @property
    def rejected(self) -> bool:
        return min(self.at_least, self.at_most) < REJECT_BELOW


@dataclass(frozen=True, eq=False)
class QuantileTest:
    """An observed score among simulated ones. The M-test is one.

    Attributes
    ----------
    observed : float
        The score of what came, in nats: for the M-test, the log-likelihood of its magnitudes' histogram.
    simulated : numpy.ndarray
        The scores of draws from the forecast.
    quantile : float
        The share of those at or below the observed one: the M-test's κ.
    rejected : bool
        That share is below 0.025.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> test = seiscore.score_forecast(forecast).magnitude
    >>> len(test.simulated), test.rejected
    (5000, False)
    """

    observed: float
    simulated: np.ndarray

    @property
    def quantile(self) -> float:
        # Few events give many ties, which the order of a sum must not break.
        return float(np.mean(self.simulated <= self.observed + 1e-9))

    @property
    def rejected(self) -> bool:
        return self.quantile < REJECT_BELOW


@dataclass(frozen=True, eq=False)
class SpatialTest(QuantileTest):
    """The S-test: the places of the events that came, among those of the forecast's own simulated runs.

    It is a `QuantileTest` of the mean logarithm of the map's share in each event's cell.

    Attributes
    ----------
    gain : float
        The mean of ln(forecast density / even density) at the events, in nats an event. Above zero, the map did
        better than an even spread over the zone.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> test = seiscore.score_forecast(forecast).spatial
    >>> test.gain > 1, test.rejected
    (True, False)
    """

    gain: float


@dataclass(frozen=True)
class LargestTest:
    """The Bayesian p-value of the window's largest event.

    Attributes
    ----------
    observed : float
        Its binned magnitude.
    p_value : float
        P(largest ≥ observed). Values near 0 or 1 show misfit.
    p_larger : float
        P(largest > observed).
    rejected : bool
        The first is below 0.025, or the second above 0.975.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> test = seiscore.score_forecast(forecast).largest
    >>> test.observed, round(test.p_value, 2)
    (4.5, 0.81)
    """

    observed: float
    p_value: float
    p_larger: float

    @property
    def rejected(self) -> bool:
        # The lower tail, too, must count a tie in the forecast's favour.
        return self.p_value < REJECT_BELOW or self.p_larger > 1 - REJECT_BELOW


def number_test(counts: Counts, observed: int) -> NumberTest:
    """The N-test, both tails."""
    below, at_most = counts.cdf([observed - 1, observed])
    return NumberTest(observed, float(1 - below), float(at_most))


def histogram_test(expected: np.ndarray, observed: np.ndarray, rng: np.random.Generator) -> QuantileTest:
    """The Poisson likelihood of a histogram, among those of as many events drawn from `expected`."""
    count, shares = int(observed.sum()), expected / expected.sum()
    histograms = np.vstack([observed, rng.multinomial(count, shares, _DRAWS)])
    log_factorials, log_means = (
        gammaln(np.arange(count + 1) + 1),
        xlogy(1, np.maximum(count * shares, 1e-300)),
    )
    scores = histograms @ log_means - log_factorials[histograms].sum(axis=1) - count
    return QuantileTest(float(scores[0]), scores[1:])


def magnitude_test(forecast: Forecast, observed: Events) -> QuantileTest | NotApplicable:
    """The M-test, κ. The forecast is scaled to the observed number, so a wrong count does not fail it."""
    if len(observed) == 0:
        return NO_EVENT
    runs, sequence = forecast.runs, forecast.sequence
    width = max(runs.window.step, 0.1)
    edges = np.arange(0, runs.magnitudes[-1] - sequence.m0 + TOLERANCE, width)
    # Each run's own law, not its few events, so that no bin is empty by chance.
    laws = np.exp(-np.outer(runs.process.beta[:_LAWS], edges))
    expected = runs.expected[:_LAWS] @ (laws / laws.sum(axis=1, keepdims=True))
    bins = np.searchsorted(edges, observed.magnitudes - sequence.m0 + TOLERANCE) - 1
    counts = np.bincount(bins, minlength=len(edges))
    return histogram_test(expected, counts, generator(sequence, Stream.SCORING))


def largest_test(forecast: Forecast, observed: Events) -> LargestTest | NotApplicable:
    """The Bayesian p-value of the window's largest event."""
    if len(observed) == 0:
        return NO_EVENT
    largest, step = float(observed.magnitudes.max()), forecast.runs.window.step
    return LargestTest(largest, forecast.probability(largest), forecast.probability(largest + step))


def spatial_test(forecast: Forecast, observed: Events) -> SpatialTest | NotApplicable:
    """The S-test, and the gain over an even spread."""
    if len(observed) == 0:
        return NO_EVENT
    try:
        test = SpatialTest(*spatial_scores(where_of(forecast), observed))
    except SettingsError as error:
        return NotApplicable(str(error))
    return (
        test
        if len(test.simulated)
        else NotApplicable("None of the simulations that were placed has an event.")
    )


@dataclass(frozen=True, eq=False)
class Scores:
    """The four tests of one forecast.

    None applies if the window runs past the end of the catalogue, and only the first if no event came.

    Attributes
    ----------
    number : NumberTest or NotApplicable
        Whether as many events came as were forecast.
    magnitude : QuantileTest or NotApplicable
        Whether their mix of sizes was as forecast, whatever their number.
    largest : LargestTest or NotApplicable
        Whether the largest was a surprise.
    spatial : SpatialTest or NotApplicable
        Whether they came where they were forecast, whatever their number.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> scores = seiscore.score_forecast(forecast)
    >>> scores.magnitude.rejected, scores.largest.rejected
    (False, False)
    """

    number: NumberTest | NotApplicable
    magnitude: QuantileTest | NotApplicable
    largest: LargestTest | NotApplicable
    spatial: SpatialTest | NotApplicable = NO_EVENT


def score_forecast(forecast: Forecast) -> Scores:
    """Test a forecast against what its catalogue holds after Te.

    Parameters
    ----------
    forecast : Forecast
        What `forecast_sequence` returned.

    Returns
    -------
    Scores
        A test that cannot be run is `NotApplicable`; that is no error.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> forecast = seiscore.forecast_sequence(sequence, "omori-evd")
    >>> seiscore.score_forecast(forecast).number.observed
    91
    """
    observed = observe(forecast.sequence, forecast.horizon_days)
    if isinstance(observed, NotApplicable):
        return Scores(observed, observed, observed, observed)
    number = number_test(forecast.count, len(observed))
    return Scores(
        number,
        magnitude_test(forecast, observed),
        largest_test(forecast, observed),
        spatial_test(forecast, observed),
    )
