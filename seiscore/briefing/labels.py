"""Names of places on a map, each where it covers nothing else."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from seiscore.briefing.fonts import families
from seiscore.geography.box import Box, unwrapped
from seiscore.look import INK
from seiscore.wording import one_line

HALO = [withStroke(linewidth=2, foreground="white")]
_LONGEST_NAME, _LONGEST_END = 32, 11
_DOT_PT, _GAP_PT, _MARGIN_PT = 3.0, 3.5, 1.0
# The sides of a dot in order of preference, as steps outwards and upwards.
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1))


def label_places(axes: Axes, box: Box, places: Sequence[tuple[str, float, float]], most: int) -> None:
    """Draw a dot and a name for at most `most` places: (name, longitude, latitude), in order of priority.

    A place is left out if its name has no room within the axes beside the earlier places and the map's texts,
    legend, scale bar and star. Call this after those are drawn.
    """
    axes.apply_aspect()
    point, middle = axes.figure.dpi / 72, (box.west + box.east) / 2
    taken, stars = _furniture(axes, point), _stars(axes, point)
    for name, longitude, latitude in places:
        if most <= 0:
            break
        place = float(unwrapped(longitude, middle)), latitude
        x, y = axes.transData.transform(place)
        dot = _square(x, y, _DOT_PT * point)
        if not axes.bbox.contains(x, y) or dot.count_overlaps(taken):
            continue
        label = axes.annotate(
            _shortened(name),
            place,
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            size=8,
            family=families(name),
            color=INK,
            path_effects=HALO,
            parse_math=False,
            zorder=9,
        )
        extent = label.get_window_extent()
        # A name points away from the aftershocks in the middle. That of a place under the star stands clear of it.
        gap = max([_GAP_PT * point, *(star.width for star in stars if star.overlaps(dot))])
        for right, up in _shifts(extent, 1 if place[0] >= middle else -1, (_GAP_PT * point, gap)):
            room = extent.translated(right, up).padded(_MARGIN_PT * point)
            if all(axes.bbox.contains(*corner) for corner in room.get_points()) and not room.count_overlaps(
                taken + stars
            ):
                label.set_position((right / point, up / point))
                axes.plot(*place, "s", color=INK, markersize=_DOT_PT, mec="white", mew=0.5, zorder=9)
                taken += [room, dot]
                most -= 1
                break
        else:
            label.remove()


def _shortened(name: str) -> str:
    """A long name without its middle, since its end often tells it from its neighbours."""
    name = one_line(name)
    if len(name) <= _LONGEST_NAME:
        return name
    end = name[-_LONGEST_END:].split(" ", 1)[-1]
    start = name[: _LONGEST_NAME - len(end) - 1].rsplit(" ", 1)[0]
    return f"{start}… {end}"


def _shifts(extent: Bbox, outwards: int, gaps: Sequence[float]) -> Iterator[tuple[float, float]]:
    """The shifts in pixels that take a label from the middle of its dot to each side."""
    for gap in dict.fromkeys(gaps):
        for across, up in _SIDES:
            clear = 0.6 * gap if across and up else gap
            yield outwards * across * (extent.width / 2 + clear), up * (extent.height / 2 + clear)


def _square(x: float, y: float, side: float) -> Bbox:
    return Bbox.from_bounds(x - side / 2, y - side / 2, side, side)


def _furniture(axes: Axes, point: float) -> list[Bbox]:
    """The extents of a map's texts, its legend, and the lines fixed to its frame, such as the scale bar."""
    bars = [line for line in axes.lines if line.get_transform() is axes.transAxes]
    artists = [*axes.texts, *bars, *filter(None, [axes.get_legend()])]
    return [artist.get_window_extent().padded(1.5 * point) for artist in artists]


def _stars(axes: Axes, point: float) -> list[Bbox]:
    """The extents of the stars that mark mainshocks."""
    return [
        _square(x, y, line.get_markersize() * point)
        for line in axes.lines
        if line.get_marker() == "*"
        for x, y in line.get_transform().transform(line.get_xydata())
    ]
