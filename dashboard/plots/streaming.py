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
    """Shows one overlay after another. `on_pick` is given the `key` of each point that the user selects."""

    def __init__(self, on_pick: Callable[[list[int]], None] | None) -> None:
        self._on_pick = on_pick
        self._figure: Any = None
        self._axes: Any = None
        self._layers: Any = None

    def show(self, scene: str, overlay: hv.Overlay) -> Any:
        """The figure, with neither legend nor title. The zoom is kept while the scene and the axes are the same."""
        options = overlay.opts.get("plot").kwargs | {"title": "", "height": None, "show_legend": False}
        # A stream matches layers by their labels, and these hold figures that change.
        bare = [layer.relabel("") for layer in overlay if layer.group != "Key"]
        layers = [(type(layer), layer.vdims, set(layer.opts.get("style").kwargs)) for layer in bare]
        overlay = hv.Overlay(bare).opts(**options)
        if (self._axes, self._layers) == ((scene, options), layers):
            self._pipe.send(overlay)
        else:
            # A stream can add layers too, but only on top, and with another layer's tooltip.
            self._start(overlay, keep_zoom=self._axes == (scene, options))
            self._axes, self._layers = (scene, options), layers
        return self._figure

    def _start(self, overlay: hv.Overlay, keep_zoom: bool) -> None:
        self._pipe, shown = piped(overlay)
        old, figure = self._figure, rendered(shown).state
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
