"""The few kinds of layer that every plot is made of, and the colours that they share.

A layer holds any number of series as plain columns, so a plot keeps its layers whatever it shows,
and an update only replaces columns.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

INK, MUTED, PALE, HIGHLIGHT = "#1c2733", "#5b6876", "#b4bdc7", "#e6007e"
ACCENT = "#0b5cad"

Shape = tuple[ArrayLike, ArrayLike, str, float]
"""x, y, a colour and an opacity."""


@dataclass(frozen=True)
class Kind:
    """What stays the same of a layer: "lines", "dashes", "areas", "points" or "labels", and its tools.

    The axes take no account of a `backdrop`.
    """

    name: str
    tips: str | None = None
    pick: str | None = None
    backdrop: bool = False


@dataclass(frozen=True, eq=False)
class Layers:
    """Layers from the bottom up. As in HoloViews, `*` lays more on top."""

    kinds: tuple[Kind, ...]
    columns: tuple[dict[str, Any], ...]

    def __mul__(self, other: "Layers") -> "Layers":
        return Layers(self.kinds + other.kinds, self.columns + other.columns)


@dataclass(frozen=True)
class Axes:
    """An end that is None follows the data. Names stand in place of ticks, at 0.5, 1.5 and so on.

    With an `aspect`, a unit of x is drawn that many times as long as one of y.
    """

    x: str
    y: str
    log_x: bool = False
    log_y: bool = False
    y_low: float | None = None
    y_high: float | None = None
    chance: bool = False
    x_names: tuple[str, ...] = ()
    y_names: tuple[str, ...] = ()
    aspect: float | None = None
    y_down: bool = False
    years: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    """A plot, with markup for above it (usually a legend) and plain text for below."""

    layers: Layers
    axes: Axes
    heading: str = ""
    caption: str = ""


def legend(*entries: tuple[str, str, str]) -> str:
    """Markup for entries of (label, colour, kind), the kind being line, dash, dot, half, ring or band."""
    keys = (
        f'<span><i class="{kind}" style="--key:{colour}"></i>{escape(label)}</span>'
        for label, colour, kind in entries
    )
    return f'<div class="legend">{"".join(keys)}</div>'


def _paths(shapes: Iterable[Shape]) -> dict[str, Any]:
    held = [shape for shape in shapes if np.size(shape[0])]
    xs, ys = ([np.asarray(shape[axis], dtype=float) for shape in held] for axis in (0, 1))
    return {"xs": xs, "ys": ys, "color": [shape[2] for shape in held], "alpha": [shape[3] for shape in held]}


def lines(*curves: Shape, width: float = 2.2, dashed: bool = False) -> Layers:
    """Curves, broken at NaN."""
    columns = _paths(curves)
    return Layers(
        (Kind("dashes" if dashed else "lines"),), (columns | {"line_width": [width] * len(columns["xs"])},)
    )


def areas(*outlines: Shape, backdrop: bool = False) -> Layers:
    """Filled outlines."""
    columns = _paths(outlines)
    # Bokeh nests each outline as the outer ring of the one polygon of a multi-polygon.
    return Layers(
        (Kind("areas", backdrop=backdrop),),
        (columns | {axis: [[[ring]] for ring in columns[axis]] for axis in ("xs", "ys")},),
    )


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, opacity: float) -> Shape:
    """The outline of the region between two curves."""
    x, low, high = np.broadcast_arrays(x, low, high)
    return np.append(x, x[::-1]), np.append(low, high[::-1]), colour, opacity


def bars(edges: np.ndarray, heights: np.ndarray, colour: str, opacity: float, base: float = 0.0) -> Shape:
    """The outline of a histogram."""
    return np.repeat(edges, 2), base + np.concatenate([[0], np.repeat(heights, 2), [0]]), colour, opacity


def whiskers(x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> Shape:
    """Upright strokes, as one broken line."""
    x, low, high = np.broadcast_arrays(*(np.asarray(values, dtype=float) for values in (x, low, high)))
    gap = np.full(x.shape, np.nan)
    return np.column_stack([x, x, gap]).ravel(), np.column_stack([low, high, gap]).ravel(), colour, 0.7


def points(*series: Mapping[str, Any], tips: str | None = "@tip", pick: str | None = None) -> Layers:
    """Markers from columns x and y, and optionally colour, size, fill (0 for a ring), edge, tip and key.

    `tips` is Bokeh's tooltip text. `pick` names the tool that selects points.
    """

    def column(name: str, default: Any, kind: type) -> np.ndarray:
        parts = [np.broadcast_to(one.get(name, default), np.shape(one["x"])) for one in series]
        return np.concatenate([np.empty(0, kind), *(part.astype(kind) for part in parts)])

    columns: dict[str, Any] = {
        "x": column("x", 0, float),
        "y": column("y", 0, float),
        "color": column("colour", INK, object).tolist(),
        "size": column("size", 7, np.float32),
        "fill_alpha": column("fill", 1, np.float32),
        "line_alpha": column("edge", 1, np.float32),
    }
    columns |= {"tip": column("tip", "", object).tolist()} if tips == "@tip" else {}
    columns |= {"key": column("key", -1, np.int32)} if pick else {}
    return Layers((Kind("points", tips, pick),), (columns,))


def hover_spots(x: ArrayLike, y: ArrayLike, tips: Iterable[str]) -> dict[str, Any]:
    """Unseen points that give a curve its hover values."""
    return {"x": x, "y": y, "tip": list(tips), "size": 14.0, "fill": 0.0, "edge": 0.0}


def labels(*entries: tuple[float, float, str]) -> Layers:
    """Small text that hangs from (x, y)."""
    columns = {name: [entry[index] for entry in entries] for index, name in enumerate(("x", "y", "text"))}
    return Layers((Kind("labels"),), (columns,))


def thinned(count: int, most: int) -> np.ndarray:
    """Up to `most` indices spread evenly over `count`, the first and the last among them."""
    return np.unique(np.linspace(0, count - 1, min(count, most)).astype(int))
