"""The view of trends in the release of energy."""

from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

from dashboard.state.store import State
from dashboard.studies import trends_plots as plots
from dashboard.studies.task import ready
from dashboard.studies.view import Plots, StudyView
from dashboard.widgets.chart import Missing
from dashboard.widgets.controls import hint
from dashboard.widgets.markup import paragraphs
from seiscore.catalog.table import Catalog
from seiscore.errors import TooFewEventsError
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
from seiscore.studies.trends.options import TrendOptions
from seiscore.studies.trends.trend import EXPERIMENTAL, NO_TREND, Trend, find_trends
from seiscore.templates import macros

_NO_DATABASE = Missing("This needs a database from seiscore trends scan: drop it on the left.")
_NO_VARIANT = Missing("No regular window is curved, so the most regular trend is the only one.")


def _trends(catalog: Catalog, sequence: Sequence, progress: Progress) -> list[Trend]:
    settings = sequence.settings
    events = within_region(catalog.events, sequence.zone, settings.min_depth_km, settings.max_depth_km)
    if not (trends := find_trends(events, sequence.mainshock.instant(sequence.end_days))):
        raise TooFewEventsError(NO_TREND)
    return trends


def _assess(database: Database, options: TrendOptions, progress: Progress) -> Assessment:
    return assess(database, assessed_day(database, options.date))


def _null_test(database: Database, progress: Progress) -> dict[str, Any]:
    return null_test(database, progress=progress)


class StudyTab(StudyView):
    prefix, options = "trends", (TrendOptions,)
    pages: ClassVar = {
        "This zone": [["The energy released in the zone"]],
        "Clusters": [["Activations that have precedents"]],
        "Precedents and null test": [["α against lg k", "Does it beat chance?"]],
    }

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._database: Database | Missing = _NO_DATABASE
        self._trends, self._assessment, self._test = (self.task() for _ in range(3))
        self.lay_out(
            "Energy trends (experimental)",
            self.controls("variant"),
            hint("For precedents, a database from seiscore trends scan:", margin=(12, 4, 0, 4)),
            self.dropper(self._read),
            self.controls("date"),
        )

    def _read(self, name: str, content: bytes) -> Callable[[], None]:
        return partial(setattr, self, "_database", read_database(content, name))

    def show(self, page: str) -> Plots:
        results, database, options = self.state.results, self._database, self.chosen(TrendOptions)
        trend = trends = self._trends(_trends, results.source.catalog, results.sequence)
        summary = paragraphs([EXPERIMENTAL], warning=True)
        if ready(trends):
            trend = next((own for own in trends if options.variant in own.variants), _NO_VARIANT)
            summary += macros("studies.html").trends(own.to_json() for own in trends)
        if isinstance(database, Database):
            summary += paragraphs([precedents_in_words(precedent_summary(database))])
        self.summary.object = summary
        found = self._assessment(_assess, database, options) if page == "Clusters" else None
        test = self._test(_null_test, database) if page == "Precedents and null test" else None
        return {
            "The energy released in the zone": (plots.staircase, trend, self.state.reveal),
            "Activations that have precedents": (plots.clusters, found),
            "α against lg k": (plots.diagram, database),
            "Does it beat chance?": (plots.error_diagram, test),
        }
