"""From kinds of layer to an empty Bokeh plot.

HoloViews lays out one overlay of every kind, once for the process, and each chart gets a copy of the
parts that it needs. Rendering anew for each chart, and updating through a DynamicMap, take about ten
times as long.
"""

from functools import cache
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
from bokeh import models

from dashboard.plots.copying import copy_of
from dashboard.plots.layers import INK, MUTED, PALE, Axes, Kind

hv.Store.set_current_backend("bokeh")

_STYLED = dict.fromkeys(("lines", "dashes"), ("color", "alpha", "line_width")) | {
    "areas": ("color", "alpha"),
    "points": ("color", "size", "fill_alpha", "line_alpha"),
}
_FIXED: dict[str, dict[str, Any]] = {
    "lines": {"line_join": "round"},
    "dashes": {"line_dash": "dashed"},
    "areas": {"line_color": None},
    "points": {"line_width": 1.3},
}
_KINDS = (*_FIXED, "labels")
_PLACEHOLDERS = {"color": (INK, MUTED)}

_AXIS_STYLE = {
    "axis_label_standoff": 3,
    "axis_label_text_color": MUTED,
    "axis_label_text_font_size": "0.9em",
    "axis_label_text_font_style": "normal",
    "axis_line_color": PALE,
    "major_label_text_color": MUTED,
    "major_label_text_font_size": "0.85em",
    "major_tick_in": 0,
    "major_tick_line_color": PALE,
    "minor_tick_line_color": None,
}
_ROOMY_NAMES = 6
_PLAIN_TICKS = "return tick.toLocaleString('en-US', {maximumSignificantDigits: 6})"
_YEAR_TICKS = "return String(Number(tick.toFixed(3)))"
_CHANCE_TICKS = "return (100 * tick).toLocaleString('en-US', {maximumSignificantDigits: 3}) + '%'"
# Bokeh's own ticker spaces its ticks evenly on a logarithmic axis of under two decades.
_LOG_TICKS = """
    const {start, end} = cb_data, decades = Math.log10(end / start), ticks = []
    if (!(decades > 0 && decades < 40)) return ticks
    const steps = decades > 2.2 ? [1] : decades > 1.3 ? [1, 3]
        : decades > 0.6 ? [1, 2, 5] : [1, 1.2, 1.5, 2, 3, 4, 5, 7]
    for (let power = Math.floor(Math.log10(start)); 10 ** power <= end; power += Math.ceil(decades / 6)) {
        ticks.push(...steps.map((step) => step * 10 ** power))
    }
    return ticks.filter((tick) => tick >= start && tick <= end)
"""


def _element(kind: str) -> Any:
    """One layer on placeholder data, with each style read from the column of the same name."""
    if kind == "labels":
        text = {"text_align": "left", "text_baseline": "top", "text_color": MUTED, "text_font_size": "0.8em"}
        return hv.Labels([(1, 1, "")], ["x", "y"], "text").opts(**text)
    # HoloViews turns a column of equal values into a constant, so the two rows differ.
    styles = {name: _PLACEHOLDERS.get(name, (0.5, 1.0)) for name in _STYLED[kind]}
    if kind == "points":
        element = hv.Points(
            {"x": [1, 2], "y": [1, 2]} | {name: list(both) for name, both in styles.items()},
            ["x", "y"],
            list(styles),
        )
    else:
        rows = [
            {"x": [1.0, 2, 2], "y": [1.0, 1, 2]} | {name: both[row] for name, both in styles.items()}
            for row in (0, 1)
        ]
        # With their ranges stated, HoloViews does not search the rows for them.
        axes, styled = ([hv.Dimension(name, range=(0, 2)) for name in group] for group in ("xy", styles))
        element = (hv.Polygons if kind == "areas" else hv.Contours)(rows, axes, styled)
    return element.opts(**{name: hv.dim(name) for name in styles}, **_FIXED[kind])


