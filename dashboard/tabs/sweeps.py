"""The three views of the sweeps: chances, scores and fitted parameters, under one bar of controls."""

from typing import Any

import panel as pn

from dashboard.plots import sweep as plots
from dashboard.state.store import State
from dashboard.tabs.sweeping import MODELS, Sweep
from dashboard.widgets.chart import Chart, Missing
from dashboard.widgets.controls import (
    Control,
    button,
    choice,
    fill,
    guarded,
    html,
    number,
    progress_bar,
    row,
    show_progress,
    text_box,
)
from dashboard.widgets.tables import download
from dashboard.widgets.view import View
from seiscore.errors import SettingsError
from seiscore.export.tables import csv_bytes
from seiscore.registry import rate_models, rate_parameters
from seiscore.scoring.backtest import parse_days
from seiscore.templates import macros


def _one_day(value: float | None) -> float:
    if value is None:
        raise SettingsError("The sweep needs a number of days above zero here.")
    return value


class _SweepView(View):
    """Opening one starts the sweep, and its points appear as they finish."""

    def __init__(self, state: State, sweep: Sweep) -> None:
        super().__init__(state)
        self.sweep, self._in_view = sweep, False
        widgets = {
            "ends": text_box("Values of Te (days)", "Each is forecast from what was known then."),
            "horizon": number("at ΔT", None, 1.0, width=72, format="0.[000]"),
            "horizons": text_box("Values of ΔT (days)", "One posterior serves them all.", width=160),
            "end": number("at Te", None, 1.0, width=72, format="0.[000]"),
        }
        self._boxes = {name: Control(widget, self._editor(name)) for name, widget in widgets.items()}
        self._status = html("", "hint", align="end", margin=(2, 4), width=215, sizing_mode="fixed")
        self._stop = button(
            "Cancel", None, lambda: sweep.resume() if sweep.progress is None else sweep.cancel(), width=80
        )
        table = download(state, "CSV", lambda: ("sweep.csv", csv_bytes(sweep.rows)), width=60)
        self.controls = row(*widgets.values(), self._status, self._stop, table, css_classes=["compact"])
        self._progress = progress_bar(margin=(0, 4))
        self.bar = pn.Column(self.controls, self._progress, sizing_mode="stretch_width", margin=0)
        sweep.param.watch(self._advanced, ["steps", "progress"])

    def _advanced(self, *_: Any) -> None:
        if self._in_view:
            self._show_status()
            self.draw()

    def _editor(self, name: str) -> Any:
        parse: Any = parse_days if name.endswith("s") else _one_day
        return guarded(self.state, lambda value: self.sweep.edit(**{name: parse(value)}))

    def _show_status(self) -> None:
        sweep, lists = self.sweep, self.sweep.lists
        running, covered = sweep.progress is not None, self.state.results.sequence.covered_days
        notes = [
            f"{len(sweep.steps)} of {sweep.planned} values of Te done."
            if not sweep.complete
            else "Click a point to go to it."
        ]
        if max(*lists.ends, lists.end) > covered:
            notes.append(f"The catalogue ends on day {covered:.3g}.")
        if failed := sorted({error["end"] for step in sweep.steps for error in step.errors}):
            notes.append(f"Too few events at Te = {', '.join(f'{end:g}' for end in failed)}.")
        if len({row["m0"] for row in sweep.rows}) > 1:
            notes.append("m0 is proposed anew at each Te.")
        show_progress(self._progress, sweep.progress)
        self._status.object = macros("text.html").sweep_status(" ".join(notes), running)
        self._stop.param.update(
            label="Cancel" if running or sweep.complete else "Resume", disabled=sweep.complete
        )

    def leave(self) -> None:
        self._in_view = False

    def refresh(self) -> None:
        self._in_view = True
        if self.current:
            self.sweep.ensure()
        for name, box in self._boxes.items():
            value = getattr(self.sweep.lists, name)
            box.show(", ".join(f"{day:g}" for day in value) if isinstance(value, tuple) else value)
        self._show_status()
        self.draw()

    def cut(self, along: str, needs: str = "median") -> Any:
        """One experiment's rows, as `Chart.draw` takes them; `needs` names the column that a plot shows."""
        if self.sweep.outdated:
            return None
        cut = self.sweep.cuts.get(along)
        if cut and any(row[needs] is not None for row in cut.rows):
            return cut
        if not self.sweep.complete:
            return Missing("The points appear here as they finish.")
        return Missing(
            "No window here can be scored: each holds no event, or runs past the end of the catalogue."
            if cut and cut.rows
            else "The catalogue does not reach these values of Te, or holds too few events."
        )

    def draw(self) -> None:
        raise NotImplementedError


