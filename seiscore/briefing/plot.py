"""The briefing's plot: the chance of one or more earthquakes against their magnitude."""

import math

import numpy as np
from matplotlib.axes import Axes

from seiscore.briefing.sizes import largest_shock
from seiscore.forecast.predictive import Forecast
from seiscore.look import ACCENT, INK, MUTED, RULE
from seiscore.messages import Voice
from seiscore.sequence.magnitudes import TOLERANCE

_CLEAR = {"facecolor": "white", "edgecolor": "none", "pad": 1}


def _curve(axes: Axes, forecast: Forecast, lowest: float, highest: float) -> None:
    magnitudes, chances = forecast.exceedance_curve(lowest, round(highest, 1))
    m0 = forecast.sequence.m0
    fitted, below = magnitudes >= m0 - TOLERANCE, magnitudes <= m0 + TOLERANCE
    axes.fill_between(magnitudes, chances, color=ACCENT, alpha=0.1, linewidth=0)
    axes.plot(magnitudes[fitted], chances[fitted], color=ACCENT, linewidth=2)
    if below.sum() > 1:
        axes.plot(magnitudes[below], chances[below], color=ACCENT, linewidth=1.5, linestyle=(0, (2, 1.5)))


def _marks(axes: Axes, forecast: Forecast, wholes: range, voice: Voice) -> None:
    """The table's figures on the curve. The largest shock's is raised on a stalk, clear of its neighbours."""
    main = largest_shock(forecast.sequence).magnitude
    dot = {"marker": "o", "markersize": 5.5, "markeredgecolor": "white", "clip_on": False, "zorder": 5}
    right_edge = -math.inf
    for magnitude in wholes:
        probability = forecast.probability(magnitude)
        told = voice.format_field(probability, "chance")
        # About how much of the axis a character takes.
        width = len(told) * 0.023 * np.ptp(axes.get_xlim())
        on_plateau = forecast.probability(magnitude + 1) > 0.99
        if magnitude < max(5, right_edge) or on_plateau or -0.25 < main - magnitude < width + 0.1:
            continue
        right_edge = magnitude + width
        axes.plot(magnitude, probability, color=ACCENT, **dot)  # type: ignore[arg-type]
        axes.annotate(
            told,
            (magnitude, probability),
            (2, 5),
            textcoords="offset points",
            size=9,
            color=ACCENT,
            weight="bold",
        )
    probability = forecast.probability(main)
    top = min(probability + 0.3, 0.9)
    axes.plot([main, main], [probability, top], color=INK, linewidth=0.7)
    axes.plot(main, probability, color=INK, **dot)  # type: ignore[arg-type]
    told = voice("pictures.like", magnitude=main, probability=probability)
    axes.annotate(told, (main, top), (-3, 3), textcoords="offset points", size=8.5, color=INK, bbox=_CLEAR)


def draw_plot(axes: Axes, forecast: Forecast, voice: Voice) -> None:
    """From M3 to beyond both M7 and the largest shock."""
    main = largest_shock(forecast.sequence).magnitude
    lowest = min(3, math.floor(main))
    highest = max(main, 6.6) + 0.27 * (max(main, 6.6) - lowest) + 0.3
    wholes = range(lowest, min(math.floor(highest - 0.2), 9) + 1)
    axes.set(xlim=(lowest, highest), ylim=(0, 1.18))
    _curve(axes, forecast, lowest, min(highest, max(main, 9.5)))
    _marks(axes, forecast, range(lowest, 9 if main > 8 else 8), voice)
    axes.set_xticks(wholes, [f"M{magnitude}" for magnitude in wholes])
    # The ends stay bare: no chance is ever shown as 0% or 100%.
    ticks = (0.25, 0.5, 0.75, 0.99)
    axes.set_yticks(ticks, [voice.format_field(tick, "chance") for tick in ticks])
    axes.set_xlabel(voice("pictures.magnitude"), size=8.5, color=MUTED, labelpad=3)
    axes.tick_params(length=0, labelsize=8.5, labelcolor=MUTED, pad=4)
    axes.grid(axis="y", color=RULE, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "left", "right"]].set_visible(False)
    axes.spines["bottom"].set_color(MUTED)
