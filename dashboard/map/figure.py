"""The live map's layers, styled and still empty. `MapView` fills their columns.

This is the one plot that is drawn in Bokeh directly. GeoViews projects a layer again at every update and sends all of
it: that adds a tenth of a second to a drag, and takes seconds for a coast of fjords. `plots.epicentres` is the same map
in GeoViews.
"""

from typing import Any

from bokeh import models
from bokeh.plotting import figure as bokeh_figure
from bokeh.transform import log_cmap

from dashboard.map.events import ROLES
from dashboard.map.link import text_of
from dashboard.plots import map_style as look
from dashboard.plots.style import ACCENT, HIGHLIGHT, INK, MUTED, PALE, RAMP
from seiscore.look import SEA
from seiscore.templates import macros

_DEPTH = "return isNaN(value) ? '' : `, ${value.toFixed(1)} km deep`"


def _source(*columns: str) -> Any:
    return models.ColumnDataSource({name: [] for name in columns})


def _add(figure: Any, name: str, source: Any, glyph: Any, **options: Any) -> Any:
    renderer = models.GlyphRenderer(name=name, data_source=source, glyph=glyph, **options)
    figure.renderers.append(renderer)
    return renderer


def _where(column: str, value: int) -> Any:
    return models.CDSView(filter=models.GroupFilter(column_name=column, group=value))


def _add_ground(figure: Any) -> None:
    """A row for each kind of area or line, with NaN between its parts."""
    for name, glyph, styles, columns in (
        ("areas", models.Patches(line_width=0.9), look.AREAS, ("fill_color", "line_color")),
        ("lines", models.MultiLine(), look.LINES, ("line_color", "line_width")),
    ):
        data = dict(zip(columns, map(list, zip(*styles.values(), strict=True)), strict=True))
        glyph.update(line_join="round", **{column: column for column in columns})
        blank = {axis: [[0.0] for _ in styles] for axis in ("xs", "ys")}
        _add(figure, name, models.ColumnDataSource(data | blank), glyph, level="image")
    hills = models.ImageURL(url="url", x="x", y="y", w="w", h="h")
    _add(figure, "relief", _source("url", "x", "y", "w", "h"), hills, level="image")
    classes = models.MultiPolygons(fill_color="colour", fill_alpha=look.LAYER_ALPHA, line_color=None)
    _add(figure, "classes", _source("xs", "ys", "colour"), classes)
    coast = models.MultiLine(line_color=MUTED, line_width=0.8, line_join="round")
    _add(figure, "coast", figure.select_one({"name": "areas"}).data_source, coast, visible=False)
    fault = models.MultiLine(line_color=look.FAULT, line_width=1.8, line_alpha=0.85, line_join="round")
    _add(figure, "faults", _source("xs", "ys"), fault)


def _add_events(figure: Any) -> None:
    """The three roles are views of one table, so that an event changes role without being sent again."""
    source = _source("x", "y", "row", "role", "time", "magnitude", "depth_km", "color", "size")
    other, coloured, later = (_where("role", code) for code in range(len(ROLES)))
    grey = models.Scatter(size="size", fill_color=look.GREY, fill_alpha=0.45, line_color=None)
    ring = models.Scatter(size="size", fill_color=None, **look.RING)
    _add(figure, "other", source, grey, view=other)
    by_time = log_cmap("color", RAMP, look.FIRST_DAY, 1.0)
    _add(figure, "used", source, models.Scatter(size="size", fill_color=by_time, **look.EVENT), view=coloured)
    speck = models.Scatter(size=2.5, fill_color=INK, fill_alpha=0.35, line_color=None)
    _add(figure, "specks", source, speck, view=coloured, visible=False)
    _add(figure, "later", source, ring, view=later)
    # Unseen, and of every role, so that events in a heap give one tooltip and not three.
    _add(figure, "events", source, models.Scatter(size="size", fill_color=None, line_color=None))


def _add_towns(figure: Any) -> None:
    source, view = _source("x", "y", "name", "shown", "align", "offset"), _where("shown", 1)
    label = models.Text(
        text="name",
        x_offset="offset",
        text_font={"value": "system-ui"},
        **look.TOWN | {"text_align": {"field": "align"}},
    )
    halo = label.clone(text_color="white", text_outline_color="white", text_outline_width=3.5)
    dot = models.Scatter(marker="square", size=6, fill_color=INK, line_color="white")
    for name, glyph in (("halos", halo), ("dots", dot), ("towns", label)):
        _add(figure, name, source, glyph, view=view, level="overlay")
    speck = models.Scatter(marker="diamond", size=4, fill_color=ACCENT, fill_alpha=0.55, line_color=None)
    _add(figure, "listed", _source("x", "y"), speck)
    site = models.Scatter(marker="diamond", size=14, fill_color=ACCENT, line_color="white", line_width=1.5)
    _add(figure, "sites", _source("x", "y"), site, level="overlay")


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
    _add(figure, "outline", outline, models.Line(line_color=ACCENT, line_width=2.4), level="overlay")


def _add_handles(figure: Any) -> None:
    handles = _source("x", "y", "name", "marker", "size")
    for name, edge, width in (("handle casing", "white", 5.5), ("handles", ACCENT, 2.4)):
        glyph = models.Scatter(
            marker="marker", size="size", fill_color="white", line_color=edge, line_width=width
        )
        _add(figure, name, handles, glyph, level="overlay")


def _magnify(figure: Any) -> None:
    """Symbols grow with the page's type, by a factor that the browser sets."""
    grown = models.CustomJSTransform(args={"factor": 1}, v_func="return xs.map((size) => size * factor)")
    size = {"field": "size", "transform": grown}
    for renderer in figure.renderers:
        if renderer.name == "mainshock":
            renderer.glyph.update(w=size, h=size, w_units="screen", h_units="screen")
        elif getattr(renderer.glyph, "size", None) == "size":
            renderer.glyph.size = size


def _add_tools(figure: Any) -> None:
    pan, wheel = (
        models.PanTool(description="Move the map"),
        models.WheelZoomTool(zoom_on_axis=False, visible=False),
    )
    hover = models.HoverTool(
        renderers=[figure.select_one({"name": "events"})],
        tooltips=str(macros("map.html").tooltip()),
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


def _style_axes(figure: Any) -> None:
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


def new_figure() -> Any:
    """A figure whose renderers are named after their layers."""
    # The browser alone moves the ranges, and reports them when they have settled.
    ranges: dict[str, Any] = {name: models.Range1d(0, 1, syncable=False) for name in ("x_range", "y_range")}
    figure = bokeh_figure(
        name="map",
        tags=[{"label": "Map of the earthquakes and the zone"}],
        tools=[],
        sizing_mode="stretch_both",
        **ranges,
    )
    figure.update(
        title=None, background_fill_color=SEA, outline_line_color=PALE, min_border=2, lod_threshold=None
    )
    for add in (_add_ground, _add_events, _add_marks, _add_outline, _add_towns, _add_handles):
        add(figure)
    _magnify(figure)
    _add_tools(figure)
    _style_axes(figure)
    return figure
