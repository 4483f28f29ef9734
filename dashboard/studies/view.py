"""What every study's view has in common: a card of controls beside pages of charts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any, ClassVar

import panel as pn

from dashboard.state.jobs import Run
from dashboard.state.store import State
from dashboard.studies.task import CANCELLED, Task
from dashboard.widgets.batching import batched, restructuring
from dashboard.widgets.chart import Chart
from dashboard.widgets.controls import (
    Control,
    button,
    choice,
    fill,
    guarded,
    html,
    number,
    progress_bar,
    row,
    show_progress,
)
from dashboard.widgets.uploads import Dropper
from dashboard.widgets.view import View
from seiscore.catalog.parsing.limits import MAX_BYTES

Plots = Mapping[str, tuple[Any, ...]]
"""For each chart's title, its plot function and that function's inputs."""


def table(*rows: Sequence[Any]) -> str:
    """Markup for rows of plain text, of which the first is the heading."""
    cells = (
        "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in own)
        for tag, own in zip(["th", *["td"] * len(rows)], rows, strict=False)
    )
    return f"<table>{''.join(f'<tr>{own}</tr>' for own in cells)}</table>"


def paragraphs(sentences: Iterable[str], warning: bool = False) -> str:
    """Markup for plain text."""
    return "".join(f'<p class="{"warning" if warning else ""}">{escape(text)}</p>' for text in sentences)


class StudyView(View):
    """A subclass names its `pages`, calls `lay_out`, and says in `show` what each chart holds."""

    pages: ClassVar[Mapping[str, Sequence[Sequence[str]]]]
    """For each page, the rows of its charts' titles."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._tasks: list[Task] = []
        self._built: dict[str, tuple[Any, dict[str, Chart]]] = {}
        self._in_view = False
        self._pager = choice(list(self.pages), css_classes=["choice", "small"])
        self._pager.param.watch(lambda _: self._changed(), "value")
        self._stop = button("Cancel", None, self._stop_or_resume, css_classes=["small"], disabled=True)
        self._progress, self._stage = progress_bar(margin=(0, 4)), fill()
        self.summary = html("", "parameters", margin=(2, 4))

    def lay_out(self, title: str, *controls: Any, beside_pages: Sequence[Any] = ()) -> None:
        """Put the title, the summary and the controls in the card."""
        heading = html(f"<h2>{escape(title)}</h2>", margin=(0, 4))
        card = fill(
            heading, self.summary, *controls, css_classes=["card", "scrolls", "study", "compact"], margin=4
        )
        top = row(self._pager, *beside_pages, html(), self._stop)
        self.layout = fill(card, fill(top, self._progress, self._stage), across=True)

    def show(self, page: str) -> Plots:
        """Ask the tasks for what a page needs, fill in the summary, and give the page's plots."""
        raise NotImplementedError

    def turn_to(self, page: str) -> None:
        """Show another page, as if its button had been pressed."""
        self._pager.value = page

    def task(self) -> Task:
        """A task that shares this view's progress bar and its button."""
        self._tasks.append(task := Task(self.state, self._show_progress, self._changed))
        return task

    def control(self, widget: Any, apply: Callable[[Any], None]) -> Control:
        """A widget whose edits go to `apply`, which may refuse them."""

        def edited(value: Any) -> None:
            apply(value)
            self.state.message = ""
            self._changed()

        return Control(widget, guarded(self.state, edited))

    def box(self, label: str, tip: str | None, step: float, apply: Callable[[Any], None]) -> Control:
        """A `control` for a number."""
        return self.control(number(label, tip, step, format="0.[000]"), apply)

    def dropper(self, read: Callable[[str, bytes], Callable[[], None]]) -> Dropper:
        """A drop zone. `read` runs off the page's thread, and gives what is then to be done on it."""

        def dropped(name: str, content: bytes) -> None:
            def work(run: Run) -> None:
                keep = read(name, content)
                run.deliver(lambda: self._kept(keep))

            # A job for each file, so that one does not cancel another that is still being read.
            self.state.job(lambda _: None, self.state.complain).start(work)

        return Dropper(dropped, MAX_BYTES)

    def _kept(self, keep: Callable[[], None]) -> None:
        keep()
        self.state.message = ""
        self._changed()

    def _stop_or_resume(self) -> None:
        running = any(task.progress is not None for task in self._tasks)
        for task in self._tasks:
            (task.cancel if running else task.resume)()
        self._changed()

    def _show_progress(self) -> None:
        shares = [task.progress for task in self._tasks if task.progress is not None]
        cancelled = any(task.result is CANCELLED for task in self._tasks)
        show_progress(self._progress, min(shares, default=None))
        self._stop.param.update(
            label="Resume" if cancelled and not shares else "Cancel", disabled=not (shares or cancelled)
        )

    def _changed(self) -> None:
        if self._in_view:
            with batched(pn.state.curdoc):
                self.refresh()

    def leave(self) -> None:
        self._in_view = False

    def refresh(self) -> None:
        self._in_view, page = True, self._pager.value
        plots, new = self.show(page), page not in self._built
        if new:
            charts = {title: Chart(title) for own in self.pages[page] for title in own}
            rows = (fill(*(charts[title] for title in own), across=True) for own in self.pages[page])
            self._built[page] = fill(*rows), charts
        shown, charts = self._built[page]
        for title, chart in charts.items():
            chart.draw(self.scene, *plots[title])
        if new:
            restructuring()
            self._stage.append(shown)
        for layout, _ in self._built.values():
            layout.visible = layout is shown
        self._show_progress()
