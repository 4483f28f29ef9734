"""The Fit tab's first view: the maximum-likelihood fits, and the controls that shape them."""

from html import escape

from dashboard.plots import fit as plots
from dashboard.plots.posterior import SYMBOLS
from dashboard.state.store import State
from dashboard.widgets.chart import Chart
from dashboard.widgets.controls import Control, card, dim, fill, html, menu, number, row, setting
from dashboard.widgets.view import View
from seiscore.engine.fit import Fit
from seiscore.registry import rate_models
from seiscore.samples import TRUTH


def _digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1_000 else f"{value:.3g}"


def _line(words: str, value: float, interval: str, truth: str | None) -> str:
    true_cell = "" if truth is None else f"<td>{truth}</td>"
    return f"<tr><td>{escape(words)}</td><td>{_digits(value)}</td><td>{interval}</td>{true_cell}</tr>"


def _span(interval: tuple[float, float] | None) -> str:
    return "none" if interval is None else " to ".join(map(_digits, interval))


def parameter_table(fit: Fit, simulated: bool) -> str:
    """Every parameter with its interval, and for the simulated sample its true value."""

    def truth(key: str, name: str) -> str | None:
        known = key == "etas" or name == "b"
        return (f"{getattr(TRUTH, name):g}" if known else "") if simulated else None

    law, fixed = fit.gutenberg_richter, dict(fit.sequence.settings.fixed)
    lines = [
        f"<tr><th></th><th>Value</th><th>95% interval</th>{'<th>True</th>' if simulated else ''}</tr>",
        f'<tr><th colspan="4">Gutenberg-Richter <small>{law.events:,} events</small></th></tr>',
        _line("Level, a", law.a, _span(law.ci95["a"]), truth("", "a")),
        _line("Slope, b", law.b, _span(law.ci95["b"]), truth("", "b")),
    ]
    if positive := fit.b_positive:
        lines.append(
            _line("Slope from rises, b-positive", positive.b, _span(positive.ci95["b"]), truth("", "b"))
        )
    for key, rate in fit.rates.items():
        model = rate_models()[key]
        lines.append(
            f'<tr><th colspan="4" style="color:{rate_models()[key].colour}">{model.label} '
            f"<small>ln L {rate.log_likelihood:,.1f}, AIC {rate.aic:,.1f}</small></th></tr>"
        )
        for name, own in model.parameters.items():
            interval = "held fixed" if f"{key}.{name}" in fixed else _span(rate.ci95[name])
            lines.append(_line(own.label, rate.parameters[name], interval, truth(key, name)))
    warnings = "".join(f'<p class="warning">{escape(text)}</p>' for text in fit.warnings)
    return f"<table>{''.join(lines)}</table>{warnings}"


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
        boxes = (
            (
                "origin_days",
                "Trigger from, T0 (days)",
                "Zero or earlier. Set it earlier to let foreshocks trigger.",
                1.0,
            ),
            (
                "start_days",
                "Fit from, Ts (days)",
                "For these fits and the paper's models; the others use Mc(t).",
                0.01,
            ),
            ("bin_width", "Magnitude bin", "Magnitudes are rounded to this before any cut; 0 for none.", 0.1),
        )
        fields = (setting(state, name, number(label, tip, step)) for name, label, tip, step in boxes)
        controls = row(*fields, self._which, self._held.widget)
        self._charts = {
            plots.rate_decay: Chart("Decay of the rate"),
            plots.cumulative: Chart("Cumulative count"),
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
        self._held.show(dict(self.state.settings.fixed).get(self._which.value))
        for plot, chart in self._charts.items():
            chart.draw(self.scene, plot, fit)
        dim(self._table, fit is None)
        if fit is not None:
            simulated = self.state.results.source.simulated
            self._table.object = parameter_table(fit, simulated) if isinstance(fit, Fit) else escape(fit)
