"""The map as a component: it is shown scenes, and reports what the visitor does."""

from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd
import panel as pn
import param
import shapely
from bokeh.events import Reset, SelectionGeometry
from bokeh.models import ColumnDataSource, TileRenderer, WMTSTileSource

from dashboard.map import key
from dashboard.map.events import drawn, event_columns
from dashboard.map.figure import new_figure
from dashboard.map.ground import fault_columns, ground, named_places
from dashboard.map.layer import Shown
from dashboard.map.link import MapLink, attach_scripts, text_of
from dashboard.map.mercator import Bounds, Sheet, around
from dashboard.plots.map_style import LAYER_ALPHA, MAINSHOCK_PX, RING, size_px
from dashboard.widgets.controls import dim, fill, html
from seiscore.catalog.table import Mechanism
from seiscore.geography.box import metres, unwrapped
from seiscore.sequence.ellipse import Ellipse

_TILES = {
    "url": "https://tile.openstreetmap.org/{Z}/{X}/{Y}.png",
    "attribution": '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors',
    "max_zoom": 19,
}
_MOST_HIGHLIGHTED = 5_000
_NO_LAYER: tuple[dict[str, Any], ...] = (
    {"xs": [], "ys": [], "colour": []},
    {"latitudes": [], "longitudes": [], "values": []},
)

Place = tuple[str, float, float]


@dataclass(frozen=True, eq=False)
class MapScene:
    """What the map shows. The view goes back to the zone only when `key` changes.

    `events` has the columns time, latitude, longitude, depth_km, magnitude, days (after the mainshock)
    and role ("used", "other" or "later"), and the catalogue's row numbers for an index. `mainshock` is
    one of those numbers, and so is each of the `other_shocks`, which get a smaller star.
    """

    key: str
    events: pd.DataFrame
    mainshock: int
    zone: Ellipse
    mechanism: Mechanism | None = None
    other_shocks: tuple[int, ...] = ()


def released_zone(
    latitude: float, longitude: float, azimuth_deg: float, major_deg: float, minor_deg: float
) -> Ellipse:
    """A dragged ellipse as one would type it: rounded, within the usual ranges, and the longer axis the major."""
    if minor_deg > major_deg:
        azimuth_deg, major_deg, minor_deg = azimuth_deg + 90, minor_deg, major_deg
    longitude, azimuth_deg = round(float(unwrapped(longitude, 0)), 3), round(azimuth_deg % 180, 1) % 180
    return Ellipse(round(latitude, 3), longitude, azimuth_deg, round(major_deg, 3), round(minor_deg, 3))


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, np.ndarray) and isinstance(new, np.ndarray):
        return np.array_equal(old, new, equal_nan=True)
    return isinstance(new, list) and all(isinstance(item, str) for item in new) and old == new


