"""The Briefing tab: the page for non-specialists, the analyst's words on it, and the downloads."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
from markupsafe import Markup

from dashboard.state.jobs import Run
from dashboard.state.results import shaking_choices
from dashboard.state.store import State
from dashboard.tabs.issuing import Issuing
from dashboard.widgets.controls import button, dim, fill, html, menu, progress_bar, row, show_progress
from dashboard.widgets.form import Form
from dashboard.widgets.tables import download
from dashboard.widgets.view import View
from seiscore.analysis import Remarks
from seiscore.briefing.briefing import Briefing, brief
from seiscore.briefing.occasion import Occasion, clock
from seiscore.briefing.page import briefing_fragment
from seiscore.errors import SeiscoreError
from seiscore.export.files import DOWNLOADS
from seiscore.forecast.predictive import Forecast
from seiscore.watch.issuing import previous_in


class BriefingTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._job = state.job(self._show_progress, lambda error: self._explain(str(error)))
        self._asked: tuple[Any, ...] | None = None
        self._made: tuple[tuple[Any, ...], Briefing] | None = None
        self._form = Form(state, Remarks, lambda name, text: state.remark(**{name: text}))
        self._kind = menu("File", None, {own.label: name for name, own in DOWNLOADS.items()}, width=200)
        self._save = download(state, "Download", self._file, width=95, color="primary", disabled=True)
        archive, box = state.library.archive, self._form.widget
        issuing = [Issuing(state, archive, self._briefing)] if archive and state.library.issuing else []
        self._bar = pn.Column(
            row(
                box("title"),
                box("organisation"),
                box("note"),
                box("local_zone", width=170),
                box("language", width=100),
            ),
            row(
                *map(box, ("next_update", "contact", "reviewer")),
                self._kind,
                self._save,
                *(own.button for own in issuing),
            ),
            *issuing,
            css_classes=["compact"],
            sizing_mode="stretch_width",
            margin=0,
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

    @property
    def _basis(self) -> tuple[Any, ...]:
        """What the figures of a briefing rest on."""
        return self.forecast(), shaking_choices(self.state.settings)

    def _briefing(self) -> Briefing:
        """The one on the page, made now."""
        if self._made is None or self._made[0] != self._basis:
            raise SeiscoreError("The briefing is still being made: try again in a moment.")
        made = self._made[1]
        return replace(made, remarks=self.state.remarks, occasion=replace(made.occasion, made=clock()))

    def _file(self) -> tuple[str, bytes]:
        briefing, kind = self._briefing(), DOWNLOADS[self._kind.value]
        return kind.file_name(briefing), kind.content(briefing)

    def _show_progress(self, share: float | None) -> None:
        show_progress(self._progress, share)

    def _explain(self, sentence: str) -> None:
        self._page.object = sentence
        dim(self._sheet, False)

    def _start(self, basis: tuple[Any, ...], remarks: Remarks) -> None:
        forecast, archive, link = basis[0], self.state.library.archive, self.state.link
        settings = self.state.settings
        known = self._made[1] if self._made and self._made[0] == basis else None

        def work(run: Run) -> None:
            make = partial(brief, forecast, settings=settings, progress=run.progress)
            briefing = known or (link.briefings.get(basis, make, run.progress) if link else make())
            previous = previous_in(archive, forecast.sequence) if archive else None
            briefing = replace(briefing, remarks=remarks, occasion=Occasion(previous=previous))
            fragment = Markup(briefing_fragment(briefing))  # a new language draws the pictures again
            run.deliver(lambda: self._keep(basis, briefing, fragment))

        self._asked = basis, remarks
        dim(self._sheet, True)
        self._job.start(work)

    def _keep(self, basis: tuple[Any, ...], briefing: Briefing, fragment: Markup) -> None:
        self._made, self._page.object = (basis, briefing), fragment
        self._show_progress(None)
        dim(self._sheet, False)
        self.refresh()

    def leave(self) -> None:
        self._asked = None
        self._job.cancel()

    def refresh(self) -> None:
        state, basis = self.state, self._basis
        self._bar.visible, self._exit.visible = not state.presenting, state.presenting
        self._page.css_classes = ["presenting"] if state.presenting else []
        self._form.show(state.remarks)
        self._save.disabled = self._made is None or self._made[0] != basis
        if not isinstance(basis[0], Forecast):
            self.leave()
            dim(self._sheet, True)
            if basis[0]:
                self._explain(basis[0])
        elif self._asked != (basis, state.remarks):
            self._start(basis, state.remarks)
