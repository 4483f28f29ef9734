"""The rate models against the events that they were fitted to."""

from collections.abc import Iterable, Mapping

import holoviews as hv
import numpy as np

from dashboard.plots.elements import curve, dots, key, model_curve, thinned, whiskers
from dashboard.plots.sequence import DAYS
from dashboard.plots.style import INK, MUTED, plot
from seiscore.engine.fit import Fit
from seiscore.engine.observed import binned_rate
from seiscore.engine.process import Process, rate_and_count
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models, rate_models
from seiscore.sequence.sequence import Sequence

_MOST_POINTS = 300


def _processes(fit: Fit, forecast: Forecast | None) -> list[tuple[str, str, Process, Sequence]]:
    """The label, colour, process and basis of each best fit, after a forecast's model's if that is none of them."""
    found = [
        (rate_models()[name].label, rate_models()[name].colour, own.process, fit.sequence)
        for name, own in fit.rates.items()
    ]
    if forecast and not (model := models()[forecast.model]).rate:
        found.insert(
            0,
            (
                model.label,
                model.colour,
                forecast.posterior.central,
                fit.sequence.basis if forecast.posterior.of_basis else fit.sequence,
            ),
        )
    return found


def _curves(paths: Iterable[tuple[str, str, np.ndarray, np.ndarray]]) -> list[hv.Curve]:
    """Of labels, colours, x and y; the first on top."""
    return [model_curve(x, y, colour, label, 1.8) for label, colour, x, y in paths][::-1]


def _expected(counts: Mapping[str, np.ndarray], index: int) -> str:
    return ", ".join(f"{label} {values[index]:,.1f}" for label, values in counts.items())


def rate_decay(fit: Fit, forecast: Forecast | None = None) -> hv.Overlay:
    """Plot the observed rate of aftershocks with each fitted model's, on logarithmic axes.

    Parameters
    ----------
    fit : Fit
        From `seiscore.fit_sequence`.
    forecast : Forecast, optional
        Adds its model, at its central parameters. One that allows for missed events can lie above those observed.

    Returns
    -------
    holoviews.Overlay
        Events a day at or above m0 against days after the mainshock. The observed rate is in bins of equal
        log time, each with its 95% Poisson interval; those before Ts, which were not fitted, are rings.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> fit = seiscore.fit_sequence(seiscore.select_sequence(sample.catalog, sample.settings))
    >>> print(plots.rate_decay(fit).Curve.ETAS.range("x")[1])
    3.0
    """
    sequence = fit.sequence
    centres, rates, low, high = binned_rate(sequence)
    days = np.geomspace(max(sequence.settings.start_days, centres[0] / 1.3), sequence.end_days, _MOST_POINTS)
    paths = [
        (label, colour, days, rate_and_count(own, sequence, days, basis)[0])
        for label, colour, own, basis in _processes(fit, forecast)
    ]
    tips = [
        f"Day {day:.3g}: {rate:,.3g} a day" if rate < 1_000 else f"Day {day:.3g}: {rate:,.0f} a day"
        for day, rate in zip(centres, rates, strict=True)
    ]
    fitted = (centres >= sequence.settings.start_days) * 1.0
    layers = [
        whiskers(centres, np.maximum(low, rates / 10), high, MUTED),
        *_curves(paths),
        dots(centres, rates, INK, "Observed", fill_alpha=fitted, size=6, tips=tips),
        key("Before Ts", INK, "ring"),
    ]
    return plot(layers, DAYS, "Events a day", logx=True, logy=True)


def cumulative_counts(fit: Fit, forecast: Forecast | None = None) -> hv.Overlay:
    """Plot the number of events since Ts, observed and by each fitted model.

    Parameters
    ----------
    fit : Fit
        From `seiscore.fit_sequence`.
    forecast : Forecast, optional
        Adds its model, at its central parameters. One that allows for missed events can lie above those observed.

    Returns
    -------
    holoviews.Overlay
        Events at or above m0 against days after the mainshock, from Ts to Te.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> fit = seiscore.fit_sequence(seiscore.select_sequence(sample.catalog, sample.settings))
    >>> print(plots.cumulative_counts(fit).Curve.Observed["y"][-1])
    318.0
    """
    sequence, events = fit.sequence, fit.sequence.fitted
    start, end = sequence.settings.start_days, sequence.end_days
    days = np.union1d(events.days[thinned(len(events), _MOST_POINTS)], np.linspace(start, end, 100))
    counts = np.searchsorted(events.days, days, side="right")
    paths = [
        (label, colour, days, rate_and_count(own, sequence, days, basis)[1])
        for label, colour, own, basis in _processes(fit, forecast)
    ]
    expected = {label: values for label, _, _, values in paths}
    tips = (f"Day {day:.3g}: {counts[i]:,} observed, {_expected(expected, i)}" for i, day in enumerate(days))
    layers = [
        *_curves(paths),
        curve(days, counts, INK, "Observed", 1.4, interpolation="steps-post", tips=tips),
    ]
    allowing = f"{paths[0][0]} also counts the events that were missed." * (len(paths) > len(fit.rates))
    return plot(layers, DAYS, "Events since Ts", title=allowing)


def transformed_time(fit: Fit) -> hv.Overlay:
    """Plot each event's number against the number that a model expects by then, τ = ∫ λ dt.

    Parameters
    ----------
    fit : Fit
        From `seiscore.fit_sequence`.

    Returns
    -------
    holoviews.Overlay
        A curve for each model; a right one follows the diagonal. The title gives the Kolmogorov-Smirnov tests.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> fit = seiscore.fit_sequence(seiscore.select_sequence(sample.catalog, sample.settings))
    >>> print(plots.transformed_time(fit).Curve.ETAS["y"][-1])
    318.0
    """
    count = len(fit.sequence.fitted)
    shown = thinned(count, _MOST_POINTS)
    expected = {rate_models()[name].label: rate.transformed for name, rate in fit.rates.items()}
    tips = (f"By event {i + 1:,}: {_expected(expected, i)}" for i in shown)
    tests = ", ".join(
        f"{rate_models()[name].label} {'< 0.001' if rate.ks_p_value < 0.001 else format(rate.ks_p_value, '.3f')}"
        for name, rate in fit.rates.items()
    )
    layers = [
        curve(shown + 1, shown + 1, MUTED, "A perfect fit", 1.2, line_dash="dashed", tips=tips),
        *_curves(
            (label, colour, expected[label][shown], shown + 1) for label, colour, *_ in _processes(fit, None)
        ),
    ]
    title = f"Kolmogorov-Smirnov p-value (under 0.05 is a misfit): {tests}"
    return plot(layers, "Transformed time, τ (expected events)", "Observed events", title=title)
