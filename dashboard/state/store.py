"""One visitor's settings and results. Views watch it, and change it only through its methods."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import param

from dashboard.state.jobs import Job, Post, Run
from dashboard.state.library import Library
from dashboard.state.results import Mapped, Results, compute
from dashboard.state.sharing import Link
from dashboard.state.source import Source
from seiscore.analysis import Remarks
from seiscore.catalog.options import AmbiguousCatalogError, ReadOptions
from seiscore.errors import SeiscoreError
from seiscore.parallel import Progress
from seiscore.settings import Settings

Opener = Callable[[ReadOptions | None, Progress], Source]
"""Opens a source, given the answers to what its file leaves open. It runs off the page's thread."""


class PartlyRestored(SeiscoreError):
    """Says what an address names that cannot be had. `settings` hold all the rest."""

    def __init__(self, message: str, settings: Settings) -> None:
        super().__init__(message)
        self.settings = settings


class State(param.Parameterized):
    """`settings` are what was last asked for; `results` are the last that could be computed."""

    settings = param.Parameter(Settings())
    results = param.Parameter(None)
    behind = param.Boolean(False, doc="The results are still those of earlier settings.")
    progress = param.Parameter(None, doc="The share done of the work in hand, or None when there is none.")
    vacant = param.Boolean(
        False, doc="What the address names could not be opened, and nothing else is shown for it."
    )
    message = param.String("", doc="Why the last change was refused.")
    question = param.Parameter(None, doc="An ambiguous file's error, with the opener to try again.")
    selected = param.Parameter(frozenset(), doc="Catalogue rows that are highlighted in every plot.")
    reveal = param.Boolean(True, doc="Events after Te are shown.")
    playing = param.Boolean(False)
    presenting = param.Boolean(False)
    picking = param.Boolean(False, doc="A click on the map chooses the mainshock.")
    remarks = param.Parameter(Remarks())
    studies = param.Dict(
        {}, doc="The studies' controls that were changed, as text, by names such as bath.days."
    )
    layer = param.String("", doc="The key of the forecast's layer on the map, if there is one.")
    faults = param.Parameter(None, doc="Lines from the visitor's GeoJSON file.")
    tiles = param.Boolean(False, doc="The map shows online tiles.")
    awaited_upload = param.Parameter(
        None, doc="The name of the upload that the address refers to, and its settings."
    )
    tab = param.String("Map")

    def __init__(self, library: Library, post: Post, browser: str = "") -> None:
        super().__init__()
        self.library, self._post, self.browser = library, post, browser
        self._jobs: list[Job] = []
        self._source: Source | None = None
        self.link: Link | None = None
        """What is shared with others who came by the same link, while the settings are those of the link."""
        self._wanted: tuple[str, ...] = ()
        self._mapped = Mapped.NOTHING
        self._job = self.job(lambda share: self.param.update(progress=share), self._refuse)
        self._loader = self.job(lambda share: self.param.update(progress=share), self._not_opened)
        self._retry: Callable[[ReadOptions], None] | None = None

    def job(self, on_progress: Callable[[float], None], on_error: Callable[[SeiscoreError], None]) -> Job:
        """A job that ends when the visitor leaves."""
        self._jobs.append(job := Job(self._post, on_progress, on_error))
        return job

    def close(self) -> None:
        """Stop all work, for a visitor who has left."""
        for job in self._jobs:
            job.cancel()

    def open(
        self,
        opener: Opener,
        adjust: Callable[[Source], Settings] | None = None,
        options: ReadOptions | None = None,
    ) -> None:
        """Move to another source, with its own settings or those that `adjust` gives for it."""

        def work(run: Run) -> None:
            source = self.library.calibrated(opener(options, run.progress))
            run.deliver(lambda: self._opened(source, adjust))

        self._retry = partial(self.open, opener, adjust)
        self.param.update(progress=0.0, question=None, playing=False)
        self._loader.start(work)

    def open_offered(self, key: str, adjust: Callable[[Source], Settings] | None = None) -> None:
        """Move to one of the library's sequences."""
        self.open(lambda options, _: self.library.open(key, options), adjust)

    def answer(self, options: ReadOptions) -> None:
        """Try the ambiguous file again."""
        if self._retry:
            self._retry(options)

    def refresh(self, source: Source) -> None:
        """Take in a newer catalogue of the same sequence, keeping the settings."""
        self._request(source, self.settings)

    def change(self, **values: Any) -> None:
        """Change some settings. Values that cannot be used give a message, and change nothing."""
        try:
            settings = replace(self.settings, **values)
        except SeiscoreError as error:
            self.complain(error)
            return
        if self._source and settings != self.settings:
            self._request(self._source, settings)

    def remark(self, **values: Any) -> None:
        """Change the briefing's remarks, which a reload brings back."""
        self.remarks = replace(self.remarks, **values)
        self.library.keeper.keep_remarks(self.browser, self.results.source.url_query, self.remarks)

    def complain(self, error: SeiscoreError) -> None:
        """Say why something was refused, and put every control back to the settings that hold."""
        self.param.update(message=str(error), playing=False)
        self.param.trigger("settings")

    def want(self, models: tuple[str, ...], mapped: Mapped = Mapped.NOTHING) -> None:
        """Keep these models' forecasts up to date too, beside the chosen one's; and what is `mapped` of its map."""
        self._wanted, self._mapped, results = models, mapped, self.results
        lacking = not (results and results.has(models, mapped))
        if self._source and (self.behind or lacking):
            self._request(self._source, self.settings, self.message)

    def _opened(self, source: Source, adjust: Callable[[Source], Settings] | None) -> None:
        self._retry, settings, message = None, source.analysis.settings, ""
        try:
            settings = adjust(source) if adjust else settings
        except SeiscoreError as error:
            settings, message = error.settings if isinstance(error, PartlyRestored) else settings, str(error)
        self._request(source, settings, message)

    def _request(self, source: Source, settings: Settings, message: str = "") -> None:
        before, models, whole = self.results, (settings.model, *self._wanted), self.playing
        mapped = self._mapped
        if before is None and "upload" not in source.url_query:
            self.link = self.library.room.link(source, settings)
        elif self.link and self.link.key != (source.catalog, settings):
            self.link = None
        link = self.link

        def work(run: Run) -> None:
            own = (
                link.compute(source, models, run.progress, mapped)
                if link
                else compute(source, settings, models, before, run.progress, mapped)
            )
            # A replay shows each frame only once it is complete, so that nothing flickers.
            with closing(own) as stages:
                for results, complete in stages:
                    if complete or not whole:
                        run.deliver(partial(self._accept, results, complete))

        self._source = source
        behind = not whole and not (before and before.source is source and before.settings == settings)
        self._job.start(work)
        self.param.update(settings=settings, behind=behind, progress=0.0, message=message)

    def _accept(self, results: Results, complete: bool) -> None:
        changes: dict[str, Any] = {"progress": None} if complete else {}
        if not self.results or results.source.catalog is not self.results.source.catalog:
            changes["selected"] = frozenset()
        if not self.results or results.source.url_query != self.results.source.url_query:
            # On arrival the address overrules a saved analysis; one that is opened later overrules the page.
            saved = dict(results.source.analysis.studies)
            studies = self.studies | saved if self.results else saved | self.studies
            remarks = (
                self.library.keeper.remarks(self.browser, results.source.url_query)
                or results.source.analysis.remarks
            )
            changes |= {
                "remarks": remarks,
                "picking": False,
                "studies": studies,
                "awaited_upload": None,
                "vacant": False,
            }
        self.param.update(results=results, behind=False, **changes)

    def _refuse(self, error: SeiscoreError) -> None:
        """Go back to the last good state; with none yet, to the source's own settings."""
        source, last = self._source, self.results
        if last and (source is not last.source or self.settings != last.settings):
            self.playing = False
            self._request(last.source, last.settings, str(error))
        elif not last and source and self.settings != source.analysis.settings:
            self._request(source, source.analysis.settings, str(error))
        else:
            self.param.update(behind=False)
            self._not_opened(error)

    def _not_opened(self, error: SeiscoreError) -> None:
        ambiguous = isinstance(error, AmbiguousCatalogError)
        if not ambiguous:
            self._retry = None
        if not self.results:
            self._source = None
            self.param.update(vacant=True, behind=False)
        if not self.behind:
            self.progress = None
        if ambiguous:
            self.param.update(question=error, message="")
            self.param.trigger("settings")
        else:
            self.complain(error)
