"""A forecast: the largest aftershock, the count, and the count as it builds up."""

import numpy as np

from dashboard.plots.layers import (
    INK,
    MUTED,
    Axes,
    Figure,
    Layers,
    areas,
    band,
    bars,
    hover_spots,
    legend,
    lines,
    points,
    thinned,
    whiskers,
)
from dashboard.plots.sequence import DAYS
from seiscore.forecast.counts import Counts
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.scoring.observation import NotApplicable, events_in_window, observe
from seiscore.sequence.events import Events
from seiscore.wording import chance

_LEAST_CHANCE = 1e-4
_VISIBLE_RUNAWAYS = 0.002
_STALE_OPACITY = 0.18
_MOST_BARS = 45


def _came(forecast: Forecast, reveal: bool) -> Events | None:
    """The window's events, if they may be shown and the catalogue has them all."""
    observed = observe(forecast.sequence, forecast.horizon_days)
    return observed if reveal and not isinstance(observed, NotApplicable) else None


def exceedance(forecasts: tuple[Forecast, ...], stale: frozenset[str], log: bool, reveal: bool) -> Figure:
    """P(largest ≥ m) by each model. The first is drawn on top, and stale ones faintly."""
    curves, spots = [], []
    for forecast in reversed(forecasts):
        magnitudes, chances = np.array(list(forecast.exceedance.items())).reshape(-1, 2).T
        shown = (chances >= _LEAST_CHANCE / 2) & (
            magnitudes <= max(forecast.sequence.mainshock.magnitude + 1, 7)
        )
        x, y, model = magnitudes[shown], chances[shown], forecast.model
        curves.append((x, y, models()[model].colour, _STALE_OPACITY if model in stale else 1.0))
        if model not in stale:
            spots.append(
                hover_spots(
                    x,
                    y,
                    (f"{models()[model].label}: M{m:.1f}+, {chance(p)}" for m, p in zip(x, y, strict=True)),
                )
            )
    current = [forecast for forecast in forecasts if forecast.model not in stale]
    came = _came(current[0], reveal) if current else None
    largest = [float(came.magnitudes.max())] if came else []
    keys = [
        (
            models()[f.model].label + (" (updating)" if f.model in stale and len(forecasts) > 1 else ""),
            models()[f.model].colour,
            "line",
        )
        for f in forecasts
    ]
    return Figure(
        lines(whiskers(largest, _LEAST_CHANCE, 1, INK), width=1.5, dashed=True)
        * lines(*curves, width=2.4)
        * points(*spots),
        Axes(
            "Magnitude, m",
            "Chance of m or larger",
            log_y=log,
            y_low=_LEAST_CHANCE if log else 0,
            y_high=1.3 if log else 1.03,
            chance=True,
        ),
        legend(*keys, *((f"Largest that came, M{m:g}", INK, "dash") for m in largest)),
        " ".join(
            f"{models()[f.model].label}: {f.capped_share:.1%} of the simulations ran away, which flattens its tail."
            for f in current
            if f.capped_share >= _VISIBLE_RUNAWAYS
        ),
    )


def count_layers(counts: Counts, colour: str, observed: int | None) -> Layers:
    """A count's distribution with its 95% range in full colour, and the observed count marked."""
    low, high = int(counts.fractiles[0]), int(counts.fractiles[-1])
    # A runaway tail would squeeze all the rest into one bar.
    high = min(high, counts.median + 8 * (int(counts.quantile([0.75])[0]) - counts.median) + 10)
    width = max(-(-(high - low + 1) // _MOST_BARS), 1)
    tops = np.arange(max(low - 2 * width, 0) - 1, high + 2 * width, width)
    shares, edges = np.diff(counts.cdf(tops)), tops + 0.5
    likely = (tops[1:] >= counts.low) & (tops[:-1] < counts.high)
    tips = (
        f"{last:,} events: {chance(share)}"
        if width == 1
        else f"{last - width + 1:,} to {last:,} events: {chance(share)}"
        for last, share in zip(tops[1:], shares, strict=True)
    )
    marker = whiskers([] if observed is None else [observed], 0, 1.1 * shares.max(), INK)
    return (
        areas(bars(edges, shares, colour, 0.25), bars(edges, shares * likely, colour, 0.55))
        * lines(marker, width=2.2, dashed=True)
        * points(hover_spots(edges[1:] - width / 2, shares, tips))
    )


COUNT_AXES = Axes("Aftershocks at or above m0 in the window", "Chance", y_low=0, chance=True)


def count_distribution(forecast: Forecast, reveal: bool) -> Figure:
    """How many aftershocks are forecast."""
    came, counts, colour = _came(forecast, reveal), forecast.count, models()[forecast.model].colour
    keys = [(f"95% range, {counts.low:,} to {counts.high:,}", colour, "band")]
    keys += [] if came is None else [(f"Came, {len(came):,}", INK, "dash")]
    return Figure(
        count_layers(counts, colour, None if came is None else len(came)), COUNT_AXES, legend(*keys)
    )


def _staircase(
    days: np.ndarray, first_day: float, last_day: float, base: int
) -> tuple[np.ndarray, np.ndarray]:
    shown = thinned(len(days), 300)
    x, y = np.concatenate([[first_day], days[shown], [last_day]]), base + np.concatenate([[0], shown + 1])
    return np.repeat(x, 2)[1:-1], np.repeat(y, 2)


def fan(forecast: Forecast, reveal: bool) -> Figure:
    """The count so far, the forecast's bands from there on, and what came."""
    sequence, colour = forecast.sequence, models()[forecast.model].colour
    end, known = sequence.end_days, sequence.aftershocks
    days, levels = forecast.fan((0.025, 0.25, 0.5, 0.75, 0.975))
    lowest, low, median, high, highest = len(known) + levels
    # A long past would leave the window a sliver.
    first = end - min(end, forecast.horizon_days) / 2
    recent = known.days[known.days > first]
    curves = [
        (*_staircase(recent, first, end, len(known) - len(recent)), INK, 1.0),
        (days, median, colour, 1.0),
    ]
    keys = [("So far", INK, "line"), ("Median, 50% and 95%", colour, "band")]
    if reveal and sequence.covered_days > end:
        later = events_in_window(sequence, forecast.horizon_days).days
        curves.append((*_staircase(later, end, min(days[-1], sequence.covered_days), len(known)), MUTED, 1.0))
        keys.append(("Came", MUTED, "line"))
    tips = (
        f"By day {day:.3g}: {b:,} in all, likely {a:,} to {c:,}"
        for day, a, b, c in zip(days, lowest, median, highest, strict=True)
    )
    return Figure(
        areas(band(days, lowest, highest, colour, 0.15), band(days, low, high, colour, 0.25))
        * lines(*curves, width=2)
        * points(hover_spots(days, median, tips)),
        Axes(DAYS, "Aftershocks, cumulative"),
        legend(*keys),
    )
