"""The controls for "now": a box, a slider to scrub with, and a replay that moves it through the sequence."""

import math
import time
from typing import Any

import numpy as np
import panel as pn
from bokeh import models

from dashboard.state.jobs import Run
from dashboard.state.library import FIRST_BRIEFING_DAYS
from dashboard.state.store import State
from dashboard.widgets.batching import batched
from dashboard.widgets.controls import Control, button, hint, row
from dashboard.widgets.form import Form
from seiscore import registry
from seiscore.settings import DEFAULT_START_DAYS, Settings

_FRAME_SECONDS = 0.7
_HOURS = np.array([1 / 6, 0.5, 1, 2, 3, 4, 6, 9, 12, 18]) / 24
_DAYS = np.array(
    [1, 1.5, 2, 2.5, *range(3, 15), 16, 18, 21, 25, 30, 40, 50, 60, 90, 120, 180, 270, 365], dtype=float
)

# The browser answers once it has painted a frame, so a slow one is never sent frames faster than it draws.
_ECHO = "requestAnimationFrame(() => setTimeout(() => { painted.value = cb_obj.value }, 0))"


def frames(first_days: float, last_days: float) -> list[float]:
    """The values of Te that a replay stops at: hours at first, then days, then weeks."""
    stops = np.concatenate([_HOURS, _DAYS]).round(5)
    return [*stops[(stops >= first_days) & (stops < last_days)].tolist(), last_days]


class Now(pn.viewable.Viewer):
    """A frame is asked for only once the one before has been computed and painted, so no work piles up."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._frame_began, self._awaited = state, 0.0, False
        self._form = Form(state, Settings, lambda _, days: self._move(days))
        self._box = self._form.widget("end_days")
        slider = pn.widgets.FloatSlider(
            start=math.log10(FIRST_BRIEFING_DAYS),
            end=1,
            step=0.05,
            show_value=False,
            tooltips=False,
            sizing_mode="stretch_width",
            margin=(0, 12),
            css_classes=["scrub"],
        )
        self._slider = Control(slider, lambda value: self._move(float(f"{10**value:.2g}")))
        self._play = button("▶ Replay", None, self._toggle, width=104, color="primary")
        self._when = hint(margin=(0, 4))
        self._sent, self._painted = (models.NumericInput(value=0, visible=False) for _ in range(2))
        self._sent.js_on_change("value", models.CustomJS(code=_ECHO, args={"painted": self._painted}))
        self._painted.on_change("value", lambda attr, old, new: self._next_frame())
        self._timer = state.job(lambda _: None, state.complain)
        state.param.watch(self._refresh, ["settings", "results", "playing", "progress"])
        self._refresh()

    def __panel__(self) -> Any:
        echo = pn.pane.Bokeh(models.Row(self._sent, self._painted), visible=False)
        parts = (
            row(self._box, self._play),
            self._slider.widget,
            self._when,
            echo,
        )
        return pn.Column(*parts, sizing_mode="stretch_width", margin=0)

    def _move(self, days: float | None) -> None:
        self._state.playing = False
        self._state.change(end_days=days)

    def _frames(self) -> list[float]:
        settings = self._state.settings
        # The paper's methods need some events after Ts.
        first = (
            2 * settings.start_days
            if registry.models()[settings.model].rate or settings.start_days != DEFAULT_START_DAYS
            else 0.0
        )
        return frames(max(first, FIRST_BRIEFING_DAYS), self._state.results.sequence.covered_days)

    def _toggle(self) -> None:
        state = self._state
        if state.playing or state.results is None:
            state.playing = False
            return
        # A pause is taken up where it left off; otherwise the replay starts from the beginning.
        stops, now = self._frames(), state.results.sequence.end_days
        resumed = self._frame_began > 0 and not state.reveal and now < stops[-1]
        self._awaited = True
        state.param.update(playing=True, reveal=False)
        self._show_frame(next(stop for stop in stops if stop > now) if resumed else stops[0])

    def _show_frame(self, days: float) -> None:
        self._frame_began = time.monotonic()
        self._state.change(end_days=days)
        self._awaited = False
        self._refresh()

    def _next_frame(self) -> None:
        def pause(run: Run) -> None:
            time.sleep(max(self._frame_began + _FRAME_SECONDS - time.monotonic(), 0))
            run.deliver(self._advance)

        self._timer.start(pause)

    def _advance(self) -> None:
        state = self._state
        later = [stop for stop in self._frames() if stop > state.results.sequence.end_days]
        if state.playing and later:
            self._show_frame(later[0])
        else:
            state.playing = False

    def _refresh(self, *_: Any) -> None:
        state, results = self._state, self._state.results
        self._play.label = "❚❚ Pause" if state.playing else "▶ Replay"
        if not state.playing:
            self._timer.cancel()
        if results is None:
            return
        sequence = results.sequence
        days = sequence.end_days if state.playing else state.settings.end_days or sequence.covered_days
        self._form.show(state.settings, end_days=round(days, 5))
        slider, last = self._slider.widget, math.log10(max(sequence.covered_days, days, 1))
        # While it is being dragged the slider is left where the hand has it.
        if (
            abs(slider.value - (place := math.log10(max(days, FIRST_BRIEFING_DAYS)))) > 0.025
            or slider.end != last
        ):
            self._slider.show(place, end=last)
        self._when.object = f"{sequence.mainshock.instant(days):%Y-%m-%d %H:%M} UTC"
        if state.playing and state.progress is None and not self._awaited:
            self._awaited = True
            with batched(pn.state.curdoc):
                self._sent.value += 1
