"""The controls that every tab shares, and the remarks on the current results."""

from typing import Any

import numpy as np
import panel as pn

from dashboard.frame.cautions import notices_of
from dashboard.frame.now import Now
from dashboard.frame.replay import Replay
from dashboard.state.opening import open_preset
from dashboard.state.results import Results
from dashboard.state.store import State
from dashboard.widgets.controls import Control, button, hint, html, menu, row, tick_box
from dashboard.widgets.form import settings_form
from seiscore.fields import described
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.scoring.record import track_record_sentence
from seiscore.sequence.magnitudes import LN10
from seiscore.sequence.presets import presets
from seiscore.settings import Settings
from seiscore.templates import macros

_OPENED = "/opened"
_REVEAL = "Show what came next"


def _terms(results: Results) -> str:
    """What M is, and why the page has more than one b-value."""
    told = "M is magnitude, and M5+ means 5 or more. The lower the b-value, the larger the share of large events."
    forecast = results.forecast(results.settings.model)
    if not isinstance(forecast, Forecast):
        return told
    return (
        f"{told} The headline's is the classic fit to the recorded events; b-positive is less misled by missed "
        f"ones; and the forecast goes by its model's own, {np.median(forecast.posterior.process.beta) / LN10:.2f}."
    )


class Sidebar(pn.viewable.Viewer):
    """The sequence, the cut-off, now, the window and the model."""

    def __init__(self, state: State, replay: Replay) -> None:
        super().__init__()
        self._state = state
        self._sequence = Control(
            menu("Sequence", "More ways to open one are in the Data tab.", {}), self._choose
        )
        self._form = form = settings_form(state)
        self._m0, self._placed = form.widget("m0", format="0.0[0]"), form.placed("sidebar")
        self._m0_origin, self._notes = hint(margin=(0, 4)), html("", "notes", margin=(2, 4))
        self._reveal = Control(tick_box(_REVEAL), lambda ticked: state.param.update(reveal=bool(ticked)))
        propose = button("Propose", None, lambda: state.change(m0=None), width=104)
        self._rest = [
            row(self._m0, propose, css_classes=["together"]),
            self._m0_origin,
            Now(state, replay).__panel__(),
            self._reveal.widget,
            *self._placed,
        ]
        state.param.watch(self._refresh, ["settings", "results", "reveal", "vacant"])
        self._refresh()

    def __panel__(self) -> Any:
        return pn.Column(
            self._sequence.widget,
            *self._rest,
            self._notes,
            css_classes=["sidebar", "scrolls"],
            width=272,
            sizing_mode="stretch_height",
            margin=0,
        )

    def _choose(self, key: str) -> None:
        by_name = {preset.name: preset for preset in presets()}
        if key in self._state.library.titles:
            self._state.open_offered(key)
        elif key in by_name:
            open_preset(self._state, by_name[key])

    def _show_sequences(self, results: Results | None) -> None:
        options: dict[str, str] = {}
        for key, title in self._state.library.titles.items():
            options[key if title in options else title] = key
        options |= {f"{preset.name} (download)": preset.name for preset in presets()}
        url_query = results.source.url_query if results else {}
        if (shown := url_query.get("data") or url_query.get("preset")) is None:
            shown, options = (
                _OPENED,
                {f"{results.source.title} (opened)" if results else "Choose…": _OPENED} | options,
            )
        self._sequence.show(shown, options=options)

    def _refresh(self, *_: Any) -> None:
        state, results = self._state, self._state.results
        self._reveal.show([_REVEAL] if state.reveal else [])
        for part in self._rest:
            part.visible = not state.vacant
        if results is None:
            self._show_sequences(None)
            return
        sequence, settings = results.sequence, state.settings
        # What is left open shows as it was proposed.
        proposed = {
            name: getattr(sequence, name) for name in ("m0", "live") if getattr(settings, name) is None
        }
        self._form.show(settings, **proposed | ({"m0": sequence.m0} if results.settings == settings else {}))
        if results.settings == settings:
            self._show_sequences(results)
        origin = sequence.origins.get("m0", "")
        self._m0_origin.object = origin[:1].upper() + origin[1:]
        # A region's label would be read as the earthquake's own kind, so one that was looked up shows by its code.
        looked_up = f" ({sequence.regime})" * ("regime" in sequence.origins)
        self._form.widgets["regime"].label = described(Settings)["regime"].title + looked_up
        assumed = models()[settings.model].assumed
        self._notes.object = macros("frame.html").notes(
            [
                own
                for own in (results.fit, assumed and assumed(sequence), _terms(results))
                if isinstance(own, str)
            ],
            len(settings.excluded),
            [notice.text for notice in notices_of(results) if notice.routine],
            track_record_sentence(settings.model),
        )
