"""The events of a sequence: magnitudes in time and in order, their frequency, and completeness."""

from typing import Any

import numpy as np

from dashboard.plots.layers import (
    ACCENT,
    HIGHLIGHT,
    INK,
    MUTED,
    PALE,
    Axes,
    Figure,
    areas,
    band,
    labels,
    legend,
    lines,
    points,
    whiskers,
)
from seiscore.engine.fit import Fit
from seiscore.scoring.observation import events_in_window
from seiscore.sequence.completeness import Completeness
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE, frequency_magnitude
from seiscore.sequence.sequence import Sequence

DAYS = "Days after the mainshock"
_MOST_POINTS = 5_000
_ACCENT = ACCENT
_INTERVALS = (("Triggers only", PALE, 0.35), ("Fitted", "#56b4e9", 0.14), ("Forecast", "#f0e442", 0.25))


def _dots(events: Events, x: np.ndarray, m0: float, **style: Any) -> dict[str, Any]:
    """The largest events, sized by magnitude."""
    shown = np.sort(np.argsort(-events.magnitudes, kind="stable")[:_MOST_POINTS])
    magnitudes = events.magnitudes[shown]
    size = np.clip(3.5 + 2.2 * (magnitudes - m0), 2.5, 14)
    return {
        "x": x[shown],
        "y": magnitudes,
        "size": size,
        "key": events.rows[shown],
        "fill": 0.55,
        "edge": 0.0,
    } | style


def _rings(series: list[dict[str, Any]], selected: frozenset[int]) -> list[dict[str, Any]]:
    """Rings round the selected events."""
    return [
        {name: one[name][chosen] for name in ("x", "y", "key")}
        | {"size": one["size"][chosen] + 4, "colour": HIGHLIGHT, "fill": 0.0}
        for one in series
        if (chosen := np.isin(one["key"], list(selected))).any()
    ]


def _thinning_note(*groups: Events) -> str:
    return (
        f"Only the {_MOST_POINTS:,} largest events are drawn." if max(map(len, groups)) > _MOST_POINTS else ""
    )


def magnitude_time(sequence: Sequence, log_time: bool, reveal: bool, selected: frozenset[int]) -> Figure:
    """Magnitudes against time, over the three intervals, with the recovery of completeness."""
    settings, end, m0 = sequence.settings, sequence.end_days, sequence.m0
    used = sequence.aftershocks if log_time else sequence.history
    small = sequence.recorded[sequence.recorded.magnitudes < m0 - TOLERANCE]
    later = events_in_window(sequence, settings.horizon_days if reveal else 0.0)
    series = [
        _dots(small, small.days, m0, colour=PALE),
        _dots(used, used.days, m0, colour=INK),
        _dots(later, later.days, m0, colour=MUTED, fill=0.0, edge=0.8),
    ]
    earliest = min([end / 100, *sequence.recorded.days[:1]])
    first = 0.7 * earliest if log_time else sequence.history.days[0]
    heights = np.concatenate([[m0, m0 + 1], *(one["y"] for one in series)])
    low, high = heights.min() - 0.15, heights.max() + 0.3
    edges = np.maximum([first, min(settings.start_days, end), end, end + settings.horizon_days], first)
    shades = [
        band(edges[i : i + 2], low, high, colour, opacity)
        for i, (_, colour, opacity) in enumerate(_INTERVALS)
    ]
    curve = sequence.recording.completeness_curve
    # Each large aftershock gets points of its own, or its spike would fall between two.
    spikes = curve.days[1:, None] + np.append(0.0, np.geomspace(1e-4, 1, 16))
    days = np.union1d(np.geomspace(earliest, end, 80), spikes[spikes < end])
    recovery = (
        days,
        np.clip(curve.magnitude(days), min(sequence.recording.complete_from, high), high),
        HIGHLIGHT,
        1.0,
    )
    tips = "M@y{0.0[0]} on day @x{0.000}"
    keys = [(name, colour, "band") for name, colour, _ in _INTERVALS] + [
        ("Complete above, Mc(t)", HIGHLIGHT, "line")
    ]
    return Figure(
        areas(*shades)
        * points(*series, *_rings(series, selected), tips=tips, pick="box_select")
        * lines(recovery, width=1.6),
        Axes(DAYS, "Magnitude", log_x=log_time),
        legend(*keys, *([("Came later", MUTED, "ring")] if len(later) else [])),
        _thinning_note(small, used, later),
    )


