"""The view of the rupture: planes from the aftershocks, and any slip model or inversion that is dropped on it."""

from collections.abc import Callable
from typing import Any, ClassVar

import pandas as pd
import panel as pn

from dashboard.state.store import State
from dashboard.studies import plane_plots, slip_plots
from dashboard.studies.task import ready
from dashboard.studies.view import Plots, StudyView, paragraphs, table
from dashboard.widgets.chart import Missing
from dashboard.widgets.controls import hint, menu, row
from dashboard.widgets.tables import download
from seiscore.catalog.table import Catalog
from seiscore.errors import SeiscoreError
from seiscore.parallel import Progress
from seiscore.sequence.sequence import Sequence
from seiscore.studies.rupture.fsp import fsp_text, read_fsp
from seiscore.studies.rupture.measures import QUANTITIES, Measures, aftershocks_in_words, measure
from seiscore.studies.rupture.planes import MOST_PLANES, Planes, find_planes
from seiscore.studies.rupture.result import Result, read_result
from seiscore.studies.rupture.slip import SlipModel

_NO_MODEL = Missing("This needs a slip model: drop an FSP file on the left.")
_NO_RESULT = Missing("This needs the result file of seiscore rupture invert: drop it on the left.")


def _aftershocks(catalog: Catalog, sequence: Sequence) -> pd.DataFrame:
    return catalog.events.iloc[sequence.aftershocks.rows]


def _planes(catalog: Catalog, sequence: Sequence, count: int, progress: Progress) -> Planes:
    origin = sequence.mainshock.latitude, sequence.mainshock.longitude
    return find_planes(
        _aftershocks(catalog, sequence), origin, count or None, sequence.settings.seed, progress
    )


def _measures(model: SlipModel, catalog: Catalog, sequence: Sequence, progress: Progress) -> Measures:
    return measure(model, sequence.mainshock, _aftershocks(catalog, sequence))


def _on_map(measures: Measures, catalog: Catalog, sequence: Sequence) -> Any:
    return slip_plots.on_map(measures, _aftershocks(catalog, sequence))


def _planes_markup(found: Planes) -> str:
    tables = (
        table(
            (f"Plane {number}, {plane.events:,} events", "", "95%"),
            *(
                (name.title(), f"{getattr(plane, name):.0f}°", "{:.0f} to {:.0f}".format(*ends))
                for name, ends in plane.ci95.items()
            ),
            ("Length by width (km)", "", f"{plane.length_km:.0f} by {plane.width_km:.0f}"),
        )
        for number, plane in enumerate(found.planes, 1)
    )
    return "".join(tables) + paragraphs(found.warnings, warning=True)


def _model_markup(report: dict[str, Any], result: Result | Missing) -> str:
    rows = [("Moment (N m)", f"{report['moment_nm']:.3g}"), ("Mw", f"{report['mw']:.2f}")]
    rows += [
        (label, f"{report[name]:,.{2 if name.endswith('_m') else 0}f}") for name, label in QUANTITIES.items()
    ]
    if isinstance(result, Result):
        summary = result.summary
        rows.append(
            (
                "Variance reduction (left out)",
                f"{summary['variance_reduction']:.2f} ({summary['left_out']:.2f})",
            )
        )
        best = min(own["aic"] for own in summary["geometries"])
        rows += [
            (f"AIC, {own['name']}", f"+{own['aic'] - best:,.0f}")
            for own in summary["geometries"]
            if len(summary["geometries"]) > 1
        ]
    said = [aftershocks_in_words(report["aftershocks"])] if report["aftershocks"] else []
    return (
        paragraphs([report["name"]])
        + table(*rows)
        + paragraphs(said)
        + paragraphs(report["warnings"], warning=True)
    )


class StudyTab(StudyView):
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
        counts = {"As needed": 0} | {str(count): count for count in range(1, MOST_PLANES + 1)}
        self._count = self.control(menu("Planes", None, counts), lambda _: None).widget
        self._azimuth = self.box(
            "Section (°)", "Its azimuth. Left empty, across the first plane.", 10.0, lambda _: None
        ).widget
        self._station = self.control(menu("Station", None, {}), lambda _: None)
        slider = pn.widgets.FloatSlider(
            label="Snapshot (s)", end=10, step=0.25, sizing_mode="stretch_width", margin=(6, 10)
        )
        self._seconds = self.control(slider, lambda _: None)
        self._for_planes, self._save = (
            row(self._count, self._azimuth),
            download(state, "FSP", self._fsp, css_classes=["small"]),
        )
        self.lay_out(
            "The rupture",
            self._for_planes,
            slider,
            self._station.widget,
            hint("A slip model (FSP), or an inversion's result file:", margin=(12, 4, 0, 4)),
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
            self.turn_to("Slip")

        return keep

    def _fsp(self) -> tuple[str, bytes]:
        if isinstance(self._model, Missing):
            raise SeiscoreError(self._model)
        return "slip.fsp", fsp_text(self._model).encode()

    def show(self, page: str) -> Plots:
        results, result = self.state.results, self._result
        sequence, solved = (results.source.catalog, results.sequence), isinstance(result, Result)
        planes: Any = self._planes(_planes, *sequence, self._count.value) if page == "Planes" else None
        measures = self._measures(_measures, self._model, *sequence)
        if page == "Planes" and planes is not None:
            self.summary.object = _planes_markup(planes) if ready(planes) else ""
        elif page != "Planes" and measures is not None:
            self.summary.object = _model_markup(measures.report, result) if ready(measures) else ""
        self._for_planes.visible, self._save.disabled = page == "Planes", isinstance(self._model, Missing)
        self._seconds.widget.visible, self._station.widget.visible = (
            solved and page == "History",
            solved and page == "Waveforms",
        )
        across = planes.planes[0].strike + 90 if ready(planes) and planes.planes else 90.0
        station = result.stations[self._station.widget.value] if isinstance(result, Result) else result
        return {
            "From above": (plane_plots.from_above, planes),
            "Depth section": (
                plane_plots.section,
                planes,
                across if self._azimuth.value is None else self._azimuth.value,
            ),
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