class ChancesSweep(_SweepView):
    def __init__(self, state: State, sweep: Sweep) -> None:
        super().__init__(state, sweep)
        self._charts = {
            along: (
                Chart(f"M5+, M6+ and M7+ against {name}", sweep.go_to),
                Chart(f"The methods compared, against {name}", sweep.go_to),
            )
            for along, name in (("end", "Te"), ("horizon", "ΔT"))
        }
        self.layout = fill(self.bar, fill(*(fill(*pair) for pair in self._charts.values()), across=True))

    def draw(self) -> None:
        chosen = self.state.settings.model
        for along, (chances, methods) in self._charts.items():
            chances.draw(
                self.scene, plots.chances, self.cut(along), chosen if chosen in MODELS else MODELS[0]
            )
            methods.draw(self.scene, plots.methods, self.cut(along))


class ScoresSweep(_SweepView):
    def __init__(self, state: State, sweep: Sweep) -> None:
        super().__init__(state, sweep)
        self._along = choice({"Against Te": "end", "Against ΔT": "horizon"}, align="end")
        self._along.param.watch(lambda _: self.draw(), "value")
        self.controls.insert(0, self._along)
        panels: dict[str, tuple[Any, ...]] = {
            "Forecast and observed counts": ("median", plots.counts),
            "Number (N-test)": ("delta2", plots.score, "delta2", "δ2, chance of as few"),
            "Magnitudes (M-test)": ("kappa", plots.score, "kappa", "κ"),
            "Largest event": ("p_value", plots.score, "p_value", "Bayesian p-value"),
            "Place (S-test)": ("zeta", plots.score, "zeta", "ζ"),
            "R-test": ("alpha", plots.ratio),
            "Information gain (T-test)": ("gain", plots.gain),
            "Gain of the map": ("place_gain", plots.place_gain),
        }
        self._charts = {Chart(title, sweep.go_to): panel for title, panel in panels.items()}
        charts = list(self._charts)
        self.layout = fill(self.bar, fill(*charts[:4], across=True), fill(*charts[4:], across=True))

    def draw(self) -> None:
        for chart, (needs, plot, *more) in self._charts.items():
            chart.draw(self.scene, plot, self.cut(self._along.value, needs), *more)


class ParametersSweep(_SweepView):
    def __init__(self, state: State, sweep: Sweep) -> None:
        super().__init__(state, sweep)
        self._charts: dict[Chart, tuple[Any, ...]] = {Chart("Slope, b", self._go_to): (("b",), "b", False)}
        # Parameters of one symbol share a panel. A background rate, too often zero, gets none.
        shared: dict[str, list[str]] = {}
        for name, own in rate_parameters().items():
            if own.prior:
                shared.setdefault(own.label, []).append(name)
        productivities = {f"{key}.{model.productivity}" for key, model in rate_models().items()}
        for label, names in shared.items():
            log = names[0] in productivities or rate_parameters()[names[0]].search == "log"
            title = (
                f"{rate_models()[names[0].partition('.')[0]].label}: {label}" if len(names) == 1 else label
            )
            self._charts[Chart(title, self._go_to)] = (tuple(names), label.rpartition(", ")[2], log)
        charts, half = list(self._charts), (len(self._charts) + 1) // 2
        self.layout = fill(self.bar, fill(*charts[:half], across=True), fill(*charts[half:], across=True))

    def _go_to(self, keys: list[int]) -> None:
        if 0 <= keys[0] < len(ends := self.sweep.lists.ends):
            self.state.change(end_days=ends[keys[0]])

    def draw(self) -> None:
        cut = self.cut("end")
        rows = (
            cut
            if cut is None or isinstance(cut, Missing)
            else self.sweep.parameters or Missing("Too few events to fit.")
        )
        for chart, panel in self._charts.items():
            chart.draw(self.scene, plots.parameter, rows, *panel)
