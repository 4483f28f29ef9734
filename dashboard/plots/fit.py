"""The rate models against the events that they were fitted to."""

import numpy as np

from dashboard.plots.layers import (
    INK,
    MUTED,
    Axes,
    Figure,
    hover_spots,
    legend,
    lines,
    points,
    thinned,
    whiskers,
)
from dashboard.plots.sequence import DAYS
from seiscore.engine.fit import Fit
from seiscore.engine.observed import binned_rate
from seiscore.engine.process import rate_and_count
from seiscore.registry import rate_models

_MOST_POINTS = 300


def _keys(fit: Fit) -> list[tuple[str, str, str]]:
    return [(rate_models()[key].label, rate_models()[key].colour, "line") for key in fit.rates]


def rate_decay(fit: Fit) -> Figure:
    """The observed rate with both models, on logarithmic axes."""
    sequence = fit.sequence
    centres, rates, low, high = binned_rate(sequence)
    days = np.geomspace(max(sequence.settings.start_days, centres[0] / 1.3), sequence.end_days, _MOST_POINTS)
    curves = [
        (days, rate_and_count(rate.process, sequence, days)[0], rate_models()[key].colour, 1.0)
        for key, rate in reversed(list(fit.rates.items()))
    ]
    tips = [
        f"Day {day:.3g}: {rate:,.3g} a day" if rate < 1_000 else f"Day {day:.3g}: {rate:,.0f} a day"
        for day, rate in zip(centres, rates, strict=True)
    ]
    fitted = (centres >= sequence.settings.start_days) * 1.0
    return Figure(
        lines(whiskers(centres, np.maximum(low, rates / 10), high, MUTED), *curves, width=1.7)
        * points({"x": centres, "y": rates, "fill": fitted, "size": 6.0, "tip": tips}),
        Axes(DAYS, "Events a day", log_x=True, log_y=True),
        legend(("Observed", INK, "dot"), ("Before Ts", INK, "ring"), *_keys(fit)),
    )


def cumulative(fit: Fit) -> Figure:
    """The number of events since Ts, observed and by each model."""
    sequence, events = fit.sequence, fit.sequence.fitted
    start, end = sequence.settings.start_days, sequence.end_days
    days = np.union1d(events.days[thinned(len(events), _MOST_POINTS)], np.linspace(start, end, 100))
    counts = np.searchsorted(events.days, days, side="right")
    models = {key: rate_and_count(rate.process, sequence, days)[1] for key, rate in fit.rates.items()}
    spots = thinned(len(days), 50)
    tips = (
        f"Day {days[i]:.3g}: {counts[i]:,} observed, "
        + ", ".join(f"{rate_models()[key].label} {values[i]:,.0f}" for key, values in models.items())
        for i in spots
    )
    observed = (np.repeat(days, 2)[1:], np.repeat(counts, 2)[:-1], INK, 1.0)
    return Figure(
        lines(
            observed,
            *((days, values, rate_models()[key].colour, 0.9) for key, values in models.items()),
            width=1.8,
        )
        * points(hover_spots(days[spots], counts[spots], tips)),
        Axes(DAYS, "Events since Ts"),
        legend(("Observed", INK, "line"), *_keys(fit)),
    )


def transformed_time(fit: Fit) -> Figure:
    """Events against the number that each model expects by then; a right model follows the diagonal."""
    count = len(fit.sequence.fitted)
    shown, spots = thinned(count, _MOST_POINTS), thinned(count, 40)
    curves = [
        (rate.transformed[shown], shown + 1, rate_models()[key].colour, 1.0)
        for key, rate in fit.rates.items()
    ]
    hovers = [
        hover_spots(
            rate.transformed[spots],
            spots + 1,
            (
                f"Event {i + 1:,}: {rate_models()[key].label} expects {rate.transformed[i]:,.1f}"
                for i in spots
            ),
        )
        for key, rate in fit.rates.items()
    ]
    tests = ", ".join(
        f"{rate_models()[key].label} {'< 0.001' if rate.ks_p_value < 0.001 else format(rate.ks_p_value, '.3f')}"
        for key, rate in fit.rates.items()
    )
    return Figure(
        lines(([0, count], [0, count], MUTED, 1.0), width=1.2, dashed=True)
        * lines(*curves, width=1.8)
        * points(*hovers),
        Axes("Transformed time, τ (expected events)", "Observed events"),
        legend(*_keys(fit), ("A perfect fit", MUTED, "dash")),
        f"Kolmogorov-Smirnov p-value (under 0.05 is a misfit): {tests}",
    )
