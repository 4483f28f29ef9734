"""A card with one plot that updates in place, so that a zoom survives and little is sent."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from dashboard.plots.layers import Figure
from dashboard.plots.rendering import empty_plot
from dashboard.widgets.batching import batched, restructuring
from dashboard.widgets.controls import dim, fill, html


class Chart(pn.viewable.Viewer):
    """`on_pick` is given the `key` of each point that the user selects."""

    def __init__(self, title: str, on_pick: Callable[[list[int]], None] | None = None, *extras: Any) -> None:
        super().__init__()
        self.title, self._on_pick = title, on_pick
        self._head, self._foot = html(f"<h2>{escape(title)}</h2>"), html("", "hint")
        self._reason = html("Working…", "reason", sizing_mode="stretch_both")
        self._plot = pn.pane.Bokeh(sizing_mode="stretch_both", css_classes=["plot"], margin=0, visible=False)
        head = pn.Row(self._head, *extras, sizing_mode="stretch_width", margin=0) if extras else self._head
        self._card = fill(head, self._plot, self._reason, self._foot, css_classes=["card"], margin=4)
        self._shape: Any = None
        self._drawn: tuple[Any, ...] | None = None

    def __panel__(self) -> Any:
        return self._card

    def dim(self, stale: bool) -> None:
        """Mark the plot as belonging to earlier settings, or as current."""
        dim(self._card, stale)

    def explain(self, sentence: str) -> None:
        """Show why there is no plot."""
        self._drawn = None
        self._head.object, self._foot.object = f"<h2>{escape(self.title)}</h2>", ""
        self._reason.param.update(object=escape(sentence), visible=True)
        with batched(pn.state.curdoc):
            self._plot.visible = False
        self.dim(False)

    def draw(self, scene: str, plot: Callable[..., Figure], *inputs: Any) -> None:
        """Show `plot(*inputs)`, unless it is already shown. A new `scene` starts afresh, unzoomed.

        An input that is None is still to come, and dims the old plot; one that is a `Missing` says
        why there is no plot.
        """
        if reasons := [value for value in inputs if isinstance(value, Missing)]:
            self.explain(reasons[0])
        elif any(value is None for value in inputs):
            self.dim(True)
        else:
            if self._drawn != (drawn := (scene, plot, *inputs)):
                with batched(pn.state.curdoc):
                    self._show(scene, plot(*inputs))
                self._drawn = drawn
            self.dim(False)

    def _show(self, scene: str, figure: Figure) -> None:
        self._head.object = f"<h2>{escape(self.title)}</h2>{figure.heading}"
        self._foot.object = escape(figure.caption)
        self._plot.visible, self._reason.visible = True, False
        layers = figure.layers
        if self._shape == (shape := (scene, layers.kinds, figure.axes)):
            plot = self._plot.object
        else:
            plot = empty_plot(layers.kinds, figure.axes)
            for kind, renderer in zip(layers.kinds, plot.renderers, strict=True):
                if kind.pick:
                    renderer.data_source.selected.on_change("indices", self._picker(renderer.data_source))
        for renderer, columns in zip(plot.renderers, layers.columns, strict=True):
            renderer.data_source.data = columns
        if self._shape != shape:
            restructuring()
            self._shape, self._plot.object = shape, plot

    def _picker(self, source: Any) -> Callable[[str, Any, Any], None]:
        def picked(attr: str, old: Any, new: Any) -> None:
            if len(new) and self._on_pick:
                keys = [int(source.data["key"][index]) for index in new if index < len(source.data["key"])]
                # The highlight is drawn from the shared state, so Bokeh's own selection is let go.
                source.selected.indices = []
                self._on_pick(keys)

        return picked


class Missing(str):
    """The reason why an input of a plot cannot be had."""


def given(result: Any) -> Any:
    """A result for `Chart.draw`, in which a sentence stands for one that cannot be had."""
    return Missing(result) if isinstance(result, str) else result