def magnitude_number(sequence: Sequence, selected: frozenset[int]) -> Figure:
    """Magnitudes in order of occurrence, in which missing small events show as a gap at the lower left."""
    events = sequence.recorded
    dots = _dots(events, np.arange(1.0, len(events) + 1), sequence.m0)
    dots["colour"] = np.where(dots["y"] >= sequence.m0 - TOLERANCE, INK, PALE)
    low, high = dots["y"].min() - 0.1, dots["y"].max() + 0.5
    marks: list[tuple[float, float, str]] = []
    for day in (0.01, 0.1, 1, 3, 10, 30, 100):
        place = float(np.searchsorted(events.days, day))
        if (
            day < sequence.end_days
            and place - (marks[-1][0] if marks else 0) > len(events) / 9
            and place < 0.9 * len(events)
        ):
            marks.append((place, high, f" {day:g} d"))
    guides = whiskers([mark[0] for mark in marks], low, high, MUTED)
    tips = "M@y{0.0[0]}, number @x{0}"
    return Figure(
        lines(guides, width=1, dashed=True)
        * points(dots, *_rings([dots], selected), tips=tips, pick="box_select")
        * labels(*marks),
        Axes("Aftershocks in order", "Magnitude"),
        legend(("At or above m0", INK, "dot"), ("Below m0", PALE, "dot")),
        _thinning_note(events),
    )


def frequency(fit: Fit) -> Figure:
    """Counts by magnitude in the fit window, with the Gutenberg-Richter line."""
    sequence, law, positive = fit.sequence, fit.gutenberg_richter, fit.b_positive
    events = sequence.recorded[sequence.recorded.days >= sequence.settings.start_days]
    centres, counts = frequency_magnitude(events.magnitudes, sequence.settings.bin_width)
    above, held = np.cumsum(counts[::-1])[::-1], counts > 0
    centres, counts, above = centres[held], counts[held], above[held]
    tips = [
        f"M{m:g}: {n:,} in this bin, {total:,} at or above"
        for m, n, total in zip(centres, counts, above, strict=True)
    ]
    span = np.array([sequence.m0, centres[-1]])
    return Figure(
        lines((span, 10 ** (law.a - law.b * span), _ACCENT, 1.0))
        * points(
            {"x": centres, "y": counts, "colour": PALE, "size": 5.0, "tip": tips},
            {"x": centres, "y": above, "fill": 0.0, "size": 6.0, "tip": tips},
        ),
        Axes("Magnitude", "Events in the fit window", log_y=True),
        legend(("At or above", INK, "ring"), ("In the bin", PALE, "dot"), ("Fit", _ACCENT, "line")),
        f"a = {law.a:.2f} ± {law.a_error:.2f}, b = {law.b:.2f} ± {law.b_error:.2f}"
        + (f"; from rises, b-positive = {positive.b:.2f} ± {positive.b_error:.2f}" if positive else ""),
    )


def goodness_of_fit(estimate: Completeness, m0: float) -> Figure:
    """Wiemer and Wyss's test at each trial cut-off."""
    trials, goodness = estimate.trials, estimate.goodness
    span = [min([m0, *trials]) - 0.05, max([m0, *trials]) + 0.05]
    tips = [
        f"Cut-off M{trial:g}: {value:.1f}% explained" for trial, value in zip(trials, goodness, strict=True)
    ]
    passing = "none reaches 95%" if estimate.goodness_of_fit is None else f"M{estimate.goodness_of_fit:g}"
    return Figure(
        lines(
            (span, [95, 95], MUTED, 1.0),
            whiskers([m0], min([85, *goodness]), 100, _ACCENT),
            width=1.4,
            dashed=True,
        )
        * lines((trials, goodness, INK, 0.4), width=1.2)
        * points({"x": trials, "y": goodness, "fill": (goodness > 95) * 1.0, "tip": tips}),
        Axes("Trial cut-off magnitude", "Goodness of fit (%)"),
        legend(("95%", MUTED, "dash"), ("m0", _ACCENT, "dash")),
        f"Mc by goodness of fit: {passing}; by maximum curvature: M{estimate.max_curvature:g}",
    )
