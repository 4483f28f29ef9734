"""Plots on a page, which are updated through a stream so that a zoom survives and only data is sent."""

from collections.abc import Callable
from functools import partial
from typing import Any

import holoviews as hv
from bokeh.document import Document


def piped(first: Any) -> tuple[Any, hv.DynamicMap]:
    """A pipe, and a map that shows whatever is sent through it."""
    pipe = hv.streams.Pipe(first)
    shown = hv.DynamicMap(lambda data: data, streams=[pipe])
    # HoloViews lists every stream that has a source, and would so keep a departed visitor's plots for good.
    pipe.source = None
    return pipe, shown


def rendered(shown: Any) -> Any:
    """HoloViews' drawing of an object. Its `state` is a Bokeh figure, which a stream changes there and then."""
    drawn = hv.Store.renderers["bokeh"].get_plot(shown, doc=Document())
    drawn.document = None
    for renderer in drawn.state.renderers:
        # Selections are drawn from the shared state, and each spare glyph would have to be sent and updated.
        renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None)
    return drawn


class LivePlot:
    """Shows one overlay after another. `on_pick` is given the `key` of each point that the user selects.

    A `quick` one hands new data of the same looks straight to the figure, which takes a fifth of a stream's time.
    """

    def __init__(self, on_pick: Callable[[list[int]], None] | None, quick: bool = False) -> None:
        self._on_pick, self._quick = on_pick, quick
        self._looks: list[str] = []
        self._figure: Any = None
        self._axes: Any = None
        self._layers: Any = None

    def show(self, scene: str, overlay: hv.Overlay) -> Any:
        """The figure, with neither legend nor title. The zoom is kept while the scene and the axes are the same."""
        options = overlay.opts.get("plot").kwargs | {"title": "", "height": None, "show_legend": False}
        drawn = [layer for layer in overlay if layer.group != "Key"]
        styles = [layer.opts.get("style").kwargs for layer in drawn]
        layers = [(type(layer), layer.vdims, set(style)) for layer, style in zip(drawn, styles, strict=True)]
        same = (self._axes, self._layers) == ((scene, options), layers)
        looks, self._looks = self._looks, list(map(repr, styles))
        if self._quick and same and looks == self._looks:
            self._replace_data(drawn)
            return self._figure
        # A stream matches layers by their labels, and these hold figures that change.
        overlay = hv.Overlay([layer.relabel("") for layer in drawn]).opts(**options)
        if same:
            self._pipe.send(overlay)
        else:
            # A stream can add layers too, but only on top, and with another layer's tooltip.
            self._start(overlay, keep_zoom=self._axes == (scene, options))
            self._axes, self._layers = (scene, options), layers
        return self._figure

    def _replace_data(self, layers: list[Any]) -> None:
        for plot, layer in zip(self._drawing.subplots.values(), layers, strict=True):
            source, data = plot.handles["source"], plot.get_data(layer, {}, {})[0]
            source.data = {name: data[name] if name in data else layer[name] for name in source.data}

    def _start(self, overlay: hv.Overlay, keep_zoom: bool) -> None:
        self._pipe, shown = piped(overlay)
        self._drawing = rendered(shown)
        old, figure = self._figure, self._drawing.state
        figure.title, self._figure = None, figure
        if keep_zoom:
            old.x_range.renderers = old.y_range.renderers = figure.x_range.renderers
            figure.update(x_range=old.x_range, y_range=old.y_range)
        for source in (renderer.data_source for renderer in figure.renderers):
            if "key" in source.data:
                source.selected.on_change("indices", partial(self._picked, source))

    def _picked(self, source: Any, attr: str, old: Any, new: Any) -> None:
        if len(new) and self._on_pick:
            keys = [int(source.data["key"][index]) for index in new if index < len(source.data["key"])]
            source.selected.indices = []
            self._on_pick(keys)
