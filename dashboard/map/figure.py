"""The map's layers, styled and still empty. `MapView` fills their columns."""

from functools import cache
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import models
from holoviews.plotting.bokeh import PolygonPlot

from dashboard.map import look
from dashboard.map.events import ROLES
from dashboard.map.link import text_of
from dashboard.plots.copying import copy_of
from dashboard.plots.style import HIGHLIGHT, INK, MUTED, PALE

_TOOLTIP = (
    f'<div style="color:{INK};font-size:.92em;white-space:nowrap">'
    "<b>M@magnitude{0.0}</b>@depth_km{custom}<br>@time{%F %T} UTC</div>"
)
_DEPTH = "return isNaN(value) ? '' : `, ${value.toFixed(1)} km deep`"
_TOWN_TEXT = {
    "text_font_size": "11.5px",
    "text_align": "left",
    "text_baseline": "middle",
}


class Areas(hv.Polygons):
    """Polygons without holes, any number to a row with NaN between them."""


class _AreasPlot(PolygonPlot):
    def __init__(self, *args: Any, **params: Any) -> None:
        super().__init__(*args, **params)
        # Bokeh's glyph for holes needs an array for each ring, which is slow for an archipelago.
        self._has_holes = False


hv.Store.register({Areas: _AreasPlot}, "bokeh")


def _paths(kind: Any, styles: dict[str, tuple[Any, Any]], names: list[str]) -> Any:
    """A row for each style, whose two values go to the options that are named."""
    blank = {"x": np.array([0.0, 1, 1]), "y": np.array([0.0, 0, 1])}
    rows = [blank | dict(zip(names, values, strict=True)) for values in styles.values()]
    # With their ranges stated, HoloViews does not search the rows for them at every render.
    axes, styled = ([hv.Dimension(name, range=(0, 1)) for name in group] for group in ("xy", names))
    return kind(rows, axes, styled).opts(**{name: hv.dim(name) for name in names}, line_join="round")


def _overlay() -> Any:
    events = hv.Points([(0, 0, 1.0, 1.0), (1, 1, 2.0, 2.0)], ["x", "y"], ["color", "size"]).opts(
        color="color",
        cmap=look.TIME_COLOURS,
        cnorm="log",
        clim=(look.FIRST_DAY, 1.0),
        size="size",
        fill_alpha=0.88,
        line_color=INK,
        line_alpha=0.55,
        line_width=0.7,
    )
    layers = [
        _paths(Areas, look.AREAS, ["fill_color", "line_color"]).opts(line_width=0.9),
        _paths(hv.Contours, look.LINES, ["color", "line_width"]),
        events,
        hv.Labels([(0, 0, "")], ["x", "y"], "name").opts(text_color=INK, **_TOWN_TEXT),
    ]
    return hv.Overlay([layer.opts(apply_ranges=False, default_tools=[]) for layer in layers]).opts(
        responsive=True,
        apply_ranges=False,
        default_tools=[],
        active_tools=[],
        show_legend=False,
        show_grid=True,
        bgcolor=look.SEA,
        toolbar="right",
        xlabel="",
        ylabel="",
    )


def _source(*columns: str) -> Any:
    return models.ColumnDataSource({name: [] for name in columns})


def _add(figure: Any, name: str, source: Any, glyph: Any, **options: Any) -> Any:
    renderer = models.GlyphRenderer(name=name, data_source=source, glyph=glyph, **options)
    figure.renderers.append(renderer)
    return renderer


def _where(column: str, value: int) -> Any:
    return models.CDSView(filter=models.GroupFilter(column_name=column, group=value))


def _adopt(figure: Any, name: str, drawn: Any, **options: Any) -> Any:
    """Move a layer of the overlay to the top, with one glyph in place of the five that Bokeh gives it."""
    drawn.update(name=name, selection_glyph=None, nonselection_glyph=None, muted_glyph=None, **options)
    figure.renderers.append(drawn)
    return drawn


def _add_events(figure: Any, used: Any) -> None:
    """The three roles are views of one table, so that an event changes role without being sent again."""
    source = _source("x", "y", "row", "role", "time", "magnitude", "depth_km", "color", "size")
    other, coloured, later = (_where("role", code) for code in range(len(ROLES)))
    grey = models.Scatter(size="size", fill_color=look.GREY, fill_alpha=0.45, line_color=None)
    ring = models.Scatter(size="size", fill_color=None, line_color=look.RING, line_alpha=0.8, line_width=1.2)
    _add(figure, "other", source, grey, view=other)
    _adopt(figure, "used", used, data_source=source, view=coloured)
    _add(figure, "later", source, ring, view=later)
    # Unseen, and of every role, so that events in a heap give one tooltip and not three.
    _add(figure, "events", source, models.Scatter(size="size", fill_color=None, line_color=None))


def _add_towns(figure: Any, labels: Any) -> None:
    source, view = _source("x", "y", "name", "shown"), _where("shown", 1)
    labels.glyph.update(x_offset=look.TOWN_OFFSET_PX, text_font={"value": "system-ui"})
    halo = labels.glyph.clone(text_color="white", text_outline_color="white", text_outline_width=3.5)
    _add(figure, "halos", source, halo, view=view, level="overlay")
    _add(
        figure,
        "dots",
        source,
        models.Scatter(marker="square", size=6, fill_color=INK, line_color="white"),
        view=view,
        level="overlay",
    )
    _adopt(figure, "towns", labels, data_source=source, view=view, level="overlay")


