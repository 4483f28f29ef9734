"""The Forecast tab's first view: the present window."""

from typing import Any

import panel as pn

from dashboard.plots import forecast as plots
from dashboard.state.store import State
from dashboard.widgets.batching import restructuring
from dashboard.widgets.chart import Chart
from dashboard.widgets.controls import choice, fill, row
from dashboard.widgets.view import View
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models


class ForecastTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._others = pn.widgets.CheckButtonGroup(
            options={model.label: name for name, model in models().items()},
            value=[name for name, model in models().items() if model.rate],
            css_classes=["choice", "small"],
            margin=(2, 4),
        )
        self._others.param.watch(self.models_changed, "value")
        self._scale = choice(["Log", "Linear"], css_classes=["choice", "small"], margin=0)
        self._scale.param.watch(lambda _: self.refresh(), "value")
        self._largest = Chart("The largest aftershock to come", None, self._scale)
        self._count, self._fan = Chart("How many aftershocks"), Chart("The count, day by day")
        self._bath = pn.widgets.CheckButtonGroup(
            options=["Båth's law"], css_classes=["choice", "small"], margin=(2, 4)
        )
        self._bath.param.watch(self._bath_toggled, "value")
        self._opinion = Chart("A second opinion: Båth's law, for the whole sequence")
        self._left = fill(self._largest, styles={"flex": "1.25 1 0"})
        label = pn.pane.HTML("Also show", css_classes=["hint"], margin=(2, 4), align="center")
        self.layout = fill(
            row(label, self._others, self._bath), fill(self._left, fill(self._count, self._fan), across=True)
        )

    def _bath_toggled(self, event: Any) -> None:
        restructuring()
        self._left.objects = [self._largest, *([self._opinion] if event.new else [])]
        self.refresh()

    def _draw_opinion(self) -> None:
        from dashboard.studies.bath_plots import opinion, opinion_on  # a study loads only when asked for

        self._opinion.draw(self.scene, opinion, opinion_on(self.state.results.sequence.mainshock))

    def models(self) -> tuple[str, ...]:
        return tuple(name for name in models() if name in self._others.value)

    def refresh(self) -> None:
        state, results, own = self.state, self.state.results, self.forecast()
        shown = (
            results.forecasts.get(name) for name in dict.fromkeys((results.settings.model, *self.models()))
        )
        curves = tuple(forecast for forecast in shown if isinstance(forecast, Forecast))
        # While every curve is stale the card is dimmed whole; after that, curve by curve.
        ready = own if own is None or (isinstance(own, str) and not curves) else curves
        self._largest.draw(
            self.scene, plots.exceedance, ready, self._scale.value == "Log", state.reveal, results.stale
        )
        self._count.draw(self.scene, plots.count_distribution, own, state.reveal)
        self._fan.draw(self.scene, plots.fan, own, state.reveal)
        if self._bath.value:
            self._draw_opinion()
