"""The Data tab: open a file or an event, choose the mainshock, see what was read, and save the analysis."""

from dataclasses import astuple
from typing import Any

import panel as pn

from dashboard.server.patches import Dropper
from dashboard.state.keeping import KEPT
from dashboard.state.opening import moved_to, open_upload
from dashboard.state.results import Results
from dashboard.state.store import State
from dashboard.tabs.service import ServicePanel, event_label
from dashboard.widgets.controls import (
    Control,
    button,
    card,
    fill,
    guarded,
    heading,
    hint,
    html,
    menu,
    number,
    row,
    tick_box,
)
from dashboard.widgets.markup import paragraphs
from dashboard.widgets.tables import download, event_rows, event_table
from dashboard.widgets.view import View
from seiscore.analysis import Analysis, saved_form
from seiscore.catalog.parsing.limits import MAX_BYTES
from seiscore.catalog.table import Catalog
from seiscore.export.tables import safe_file_name
from seiscore.geography.faults import MAX_FAULT_BYTES, read_faults
from seiscore.sequence.mainshock import largest_events, other_mainshocks
from seiscore.templates import macros

_LATEST, _LARGEST = 15, 60


def _account(catalog: Catalog) -> str:
    span = f"{catalog.start:%Y-%m-%d} to {catalog.end:%Y-%m-%d %H:%M} UTC"
    lines = [f"{len(catalog):,} earthquakes from {catalog.source}, {span}."]
    left_out = ", ".join(f"{count:,} {reason}" for reason, count in catalog.dropped.items())
    lines.append(f"Rows left out: {left_out}." if left_out else "No row was left out.")
    return paragraphs(lines) + paragraphs(catalog.notes, warning=True)


class DataTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._catalog: Catalog | None = None
        self._candidates: dict[str, str] = {}
        self._service = ServicePanel(state)
        self._awaited, self._question = (
            html("", "notes", margin=(2, 4)),
            pn.Column(sizing_mode="stretch_width", margin=0),
        )
        self._asked: Any = None
        self._mainshock = Control(
            menu("Mainshock", "The catalogue's latest large sequences, and then its largest events.", {}),
            lambda value: moved_to(state, value),
        )
        self._angles = [
            Control(number(f"{name} (°)", None, 5.0, format="0.[0]"), guarded(state, self._typed_mechanism))
            for name in ("Strike", "Dip", "Rake")
        ]
        tiles = tick_box("Online map tiles (asks an outside server)", disabled=state.library.offline)
        tiles.param.watch(lambda event: state.param.update(tiles=bool(event.new)), "value")
        self._account, self._left_out = (
            html("", "notes", margin=(2, 4)),
            event_table(selectable=False, min_height=150),
        )
        pick = button("Pick on the map", None, lambda: state.param.update(picking=True, tab="Map"))
        faults = Dropper(lambda _, content: self._read_faults(content), MAX_FAULT_BYTES)
        self._faults_job = state.job(lambda _: None, state.complain)
        self.layout = fill(
            card(
                "Open a file",
                hint(f"A catalogue in any common format, or a saved analysis. {KEPT}"),
                Dropper(self._uploaded, MAX_BYTES),
                self._awaited,
                self._question,
                heading("Or fetch an earthquake", margin=(10, 0, 0, 0)),
                self._service,
            ),
            card(
                "The mainshock and the map",
                self._mainshock.widget,
                row(pick),
                hint("A strike, dip and rake draw the mainshock as a beach ball.", margin=(12, 4, 0, 4)),
                row(*(box.widget for box in self._angles)),
                hint("Faults or plate boundaries, as GeoJSON:", margin=(12, 4, 0, 4)),
                faults,
                tiles,
            ),
            card(
                "What was read",
                self._account,
                download(state, "Save the analysis", self._saved, color="primary", align="start"),
                hint(
                    "One file with the events, the settings and the seed. It gives the same numbers anywhere."
                ),
                self._left_out,
            ),
            across=True,
        )

    def _uploaded(self, name: str, content: bytes) -> None:
        awaited, adjust = self.state.awaited_upload or (None, None)
        open_upload(self.state, name, content, adjust if name == awaited else None)

    def _read_faults(self, content: bytes) -> None:
        def work(run: Any) -> None:
            lines = read_faults(content)
            run.deliver(lambda: self.state.param.update(faults=lines, tab="Map", message=""))

        self._faults_job.start(work)

    def _typed_mechanism(self, _: Any) -> None:
        if None not in (angles := tuple(box.widget.value for box in self._angles)):
            self.state.change(mechanism=angles)

    def _saved(self) -> tuple[str, bytes]:
        state, results = self.state, self.state.results
        catalog = results.source.catalog
        name = safe_file_name(results.source.title.removesuffix(".seiscore.json"))
        return f"{name}.seiscore.json", saved_form(
            Analysis(catalog, results.settings, state.remarks, studies=state.studies), results.sequence
        )

    def _show_question(self) -> None:
        if (error := self.state.question) is self._asked:
            return
        self._asked, items = error, []
        if error:
            answers = menu("Your answer", None, {"Choose…": None} | error.choices)
            answers.param.watch(lambda event: self.state.answer(event.new) if event.new else None, "value")
            items = [html(macros("text.html").alert(error.question), "notes", margin=(2, 4)), answers]
        self._question.objects = items

    def _show_catalog(self, results: Results) -> None:
        catalog, mainshock = results.source.catalog, results.sequence.mainshock
        if catalog is not self._catalog:
            self._catalog, self._account.object = catalog, _account(catalog)
            offered = (
                mainshock,
                *other_mainshocks(catalog, mainshock, _LATEST),
                *largest_events(catalog, _LARGEST),
            )
            self._candidates = {event_label(event): event.reference for event in offered}
            self._left_out.param.update(value=event_rows(catalog.left_out), visible=len(catalog.left_out) > 0)
        self._mainshock.show(
            mainshock.reference, options=self._candidates | {event_label(mainshock): mainshock.reference}
        )
        mechanism = self.state.results.sequence.mechanism
        if mechanism or None not in [box.widget.value for box in self._angles]:
            for box, angle in zip(
                self._angles, astuple(mechanism) if mechanism else (None,) * 3, strict=True
            ):
                box.show(angle)

    def refresh(self) -> None:
        awaited = self.state.awaited_upload
        sentence = (
            "This address is of the upload {}, which the server does not hold for this browser. Drop it here, and its "
            "settings come back."
        )
        self._awaited.object = paragraphs([sentence.format(awaited[0])] if awaited else [], warning=True)
        self._show_question()
        self._service.refresh()
        for own in self.layout[1:]:
            own.visible = self.state.results is not None
        if self.current:
            self._show_catalog(self.current)
