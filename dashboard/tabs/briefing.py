"""The Briefing tab: the page for non-specialists, the analyst's words on it, and the downloads."""

from dataclasses import replace
from typing import Any

import panel as pn
from markupsafe import Markup

from dashboard.state.jobs import Run
from dashboard.state.store import State
from dashboard.widgets.controls import button, dim, fill, html, menu, progress_bar, row, show_progress
from dashboard.widgets.form import Form
from dashboard.widgets.tables import download
from dashboard.widgets.view import View
from seiscore.analysis import Remarks
from seiscore.briefing.briefing import Briefing, brief
from seiscore.briefing.page import briefing_fragment
from seiscore.errors import SeiscoreError
from seiscore.export.files import DOWNLOADS
from seiscore.fields import described
from seiscore.forecast.predictive import Forecast


class BriefingTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._job = state.job(self._show_progress, lambda error: self._explain(str(error)))
        self._asked: Forecast | None = None
        self._briefing: Briefing | None = None
        self._drawn: tuple[Any, ...] | None = None
        self._form = Form(state, Remarks, self._edit)
        self._kind = menu("File", None, {own.label: name for name, own in DOWNLOADS.items()}, width=210)
        self._save = download(state, "Download", self._file, width=95, color="primary", disabled=True)
        present = button(
            "Present", "Hide the controls and enlarge the type.", lambda: state.param.update(presenting=True)
        )
        self._bar = row(
            *map(self._form.widget, described(Remarks)),
            self._kind,
            self._save,
            present,
            css_classes=["compact"],
        )
        self._exit = button(
            "Leave the presentation",
            None,
            lambda: state.param.update(presenting=False),
            css_classes=["leave"],
        )
        self._page, self._progress = html("Working…"), progress_bar()
        self._sheet = pn.Column(self._page, sizing_mode="stretch_both", margin=4, css_classes=["scrolls"])
        self.layout = fill(self._bar, self._exit, self._progress, self._sheet)

    def _edit(self, name: str, text: str) -> None:
        self.state.remarks = replace(self.state.remarks, **{name: text})

    def _file(self) -> tuple[str, bytes]:
        if self._briefing is None:
            raise SeiscoreError("The briefing is still being made: try again in a moment.")
        briefing, kind = replace(self._briefing, remarks=self.state.remarks), DOWNLOADS[self._kind.value]
        return kind.file_name(briefing), kind.content(briefing)

    def _show_progress(self, share: float | None) -> None:
        show_progress(self._progress, share)

    def _explain(self, sentence: str) -> None:
        self._page.object, self._drawn = sentence, None
        dim(self._sheet, False)

    def _start(self, forecast: Forecast) -> None:
        def work(run: Run) -> None:
            briefing = brief(forecast, progress=run.progress)
            briefing_fragment(briefing)  # draws its pictures here, off the page's thread
            run.deliver(lambda: self._keep(briefing))

        self._asked, self._briefing = forecast, None
        self._job.start(work)

    def _keep(self, briefing: Briefing) -> None:
        self._briefing = briefing
        self._show_progress(None)
        self.refresh()

    def leave(self) -> None:
        if self._briefing is None:
            self._asked = None
            self._job.cancel()

    def refresh(self) -> None:
        state, forecast = self.state, self.forecast()
        self._bar.visible, self._exit.visible = not state.presenting, state.presenting
        self._page.css_classes = ["presenting"] if state.presenting else []
        self._form.show(state.remarks)
        if isinstance(forecast, Forecast) and forecast is not self._asked:
            self._start(forecast)
        briefing = self._briefing if forecast is self._asked else None
        self._save.disabled = briefing is None
        if isinstance(forecast, str):
            self._explain(forecast)
            return
        if briefing and self._drawn != (drawn := (id(briefing), forecast, state.remarks)):
            self._page.object = Markup(briefing_fragment(replace(briefing, remarks=state.remarks)))
            self._drawn = drawn
        dim(self._sheet, briefing is None)
