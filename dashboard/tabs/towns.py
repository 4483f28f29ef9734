"""The card beside a map of shaking: the towns and sites most exposed, their hazard curves, and the map's files."""

from typing import Any

import panel as pn

from dashboard.plots.hazard import MEASURES, hazard_curve
from dashboard.state.store import State
from dashboard.tabs.shaking_inputs import ShakingInputs
from dashboard.widgets.batching import restructuring
from dashboard.widgets.chart import Chart, Missing
from dashboard.widgets.controls import (
    Control,
    button,
    choice,
    dim,
    fill,
    guarded,
    heading,
    html,
    menu,
    row,
    text_box,
)
from dashboard.widgets.tables import download
from seiscore.errors import SeiscoreError
from seiscore.export.tables import safe_file_name
from seiscore.shaking.layers import SINGLE
from seiscore.shaking.limits import basis, input_notes
from seiscore.shaking.maps import ShakingMap
from seiscore.shaking.record import record_sentence, shaking_record
from seiscore.shaking.sites import Exposure, foremost, typed_earthquake, typed_site
from seiscore.templates import macros
from seiscore.wording import duration, percent

_MOST_LISTED = 40
_PARTS = ("Towns", "Hazard curve", "Your data")


class TownsCard(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._chart: ShakingMap | str | None = None
        self._listed: dict[str, Exposure] = {}
        unlabelled = {"css_classes": ["unlabelled"]}
        box = text_box(
            "Add a place", None, placeholder="Add a town, or lat, lon; or click the map", **unlabelled
        )
        self._box = Control(box, guarded(state, self._typed))
        self._clear = button("Clear", "Take away the sites that were added.", lambda: state.change(sites=()))
        box = text_box(
            "Imagine an earthquake", None, placeholder="Imagine: M, or M, lat, lon, depth", **unlabelled
        )
        self._imagine = Control(box, guarded(state, self._imagined))
        self._real = button("Mainshock", "Go back to the mainshock.", lambda: state.change(imagined=None))
        self._imagining = row(box, self._real, css_classes=["compact"])
        self._part = Control(
            choice(list(_PARTS), css_classes=["choice", "small"]), lambda _: self.show(self._chart)
        )
        self._heading, self._table = heading("Chance of shaking"), html("Working…", "parameters", "towns")
        self._inputs = ShakingInputs(state)
        self._site = Control(menu("Town or site", None, []), lambda _: self.show(self._chart))
        self._measure = Control(
            menu("Against", None, {label: key for key, label in MEASURES.items()}),
            lambda _: self.show(self._chart),
        )
        self._curve = Chart("Hazard curve")
        parts = (
            fill(
                self._imagining,
                row(self._box.widget, self._clear, css_classes=["compact"]),
                self._inputs.offer,
                fill(self._table, css_classes=["scrolls"]),
            ),
            fill(row(self._site.widget, self._measure.widget, css_classes=["compact"]), self._curve),
            self._inputs.__panel__(),
        )
        self._parts = dict(zip(_PARTS, parts, strict=True))
        self._card = fill(
            row(self._heading, download(state, "Map files", self._files, css_classes=["small"])),
            self._part.widget,
            parts[0],
            css_classes=["card"],
            margin=4,
        )

    def __panel__(self) -> Any:
        return self._card

    def _typed(self, text: str) -> None:
        if text.strip():
            site = typed_site(text, self._state.results.sequence.mainshock)
            self._box.show("")
            self._state.change(sites=(*self._state.settings.sites, site))

    def _imagined(self, text: str) -> None:
        if text.strip():
            earthquake = typed_earthquake(text, self._state.results.sequence)
            self._imagine.show("")
            self._state.change(imagined=earthquake)

    def _files(self) -> tuple[str, bytes]:
        from seiscore.export.maps import map_zip  # Matplotlib is slow to import

        if not isinstance(chart := self._chart, ShakingMap):
            raise SeiscoreError("The map is still being made: try again in a moment.")
        sequence = chart.forecast.sequence
        issued = sequence.mainshock.instant(sequence.end_days)
        return safe_file_name(
            f"{self._state.results.source.title[:60]}_{issued:%Y%m%dT%H%MZ}_map.zip"
        ), map_zip(chart)

    def _show_table(self, chart: ShakingMap, single: bool) -> None:
        scale = chart.scale
        listed, more = foremost(
            chart.single_places if single else chart.places, scale.damaging_key, _MOST_LISTED
        )
        read = input_notes(chart.settings, chart.hazard.residuals, scale)
        self._table.object = macros("map.html").towns(
            scale,
            listed,
            more,
            single,
            chart.single_cautions if single else chart.own_cautions,
            [*read, basis(chart.single, not single)],
            shaking_record()[scale.model]["levels"][scale.damaging_key],
            record_sentence(scale),
            percent,
        )

    def _show_curve(self, chart: ShakingMap) -> None:
        listed = foremost(chart.places, chart.scale.damaging_key, _MOST_LISTED)[0]
        self._listed = {f"{own.name} ({own.latitude:.2f}, {own.longitude:.2f})": own for own in listed}
        name = (
            self._site.widget.value
            if self._site.widget.value in self._listed
            else next(iter(self._listed), None)
        )
        self._site.show(name, options=list(self._listed))
        self._curve.title = f"In the next {duration(chart.forecast.horizon_days).removeprefix('1 ')}"
        site, measure = (
            self._listed.get(name or "", Missing("No town is likely to feel the shaking: add a site.")),
            self._measure.widget.value,
        )
        self._curve.draw(f"{chart.scale.key} {measure}", hazard_curve, site, chart.scale, measure)

    def show(self, chart: ShakingMap | str | None) -> None:
        """A sentence says why there is no map, and None that it is still to come."""
        self._chart, settings, part = chart, self._state.settings, self._part.widget.value
        single = self._imagining.visible = self._state.layer == SINGLE
        self._clear.disabled, self._real.disabled = not settings.sites, not settings.imagined
        # A part is added when it is first chosen, so that the plot and the drop zones cost nothing until then.
        if self._parts[part] not in self._card.objects:
            restructuring()
            self._card.append(self._parts[part])
        for name, own in self._parts.items():
            own.visible = name == part
        dim(self._table, chart is None)
        self._curve.dim(chart is None)
        self._inputs.show(chart if isinstance(chart, ShakingMap) else None)
        if isinstance(chart, ShakingMap):
            whose = "Imagined shaking" if chart.settings.imagined else "The mainshock"
            told = whose if single and part == _PARTS[0] else "Chance of shaking"
            self._heading.object = macros("text.html").heading(f"{told} ({chart.scale.name})", 2)
            self._show_table(chart, single)
            if part == _PARTS[1]:
                self._show_curve(chart)
        elif chart:
            self._table.object = chart
            self._curve.explain(chart)
