"""The plots of the entropic indices and of declustering."""

from typing import Any

import holoviews as hv
import numpy as np
import pandas as pd

from dashboard.plots.elements import curve, dots, element, guide, key, ramp, thinned, whiskers
from dashboard.plots.style import INK, MUTED, PALE, plot, ticks, years
from dashboard.studies.maps import BLUE, ORANGE, box_round, on_land, within
from seiscore.studies.nonextensive.declustering import Cut, Declustering
from seiscore.studies.nonextensive.distribution import BINNINGS
from seiscore.studies.nonextensive.indices import LEAST_R_SQUARED, PAPER_THRESHOLDS, Indices

_MOST_POINTS = 15_000
_WAIT = "Days since the event before"
_INVALID = f"Grey rings have R² of {LEAST_R_SQUARED} or less, and are not valid."


def _bins(found: Indices) -> tuple[np.ndarray, np.ndarray, dict[str, Any]]:
    """Each bin's wait in days and its magnitude, and their colour scale. The first is drawn at half the second."""
    data = found.surface.data
    magnitudes = data.heights + found.report["threshold"]
    days = np.maximum(data.waits, data.waits[data.waits > 0].min() / 2) * data.mean_days
    return days, magnitudes, ramp(magnitudes.min(), magnitudes.max(), "Magnitude")


def distribution(found: Indices) -> hv.Overlay:
    """Figure 11-3A, as one curve for every other magnitude."""
    surface, (days, magnitudes, scale) = found.surface, _bins(found)
    data, grid = surface.data, np.geomspace(days.min(), days.max(), 60)
    shown = np.round(data.heights * 10) % 2 == 0
    excess, waits = np.meshgrid(np.unique(data.heights[shown]), grid)
    fitted = 10 ** surface.log_counts(excess.ravel(), waits.ravel() / data.mean_days).reshape(waits.shape)
    held = fitted[1:] > 0.5
    steps = {"x": waits[:-1][held], "y": fitted[:-1][held], "x1": waits[1:][held], "y1": fitted[1:][held]}
    colours, tips = excess[1:][held] + found.report["threshold"], "@y{0} events after @x days or more"
    layers = [
        element(hv.Segments, steps, color=colours, line_width=1.3, **scale).opts(colorbar=False),
        dots(days[shown], 10 ** data.log_counts[shown], magnitudes[shown], size=5, tips=tips, **scale),
    ]
    title = f"Populated bins and the fitted law, for every other magnitude; {BINNINGS[found.report['binning']][0]}."
    return plot(layers, _WAIT, "Events at or beyond both", title=title, logx=True, logy=True)


def residuals(found: Indices) -> hv.Overlay:
    """Of every populated bin."""
    days, magnitudes, scale = _bins(found)
    layers = [
        guide([days.min(), days.max()], [0, 0]),
        dots(days, found.surface.residuals, magnitudes, size=5, **scale),
    ]
    return plot(layers, _WAIT, "lg of observed over fitted", logx=True)


def index(found: Indices, along: str, name: str) -> hv.Overlay:
    """q_T or q_M, "by_threshold" or "by_distance"."""
    rows, by_size = found.report[along], along == "by_threshold"
    labels = [f"M{row['threshold']:g}" if by_size else f"{row['from_km']:g}–{row['to_km']:g}" for row in rows]
    x = np.array([row["threshold"] for row in rows]) if by_size else np.arange(len(rows)) + 0.5
    valid = np.array([row["valid"] for row in rows])
    low, high = np.array([row["ci95"][name] for row in rows], float).T
    colours, half = np.where(valid, BLUE, PALE), 0.1 if by_size else 0.5
    tips = [
        f"{label}: {row[name]:.2f}, R² {row['r_squared']:.3f}"
        for label, row in zip(labels, rows, strict=True)
    ]
    layers = [
        whiskers(x, low, high, colours),
        dots(x, [row[name] for row in rows], colours, fill_alpha=valid * 1.0, tips=tips),
        key("With its 95% interval", BLUE),
    ]
    if name == "q_t":
        steps, paper = np.column_stack([x - half, x + half]).ravel(), PAPER_THRESHOLDS[along]
        layers[:0] = [
            guide(steps, np.full(len(steps), paper), INK, f"The paper's {paper}"),
            guide(
                steps,
                np.repeat([row["randomness_threshold"] for row in rows], 2),
                ORANGE,
                "Chance stays under",
            ),
        ]
    return plot(
        layers,
        "Threshold magnitude" if by_size else "Distance from the event before (km)",
        name[:2] + name[2].upper(),
        title="" if valid.all() else _INVALID,
        xticks=None if by_size else ticks(label.partition("–")[0] + "+" for label in labels),
    )


def counts(found: Declustering, cut: Cut) -> hv.Overlay:
    """Figure 11-7."""
    times, layers = found.selected.events["time"], []
    dates = (1970 + (times - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(days=365.2425)).to_numpy()
    for label, own, colour in (
        ("All", dates, MUTED),
        ("Background", dates[cut.keeps(found.probabilities)], BLUE),
    ):
        rows = thinned(len(own), 1500)
        layers.append(curve(own[rows], rows + 1, colour, f"{label}, {len(own):,}"))
    return plot(
        layers, "Year", "Events so far", years, title="A Poisson background climbs evenly.", ylim=(0, None)
    )


def probabilities(found: Declustering) -> hv.Overlay:
    """The events by their probability of being background, the likeliest on top."""
    rows = thinned(len(found.probabilities), _MOST_POINTS)
    rows = rows[np.argsort(found.probabilities[rows])]
    events = found.selected.events.iloc[rows]
    box = box_round(events["longitude"], events["latitude"])
    look: dict[str, Any] = {"size": 3, "line_alpha": 0, "fill_alpha": 0.8} | ramp(0, 100, "Probability (%)")
    drawn = dots(
        within(box, events["longitude"]), events["latitude"], 100 * found.probabilities[rows], **look
    )
    title = (
        f"{len(rows):,} of {len(found.probabilities):,} events are drawn."
        if len(rows) == _MOST_POINTS
        else ""
    )
    return on_land(box, [drawn], title)