def _add_tools(plot: Any, kinds: tuple[Kind, ...]) -> None:
    zoom = models.BoxZoomTool()
    tools, drag = [zoom, models.ResetTool(), models.SaveTool(filename="seiscore-plot")], zoom
    for kind, renderer in zip(kinds, plot.renderers, strict=True):
        if kind.tips:
            tooltip = f'<span style="color:{INK}">{kind.tips}</span>'
            tools.append(models.HoverTool(renderers=[renderer], tooltips=tooltip, limit=4, visible=False))
        if kind.pick == "box_select":
            tools.insert(0, drag := models.BoxSelectTool(renderers=[renderer], continuous=False))
        if kind.pick:
            tools.append(models.TapTool(renderers=[renderer], mode="replace", visible=False))
    plot.toolbar.update(tools=tools, active_drag=drag, logo=None, autohide=True)


@cache
def _templates() -> tuple[Any, dict[str, Any]]:
    """A plot with neither layers nor axes, and a renderer of each kind."""
    options = {"responsive": True, "show_grid": True, "show_legend": False, "default_tools": []}
    plot = hv.render(hv.Overlay([_element(kind) for kind in _KINDS]).opts(**options))
    renderers = dict(zip(_KINDS, plot.renderers, strict=True))
    for renderer in plot.renderers:
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
    plot.update(renderers=[], below=[], left=[], toolbar=models.Toolbar())
    # Without a graphics card WebGL is slower than the canvas, and far slower to start.
    plot.update(
        output_backend="canvas", title=None, outline_line_color=None, context_menu=None, lod_threshold=None
    )
    plot.update(
        toolbar_location="above", toolbar_inner=True, min_border=2, min_border_right=14, min_border_top=6
    )
    for grid in plot.grid:
        grid.update(grid_line_color="#e9edf1", axis=None, ticker=None)
    # Bokeh's own ranges follow the data until the user zooms, and then stay put.
    plot.x_range, plot.y_range = (
        models.DataRange1d(range_padding=0.04),
        models.DataRange1d(range_padding=0.08),
    )
    return plot, renderers


def _axis(title: str, names: tuple[str, ...], code: str, log: bool) -> Any:
    own: dict[str, Any] = {"axis_label": title or None, "formatter": models.CustomJSTickFormatter(code=code)}
    if names:
        ticks = [index + 0.5 for index in range(len(names))]
        own |= {
            "ticker": models.FixedTicker(ticks=ticks),
            "major_label_overrides": dict(zip(ticks, names, strict=True)),
            "major_label_text_font_size": "1.05em" if len(names) <= _ROOMY_NAMES else "0.75em",
            "major_label_text_color": INK,
        }
    elif log:
        own["ticker"] = models.CustomJSTicker(major_code=_LOG_TICKS)
    else:
        own["ticker"] = models.BasicTicker(desired_num_ticks=5)
    return (models.LogAxis if log else models.LinearAxis)(**_AXIS_STYLE | own)


def empty_plot(kinds: tuple[Kind, ...], axes: Axes) -> Any:
    """A plot with one renderer for each layer, in order."""
    frame, renderers = _templates()
    plot = copy_of(frame)
    across = _axis(axes.x, axes.x_names, _YEAR_TICKS if axes.years else _PLAIN_TICKS, axes.log_x)
    up = _axis(axes.y, axes.y_names, _CHANCE_TICKS if axes.chance else _PLAIN_TICKS, axes.log_y)
    plot.update(renderers=[copy_of(renderers[kind.name]) for kind in kinds], below=[across], left=[up])
    plot.x_scale, plot.y_scale = (
        models.LogScale() if log else models.LinearScale() for log in (axes.log_x, axes.log_y)
    )
    _add_tools(plot, kinds)
    plot.y_range.update(
        **{end: value for end, value in (("start", axes.y_low), ("end", axes.y_high)) if value is not None}
    )
    plot.y_range.flipped = axes.y_down
    if any(kind.backdrop for kind in kinds):
        framed = [renderer for kind, renderer in zip(kinds, plot.renderers, strict=True) if not kind.backdrop]
        plot.x_range.renderers = plot.y_range.renderers = framed
    if axes.aspect:
        plot.update(match_aspect=True, aspect_scale=axes.aspect)
        plot.x_range.range_padding = plot.y_range.range_padding = 0.06
        plot.toolbar.active_drag.match_aspect = True
    for grid, axis in zip(plot.grid, (across, up), strict=True):
        grid.update(axis=axis, visible=not axes.y_names)
    return plot
