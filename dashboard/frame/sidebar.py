"""The controls that every tab shares, and the remarks on the current results."""

from html import escape
from typing import Any

import panel as pn

from dashboard.frame.cautions import notices_of
from dashboard.frame.replay import Now
from dashboard.state.opening import open_preset
from dashboard.state.results import Results
from dashboard.state.store import State
from dashboard.widgets.controls import Control, button, hint, html, menu, number, row, setting, tick_box
from seiscore.engine.fit import Fit
from seiscore.regimes import REGIMES
from seiscore.registry import models
from seiscore.scoring.record import track_record_sentence
from seiscore.sequence.presets import presets

_OPENED = "/opened"
_REVEAL = "Show what came next"
_LIVE = "Live catalogue, still being filled in"
_METHOD_LINK = '<a href="method" target="_blank">How it is made and scored</a>'


def _remarks(results: Results) -> list[str]:
    """The routine ones; cautions stand under the headline."""
    told = [notice.text for notice in notices_of(results) if notice.routine]
    return told + ([] if isinstance(results.fit, Fit) else [results.fit])


class Sidebar(pn.viewable.Viewer):
    """The sequence, the cut-off, now, the window and the model."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._sequence = Control(
            menu("Sequence", "More ways to open one are in the Data tab.", {}), self._choose
        )
        tip = "Smaller events are left out. It should be a magnitude above which all are recorded."
        self._m0 = Control(
            number("Cut-off, m0", tip, 0.1, format="0.0[0]"), lambda value: state.change(m0=value)
        )
        self._m0_origin, self._notes = hint(margin=(0, 4)), html("", "notes", margin=(2, 4))
        regimes = {"Look it up from the epicentre": None} | {
            regime.label: name for name, regime in REGIMES.items()
        }
        tip = (
            "What sequences usually do in such a place; it matters most in the first hours. "
            "Choosing another overrules what nearby sequences say."
        )
        self._regime = Control(
            menu("Tectonic setting", tip, regimes), lambda value: state.change(regime=value)
        )
        self._live = Control(tick_box(_LIVE), lambda ticked: state.change(live=bool(ticked)))
        self._reveal = Control(tick_box(_REVEAL), lambda ticked: state.param.update(reveal=bool(ticked)))
        state.param.watch(self._refresh, ["settings", "results", "reveal"])
        self._refresh()

    def __panel__(self) -> Any:
        state = self._state
        names = {model.label: name for name, model in models().items()}
        window = number(
            "Forecast window, ΔT (days)", "The forecast covers this long after now.", 1.0, format="0.[000]"
        )
        model = menu("Model", "The headline figures and the briefing use this one.", names)
        return pn.Column(
            self._sequence.widget,
            row(self._m0.widget, button("Propose", None, lambda: state.change(m0=None), width=104)),
            self._m0_origin,
            Now(state),
            setting(state, "horizon_days", window),
            self._live.widget,
            self._reveal.widget,
            setting(state, "model", model),
            self._regime.widget,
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

    def _show_sequences(self, results: Results) -> None:
        options: dict[str, str] = {}
        for key, title in self._state.library.titles.items():
            options[key if title in options else title] = key
        options |= {f"{preset.name} (download)": preset.name for preset in presets()}
        address = results.source.address
        if (shown := address.get("data") or address.get("preset")) is None:
            shown, options = _OPENED, {f"{results.source.title} (opened)": _OPENED} | options
        self._sequence.show(shown, options=options)

    def _refresh(self, *_: Any) -> None:
        state, results = self._state, self._state.results
        self._reveal.show([_REVEAL] if state.reveal else [])
        if results is None:
            return
        sequence, settings = results.sequence, state.settings
        self._m0.show(sequence.m0 if settings.m0 is None or results.settings == settings else settings.m0)
        self._regime.show(settings.regime or sequence.regime)
        if results.settings == settings:
            self._show_sequences(results)
        origin = sequence.origins.get("m0", "")
        self._m0_origin.object = escape(origin[:1].upper() + origin[1:])
        self._live.show([_LIVE] if (sequence.live if settings.live is None else settings.live) else [])
        self._regime.widget.label = "Tectonic setting" + " (looked up)" * ("regime" in sequence.origins)
        assumed = f"<p>{escape(told(sequence))}</p>" if (told := models()[settings.model].assumed) else ""
        if count := len(settings.excluded):
            assumed += (
                f"<p>{count:,} event{' is' if count == 1 else 's are'} left out: see the Sequence tab.</p>"
            )
        notes = "".join(f'<p class="warning">{escape(text)}</p>' for text in _remarks(results))
        record = track_record_sentence(settings.model) or ""
        self._notes.object = f"{assumed}{notes}<p>{escape(record)} {_METHOD_LINK}</p>"
