"""One visitor's settings and results. Views watch it, and change it only through its methods."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from dashboard.state.jobs import Job, Post, Run
from dashboard.state.library import Library, Source
from dashboard.state.results import Results, compute
from seiscore.analysis import Remarks
from seiscore.catalog.options import AmbiguousCatalogError, ReadOptions
from seiscore.errors import SeiscoreError
from seiscore.parallel import Progress
from seiscore.settings import Settings

Opener = Callable[[ReadOptions | None, Progress], Source]
"""Opens a source, given the answers to what its file leaves open. It runs off the page's thread."""


class State(param.Parameterized):
    """`settings` are what was last asked for; `results` are the last that could be computed."""

    settings = param.Parameter(Settings())
    results = param.Parameter(None)
    behind = param.Boolean(False, doc="The results are still those of earlier settings.")
    progress = param.Parameter(None, doc="The share done of the work in hand, or None when there is none.")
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

    def __init__(self, library: Library, post: Post) -> None:
        super().__init__()
        self.library, self._post = library, post
        self._jobs: list[Job] = []
        self._source: Source | None = None
        self._arrived_with: tuple[Source, Settings] | None = None
        self._wanted: tuple[str, ...] = ()
        self._mapped = False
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
            source = opener(options, run.progress)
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

    def complain(self, error: SeiscoreError) -> None:
        """Say why something was refused, and put every control back to the settings that hold."""
        self.param.update(message=str(error), playing=False)
        self.param.trigger("settings")

    def want(self, models: tuple[str, ...], mapped: bool = False) -> None:
        """Keep these models' forecasts up to date too, beside the chosen one's; and if `mapped`, that one's map."""
        self._wanted, self._mapped, results = models, mapped, self.results
        lacking = not results or None in map(results.forecast, models) or (mapped and results.chart is None)
        if self._source and (self.behind or lacking):
            self._request(self._source, self.settings, self.message)

    def _opened(self, source: Source, adjust: Callable[[Source], Settings] | None) -> None:
        self._retry, settings, message = None, source.analysis.settings, ""
        try:
            settings = adjust(source) if adjust else settings
        except SeiscoreError as error:
            message = str(error)
        self._request(source, settings, message)

    def _request(self, source: Source, settings: Settings, message: str = "") -> None:
        before, models, whole = self.results, (settings.model, *self._wanted), self.playing
        mapped = self._mapped
        if before is None and "data" in source.url_query:
            self._arrived_with = (source, settings)
        shared = self.library.opening
        known = shared if shared and not before and shared.settings == settings else before

        def work(run: Run) -> None:
            # A replay shows each frame only once it is complete, so that nothing flickers.
            for results, complete in compute(source, settings, models, known, run.progress, mapped):
                if complete or not whole:
                    run.deliver(partial(self._accept, results, complete))

        self._source = source
        behind = not whole and not (before and before.source is source and before.settings == settings)
        self._job.start(work)
        self.param.update(settings=settings, behind=behind, progress=0.0, message=message)

    def _accept(self, results: Results, complete: bool) -> None:
        changes: dict[str, Any] = {"progress": None} if complete else {}
        if complete and self._arrived_with == (results.source, results.settings):
            self.library.opening = results
        if not self.results or results.source.catalog is not self.results.source.catalog:
            changes["selected"] = frozenset()
        if not self.results or results.source.url_query != self.results.source.url_query:
            # On arrival the address overrules a saved analysis; one that is opened later overrules the page.
            saved = dict(results.source.analysis.studies)
            studies = self.studies | saved if self.results else saved | self.studies
            changes |= {"remarks": results.source.analysis.remarks, "picking": False, "studies": studies}
        if self.results and results.settings != self.results.settings:
            changes["awaited_upload"] = None
        self.param.update(results=results, behind=False, **changes)

    def _refuse(self, error: SeiscoreError) -> None:
        """Go back to the last good state; with none yet, to the source's own settings, and then to a sample."""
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
        if not self.results and not (self._source and self._source.url_query == {"data": "ridgecrest"}):
            sample = self.library.open("ridgecrest")
            self._request(sample, sample.analysis.settings)
        elif not self.behind:
            self.progress = None
        if ambiguous:
            self.param.update(question=error, message="")
            self.param.trigger("settings")
        else:
            self.complain(error)