class MapView(pn.viewable.Viewer):
    """A map that fills its container.

    `on_zone` is given the ellipse when a handle is released, `on_select` the rows in a box or a lasso,
    `on_pick` the row of a clicked event, and `on_site` the latitude and longitude of a click on a map of shaking.
    No method calls any of them.
    """

    tiles = param.Boolean(
        False, doc="Lay online tiles over the basemap. Nothing is requested while this is off."
    )
    picking = param.Boolean(False, doc="Whether a click on an event calls `on_pick`.")

    def __init__(
        self,
        on_zone: Callable[[Ellipse], None],
        on_select: Callable[[list[int]], None],
        on_pick: Callable[[int], None],
        on_site: Callable[[float, float], None] = lambda *_: None,
    ) -> None:
        super().__init__()
        self._on_zone, self._on_select, self._on_pick, self._on_site = on_zone, on_select, on_pick, on_site
        self._layer: Shown | None = None
        self._places: tuple[list[Place], ...] = ([], [], [])
        self._scene: MapScene | None = None
        self._sheet, self._meridian = Sheet(0, 0, 1), 0.0
        self._faults: Any = None
        self._highlighted: list[int] = []
        self._figure, self._link = new_figure(), MapLink(surface=ColumnDataSource(dict(_NO_LAYER[1])))
        self._layers = {renderer.name: renderer for renderer in self._figure.renderers}
        attach_scripts(self._figure, self._link)
        self._link.on_change("seen", self._seen)
        self._link.on_change("dragged", self._dragged)
        self._link.on_change("picked", self._picked)
        self._link.on_change("sited", lambda attr, old, new: self._on_site(*new[:2]))
        self._figure.on_event(SelectionGeometry, self._selected)
        self._figure.on_event(Reset, self.frame)
        self._key = html(stylesheets=[text_of("key.css")])
        plot = pn.pane.Bokeh(self._figure, sizing_mode="stretch_both", margin=0)
        self._layout = fill(plot, self._key, css_classes=["map"])

    def __panel__(self) -> Any:
        return self._layout

    def show(self, scene: MapScene) -> None:
        """Draw a scene, sending only what differs from the last, and put the handles on its zone."""
        fresh = self._scene is None or scene.key != self._scene.key
        self._scene = scene
        if fresh:
            self._meridian = float(unwrapped(scene.zone.longitude, 0))
            self.show_layer(None)
            self.frame()
            self._draw_places()
        self._draw_events(scene)
        self._draw_mainshock(scene)
        self._draw_highlight(scene)
        self._draw_key(scene)
        latitude, longitude, *shape = astuple(scene.zone)
        drags = self._link.dragged[-1] if self._link.dragged else 0
        self._link.zone = [latitude, float(unwrapped(longitude, self._meridian)), *shape, drags]

    def show_layer(
        self,
        shown: Shown | None,
        marked: Iterable[Place] = (),
        sites: Iterable[Place] = (),
        towns: Iterable[Place] = (),
    ) -> None:
        """Draw a forecast's layer or none, with a speck for each of `marked`, and sites and towns to name first.

        The view moves only on a change between the forecast's shaking, one earthquake's, and any other layer.
        """
        self.dim_layer(False)
        if self._places != (places := (list(marked), list(sites), list(towns))):
            self._places = places
            self._draw_places()
        if shown == self._layer or self._scene is None:
            return
        self._layer, subject = shown, self._layer.subject if self._layer else None
        classes, surface = shown.columns(self._meridian) if shown else _NO_LAYER
        self._layers["classes"].data_source.data, self._link.surface.data = dict(classes), dict(surface)
        self._link.update(reading=shown.reading if shown else [], siting=bool(shown and shown.shaking))
        for name in ("other", "used", "specks", "coast"):
            self._layers[name].visible = (name in ("specks", "coast")) == bool(shown)
        self._layers["later"].glyph.update(**(shown.ring if shown else RING))
        self._draw_key(self._scene)
        if subject != (shown.subject if shown else None):
            self.frame()

    def dim_layer(self, stale: bool) -> None:
        """Mark the layer as belonging to earlier settings, or as current."""
        self._layers["classes"].glyph.fill_alpha = LAYER_ALPHA * (0.4 if stale else 1)
        dim(self._key, stale)

    def highlight(self, rows: Iterable[int]) -> None:
        """Ring the events with these row numbers, in this scene and the next."""
        self._highlighted = list(rows)
        if self._scene:
            self._draw_highlight(self._scene)

    def frame(self) -> None:
        """Zoom to the zone, and to the likely reach of any shaking that is shown."""
        if self._scene:
            bounds = around(self._scene.zone, self._meridian, self._layer.reach if self._layer else None)
            self._link.wanted = list(bounds)
            self._cover(bounds)

    def set_faults(self, lines: Any) -> None:
        """Draw what `seiscore.geography.faults.read_faults` gave, or with None take it away."""
        self._faults = lines
        if self._scene:
            self._fill("faults", fault_columns(lines, self._sheet))
            self._draw_key(self._scene)

    @param.depends("picking", watch=True)
    def _toggle_picking(self) -> None:
        self._link.picking = self.picking

    @param.depends("tiles", watch=True)
    def _toggle_tiles(self) -> None:
        # The basemap stays underneath, for wherever a tile does not come.
        tiles = [TileRenderer(tile_source=WMTSTileSource(**_TILES), level="underlay")] if self.tiles else []
        self._figure.renderers = [*self._layers.values(), *tiles]

    def _fill(self, layer: str, columns: dict[str, Any]) -> None:
        data = self._layers[layer].data_source.data
        if changed := {name: values for name, values in columns.items() if not _same(data[name], values)}:
            data.update(changed)

    def _cover(self, view: Bounds) -> None:
        """Load the ground under a view, unless the browser has it."""
        if self._scene is None or self._sheet.suits(view) or (sheet := Sheet.under(view)) == self._sheet:
            return
        self._sheet = sheet
        for layer, columns in ground(sheet).items():
            self._fill(layer, columns)
        self._fill("faults", fault_columns(self._faults, sheet))
        self._draw_events(self._scene)
        self._draw_places()

    def _position(self, events: pd.DataFrame) -> dict[str, np.ndarray]:
        degrees = np.column_stack([unwrapped(events["longitude"], self._meridian), events["latitude"]])
        return dict(zip("xy", metres(degrees).astype(np.float32).T.copy(), strict=True))

    def _draw_places(self) -> None:
        if self._scene is None:
            return
        (marked, sites, towns), others = self._places, named_places(self._sheet, self._scene.zone)
        table = pd.DataFrame(
            [*sites, *others[:1], *towns, *others[1:]], columns=["name", "latitude", "longitude"]
        )
        self._fill("sites", self._position(table[: len(sites)]))
        self._fill("listed", self._position(pd.DataFrame(marked, columns=table.columns)))
        table = table.drop_duplicates(["name", "latitude"])
        choices = {
            "shown": np.zeros(len(table), np.uint8),
            "offset": np.zeros(len(table)),
            "align": ["left"] * len(table),
        }
        # Whole: of two updates in one batch, the first's columns would arrive with the second's length.
        self._layers["towns"].data_source.data = (
            self._position(table) | choices | {"name": table["name"].tolist()}
        )

    def _draw_events(self, scene: MapScene) -> None:
        chosen = drawn(scene.events, scene.mainshock, self._sheet.box)
        self._fill("events", event_columns(chosen.events, scene.mainshock) | self._position(chosen.events))
        self._link.note = " ".join([*chosen.notes, "Zoom in for more."]) if chosen.notes else ""

    def _draw_mainshock(self, scene: MapScene) -> None:
        others = [row for row in scene.other_shocks if row in scene.events.index]
        symbols = [key.symbol(None)] * len(others) + [key.symbol(scene.mechanism)]
        urls = ["data:image/svg+xml," + quote(own, safe=" ,=/") for own in symbols]
        sizes = MAINSHOCK_PX * np.array([0.75] * len(others) + [1], np.float32)
        position = self._position(scene.events.loc[[*others, scene.mainshock]])
        self._fill("mainshock", position | {"url": urls, "size": sizes})

    def _draw_highlight(self, scene: MapScene) -> None:
        events = scene.events[scene.events.index.isin(self._highlighted)]
        if len(events) > _MOST_HIGHLIGHTED:
            events = events.nlargest(_MOST_HIGHLIGHTED, "magnitude")
        size = size_px(events["magnitude"], scene.events["magnitude"].at[scene.mainshock]) + 4
        self._fill("highlight", self._position(events) | {"size": size.astype(np.float32)})

    def _draw_key(self, scene: MapScene) -> None:
        role, magnitude = scene.events["role"], scene.events["magnitude"].at[scene.mainshock]
        last = key.last_day(scene.events["days"].to_numpy()[role == "used"])
        self._layers["used"].glyph.fill_color.transform.high = last
        self._key.object = key.key(
            last,
            magnitude,
            scene.mechanism,
            bool((role == "later").any()),
            self._faults is not None,
            self._layer,
        )

    def _seen(self, attr: str, old: Any, bounds: Any) -> None:
        if len(bounds) == 4 and np.isfinite(bounds).all():
            self._cover(tuple(bounds))

    def _dragged(self, attr: str, old: Any, numbers: Any) -> None:
        self._on_zone(released_zone(*numbers[:5]))

    def _picked(self, attr: str, old: Any, numbers: Any) -> None:
        if self.picking and self._scene and (row := int(numbers[0])) in self._scene.events.index:
            self._on_pick(row)

    def _selected(self, event: Any) -> None:
        if not event.final or self._scene is None:
            return
        shape, events = event.geometry, self._scene.events
        if shape["type"] == "rect":
            region = shapely.box(shape["x0"], shape["y0"], shape["x1"], shape["y1"])
        else:
            corners = np.column_stack([shape["x"], shape["y"]])
            region = shapely.Polygon(corners if len(corners) > 2 else None)
        inside = shapely.contains_xy(region, **self._position(events))
        self._on_select(events.index[inside].tolist())
