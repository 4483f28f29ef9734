"""The view of the rupture: planes from the aftershocks, and any slip model or inversion that is dropped on it."""

from collections.abc import Callable
from typing import Any, ClassVar

import pandas as pd
import panel as pn

from dashboard.state.store import State
from dashboard.studies import plane_plots, slip_plots
from dashboard.studies.task import ready
from dashboard.studies.view import Plots, StudyView
from dashboard.widgets.chart import Missing
from dashboard.widgets.controls import Control, hint, menu
from dashboard.widgets.tables import download
from seiscore.catalog.table import Catalog
from seiscore.errors import SeiscoreError
from seiscore.forecast.place.rupture import passes_by
from seiscore.parallel import Progress
from seiscore.sequence.sequence import Sequence
from seiscore.studies.rupture.fsp import fsp_text, read_fsp
from seiscore.studies.rupture.measures import QUANTITIES, Measures, aftershocks_in_words, measure
from seiscore.studies.rupture.planes import PlaneOptions, Planes, find_planes
from seiscore.studies.rupture.result import Result, read_result
from seiscore.studies.rupture.slip import SlipModel
from seiscore.templates import macros

_NO_MODEL = Missing("This needs a slip model: drop an FSP file on the left.")
_NO_RESULT = Missing("This needs the result file of seiscore rupture invert: drop it on the left.")


def _aftershocks(catalog: Catalog, sequence: Sequence) -> pd.DataFrame:
    return catalog.events.iloc[sequence.aftershocks.rows]


def _planes(catalog: Catalog, sequence: Sequence, count: int, progress: Progress) -> Planes:
    origin, seed = (sequence.mainshock.latitude, sequence.mainshock.longitude), sequence.settings.seed
    return find_planes(_aftershocks(catalog, sequence), origin, count or None, seed, progress)


def _measures(model: SlipModel, catalog: Catalog, sequence: Sequence, progress: Progress) -> Measures:
    return measure(model, sequence.mainshock, _aftershocks(catalog, sequence))


def _on_map(measures: Measures, catalog: Catalog, sequence: Sequence) -> Any:
    return slip_plots.on_map(measures, _aftershocks(catalog, sequence))


def _slip_summary(report: dict[str, Any], result: Result | Missing) -> str:
    said = [aftershocks_in_words(report["aftershocks"])] if report["aftershocks"] else []
    inversion = result.summary if isinstance(result, Result) else None
    return macros("studies.html").slip(report, QUANTITIES, inversion, said)


class StudyTab(StudyView):
    prefix, options = "rupture", (PlaneOptions,)
    pages: ClassVar = {
        "Planes": [["From above", "Depth section"]],
        "Slip": [["Final slip"]],
        "Slip on the map": [["Slip and aftershocks"]],
        "Scaling": [list(QUANTITIES.values())],
        "History": [["Snapshot of the slip velocity"], ["Peak slip velocity", "Moment rate"]],
        "Waveforms": [["Velocity", "Fourier spectra"]],
        "Choices": [["Smoothing, by ABIC", "Rupture velocity"]],
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._model: SlipModel | Missing = _NO_MODEL
        self._result: Result | Missing = _NO_RESULT
        self._planes, self._measures = self.task(), self.task()
        self._for_planes = self.controls("planes", "azimuth_deg")
        self._save = download(state, "FSP", self._fsp, css_classes=["small"])
        # These two point into a dropped file, which no address or saved analysis holds.
        self._station = Control(menu("Station", None, {}), self.changed)
        slider = pn.widgets.FloatSlider(
            label="Snapshot (s)", end=10, step=0.25, sizing_mode="stretch_width", margin=(6, 10)
        )
        self._seconds = Control(slider, self.changed)
        self.lay_out(
            "The rupture",
            self._for_planes,
            slider,
            self._station.widget,
            hint(
                "A slip model (FSP), or an inversion's result file. It also guides the forecast's map.",
                margin=(12, 4, 0, 4),
            ),
            self.dropper(self._read),
            beside_pages=[self._save],
        )

    def _read(self, name: str, content: bytes) -> Callable[[], None]:
        result = read_result(content, name) if content.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{" else None
        model = result.model if result else read_fsp(content, name)

        def keep() -> None:
            self._model, self._result = model, result or _NO_RESULT
            if result:
                self._station.show(0, options={own.name: at for at, own in enumerate(result.stations)})
                self._seconds.show(round(result.seconds[-1] / 4), end=float(result.seconds[-1].round()) + 1)
            if passes_by(model.outline, self.state.results.sequence.mainshock):
                self.state.change(rupture=model.outline)
            self.turn_to("Slip")

        return keep

    def _fsp(self) -> tuple[str, bytes]:
        if isinstance(self._model, Missing):
            raise SeiscoreError(self._model)
        return "slip.fsp", fsp_text(self._model).encode()

    def show(self, page: str) -> Plots:
        results, result, options = self.state.results, self._result, self.chosen(PlaneOptions)
        sequence, solved = (results.source.catalog, results.sequence), isinstance(result, Result)
        planes: Any = self._planes(_planes, *sequence, options.planes or 0) if page == "Planes" else None
        measures = self._measures(_measures, self._model, *sequence)
        if page == "Planes" and planes is not None:
            self.summary.object = macros("studies.html").planes(planes) if ready(planes) else ""
        elif page != "Planes" and measures is not None:
            self.summary.object = _slip_summary(measures.report, result) if ready(measures) else ""
        self._for_planes.visible, self._save.disabled = page == "Planes", isinstance(self._model, Missing)
        self._seconds.widget.visible = solved and page == "History"
        self._station.widget.visible = solved and page == "Waveforms"
        across = planes.planes[0].strike + 90 if ready(planes) and planes.planes else 90.0
        azimuth = across if options.azimuth_deg is None else options.azimuth_deg
        station = result.stations[self._station.widget.value] if isinstance(result, Result) else result
        return {
            "From above": (plane_plots.from_above, planes),
            "Depth section": (plane_plots.section, planes, azimuth),
            "Final slip": (slip_plots.final_slip, measures),
            "Slip and aftershocks": (_on_map, measures, *sequence),
            **{label: (slip_plots.scaling, measures, name) for name, label in QUANTITIES.items()},
            "Snapshot of the slip velocity": (slip_plots.slip_velocity, result, self._seconds.widget.value),
            "Peak slip velocity": (slip_plots.slip_velocity, result, "peak"),
            "Moment rate": (slip_plots.moment_rate, result, self._seconds.widget.value),
            "Velocity": (slip_plots.waveforms, result, station),
            "Fourier spectra": (slip_plots.spectra, result, station),
            "Smoothing, by ABIC": (slip_plots.choice_curve, result, "abic"),
            "Rupture velocity": (slip_plots.choice_curve, result, "velocity"),
        }
