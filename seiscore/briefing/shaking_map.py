"""The forecast's map as one picture: expected aftershocks, the chance of strong shaking, and the towns most exposed."""

import io
import textwrap
from itertools import chain

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from seiscore.briefing.map import draw_ground, draw_marks, draw_scale, label_town
from seiscore.briefing.phrases import DISCLAIMER, EXERCISE, day, moment
from seiscore.briefing.pictures import DRAWING
from seiscore.forecast.layers import FRAMED_CHANCE, LAYERS, Layer
from seiscore.forecast.maps import ForecastMap
from seiscore.forecast.shaking.intensity import REPORTED_LEVELS, WORDS, in_words
from seiscore.forecast.shaking.limits import basis
from seiscore.forecast.shaking.sites import Exposure
from seiscore.forecast.synthetic import SIMULATOR
from seiscore.geography.box import Box, unwrapped
from seiscore.geography.towns import spaced, towns
from seiscore.look import ALERT, INK, MUTED, RULE, map_frame
from seiscore.registry import models
from seiscore.wording import percent, printable

_INCHES, _MAP_INCHES, _DPI = (14.0, 8.0), (4.75, 5.0), 150
_LISTED, _NAMED = 20, 10


def _shaken_frame(chart: ForecastMap, aspect: float) -> Box:
    """Round the zone and the likely reach of strong shaking."""
    near, far = map_frame(chart.forecast.sequence, aspect), chart.field.reach(6, FRAMED_CHANCE)
    if far is None:
        return near
    x, y = (near.west + near.east) / 2, (near.south + near.north) / 2
    across = np.abs(unwrapped([far.west, far.east], x) - x).max() / (near.east - x)
    grown = 1.15 * max(1.0, across, (far.north - y) / (near.north - y), (y - far.south) / (y - near.south))
    width, height = min(grown * (near.east - x), 180), grown * (near.north - y)
    return Box(x - width, max(y - height, -90), x + width, min(y + height, 90))


def draw_layer(axes: Axes, chart: ForecastMap, layer: Layer, box: Box, sites: list[Exposure]) -> None:
    """A layer over the basemap, with the zone, the mainshock, and the names of such `sites` and towns as have room."""
    sequence, middle = chart.forecast.sequence, (box.west + box.east) / 2
    draw_ground(axes, box)
    for polygons, colour in zip(layer.areas(layer.surface(chart)), layer.colours, strict=True):
        if rings := list(chain(*polygons)):
            turn = (360 * round((middle - rings[0][0, 0]) / 360), 0)
            path = Path.make_compound_path(*(Path(ring + turn, closed=True) for ring in rings))
            axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0, alpha=0.75, zorder=1.5))
    draw_marks(axes, sequence)
    width, height = box.east - box.west, box.north - box.south
    inner = Box(box.west + width / 30, box.south + height / 30, box.east - width / 30, box.north - height / 7)
    others = towns(inner, _NAMED, zone=sequence.zone).itertuples()
    named = [town for town in (*sites, *others) if inner.holds(town.longitude, town.latitude)]
    x, y = unwrapped([town.longitude for town in named], middle), np.array([town.latitude for town in named])
    for index in spaced(x / width / 0.3, y / height / 0.045, _NAMED):
        label_town(axes, box, named[index].name, x[index], y[index])
    draw_scale(axes, box)


def draw_classes(axes: Axes, layer: Layer) -> None:
    """A layer's legend, as a bar."""
    count = len(layer.colours)
    axes.pcolormesh(np.arange(count)[None], cmap=ListedColormap(layer.colours), alpha=0.75)
    axes.set_xticks(np.arange(count), layer.labels)
    axes.set_yticks([])
    axes.tick_params(labelsize=8.5, length=2, colors=INK)
    axes.spines[:].set_color(RULE)


