"""Each test's distribution with the observation marked, under its verdict."""

from html import escape

import numpy as np

from dashboard.plots.forecast import COUNT_AXES, count_layers
from dashboard.plots.layers import (
    INK,
    Axes,
    Figure,
    Layers,
    areas,
    bars,
    hover_spots,
    lines,
    points,
    whiskers,
)
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.scoring import verdicts
from seiscore.scoring.comparison import GainTest
from seiscore.scoring.consistency import LargestTest, NumberTest, QuantileTest
from seiscore.wording import chance

_SIGNS = {"pass": "✓", "fail": "✕", "neutral": "•"}


def _heading(verdict: verdicts.Verdict) -> str:
    return (
        f'<div class="verdict"><b class="{verdict.status}">{_SIGNS[verdict.status]} {escape(verdict.word)}</b> '
        f"<span>{escape(verdict.figures)}</span><p>{escape(verdict.sentence)}</p></div>"
    )


def _histogram(edges: np.ndarray, shares: np.ndarray, colour: str, marked: float) -> Layers:
    centres = (edges[1:] + edges[:-1]) / 2
    tips = (f"Near {centre:.3g}: {chance(share)}" for centre, share in zip(centres, shares, strict=True))
    return (
        areas(bars(edges, shares, colour, 0.6))
        * lines(whiskers([marked], 0, 1.1 * shares.max(), INK), width=2.2, dashed=True)
        * points(hover_spots(centres, shares, tips))
    )


def _among(values: np.ndarray, marked: float, colour: str) -> Layers:
    """Simulated values, less a tail so long that it would hide the rest."""
    low, quartile, upper, high = np.quantile(values, [0.002, 0.25, 0.75, 0.998])
    reach = 5 * (upper - quartile) or np.inf
    counts, edges = np.histogram(values, 30, (max(low, quartile - reach), min(high, upper + reach)))
    return _histogram(edges, counts / len(values), colour, marked)


def _axes(label: str) -> Axes:
    return Axes(label, "Share", y_low=0, chance=True)


def number(test: NumberTest, forecast: Forecast) -> Figure:
    """The N-test."""
    layers = count_layers(forecast.count, models()[forecast.model].colour, test.observed)
    return Figure(layers, COUNT_AXES, _heading(verdicts.number_verdict(test, forecast.count)))


def magnitude(test: QuantileTest, model: str) -> Figure:
    """The M-test."""
    layers = _among(test.simulated, test.observed, models()[model].colour)
    return Figure(
        layers, _axes("Log-likelihood of the magnitudes"), _heading(verdicts.magnitude_verdict(test))
    )


def largest(test: LargestTest, forecast: Forecast) -> Figure:
    """The Bayesian p-value."""
    magnitudes, chances = np.array(list(forecast.exceedance.items())).T
    shares = -np.diff(chances, append=0.0)
    held = np.flatnonzero(shares >= shares.max() / 200)
    shown = slice(held[0], held[-1] + 1)
    edges = np.append(magnitudes[shown] - 0.05, magnitudes[held[-1]] + 0.05)
    layers = _histogram(edges, shares[shown], models()[forecast.model].colour, test.observed)
    return Figure(
        layers, _axes("Magnitude of the largest aftershock"), _heading(verdicts.largest_verdict(test))
    )


def ratio(test: QuantileTest, base: str, rival: str) -> Figure:
    """The R-test with one model as the base."""
    names = models()[base].short_label, models()[rival].short_label
    layers = _among(test.simulated, test.observed, models()[base].colour)
    return Figure(
        layers,
        _axes("Log-likelihood, {} less {}".format(*names)),
        _heading(verdicts.ratio_verdict(test, *names)),
    )


def gain(test: GainTest, first: str, second: str) -> Figure:
    """The T-test: each observed event's gain, with their mean marked."""
    names = models()[first].short_label, models()[second].short_label
    counts, edges = np.histogram(test.per_event, min(len(test.per_event) + 4, 30))
    layers = _histogram(edges, counts / counts.sum(), models()[first].colour, test.gain)
    return Figure(
        layers,
        _axes("Gain of {} over {} (nats an event)".format(*names)),
        _heading(verdicts.gain_verdict(test, *names)),
    )
