"""The briefing's map: the mainshock, its aftershocks up to Te, and the outline that selects them."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from seiscore.briefing.labels import HALO, label_places
from seiscore.geography.basemap import basemap
from seiscore.geography.box import Box, unwrapped
from seiscore.geography.relief import shadows, width_km
from seiscore.geography.towns import towns
from seiscore.look import (
    ACCENT,
    INK,
    LAND,
    MUTED,
    RULE,
    SEA,
    largest_events,
    map_frame,
    symbol_size,
)
from seiscore.messages import Voice
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.sequence import Sequence

_COAST, _BORDER, _EVENT, _STAR = "#66849a", "#a9a29b", "#d9822b", "#c62f0b"
_MOST_EVENTS = 5_000


def draw_ground(axes: Axes, box: Box) -> None:
    """The basemap, with relief if the view is wide. North is up."""
    layers = basemap(box, pixels=900)
    for rings, colour in ((layers.land, LAND), (layers.lakes, SEA), (layers.islands, LAND)):
        axes.add_collection(PolyCollection(rings, facecolors=colour, linewidths=0))
        axes.add_collection(LineCollection(rings, colors=_COAST, linewidths=0.45, zorder=2))
    for lines, colour, width in ((layers.states, _BORDER, 0.3), (layers.countries, _BORDER, 0.7)):
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width, zorder=2))
    if width_km(box) > 450:
        shade = shadows(np.linspace(box.south, box.north, 500), np.linspace(box.west, box.east, 500))
        extent = (box.west, box.east, box.south, box.north)
        axes.imshow(
            np.pad(shade[..., None], ((0, 0), (0, 0), (3, 0))),
            origin="lower",
            extent=extent,
            aspect="auto",
            zorder=1.2,
        )
    axes.set(xlim=(box.west, box.east), ylim=(box.south, box.north), xticks=[], yticks=[], facecolor=SEA)
    axes.spines[:].set_color(RULE)


def _towns(axes: Axes, box: Box, sequence: Sequence) -> None:
    width, height = box.east - box.west, box.north - box.south
    inner = Box(box.west + width / 30, box.south + height / 7, box.east - width / 30, box.north - height / 7)
    named = towns(inner, most=12, apart=(0.36, 0.14), zone=sequence.zone).itertuples()
    label_places(axes, box, [(town.name, town.longitude, town.latitude) for town in named], most=6)


def draw_marks(axes: Axes, sequence: Sequence, voice: Voice) -> None:
    """The large shocks and the zone."""
    shocks, zone = sequence.shocks, sequence.zone
    axes.plot(
        unwrapped([own.longitude for own in shocks], zone.longitude),
        [own.latitude for own in shocks],
        "*",
        color=_STAR,
        markersize=14,
        markeredgecolor="white",
        markeredgewidth=0.7,
        zorder=8,
        label=voice("pictures.mainshock"),
    )
    latitudes, longitudes = zone.outline()
    axes.plot(
        longitudes,
        latitudes,
        color=ACCENT,
        linewidth=1.1,
        linestyle=(0, (4, 2)),
        zorder=5,
        label=voice("pictures.area"),
    )


def _events(axes: Axes, sequence: Sequence, places: np.ndarray, voice: Voice) -> None:
    main, zone, magnitudes = sequence.mainshock, sequence.zone, sequence.recorded.magnitudes
    order = largest_events(magnitudes, _MOST_EVENTS)
    order = order[magnitudes[order] >= min(sequence.m0, 3.0) - TOLERANCE]
    axes.scatter(
        unwrapped(places[order, 0], zone.longitude),
        places[order, 1],
        np.maximum(11 * symbol_size(magnitudes[order], main.magnitude), 1.8) ** 2,
        _EVENT,
        alpha=0.8,
        edgecolors="#7a4410",
        linewidths=0.25,
        zorder=4,
    )
    if len(order):
        axes.plot([], [], "o", color=_EVENT, markersize=4.5, label=voice("pictures.aftershocks"))


def draw_scale(axes: Axes, box: Box, voice: Voice) -> None:
    """A bar that is true at the map's middle latitude, and that middle in figures."""
    latitude, longitude = float(box.south + box.north) / 2, float(unwrapped((box.west + box.east) / 2, 0))
    across_km = width_km(box)
    unit = 10 ** math.floor(math.log10(across_km / 4))
    bar_km = max(step * unit for step in (1, 2, 5) if step * unit <= across_km / 4)
    axes.plot(
        [0.03, 0.03 + bar_km / across_km],
        [0.86, 0.86],
        color=INK,
        linewidth=1.5,
        transform=axes.transAxes,
        solid_capstyle="butt",
        zorder=8,
    )
    compass, figures = (
        voice("pictures.compass"),
        [voice.number(abs(own), "0.0") for own in (latitude, longitude)],
    )
    centre = voice(
        "pictures.centre",
        latitude=f"{figures[0]}°{compass[latitude < 0]}",
        longitude=f"{figures[1]}°{compass[2 + (longitude < 0)]}",
    )
    for x, side, told, colour in (
        (0.03, "left", f"{voice.number(bar_km)} km", INK),
        (0.98, "right", centre, MUTED),
    ):
        axes.text(
            x,
            0.88,
            told,
            transform=axes.transAxes,
            ha=side,
            size=7,
            color=colour,
            path_effects=HALO,
            zorder=8,
        )


def draw_map(axes: Axes, sequence: Sequence, places: np.ndarray, aspect: float, voice: Voice) -> None:
    """Longitudes run on past 180°, so a zone across it stays in one piece."""
    box = map_frame(sequence, aspect)
    draw_ground(axes, box)
    draw_marks(axes, sequence, voice)
    _events(axes, sequence, places, voice)
    draw_scale(axes, box, voice)
    axes.legend(
        loc="lower center",
        ncols=3,
        fontsize=7.5,
        labelcolor=INK,
        edgecolor="none",
        framealpha=0.9,
        borderaxespad=0.3,
        columnspacing=1.0,
        handletextpad=0.4,
        markerscale=0.85,
    ).set_zorder(9)
    _towns(axes, box, sequence)
