"""The top of the page: the sequence's name, the headline figures, progress and the last refusal."""

from typing import Any

import panel as pn

from dashboard.frame.cautions import Cautions
from dashboard.state.results import Results
from dashboard.state.store import State
from dashboard.widgets.controls import html, progress_bar, show_progress
from seiscore.briefing.sizes import largest_shock
from seiscore.catalog.table import DRILL
from seiscore.engine.fit import Fit
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.scoring.observation import NotApplicable, observe
from seiscore.templates import macros
from seiscore.wording import chance, duration, magnitude_label, measured

Figure = tuple[str, str, str, str]
"""A name for tests and styles, a label, the value, and a detail."""


def _title(results: Results) -> tuple[str, list[str], str]:
    source, shocks, main = results.source, results.sequence.shocks, results.sequence.mainshock
    sizes, began = ", ".join(measured(own.magnitude) for own in shocks), shocks[0].time
    facts = [
        f"{sizes}, {'from ' * (len(shocks) > 1)}{began.day} {began:%B %Y, %H:%M} UTC",
        f"days from the {measured(main.magnitude)} of {main.time.day} {main.time:%B, %H:%M} UTC"
        * (main.time > began),
        largest_shock(results.sequence).place,
        source.catalog.source,
    ]
    if source.fetched_at is not None:
        facts.append(f"fetched {source.fetched_at:%Y-%m-%d %H:%M:%S} UTC")
    badge = "Simulated data" if source.simulated else "Exercise" * source.catalog.source.startswith(DRILL)
    return source.title, [fact for fact in facts if fact and fact != source.title], badge


def _fit_figures(results: Results) -> list[Figure]:
    sequence, fit = results.sequence, results.fit
    law = fit.gutenberg_richter if isinstance(fit, Fit) else None
    so_far = f"{magnitude_label(sequence.m0)}+, first {duration(sequence.end_days)}"
    b = (f"{law.b:.2f}", f"± {law.b_error:.2f}") if law else ("–", "too few yet")
    return [("events", "Events in the zone", f"{len(sequence.aftershocks):,}", so_far), ("b", "b-value", *b)]


def _forecast_figures(forecast: Forecast, reveal: bool) -> list[Figure]:
    sequence, count, window = forecast.sequence, forecast.count, f"next {duration(forecast.horizon_days)}"
    observed = observe(sequence, forecast.horizon_days)
    came = observed if reveal and not isinstance(observed, NotApplicable) else None
    detail = f"95%: {count.low:,} to {count.high:,}" + ("" if came is None else f"; {len(came):,} came")
    figures = [("count", f"Median {magnitude_label(sequence.m0)}+, {window}", f"{count.median:,}", detail)]
    largest, which = largest_shock(sequence).magnitude, "largest" if len(sequence.shocks) > 1 else "mainshock"
    for name, magnitude in (("m5", 5.0), ("m6", 6.0), ("mainshock", largest)):
        label = (
            f"Chance of {measured(largest)}+ ({which})"
            if name == "mainshock"
            else f"Chance of M{magnitude:g}+"
        )
        detail = window
        if magnitude < sequence.m0:
            detail += "; extrapolated below m0"
        elif came is not None:
            detail += f"; {int((came.magnitudes >= magnitude).sum()) or 'none'} came"
        figures.append((name, label, chance(forecast.probability(magnitude)), detail))
    return figures


class Headline(pn.viewable.Viewer):
    """Always in view. A figure that belongs to earlier settings is dimmed."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.bar, self._figures = html("", "bar", height=46), html("", "figures")
        self._progress, self._message = progress_bar(), html("", "message", visible=False)
        state.param.watch(self._refresh, ["results", "behind", "reveal"])
        state.param.watch(self._show_status, ["results", "progress", "message", "vacant"])
        self._refresh()
        self._show_status()

    def __panel__(self) -> Any:
        return pn.Column(
            self._progress,
            self._message,
            self._figures,
            Cautions(self._state),
            sizing_mode="stretch_width",
            margin=0,
        )

    def _refresh(self, *_: Any) -> None:
        state, results = self._state, self._state.results
        if results is None:
            return
        model = state.settings.model
        # Until the first forecast of a newly chosen model comes, another model's stands there dimmed.
        forecast = results.forecasts.get(model) or next(iter(results.forecasts.values()), None)
        stale = state.behind or results.forecast(model) is None
        if isinstance(forecast, Forecast):
            later = _forecast_figures(forecast, state.reveal)
        else:
            later = [("count", "Forecast", "–", forecast or "Working…")]
        self._figures.object = macros("frame.html").figures(
            [(_fit_figures(results), state.behind), (later, stale)]
        )

    def _show_status(self, *_: Any) -> None:
        state, share = self._state, self._state.progress
        if share is None or state.playing:
            status = f"{models()[state.settings.model].label} model" if state.results else ""
        else:
            status = "Compiling, this once (about a minute)…" if state.library.compiling else "Updating…"
        title, markup = (
            _title(state.results)
            if state.results
            else ("Nothing is open" if state.vacant else "Opening…", [], ""),
            macros("frame.html"),
        )
        self.bar.object = markup.header(*title, status, share is not None)
        show_progress(self._progress, None if state.playing else share)
        self._message.param.update(object=markup.message(state.message), visible=bool(state.message))
