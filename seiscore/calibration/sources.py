"""The long catalogues that are learnt from, and their mainshocks."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from seiscore.catalog.table import Catalog
from seiscore.parallel import Progress
from seiscore.scoring.mainshocks import Case, MainshockCriteria, find_cases
from seiscore.scoring.tasks import run_in_order
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.select import select_sequence
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings

# The map also learns from mainshocks this much smaller than a source's least.
_SMALLER = 0.4
_FOLLOWED_DAYS, _DEEPEST_KM = 21.0, 800.0
_BATCH, _SAME_SECONDS = 50, 30
# The regime is given only so that no shipped map is asked.
_QUICK = Settings(regime="SZ-GENERIC", live=False, steps=1_600, simulations=800)


@dataclass(frozen=True, eq=False)
class Source:
    """A catalogue. Constants are fitted to its mainshocks from `min_magnitude` up, from `first_year` to `last_year`.

    Its later years only extend the map, for use after them. `m0` overrules the proposed cut-off.
    """

    catalog: Catalog
    min_magnitude: float
    first_year: int
    last_year: int
    m0: float | None = None


@dataclass(frozen=True, eq=False)
class TrainingCase:
    """A mainshock. All go into the map; an `early` one also fits its smoothing, and a `full` one every constant."""

    case: Case
    m0: float | None
    early: bool
    full: bool

    def sequence(self, end_days: float) -> Sequence:
        """In its scoring circle."""
        settings = replace(_QUICK, mainshock=self.case.mainshock.reference, zone=self.case.circle, m0=self.m0)
        return select_sequence(self.case.catalog, replace(settings, end_days=end_days))


def _same_earthquake(case: Case, later: Mainshock) -> bool:
    soon = (later.time - case.mainshock.time).total_seconds() < _SAME_SECONDS
    return soon and bool(case.circle.contains(later.latitude, later.longitude))


def training_cases(sources: Iterable[Source]) -> list[TrainingCase]:
    """In order of time. A mainshock that two sources hold is taken from the one with more aftershocks."""
    found = []
    for source in sources:
        criteria = MainshockCriteria(source.min_magnitude - _SMALLER, _DEEPEST_KM, source.first_year)
        for case in find_cases(source.catalog, criteria, _FOLLOWED_DAYS):
            early = case.mainshock.time.year <= source.last_year
            full = early and case.mainshock.magnitude >= source.min_magnitude
            found.append(TrainingCase(case, source.m0, early, full))
    kept: list[TrainingCase] = []
    for example in sorted(found, key=lambda example: example.case.mainshock.time):
        if kept and _same_earthquake(kept[-1].case, example.case.mainshock):
            richer = max(kept[-1], example, key=lambda own: len(own.case.aftershocks))
            # What one source keeps for testing is not trained on in the other.
            early = kept[-1].early and example.early
            kept[-1] = replace(richer, early=early, full=early and richer.full)
        else:
            kept.append(example)
    return kept


def _batch(work: Callable[[Any], Any], items: list[Any], progress: Progress) -> list[Any]:
    results = []
    for item in items:
        results.append(work(item))
        progress(len(results) / len(items))
    return results


def mapped(
    work: Callable[[Any], Any], items: list[Any], scheduler: str | None, progress: Progress
) -> list[Any]:
    """`work` of each item in order, on the local cores or a cluster."""
    tasks = [partial(_batch, work, items[first : first + _BATCH]) for first in range(0, len(items), _BATCH)]
    return [result for batch in run_in_order(tasks, scheduler, progress) for result in batch]
