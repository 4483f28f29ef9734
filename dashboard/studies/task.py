"""A study's long work, done again only when what it rests on has changed."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dashboard.state.jobs import Run
from dashboard.state.store import State
from dashboard.widgets.chart import Missing
from seiscore.parallel import take_bulk_lane

CANCELLED = Missing("Cancelled. Resume does this again.")


class Task:
    """`result` is as `Chart.draw` takes it: None while it is to come, and a `Missing` if it cannot be had."""

    def __init__(self, state: State, on_progress: Callable[[], None], on_result: Callable[[], None]) -> None:
        self.result: Any = None
        self.progress: float | None = None
        self._asked: tuple[Any, ...] | None = None
        self._on_progress, self._on_result = on_progress, on_result
        self._job = state.job(self._advanced, lambda error: self._finished(Missing(error)))

    def __call__(self, work: Callable[..., Any], *inputs: Any) -> Any:
        """The result of `work(*inputs, progress)` so far. It waits for an input that is None or `Missing`."""
        if self._asked != (work, *inputs):
            self._job.cancel()
            self._asked, self.progress = (work, *inputs), None
            self.result = next((value for value in inputs if isinstance(value, Missing)), None)
            if self.result is None and all(value is not None for value in inputs):
                self.progress = 0.0
                self._job.start(partial(self._work, work, inputs))
        return self.result

    def _work(self, work: Callable[..., Any], inputs: tuple[Any, ...], run: Run) -> None:
        take_bulk_lane()
        result = work(*inputs, run.progress)
        run.deliver(lambda: self._finished(result))

    def _advanced(self, share: float) -> None:
        self.progress = share
        self._on_progress()

    def _finished(self, result: Any) -> None:
        self.result, self.progress = result, None
        self._on_result()

    def cancel(self) -> None:
        """Stop the work, if there is any."""
        if self.progress is not None:
            self._job.cancel()
            self.result, self.progress = CANCELLED, None

    def resume(self) -> None:
        """Let cancelled work start again when it is next asked for."""
        if self.result is CANCELLED:
            self._asked, self.result = None, None


def ready(result: Any) -> bool:
    """Whether a task's result is there to be used."""
    return result is not None and not isinstance(result, Missing)
