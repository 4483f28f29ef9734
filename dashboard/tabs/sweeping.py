"""One visitor's sweeps over Te and ΔT, which three tabs draw from."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import param

from dashboard.plots.sweep import Cut
from dashboard.state.jobs import Run
from dashboard.state.results import Results
from dashboard.state.store import State
from seiscore.catalog.table import Catalog
from seiscore.errors import SeiscoreError
from seiscore.registry import compared_models
from seiscore.scoring.backtest import PAPER_ENDS, PAPER_HORIZONS, Row, Step, backtest, flat_rows
from seiscore.settings import Settings

MODELS = compared_models()
_SWEPT: dict[str, Any] = {"end_days": None, "horizon_days": 7.0, "model": MODELS[0]}


@dataclass(frozen=True)
class Lists:
    """The two experiments: `ends` at one ΔT, and `horizons` at one Te."""

    ends: tuple[float, ...] = PAPER_ENDS
    horizon: float = 7.0
    horizons: tuple[float, ...] = PAPER_HORIZONS
    end: float = 2.0

    def plan(self, covered_days: float) -> dict[float, tuple[float, ...]]:
        """Each Te with its horizons. A Te that the catalogue does not reach is left out."""
        plan: dict[float, tuple[float, ...]] = dict.fromkeys(self.ends, (self.horizon,))
        plan[self.end] = tuple(sorted({*plan.get(self.end, ()), *self.horizons}))
        return {end: horizons for end, horizons in plan.items() if end <= covered_days}


class Sweep(param.Parameterized):
    """It starts when a view asks for it, and is kept while only Te, ΔT or the chosen model change."""

    steps = param.Parameter((), doc="The finished steps.")
    progress = param.Parameter(None, doc="The share done, or None when it is not running.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._chosen: Lists | None = None
        self._job = state.job(lambda share: self.param.update(progress=share), self._failed)
        self._key: tuple[Catalog, Settings, Lists] | None = None
        self._plan: dict[float, tuple[float, ...]] = {}
        self.rows: list[Row] = []
        self.cuts: dict[str, Cut] = {}
        self.parameters: tuple[Row, ...] = ()
        state.param.watch(self._drop_if_outdated, "results")

    @property
    def lists(self) -> Lists:
        """The user's lists, or the paper's; a short catalogue gets a ΔT that it can score."""
        if self._chosen:
            return self._chosen
        covered = self._state.results.sequence.covered_days
        return Lists(horizon=7.0 if covered >= 14 else 3.0 if covered >= 6 else 1.0)

    @property
    def complete(self) -> bool:
        return len(self.steps) == len(self._plan)

    @property
    def outdated(self) -> bool:
        """Whether its points belong to other settings than those last asked for."""
        return self._key is None or self._key[1] != replace(self._state.settings, **_SWEPT)

    @property
    def planned(self) -> int:
        """How many values of Te it runs."""
        return len(self._plan)

    def edit(self, **lists: Any) -> None:
        """Change the lists, and start again."""
        edited = replace(self.lists, **lists)
        for end in (*edited.ends, edited.end):
            replace(self._state.settings, end_days=end)
        for horizon in (*edited.horizons, edited.horizon):
            replace(self._state.settings, horizon_days=horizon)
        self._chosen = edited
        self.ensure()

    def ensure(self) -> None:
        """Start, unless this very sweep is done, running, or was cancelled."""
        results = self._state.results
        if (key := self._key_of(results)) != self._key:
            self._key, self._plan = key, self.lists.plan(results.sequence.covered_days)
            self._keep(())
            self.resume()

    def resume(self) -> None:
        """Run the steps that are still missing."""
        todo = {
            end: own for end, own in self._plan.items() if end not in {step.end_days for step in self.steps}
        }
        if self._key is None or not todo:
            self.cancel()
            return
        catalog, settings, _ = self._key

        def work(run: Run) -> None:
            for step in backtest(catalog, settings, todo, MODELS, progress=run.progress):
                run.deliver(partial(self._add, step))
            run.deliver(self.cancel)

        self._job.start(work)
        self.progress = 0.0

    def cancel(self) -> None:
        """Stop, and keep the points so far."""
        self._job.cancel()
        self.progress = None

    def go_to(self, keys: list[int]) -> None:
        """Move the page to the forecast behind a clicked point."""
        rows = [self.rows[key] for key in keys if 0 <= key < len(self.rows)]
        if rows:
            # Where points lie on top of one another, the model stays as it is.
            row = next((row for row in rows if row["model"] == self._state.settings.model), rows[-1])
            self._state.change(end_days=row["end"], horizon_days=row["horizon"], model=row["model"])

    def _key_of(self, results: Results) -> tuple[Catalog, Settings, Lists]:
        settings = replace(results.settings, **_SWEPT)
        return results.source.catalog, settings, self.lists

    def _drop_if_outdated(self, *_: Any) -> None:
        if self._key and self._key != self._key_of(self._state.results):
            self._key = None
            self.cancel()

    def _add(self, step: Step) -> None:
        self._keep((*self.steps, step))

    def _keep(self, steps: tuple[Step, ...]) -> None:
        lists = self.lists
        self.rows = flat_rows(steps)
        keyed = [row | {"key": key} for key, row in enumerate(self.rows)]
        self.cuts = {
            "end": Cut(
                "end", tuple(r for r in keyed if r["horizon"] == lists.horizon and r["end"] in lists.ends)
            ),
            "horizon": Cut(
                "horizon", tuple(r for r in keyed if r["end"] == lists.end and r["horizon"] in lists.horizons)
            ),
        }
        fitted = sorted((row for step in steps for row in step.parameters), key=lambda row: row["end"])
        self.parameters = tuple(
            row | {"key": lists.ends.index(row["end"])} for row in fitted if row["end"] in lists.ends
        )
        self.steps = steps

    def _failed(self, error: SeiscoreError) -> None:
        self.cancel()
        self._state.complain(error)
