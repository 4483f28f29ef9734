"""The view of trends in the release of energy."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import pandas as pd

from dashboard.state.store import State
from dashboard.studies import trends_plots as plots
from dashboard.studies.task import ready
from dashboard.studies.view import Plots, StudyView, paragraphs, table
from dashboard.widgets.chart import Missing
from dashboard.widgets.controls import hint, menu, text_box
from seiscore.catalog.table import Catalog, utc
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.parallel import Progress
from seiscore.sequence.sequence import Sequence
from seiscore.studies.events import within_region
from seiscore.studies.trends.assessment import (
    Assessment,
    assess,
    assessed_day,
    precedent_summary,
    precedents_in_words,
)
from seiscore.studies.trends.database import Database, read_database
from seiscore.studies.trends.null_test import null_test
from seiscore.studies.trends.trend import EXPERIMENTAL, NO_TREND, Trend, find_trends


def _trends(catalog: Catalog, sequence: Sequence, progress: Progress) -> list[Trend]:
    settings = sequence.settings
    events = within_region(catalog.events, sequence.zone, settings.min_depth_km, settings.max_depth_km)
    if not (trends := find_trends(events, sequence.mainshock.instant(sequence.end_days))):
        raise TooFewEventsError(NO_TREND)
    return trends


def _assess(database: Database, date: tuple[pd.Timestamp | None], progress: Progress) -> Assessment:
    return assess(database, assessed_day(database, *date))


def _null_test(database: Database, progress: Progress) -> dict[str, Any]:
    return null_test(database, progress=progress)


def _listed(trends: list[Trend]) -> str:
    columns = [trend.to_json() for trend in trends]
    formats = {
        "α": ("alpha", ".2f"),
        "k": ("k", ".2g"),
        "K_reg": ("k_reg", ",.0f"),
        "Events": ("events", ","),
    }
    rows = (
        (number, *("–" if own[name] is None else format(own[name], form) for name, form in formats.values()))
        for number, own in enumerate(columns, 1)
    )
    return table(("", *formats), *rows)


class StudyTab(StudyView):
    pages: ClassVar = {
        "This zone": [["The energy released in the zone"]],
        "Clusters": [["Activations that have precedents"]],
        "Precedents and null test": [["α against lg k", "Does it beat chance?"]],
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._database: Database | Missing = Missing(
            "This needs a database from seiscore trends scan: drop it on the left."
        )
        self._date: pd.Timestamp | None = None
        self._trends, self._assessment, self._test = (self.task() for _ in range(3))
        self._chosen = self.control(menu("Trend shown", None, {}), lambda _: None)
        date = self.control(
            text_box("Assess on", "Left empty, at the end of the scan.", placeholder="2011-01-01"),
            self._set_date,
        )
        self.lay_out(
            "Energy trends (experimental)",
            self._chosen.widget,
            hint("For precedents, a database from seiscore trends scan:", margin=(12, 4, 0, 4)),
            self.dropper(self._read),
            date.widget,
        )

    def _set_date(self, text: str) -> None:
        try:
            date = utc(text.strip() or "NaT")
        except ValueError:
            raise SettingsError("Write the date as 2011-01-01.") from None
        self._date = None if pd.isna(date) else date

    def _read(self, name: str, content: bytes) -> Callable[[], None]:
        return partial(setattr, self, "_database", read_database(content, name))

    def _summarise(self, trends: Any) -> None:
        markup = paragraphs([EXPERIMENTAL], warning=True) + (_listed(trends) if ready(trends) else "")
        if isinstance(self._database, Database):
            markup += paragraphs([precedents_in_words(precedent_summary(self._database))])
        self.summary.object = markup

    def show(self, page: str) -> Plots:
        results, database = self.state.results, self._database
        trend = trends = self._trends(_trends, results.source.catalog, results.sequence)
        if ready(trends):
            options = {
                f"{at + 1}: {', '.join(own.to_json()['variants'])}": at for at, own in enumerate(trends)
            }
            chosen = min(self._chosen.widget.value or 0, len(trends) - 1)
            self._chosen.show(chosen, options=options)
            trend = trends[chosen]
        self._summarise(trends)
        found = self._assessment(_assess, database, (self._date,)) if page == "Clusters" else None
        test = self._test(_null_test, database) if page == "Precedents and null test" else None
        return {
            "The energy released in the zone": (plots.staircase, trend, self.state.reveal),
            "Activations that have precedents": (plots.clusters, found),
            "α against lg k": (plots.diagram, database),
            "Does it beat chance?": (plots.error_diagram, test),
        }
