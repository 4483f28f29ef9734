"""The events of a sequence: magnitudes in time and in order, their frequency, and completeness."""

from collections.abc import Collection
from typing import Any

import holoviews as hv
import numpy as np

from dashboard.plots.elements import boxes, curve, dots, guide, key, notes, upright
from dashboard.plots.style import ACCENT, HIGHLIGHT, INK, MUTED, PALE, plot
from seiscore.engine.fit import Fit
from seiscore.errors import TooFewEventsError
from seiscore.look import largest_events
from seiscore.scoring.observation import events_in_window
from seiscore.sequence import magnitudes
from seiscore.sequence.completeness import Completeness
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.sequence import Sequence

DAYS = "Days after the mainshock"
_MOST_POINTS = 5_000
_INTERVALS = (("Triggers only", PALE, 0.35), ("Fitted", "#56b4e9", 0.14), ("Forecast", "#f0e442", 0.25))


def _events(
    groups: list[tuple[Events, np.ndarray, str, bool]], m0: float, selected: Collection[int], tips: str
) -> list[Any]:
    """The largest of each group of (events, x, colour, whether hollow), and rings round the selected ones.

    They make one layer, so that a box selects from all the groups at once.
    """
    parts = []
    for events, x, colour, hollow in groups:
        shown = largest_events(events.magnitudes, _MOST_POINTS)
        parts.append(
            np.broadcast_arrays(x[shown], events.magnitudes[shown], events.rows[shown], colour, hollow)
        )
    x, y, rows, colours, rings = map(np.concatenate, zip(*parts, strict=True))
    size, chosen = np.clip(3.5 + 2.2 * (y - m0), 2.5, 14), np.isin(rows, list(selected))
    look = {"size": size, "fill_alpha": 0.55 * ~rings, "line_alpha": 0.8 * rings}
    return [
        dots(x, y, colours, tips=tips, keys=rows, tools=["box_select", "tap"], **look),
        dots(x[chosen], y[chosen], HIGHLIGHT, size=size[chosen] + 4, fill_alpha=0),
    ]


def _thinning_note(groups: list[Any]) -> str:
    thinned = any(len(events) > _MOST_POINTS for events, *_ in groups)
    return f"Only the {_MOST_POINTS:,} largest events are drawn." if thinned else ""


def magnitude_time(
    sequence: Sequence, log_time: bool = True, reveal: bool = True, selected: Collection[int] = ()
) -> hv.Overlay:
    """Plot magnitudes against time, over the three intervals, with the magnitude of completeness Mc(t).

    Parameters
    ----------
    sequence : Sequence
        From `seiscore.select_sequence`.
    log_time : bool, default True
        Whether time is logarithmic. Only a linear axis can show the mainshock and its foreshocks.
    reveal : bool, default True
        Whether to draw the events observed in the forecast window, as rings.
    selected : collection of int, optional
        Row numbers in the catalogue of events to highlight.

    Returns
    -------
    holoviews.Overlay
        Magnitude against days after the mainshock. Events below m0 are pale. The column "key" of the points
        holds each event's row in the catalogue.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> print(plots.magnitude_time(sequence).Points.I["y"].max())
    5.5
    """
    settings, end, m0 = sequence.settings, sequence.end_days, sequence.m0
    used = sequence.aftershocks if log_time else sequence.history
    small = sequence.recorded[sequence.recorded.magnitudes < m0 - TOLERANCE]
    later = events_in_window(sequence, settings.horizon_days if reveal else 0.0)
    groups = [
        (small, small.days, PALE, False),
        (used, used.days, INK, False),
        (later, later.days, MUTED, True),
    ]
    events = _events(groups, m0, selected, "M@y{0.0[0]} on day @x{0.000}")
    earliest = min([end / 100, *sequence.recorded.days[:1]])
    first = 0.7 * earliest if log_time else sequence.history.days[0]
    low, high = events[0]["y"].min(initial=m0) - 0.15, events[0]["y"].max(initial=m0 + 1) + 0.3
    edges = np.maximum([first, min(settings.start_days, end), end, end + settings.horizon_days], first)
    _, colours, alphas = map(np.array, zip(*_INTERVALS, strict=True))
    completeness = sequence.recording.completeness_curve
    # Each large aftershock gets points of its own, or its spike would fall between two.
    spikes = completeness.days[1:, None] + np.append(0.0, np.geomspace(1e-4, 1, 16))
    days = np.union1d(np.geomspace(earliest, end, 80), spikes[spikes < end])
    complete = np.clip(completeness.magnitude(days), min(sequence.recording.complete_from, high), high)
    layers = [
        boxes(edges[:-1], low, edges[1:], high, colours, alpha=alphas),
        *events,
        curve(days, complete, HIGHLIGHT, "Complete above, Mc(t)", 1.6),
        *(key(name, colour, "band") for name, colour, _ in _INTERVALS),
        *([key("Observed later", MUTED, "ring")] if len(later) else []),
    ]
    return plot(layers, DAYS, "Magnitude", title=_thinning_note(groups), logx=log_time)


