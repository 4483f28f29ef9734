"""The view that asks whether the background is random."""

from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from dashboard.state.store import State
from dashboard.studies import nonextensive_plots as plots
from dashboard.studies.task import ready
from dashboard.studies.view import Plots, StudyView, paragraphs, table
from dashboard.widgets.chart import Missing
from dashboard.widgets.controls import menu, row, text_box, tick_box
from dashboard.widgets.tables import download
from seiscore.catalog.table import Catalog
from seiscore.errors import SeiscoreError
from seiscore.parallel import Progress
from seiscore.studies.nonextensive.control import STAGES, control
from seiscore.studies.nonextensive.declustering import (
    DEFAULT_LEVEL,
    Cut,
    Declustering,
    background,
    background_csv,
    decluster,
)
from seiscore.studies.nonextensive.distribution import BINNINGS, DEFAULT_BINNING
from seiscore.studies.nonextensive.indices import Indices, entropic_indices
from seiscore.studies.nonextensive.selection import (
    CONVERSIONS,
    Selected,
    Selection,
    parse_conversions,
    parse_polygon,
    select,
)
from seiscore.studies.nonextensive.verdict import verdict

_BOXES = {
    "threshold": ("From M", "Left empty, it is proposed.", 0.1),
    "first_year": ("From year", None, 1),
    "last_year": ("To year", None, 1),
    "min_depth_km": ("Depth from (km)", None, 5.0),
    "max_depth_km": ("to", None, 5.0),
}
_INDICES = {
    f"{words} against {along}": (f"by_{along}", name)
    for name, words in (("q_t", "Waiting times, q_T,"), ("q_m", "Magnitudes, q_M,"))
    for along in ("threshold", "distance")
}
_NOT_ASKED = Missing("Tick Decluster to see this.")


def _select(catalog: Catalog, selection: Selection, progress: Progress) -> Selected:
    return select(catalog, selection)


def _background_indices(
    found: Declustering, cut: Cut, binning: str, seed: int, progress: Progress
) -> Indices:
    return entropic_indices(background(found, cut), binning, seed, progress)


def _figures(report: dict[str, Any], twin: Any) -> str:
    def line(label: str, name: str) -> tuple[str, str, str]:
        return label, f"{report[name]:.3g}", "{:.3g} to {:.3g}".format(*report["ci95"][name])

    by_binning = [own["q_t"] for own in report["by_binning"].values()]
    stages = twin.items() if ready(twin) else ()
    return table(
        (f"{report['events']:,} from M{report['threshold']:g}", "", "95%"),
        *(
            line(*own)
            for own in (
                ("q_T", "q_t"),
                ("q_M", "q_m"),
                ("b_q", "b_q"),
                ("Relaxation (days)", "relaxation_days"),
            )
        ),
        ("R²", f"{report['r_squared']:.3f}", "" if report["valid"] else "not valid"),
        ("q_T by chance", "", f"under {report['randomness_threshold']:.2f}"),
        ("q_T by binning", "", f"{min(by_binning):.2f} to {max(by_binning):.2f}"),
        *(
            (f"Control: {STAGES[name].lower()}", f"{own['q_t']:.2f}", "" if own["valid"] else "not valid")
            for name, own in stages
            if own
        ),
    )


