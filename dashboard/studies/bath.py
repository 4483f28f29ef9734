"""The view of Båth's law."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

from dashboard.state.store import State
from dashboard.studies import bath_plots as plots
from dashboard.studies.task import ready
from dashboard.studies.view import Plots, StudyView, paragraphs, table
from dashboard.widgets.chart import Missing
from dashboard.widgets.controls import button, hint, row
from seiscore.catalog.read import read_catalog
from seiscore.catalog.table import Catalog
from seiscore.errors import SettingsError
from seiscore.parallel import Progress
from seiscore.studies.bath.clusters import Windows
from seiscore.studies.bath.experiments import experiments
from seiscore.studies.bath.opinion import shipped_report
from seiscore.studies.bath.plates import Sites, reader_for
from seiscore.studies.bath.study import COVARIATES, Study, bath_study
from seiscore.studies.bath.survival import FAMILIES

_MOST_CATALOGS = 8
_BOXES = {
    "days": ("Days", "How long after an event its aftershocks are sought.", 10.0),
    "lengths": ("Radius", "In rupture lengths.", 0.5),
    "lengths_at_m9": ("Radius at M9", "If given, the radius changes evenly from M6 to this at M9.", 0.5),
    "max_depth_km": ("Depth under (km)", None, 10.0),
    "boundary_km": ("To a boundary (km)", None, 50.0),
    "mc": ("Mc", "The magnitude from which the catalogue is complete.", 0.1),
    "mainshocks_above": ("Mainshocks above", None, 0.1),
}
_SPREADS = {f"{COVARIATES[name]}, by class": name for name in ("velocity", "age", "heat_flow")}


@dataclass(frozen=True)
class _Inputs:
    catalogs: tuple[Catalog, ...] = ()
    steps: Sites | None = None
    heat: Sites | None = None
    windows: Windows = Windows()  # noqa: RUF009 - it is frozen
    first_year: int | None = None
    last_year: int | None = None


def _study(own: _Inputs, progress: Progress) -> Study:
    years = (own.first_year, own.last_year)
    return bath_study(own.catalogs, own.windows, years, own.steps, own.heat, progress)


def _experiments(progress: Progress) -> dict[str, Any]:
    return experiments()


def _summary(report: dict[str, Any]) -> str:
    law, best = report["gompertz"], min(fit["aic"] for fit in report["families"].values())
    return table(
        ("Years", "{} to {}".format(*report["years"])),
        ("Clusters (censored)", f"{report['clusters']:,} ({report['censored']:,})"),
        ("Mean gap (naive)", f"{law['mean']:.2f} ({report['naive_mean']:.2f})"),
        ("Error (with covariates)", f"{report['rmse']:.3f} ({report['regression']['rmse']:.3f})"),
        *(
            (f"AIC, {FAMILIES[name][0]}", f"+{fit['aic'] - best:.1f}")
            for name, fit in report["families"].items()
        ),
    ) + paragraphs(report["warnings"], warning=True)


class StudyTab(StudyView):
    pages: ClassVar = {
        "Effects": [list(COVARIATES.values())[:3], list(COVARIATES.values())[3:]],
        "Gaps": [["Gaps, seen and fitted", "Residuals"]],
        "Mainshocks": [["Mainshocks"]],
        "Boundaries": [[title] for title in _SPREADS],
        "Experiments": [["Which law fits", "What ignoring censoring costs"]],
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._inputs, self._shipped = _Inputs(), Study(shipped_report())
        self._fit, self._experiments = self.task(), self.task()
        self._windows = {
            name: self.box(*box, partial(self._set_window, name)) for name, box in _BOXES.items()
        }
        self._years = {
            name: self.box(label, None, 1, partial(self._set, name))
            for name, label in (("first_year", "From year"), ("last_year", "To year"))
        }
        boxes = [box.widget for box in (*self._years.values(), *self._windows.values())]
        self._files = hint()
        self.lay_out(
            "The gap below the mainshock",
            self._files,
            self.dropper(self._read),
            row(button("Forget these files", None, self._forget, css_classes=["small"])),
            *(row(*boxes[start:end]) for start, end in ((0, 2), (7, 9), (5, 7), (2, 5))),
        )

    def _set(self, name: str, value: Any) -> None:
        self._inputs = replace(self._inputs, **{name: value})

    def _set_window(self, name: str, value: float | None) -> None:
        given = getattr(Windows(), name) if value is None else value
        self._set("windows", replace(self._inputs.windows, **{name: given}))

    def _read(self, name: str, content: bytes) -> Callable[[], None]:
        if found := reader_for(content):
            return partial(self._set, found[0], found[1](content))
        if len(self._inputs.catalogs) >= _MOST_CATALOGS:
            raise SettingsError(f"The study takes up to {_MOST_CATALOGS} catalogues: forget these first.")
        catalog = read_catalog(content, name=name)
        return lambda: self._set("catalogs", (*self._inputs.catalogs, catalog))

    def _forget(self) -> None:
        self._inputs = replace(self._inputs, catalogs=(), steps=None, heat=None)
        self.refresh()

    def _show_inputs(self, catalogs: tuple[Catalog, ...]) -> None:
        own = self._inputs
        for boxes, holder in ((self._windows, own.windows), (self._years, own)):
            for name, box in boxes.items():
                box.show(getattr(holder, name))
        names = [catalog.source for catalog in catalogs]
        names += [
            words for words, sites in (("plate boundaries", own.steps), ("heat flow", own.heat)) if sites
        ]
        self._files.object = paragraphs(
            [f"Given: {'; '.join(names)}. Drop global catalogues and Bird's files here, one by one."]
        )

    def show(self, page: str) -> Plots:
        catalogs = self._inputs.catalogs or (self.state.results.source.catalog,)
        self._show_inputs(catalogs)
        study = self._fit(_study, replace(self._inputs, catalogs=catalogs))
        whole = study
        if isinstance(study, Missing):
            said = paragraphs([f"{study} This is the shipped global fit."], warning=True)
            self.summary.object = _summary(self._shipped.report) + said
            study, whole = self._shipped, Missing(f"This needs a catalogue's own clusters. {study}")
        elif ready(study):
            self.summary.object = _summary(study.report)

        def having(part: str, name: str) -> Any:
            if study is None or name in study.report[part]:
                return study
            left_out = study.report["regression"]["left_out"]
            return Missing(f"Left out, as {left_out.get(name) or left_out['class']}.")

        trials = self._experiments(_experiments) if page == "Experiments" else None
        return {
            **{title: (plots.effect, having("effects", name), name) for name, title in COVARIATES.items()},
            **{title: (plots.spread, having("spread", name), name) for title, name in _SPREADS.items()},
            "Gaps, seen and fitted": (plots.survival, study),
            "Residuals": (plots.residuals, whole),
            "Mainshocks": (plots.mainshocks, whole),
            "Which law fits": (plots.families, trials),
            "What ignoring censoring costs": (plots.bias, trials),
        }