def magnitude_number(sequence: Sequence, selected: Collection[int] = ()) -> hv.Overlay:
    """Plot magnitudes in order of occurrence, in which missing small events show as a gap at the lower left.

    Parameters
    ----------
    sequence : Sequence
        From `seiscore.select_sequence`.
    selected : collection of int, optional
        Row numbers in the catalogue of events to highlight.

    Returns
    -------
    holoviews.Overlay
        Magnitude against the number of each aftershock up to Te, of any size. Dashes mark some times, in days.

    Raises
    ------
    SeiscoreError
        If no aftershock has been recorded.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> len(plots.magnitude_number(sequence).Points.I) == len(sequence.recorded)
    True
    """
    events = sequence.recorded
    if not len(events):
        raise TooFewEventsError("No aftershock has been recorded in the zone yet.")
    numbers, above = np.arange(1.0, len(events) + 1), events.magnitudes >= sequence.m0 - TOLERANCE
    groups = [(events[own], numbers[own], colour, False) for own, colour in ((~above, PALE), (above, INK))]
    drawn = _events(groups, sequence.m0, selected, "M@y{0.0[0]}, number @x{0}")
    low, high = drawn[0]["y"].min() - 0.1, drawn[0]["y"].max() + 0.5
    marks: list[tuple[float, float, str]] = []
    for day in (0.01, 0.1, 1, 3, 10, 30, 100):
        place = float(np.searchsorted(events.days, day))
        if (
            day < sequence.end_days
            and place - (marks[-1][0] if marks else 0) > len(events) / 9
            and place < 0.9 * len(events)
        ):
            marks.append((place, high, f" {day:g} d"))
    guides = upright([mark[0] for mark in marks], low, high, MUTED, width=1)
    layers = [guides, *drawn, notes(*marks), key("At or above m0", INK), key("Below m0", PALE)]
    return plot(layers, "Aftershocks in order", "Magnitude", title=_thinning_note(groups))


def frequency_magnitude(fit: Fit) -> hv.Overlay:
    """Plot the counts by magnitude in the fit window, with the Gutenberg-Richter line, lg N = a − b M.

    Parameters
    ----------
    fit : Fit
        From `seiscore.fit_sequence`.

    Returns
    -------
    holoviews.Overlay
        Events in [Ts, Te], in each bin and at or above it, against magnitude. The title gives a and b.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> plot = plots.frequency_magnitude(seiscore.fit_sequence(sequence))
    >>> print(plot.Points.At_or_above.select(x=(2.95, 3.05))["y"])
    [318.]
    """
    sequence, law, positive = fit.sequence, fit.gutenberg_richter, fit.b_positive
    events = sequence.recorded[sequence.recorded.days >= sequence.settings.start_days]
    centres, counts = magnitudes.frequency_magnitude(events.magnitudes, sequence.settings.bin_width)
    above, held = np.cumsum(counts[::-1])[::-1], counts > 0
    centres, counts, above = centres[held], counts[held], above[held]
    tips = [
        f"M{m:g}: {n:,} in this bin, {total:,} at or above"
        for m, n, total in zip(centres, counts, above, strict=True)
    ]
    span = np.array([sequence.m0, centres[-1]])
    layers = [
        curve(span, 10 ** (law.a - law.b * span), ACCENT, "Fit"),
        dots(centres, counts, PALE, "In the bin", size=5, tips=tips),
        dots(centres, above, INK, "At or above", size=6, fill_alpha=0, tips=tips),
    ]
    title = f"a = {law.a:.2f} ± {law.a_error:.2f}, b = {law.b:.2f} ± {law.b_error:.2f}"
    title += f"; from rises, b-positive = {positive.b:.2f} ± {positive.b_error:.2f}" if positive else ""
    return plot(layers, "Magnitude", "Events in the fit window", title=title, logy=True)


def goodness_of_fit(estimate: Completeness, m0: float) -> hv.Overlay:
    """Wiemer and Wyss's test at each trial cut-off."""
    trials, goodness = estimate.trials, estimate.goodness
    span = [min([m0, *trials]) - 0.05, max([m0, *trials]) + 0.05]
    tips = [
        f"Cut-off M{trial:g}: {value:.1f}% explained" for trial, value in zip(trials, goodness, strict=True)
    ]
    passing = "none reaches 95%" if estimate.goodness_of_fit is None else f"M{estimate.goodness_of_fit:g}"
    layers = [
        upright([m0], min([85, *goodness]), 100, ACCENT, "m0"),
        guide(span, [95, 95], MUTED, "95%"),
        curve(trials, goodness, INK, width=1.2, alpha=0.4),
        dots(trials, goodness, fill_alpha=(goodness > 95) * 1.0, tips=tips),
    ]
    title = f"Mc by goodness of fit: {passing}; by maximum curvature: M{estimate.max_curvature:g}"
    return plot(layers, "Trial cut-off magnitude", "Goodness of fit (%)", title=title)
