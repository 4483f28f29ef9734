"""The top of the page: the sequence's name, the headline figures, progress and the last refusal."""

from html import escape
from typing import Any

import panel as pn

from dashboard.frame.cautions import Cautions
from dashboard.state.results import Results
from dashboard.state.store import State
from dashboard.widgets.controls import html, progress_bar, show_progress
from seiscore.engine.fit import Fit
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.scoring.observation import NotApplicable, observe
from seiscore.wording import chance, duration, magnitude_label

# A longer figure, such as 1 in 500,000, is set smaller so that none of it is cut off.
_ROOMY_LETTERS = 10


def _title(results: Results) -> str:
    source, main = results.source, results.sequence.mainshock
    facts = [
        f"M{main.magnitude:g}, {main.time.day} {main.time:%B %Y, %H:%M} UTC",
        main.place,
        source.catalog.source,
    ]
    if source.fetched_at is not None:
        facts.append(f"fetched {source.fetched_at:%Y-%m-%d %H:%M:%S} UTC")
    badge = '<em class="badge">Simulated data</em>' if source.simulated else ""
    told = " · ".join(fact for fact in facts if fact and fact != source.title)
    return f"<h1>{escape(source.title)}</h1>{badge}<span>{escape(told)}</span>"


def _figure(name: str, label: str, value: str, detail: str, stale: bool) -> str:
    return (
        f'<div class="figure{" stale" if stale else ""}" data-figure="{name}"><label>{escape(label)}</label>'
        f"<b{' class=long' * (len(value) > _ROOMY_LETTERS)}>{escape(value)}</b><small>{escape(detail)}</small></div>"
    )


def _fit_figures(results: Results, stale: bool) -> str:
    sequence, fit = results.sequence, results.fit
    law = fit.gutenberg_richter if isinstance(fit, Fit) else None
    so_far = f"{magnitude_label(sequence.m0)}+, first {duration(sequence.end_days)}"
    return _figure("events", "Events in the zone", f"{len(sequence.aftershocks):,}", so_far, stale) + _figure(
        "b",
        "b-value",
        f"{law.b:.2f}" if law else "–",
        f"± {law.b_error:.2f}" if law else "too few events",
        stale,
    )


def _forecast_figures(forecast: Forecast, reveal: bool, stale: bool) -> str:
    sequence, count, window = forecast.sequence, forecast.count, f"next {duration(forecast.horizon_days)}"
    observed = observe(sequence, forecast.horizon_days)
    came = observed if reveal and not isinstance(observed, NotApplicable) else None
    detail = f"95%: {count.low:,} to {count.high:,}" + ("" if came is None else f"; {len(came):,} came")
    figures = [
        _figure(
            "count", f"Expected {magnitude_label(sequence.m0)}+, {window}", f"{count.median:,}", detail, stale
        )
    ]
    main = sequence.mainshock.magnitude
    for name, magnitude in (("m5", 5.0), ("m6", 6.0), ("mainshock", main)):
        label = f"Chance of {magnitude_label(magnitude)}+" + (" (mainshock)" if name == "mainshock" else "")
        if magnitude < sequence.m0:
            detail = f"{window}; extrapolated below m0"
        else:
            detail = (
                window
                if came is None
                else f"{window}; {int((came.magnitudes >= magnitude).sum()) or 'none'} came"
            )
        figures.append(_figure(name, label, chance(forecast.probability(magnitude)), detail, stale))
    return "".join(figures)


class Headline(pn.viewable.Viewer):
    """Always in view. A figure that belongs to earlier settings is dimmed."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self.bar, self._figures = html("", "bar", height=46), html("", "figures")
        self._progress, self._message = progress_bar(), html("", "message", visible=False)
        state.param.watch(self._refresh, ["results", "behind", "reveal"])
        state.param.watch(self._show_status, ["results", "progress", "message"])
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
            later = _forecast_figures(forecast, state.reveal, stale)
        else:
            later = _figure("count", "Forecast", "–", forecast or "Working…", stale)
        self._figures.object = f'<div class="strip">{_fit_figures(results, state.behind)}{later}</div>'

    def _show_status(self, *_: Any) -> None:
        state, share = self._state, self._state.progress
        if share is None or state.playing:
            status = models()[state.settings.model].label + " model"
        else:
            status = "Compiling, this once (about a minute)…" if state.library.compiling else "Updating…"
        title = _title(state.results) if state.results else "<h1>Opening…</h1>"
        busy = "false" if share is None else "true"
        self.bar.object = (
            f'<header><strong>Seiscore</strong>{title}<output aria-busy="{busy}">{status}</output></header>'
        )
        show_progress(self._progress, None if state.playing else share)
        self._message.param.update(
            object=f'<p role="alert">{escape(state.message)}</p>', visible=bool(state.message)
        )