class StudyTab(StudyView):
    pages: ClassVar = {
        "Indices": [list(_INDICES)[:2], list(_INDICES)[2:]],
        "Distribution": [["Magnitudes and waiting times", "Residuals"]],
        "Declustering": [["Before and after", "Probability of being background"]],
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._selection, self._cut = Selection(), Cut()
        self._selected, self._declustering, self._indices, self._control = (self.task() for _ in range(4))
        self._boxes = {name: self.box(*box, partial(self._set, name)) for name, box in _BOXES.items()}
        self._level = self.box("Level", "The least probability of being background.", 0.05, self._set_level)
        self._draw = self.box(
            "or realisation", "A number keeps each event by its probability.", 1, self._set_draw
        )
        self._in_zone, self._wanted = tick_box("Only inside the map's ellipse"), tick_box("Decluster")
        self._binning = menu(
            "Bins of waiting time",
            None,
            {own[0]: name for name, own in BINNINGS.items()},
            value=DEFAULT_BINNING,
        )
        for widget in (self._in_zone, self._wanted, self._binning):
            self.control(widget, lambda _: None)
        polygon = text_box("Polygon", "Its corners.", placeholder="LAT,LON LAT,LON LAT,LON")
        self.control(polygon, lambda text: self._set("polygon", parse_polygon(text)))
        convert = text_box(
            "Convert magnitudes",
            "The paper's relations to ML by name, or your own as TYPE=SLOPE,INTERCEPT.",
            placeholder=f"{', '.join(CONVERSIONS)} or mb=1.07,-0.41",
        )
        self.control(convert, lambda text: self._set("conversions", parse_conversions(text)))
        self._download = download(state, "Background as CSV", self._catalogue, css_classes=["small"])
        boxes = [box.widget for box in self._boxes.values()]
        self.lay_out(
            "Is the background random?",
            self._wanted,
            row(self._level.widget, self._draw.widget),
            row(*boxes[:3]),
            row(*boxes[3:]),
            self._in_zone,
            polygon,
            convert,
            self._binning,
            beside_pages=[self._download],
        )

    def _set(self, name: str, value: Any) -> None:
        self._selection = replace(self._selection, **{name: value})

    def _set_level(self, level: float | None) -> None:
        self._cut = Cut(DEFAULT_LEVEL if level is None else level)

    def _set_draw(self, realisation: int | None) -> None:
        self._cut = replace(self._cut, realisation=realisation)

    def _catalogue(self) -> tuple[str, bytes]:
        if not ready(found := self._declustering.result):
            raise SeiscoreError("There is no declustered catalogue yet.")
        return "background.csv", background_csv(found, self._cut)

    def _summarise(self, selected: Any, indices: Any, twin: Any) -> None:
        if ready(indices):
            said = [verdict(indices.report, bool(self._wanted.value), twin if ready(twin) else None)]
            warnings = [
                *selected.warnings,
                *([twin] if self._wanted.value and isinstance(twin, Missing) else []),
            ]
            self.summary.object = (
                _figures(indices.report, twin) + paragraphs(said) + paragraphs(warnings, warning=True)
            )
        else:
            self.summary.object = paragraphs([indices or "Working…"], warning=bool(indices))

    def show(self, page: str) -> Plots:
        results, wanted = self.state.results, bool(self._wanted.value)
        for name, box in self._boxes.items():
            box.show(getattr(self._selection, name))
        self._level.show(self._cut.level)
        self._draw.show(self._cut.realisation)
        zone = results.sequence.zone if self._in_zone.value else None
        selected = self._selected(_select, results.source.catalog, replace(self._selection, zone=zone))
        found = self._declustering(decluster, selected if wanted else _NOT_ASKED)
        choices = (self._binning.value, results.settings.seed)
        if wanted:
            indices = self._indices(_background_indices, found, self._cut, *choices)
        else:
            indices = self._indices(entropic_indices, selected, *choices)
        twin = self._control(control, found if ready(indices) else None, self._cut, *choices)
        self._summarise(selected, indices, twin)
        self._download.disabled = not ready(found)

        def having(along: str) -> Any:
            return (
                Missing("No group holds 300 events.")
                if ready(indices) and not indices.report[along]
                else indices
            )

        return {
            **{title: (plots.index, having(own[0]), *own) for title, own in _INDICES.items()},
            "Magnitudes and waiting times": (plots.distribution, indices),
            "Residuals": (plots.residuals, indices),
            "Before and after": (plots.counts, found, self._cut),
            "Probability of being background": (plots.probabilities, found),
        }
