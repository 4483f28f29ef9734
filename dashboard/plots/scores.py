"""Each test's distribution with the observation marked, under its verdict."""

from typing import Any

import holoviews as hv
import numpy as np

from dashboard.plots.elements import bars, upright
from dashboard.plots.forecast import count_layers
from dashboard.plots.style import INK, percent, plot
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.scoring import verdicts
from seiscore.scoring.comparison import GainTest
from seiscore.scoring.consistency import LargestTest, NumberTest, QuantileTest, SpatialTest
from seiscore.wording import chance


class Judged(str):
    """A verdict as a plot's title. It keeps its parts, which the dashboard sets out above the plot."""

    verdict: verdicts.Verdict


def _test(layers: list[Any], verdict: verdicts.Verdict, xlabel: str, ylabel: str = "Share") -> hv.Overlay:
    title = Judged(f"{verdict.word}: {verdict.figures}")
    title.verdict = verdict
    return plot(layers, xlabel, ylabel, percent, title=title, ylim=(0, None))


def _histogram(edges: np.ndarray, shares: np.ndarray, colour: str, marked: float) -> list[Any]:
    centres = (edges[1:] + edges[:-1]) / 2
    tips = (f"Near {centre:.3g}: {chance(share)}" for centre, share in zip(centres, shares, strict=True))
    return [
        bars(edges, shares, colour, alpha=0.6, tips=tips),
        upright([marked], 0, 1.1 * shares.max(), INK, width=2.2),
    ]


def _among(values: np.ndarray, marked: float, colour: str) -> list[Any]:
    """Simulated values, less a tail so long that it would hide the rest."""
    low, quartile, upper, high = np.quantile(values, [0.002, 0.25, 0.75, 0.998])
    reach = 5 * (upper - quartile) or np.inf
    counts, edges = np.histogram(values, 30, (max(low, quartile - reach), min(high, upper + reach)))
    return _histogram(edges, counts / len(values), colour, marked)


def number(test: NumberTest, forecast: Forecast) -> hv.Overlay:
    """The N-test."""
    layers = count_layers(forecast.count, models()[forecast.model].colour, test.observed, legend=False)
    return _test(layers, verdicts.number_verdict(test, forecast.count), "Aftershocks in the window", "Chance")


def magnitude(test: QuantileTest, model: str) -> hv.Overlay:
    """The M-test."""
    layers = _among(test.simulated, test.observed, models()[model].colour)
    return _test(layers, verdicts.magnitude_verdict(test), "Log-likelihood of the magnitudes")


def largest(test: LargestTest, forecast: Forecast) -> hv.Overlay:
    """The Bayesian p-value."""
    magnitudes, chances = np.array(list(forecast.exceedance.items())).T
    shares = -np.diff(chances, append=0.0)
    held = np.flatnonzero(shares >= shares.max() / 200)
    shown = slice(held[0], held[-1] + 1)
    edges = np.append(magnitudes[shown] - 0.05, magnitudes[held[-1]] + 0.05)
    layers = _histogram(edges, shares[shown], models()[forecast.model].colour, test.observed)
    return _test(layers, verdicts.largest_verdict(test), "Largest magnitude")


def spatial(test: SpatialTest, model: str) -> hv.Overlay:
    """The S-test. Scores are shifted so that the observed one is the gain over an even spread."""
    layers = _among(test.simulated - test.observed + test.gain, test.gain, models()[model].colour)
    return _test(layers, verdicts.spatial_verdict(test), "Gain over an even spread (nats)")


def ratio(test: QuantileTest, base: str, rival: str) -> hv.Overlay:
    """The R-test with one model as the base."""
    names = models()[base].short_label, models()[rival].short_label
    layers = _among(test.simulated, test.observed, models()[base].colour)
    return _test(layers, verdicts.ratio_verdict(test, *names), "Log-likelihood, {} less {}".format(*names))


def gain(test: GainTest, first: str, second: str) -> hv.Overlay:
    """The T-test: each observed event's gain, with their mean marked."""
    names = models()[first].short_label, models()[second].short_label
    counts, edges = np.histogram(test.per_event, min(len(test.per_event) + 4, 30))
    layers = _histogram(edges, counts / counts.sum(), models()[first].colour, test.gain)
    return _test(
        layers, verdicts.gain_verdict(test, *names), "Gain of {} over {} (nats an event)".format(*names)
    )