def _table(figure: Figure, sites: list[Exposure]) -> None:
    heads = [
        "Town or site",
        *("{1}\n{0}+".format(*WORDS[level]) for level in REPORTED_LEVELS),
        "10% chance of",
    ]
    rows = [
        [
            textwrap.shorten(own.name, 22, placeholder="…"),
            *map(percent, own.chance.values()),
            in_words(own.intensity),
        ]
        for own in sites[:_LISTED]
    ]
    figure.text(0.715, 0.872, "Chance of shaking", size=10.5, weight="bold", color=INK)
    for line, cells in enumerate([heads, *rows]):
        for x, side, cell in zip(
            (0.715, 0.825, 0.867, 0.917, 0.925), ("left", *["right"] * 3, "left"), cells, strict=True
        ):
            size, colour = 6.5 if x > 0.8 and len(cell) > 15 else 8, INK if line else MUTED
            figure.text(x, 0.825 - 0.0305 * line, cell, ha=side, size=size, color=colour, parse_math=False)
    if not rows:
        figure.text(0.715, 0.79, "No town is within reach of the shaking.", size=9, color=INK)


def map_notes(chart: ForecastMap) -> list[str]:
    """The cautions, and what the figures rest on."""
    return [*(own.text for own in chart.cautions), basis(chart.futures)]


def map_heading(chart: ForecastMap) -> tuple[str, str]:
    """Which earthquake, and which forecast of it."""
    forecast, sequence, main = chart.forecast, chart.forecast.sequence, chart.forecast.sequence.mainshock
    exercise = f"{EXERCISE}: " * (sequence.catalog.source == SIMULATOR)
    start, end = (moment(main.instant(sequence.end_days + days)) for days in (0, forecast.horizon_days))
    return (
        f"{exercise}Aftershocks of the M{main.magnitude:.1f} of {day(main.time)}"
        + f", {printable(main.place)[:70]}" * bool(main.place),
        f"From {start} to {end}. Model: {models()[forecast.model].label}. No later data was used.",
    )


def map_png(chart: ForecastMap, sites: list[Exposure]) -> bytes:
    """The whole picture."""
    aspect, (title, subtitle) = _MAP_INCHES[0] / _MAP_INCHES[1], map_heading(chart)
    width, height = (own / whole for own, whole in zip(_MAP_INCHES, _INCHES, strict=True))
    frames = {"expected": map_frame(chart.forecast.sequence, aspect), "mmi6": _shaken_frame(chart, aspect)}
    effects = " ".join("{}, {}: {}.".format(*WORDS[level]) for level in REPORTED_LEVELS)
    *cautions, grounds = map_notes(chart)
    marks = "The star is the mainshock. The dashed outline selects aftershocks and is not a hazard zone."
    with DRAWING:
        figure = Figure(_INCHES, dpi=_DPI, facecolor="white")
        figure.text(0.012, 0.955, title, size=15, weight="bold", color=INK, parse_math=False)
        figure.text(0.012, 0.922, subtitle, size=10, color=MUTED)
        for left, (key, box) in zip((0.012, 0.362), frames.items(), strict=True):
            figure.text(left, 0.872, LAYERS[key].title(chart), size=9, weight="bold", color=INK)
            draw_layer(figure.add_axes((left, 0.86 - height, width, height)), chart, LAYERS[key], box, sites)
            draw_classes(figure.add_axes((left + 0.02, 0.835 - height, width - 0.04, 0.016)), LAYERS[key])
        _table(figure, sites)
        top = 0.165
        for text, colour in (
            (" ".join(cautions), ALERT),
            (f"{effects} {marks} {grounds} {DISCLAIMER}", MUTED),
        ):
            lines = textwrap.wrap(text, 235)
            figure.text(0.012, top, "\n".join(lines), size=8, color=colour, va="top", parse_math=False)
            top -= 0.0175 * len(lines) + 0.005
        figure.savefig(
            file := io.BytesIO(), format="png", bbox_inches="tight", metadata={"Software": "Seiscore"}
        )
    return file.getvalue()
