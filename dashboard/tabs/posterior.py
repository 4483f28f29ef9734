"""The Fit tab's Bayesian views: the priors with the sampler's settings, and the draws."""

from functools import partial
from typing import Any

import numpy as np

from dashboard.plots import posterior as plots
from dashboard.state.store import State
from dashboard.widgets.chart import Chart
from dashboard.widgets.controls import (
    Control,
    button,
    card,
    choice,
    dim,
    fill,
    guarded,
    heading,
    hint,
    html,
    number,
    row,
)
from dashboard.widgets.form import settings_form
from dashboard.widgets.markup import paragraphs, table
from dashboard.widgets.view import View
from seiscore.engine.bayesian import priors_for
from seiscore.engine.diagnostics import MAX_RHAT, MIN_ESS
from seiscore.engine.posterior import Posterior
from seiscore.forecast.predictive import Forecast
from seiscore.kinds import Prior
from seiscore.registry import models, rate_models

_SAMPLED = tuple(name for name, model in models().items() if model.sampled)


def _summary(posterior: Posterior) -> str:
    rows = [("", "Median", "95% interval", "ESS", "R-hat")]
    for chain in posterior.chains.values():
        low, median, high = np.quantile(chain.draws, [0.025, 0.5, 0.975])
        rows.append(
            (
                chain.label,
                f"{median:.3g}",
                f"{low:.3g} to {high:.3g}",
                f"{chain.ess:,.0f}",
                f"{chain.rhat:.3f}",
            )
        )
    aim = f"The aim is an effective sample size (ESS) of {MIN_ESS} and an R-hat of at most {MAX_RHAT}."
    return table(*rows) + paragraphs([aim])


class PosteriorTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        chosen = state.settings.model
        self._model = choice(
            {models()[name].label: name for name in _SAMPLED},
            value=chosen if chosen in _SAMPLED else _SAMPLED[0],
        )
        self._model.param.watch(self.models_changed, "value")
        self._pairs, self._traces, self._table = (
            Chart("Posterior pairs"),
            Chart("Traces"),
            html("", "parameters"),
        )
        right = fill(card("Posterior", self._table), self._traces)
        self.layout = fill(
            self._model, fill(fill(self._pairs, styles={"flex": "1.1 1 0"}), right, across=True)
        )

    def models(self) -> tuple[str, ...]:
        return (self._model.value,)

    def refresh(self) -> None:
        forecast = self.forecast(self._model.value)
        posterior = forecast.posterior if isinstance(forecast, Forecast) else forecast
        self._pairs.draw(self.scene, plots.posterior_pairs, posterior)
        self._traces.draw(self.scene, plots.posterior_traces, posterior)
        dim(self._table, posterior is None)
        if posterior is not None:
            self._table.object = _summary(posterior) if isinstance(posterior, Posterior) else posterior


class PriorsTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._boxes: dict[tuple[str, str], Control] = {}
        rows = {
            model.label: [
                self._prior_row(f"{key}.{name}", own.label) for name, own in model.parameters.items()
            ]
            for key, model in rate_models().items()
        }
        simplest, beta = next(iter(rows)), self._prior_row("beta", "Magnitude slope, β = b ln 10")
        about = hint(
            "Gamma priors of the paper's two Bayesian models; β serves both. The recommended model takes its "
            "priors from past sequences."
        )
        self._rate_origin = hint()
        self._form = settings_form(state)
        reset = button(
            "Back to the default priors", None, lambda: state.change(priors=()), align="start", margin=(12, 4)
        )
        self.layout = fill(
            card(f"Priors: magnitudes and {simplest}", beta, *rows.pop(simplest), about, reset),
            *(card(f"Priors: {label}", *own) for label, own in rows.items()),
            card("Sampling and simulation", *self._form.placed("sampling"), self._rate_origin),
            across=True,
        )

    def _prior_row(self, name: str, words: str) -> Any:
        for part, label in (("mean", "Mean"), ("sd", "Standard deviation")):
            edit = guarded(self.state, partial(self._edit, name, part))
            self._boxes[name, part] = Control(number(label, None, 0.1, format="0.[000000]"), edit)
        boxes = row(self._boxes[name, "mean"].widget, self._boxes[name, "sd"].widget, css_classes=["compact"])
        return fill(heading(words, 3, margin=(6, 4, 0, 4)), boxes, sizing_mode="stretch_width")

    def _priors(self) -> dict[str, Prior]:
        return priors_for(self.state.results.sequence) | dict(self.state.settings.priors)

    def _edit(self, name: str, part: str, value: float) -> None:
        prior = Prior(**vars(self._priors()[name]) | {part: value})
        self.state.change(priors=dict(self.state.settings.priors) | {name: prior})

    def refresh(self) -> None:
        priors, sequence = self._priors(), self.state.results.sequence
        self._form.show(self.state.settings)
        for (name, part), box in self._boxes.items():
            box.show(getattr(priors[name], part))
        origin = sequence.origins.get("background_rate", "as typed")
        self._rate_origin.object = f"In use: {sequence.background_rate:.2g} a day ({origin})."