def _add_marks(figure: Any) -> None:
    ring = models.Scatter(size="size", fill_color=None, line_color=HIGHLIGHT, line_width=2)
    _add(figure, "highlight", _source("x", "y", "size"), ring)
    symbol = models.ImageURL(url="url", x="x", y="y", anchor="center")
    _add(figure, "mainshock", _source("x", "y", "url", "size"), symbol)


def _add_outline(figure: Any) -> None:
    """The browser fills this in from the zone. On the overlay level, a drag repaints nothing else."""
    outline = _source("x", "y")
    _add(
        figure,
        "casing",
        outline,
        models.Line(line_color="white", line_width=5, line_alpha=0.7),
        level="overlay",
    )
    _add(figure, "outline", outline, models.Line(line_color=look.ACCENT, line_width=2.4), level="overlay")


def _add_handles(figure: Any) -> None:
    handles = _source("x", "y", "name", "marker", "size")
    for name, edge, width in (("handle casing", "white", 5.5), ("handles", look.ACCENT, 2.4)):
        glyph = models.Scatter(
            marker="marker", size="size", fill_color="white", line_color=edge, line_width=width
        )
        _add(figure, name, handles, glyph, level="overlay")


def _magnify(figure: Any) -> None:
    """Symbols grow with the page's type, by a factor that the browser sets."""
    grown = models.CustomJSTransform(args={"factor": 1}, v_func="return xs.map((size) => size * factor)")
    size = {"field": "size", "transform": grown}
    for renderer in figure.renderers:
        if isinstance(renderer.glyph, models.ImageURL):
            renderer.glyph.update(w=size, h=size, w_units="screen", h_units="screen")
        elif "size" in renderer.data_source.data:
            renderer.glyph.size = size


def _add_tools(figure: Any) -> None:
    pan, wheel = (
        models.PanTool(description="Move the map"),
        models.WheelZoomTool(zoom_on_axis=False, visible=False),
    )
    hover = models.HoverTool(
        renderers=[figure.select_one({"name": "events"})],
        tooltips=_TOOLTIP,
        formatters={"@time": "datetime", "@depth_km": models.CustomJSHover(code=_DEPTH)},
        sort_by=[("magnitude", "descending")],
        limit=1,
        visible=False,
    )
    # These only draw the shape: the server finds the events in it, those left undrawn too.
    select = {"renderers": [], "continuous": False}
    box = models.BoxSelectTool(description="Select events in a box", **select)
    lasso = models.LassoSelectTool(description="Select events with a lasso", **select)
    tools = [pan, box, lasso, models.ResetTool(description="Zoom to the zone"), wheel, hover]
    figure.toolbar.update(
        tools=tools, logo=None, active_drag=pan, active_scroll=wheel, stylesheets=[text_of("toolbar.css")]
    )
    figure.update(toolbar_inner=True, reset_policy="event_only", context_menu=None)


def _style(figure: Any) -> None:
    # Without a graphics card WebGL is slower than the canvas, and far slower to start.
    figure.update(
        output_backend="canvas",
        title=None,
        outline_line_color=PALE,
        min_border=2,
        lod_threshold=None,
        name="map",
    )
    # The browser alone moves the ranges, and reports them when they have settled.
    figure.x_range, figure.y_range = (models.Range1d(0, 1, syncable=False) for _ in "xy")
    for axis in figure.axis:
        axis.update(
            axis_label=None, axis_line_color=None, major_tick_line_color=PALE, minor_tick_line_color=None
        )
        axis.update(
            major_label_text_font="system-ui",
            major_label_text_color=MUTED,
            major_label_text_font_size="11.5px",
        )
        axis.update(major_tick_in=0, major_tick_out=3, major_label_standoff=2)
    # Upright labels would change the plot's width, and so its scale, as they grow digits.
    figure.yaxis.major_label_orientation = "parallel"
    figure.grid.grid_line_color, figure.grid.grid_line_alpha = MUTED, 0.1


@cache
def _template() -> Any:
    """One for the process: HoloViews keeps options in a global store, and nothing here is a visitor's."""
    plot = hv.Store.renderers["bokeh"].get_plot(_overlay())
    figure = plot.state
    # Updates go straight to the columns: through a DynamicMap each takes several times as long, and
    # sends the whole layer. So HoloViews' plot is let go, which the document would otherwise keep.
    plot.cleanup()
    areas, lines, events, labels = figure.renderers
    figure.renderers = []
    _adopt(figure, "areas", areas, level="image")
    _adopt(figure, "lines", lines, level="image")
    fault = models.MultiLine(line_color=look.FAULT, line_width=1.8, line_alpha=0.85, line_join="round")
    _add(figure, "faults", _source("xs", "ys"), fault)
    _add_events(figure, events)
    _add_marks(figure)
    _add_outline(figure)
    _add_towns(figure, labels)
    _add_handles(figure)
    _magnify(figure)
    _add_tools(figure)
    _style(figure)
    return figure


def new_figure() -> Any:
    """A figure whose renderers are named after their layers."""
    return copy_of(_template())
