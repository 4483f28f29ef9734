"""The Fit tab's first view: the maximum-likelihood fits, and the controls that shape them."""

from typing import Any

from dashboard.plots import fit as plots
from dashboard.plots.posterior import SYMBOLS
from dashboard.state.store import State
from dashboard.widgets.chart import Chart
from dashboard.widgets.controls import Control, card, dim, fill, html, menu, number, row
from dashboard.widgets.form import settings_form
from dashboard.widgets.view import View
from seiscore.engine.fit import Fit
from seiscore.registry import rate_models
from seiscore.samples import TRUTH
from seiscore.templates import macros


def _digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1_000 else f"{value:.3g}"


def parameter_table(fit: Fit, simulated: bool) -> str:
    """Every parameter with its interval, and for the simulated sample its true value."""

    def line(label: str, value: float, interval: Any, key: str, name: str) -> list[str]:
        span = "none" if interval is None else " to ".join(map(_digits, interval))
        truth = f"{getattr(TRUTH, name):g}" if key == "etas" or name == "b" else ""
        held = f"{key}.{name}" in dict(fit.sequence.settings.fixed)
        return [label, _digits(value), "held fixed" if held else span, *[truth] * simulated]

    law = fit.gutenberg_richter
    lines = [line("Level, a", law.a, law.ci95["a"], "", "a"), line("Slope, b", law.b, law.ci95["b"], "", "b")]
    if positive := fit.b_positive:
        lines.append(line("Slope from rises, b-positive", positive.b, positive.ci95["b"], "", "b"))
    sections = [("Gutenberg-Richter", "inherit", f"{law.events:,} events", lines)]
    for key, rate in fit.rates.items():
        model = rate_models()[key]
        lines = [
            line(own.label, rate.parameters[name], rate.ci95[name], key, name)
            for name, own in model.parameters.items()
        ]
        sections.append(
            (model.label, model.colour, f"ln L {rate.log_likelihood:,.1f}, AIC {rate.aic:,.1f}", lines)
        )
    return macros("text.html").parameters(
        ["", "Value", "95% interval", *["True"] * simulated], sections, fit.warnings
    )


class FitTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        names = {
            f"{model.label} {SYMBOLS.get(name, name)}": f"{key}.{name}"
            for key, model in rate_models().items()
            for name in model.parameters
        }
        self._which = menu(
            "Hold a parameter",
            "Choose it, then type its value. Empty the box to free it.",
            names,
            value="omori.p",
        )
        self._which.param.watch(lambda _: self.refresh(), "value")
        self._held = Control(number("at the value", None, 0.1, placeholder="free"), self._hold)
        self._form = settings_form(state)
        controls = row(*self._form.placed("fit"), self._which, self._held.widget)
        self._charts = {
            plots.rate_decay: Chart("Decay of the rate"),
            plots.cumulative_counts: Chart("Cumulative count"),
            plots.transformed_time: Chart("Transformed time"),
        }
        rate, cumulative, transformed = self._charts.values()
        self._table = html("", "parameters")
        self._card = card("Parameters", self._table)
        left = fill(rate, fill(cumulative, transformed, across=True), styles={"flex": "1.9 1 0"})
        self.layout = fill(controls, fill(left, self._card, across=True))

    def _hold(self, value: float | None) -> None:
        fixed = {name: held for name, held in self.state.settings.fixed if name != self._which.value}
        self.state.change(fixed=fixed if value is None else fixed | {self._which.value: value})

    def refresh(self) -> None:
        fit = self.fit()
        self._form.show(self.state.settings)
        self._held.show(dict(self.state.settings.fixed).get(self._which.value))
        for plot, chart in self._charts.items():
            chart.draw(self.scene, plot, fit)
        dim(self._table, fit is None)
        if fit is not None:
            simulated = self.state.results.source.simulated
            self._table.object = parameter_table(fit, simulated) if isinstance(fit, Fit) else fit
