"""One layer of the forecast's map, drawn over the basemap."""

from itertools import chain

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from seiscore.briefing.labels import label_places
from seiscore.briefing.map import draw_ground, draw_marks, draw_scale
from seiscore.geography.box import Box, unwrapped
from seiscore.geography.towns import towns
from seiscore.look import INK, RULE, map_frame
from seiscore.messages import Voice
from seiscore.shaking.layers import FRAMED_CHANCE, Layer
from seiscore.shaking.maps import ShakingMap
from seiscore.shaking.sites import foremost

_NAMED, _TABLED = 10, 8
# The first zone of a great earthquake is far wider than its shaking. Beyond this half-height it is cut off.
_WIDE_DEG = 5.0
_OPACITY = 0.62


def shaken_frame(chart: ShakingMap, aspect: float) -> Box:
    """Round the zone and the likely reach of damaging shaking."""
    near, far = map_frame(chart.forecast.sequence, aspect), chart.reach(FRAMED_CHANCE)
    if far is None:
        return near
    x, y = (near.west + near.east) / 2, (near.south + near.north) / 2
    across = np.abs(unwrapped([far.west, far.east], x) - x).max() / (near.east - x)
    least = min(1.0, _WIDE_DEG / (near.north - y))
    grown = 1.15 * max(least, across, (far.north - y) / (near.north - y), (y - far.south) / (y - near.south))
    width, height = min(grown * (near.east - x), 180), grown * (near.north - y)
    return Box(x - width, max(y - height, -90), x + width, min(y + height, 90))


def draw_layer(axes: Axes, chart: ShakingMap, layer: Layer, box: Box, voice: Voice) -> None:
    """A layer over the basemap, with the zone, the mainshock, and the names of the foremost sites and towns."""
    sequence, middle = chart.forecast.sequence, (box.west + box.east) / 2
    draw_ground(axes, box)
    for polygons, colour in zip(layer.areas(layer.surface(chart)), layer.colours, strict=True):
        if rings := list(chain(*polygons)):
            turn = (360 * round((middle - rings[0][0, 0]) / 360), 0)
            path = Path.make_compound_path(*(Path(ring + turn, closed=True) for ring in rings))
            axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0, alpha=_OPACITY, zorder=1.5))
    draw_marks(axes, sequence, voice)
    width, height = box.east - box.west, box.north - box.south
    inner = Box(box.west + width / 30, box.south + height / 30, box.east - width / 30, box.north - height / 7)
    others = towns(inner, _NAMED, zone=sequence.zone).itertuples()
    # The short list comes first, so that a table's towns are named before the sites that it has no room for.
    lists = (foremost(chart.places, chart.scale.damaging_key, most)[0] for most in (_TABLED, 2 * _NAMED))
    sites = {(own.name, own.latitude, own.longitude): own for own in chain(*lists)}.values()
    named = [town for town in (*sites, *others) if inner.holds(town.longitude, town.latitude)]
    draw_scale(axes, box, voice)
    label_places(axes, box, [(town.name, town.longitude, town.latitude) for town in named], _NAMED)


def draw_classes(axes: Axes, layer: Layer, voice: Voice) -> None:
    """A layer's legend, as a bar."""
    count = len(layer.colours)
    axes.pcolormesh(np.arange(count)[None], cmap=ListedColormap(layer.colours), alpha=_OPACITY)
    axes.set_xticks(
        np.arange(count),
        [voice.format_field(own, "chance") for own in layer.breaks] if layer.level else layer.labels,
    )
    axes.set_yticks([])
    axes.tick_params(labelsize=8.5, length=2, colors=INK)
    axes.spines[:].set_color(RULE)
