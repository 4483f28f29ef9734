"""The visitor's own data for the shaking: a list of sites, the mainshock's felt reports, and the scale."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn

from dashboard.server.patches import Dropper
from dashboard.state.jobs import Run
from dashboard.state.store import State
from dashboard.widgets.controls import Control, button, fill, hint, html, menu, row
from dashboard.widgets.markup import paragraphs
from seiscore.catalog.fdsn.felt import fetch_felt
from seiscore.catalog.felt import read_felt
from seiscore.catalog.sites import read_sites
from seiscore.fields import described, to_texts
from seiscore.parallel import Progress
from seiscore.settings import Settings
from seiscore.shaking.limits import input_notes
from seiscore.shaking.maps import ShakingMap

_MOST_BYTES = 50 * 10**6


class ShakingInputs(pn.viewable.Viewer):
    """`offer` is the button that fetches the USGS's felt reports, for its owner to place."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._jobs = {name: state.job(lambda _: None, state.complain) for name in ("site_list", "felt")}
        scale: Any = described(Settings)["scale"]
        options = {"The country's": ""} | {label: key for key, label in scale.kind.options().items()}
        self._scale = Control(menu(scale.label, None, options), lambda key: state.change(scale=key or None))
        self._removers = {
            name: button(label, None, partial(state.change, **{name: None}))
            for name, label in (("site_list", "Remove the list"), ("felt", "Remove the reports"))
        }
        self.offer = button(
            "Learn from the USGS's felt reports",
            "Fetch what people reported of this mainshock. A town that shook harder than its neighbours will again.",
            self._fetch,
            align="start",
        )
        self._notes = html("", "notes", margin=(2, 4))
        self._layout = fill(
            self._scale.widget,
            hint(
                "Your sites: a table of name, latitude, longitude, and perhaps amplification and population."
            ),
            Dropper(partial(self._dropped, "site_list", read_sites), _MOST_BYTES),
            hint(
                "The mainshock's intensities: a table of latitude, longitude and intensity, or the USGS's own files."
            ),
            Dropper(partial(self._dropped, "felt", read_felt), _MOST_BYTES),
            self._notes,
            row(*self._removers.values()),
            css_classes=["scrolls"],
        )

    def __panel__(self) -> Any:
        return self._layout

    def _take(self, setting: str, read: Callable[[Progress], Any]) -> None:
        """Read a setting's file off the page's thread, and keep it for a reload."""
        state, mainshock = self._state, self._state.results.sequence.mainshock.time

        def use(content: Any) -> None:
            if state.results.sequence.mainshock.time == mainshock:
                state.message = ""
                state.change(**{setting: content})

        def work(run: Run) -> None:
            content = read(run.progress)
            state.library.keeper.keep_content(
                state.browser, to_texts(Settings(**{setting: content}))[setting], content
            )
            run.deliver(partial(use, content))

        self._jobs[setting].start(work)

    def _dropped(self, setting: str, reader: Callable[..., Any], name: str, content: bytes) -> None:
        self._take(setting, lambda _: reader(content, name=name))

    def _fetch(self) -> None:
        event_id = self._state.results.sequence.mainshock.id
        self._take("felt", lambda progress: fetch_felt(event_id, progress=progress))

    def show(self, chart: ShakingMap | None) -> None:
        """Bring the controls into step with the settings, and say what was read for a map."""
        state, results = self._state, self._state.results
        self._scale.show(state.settings.scale or "")
        for name, remover in self._removers.items():
            remover.visible = getattr(state.settings, name) is not None
        from_usgs = results.source.fetched_at and results.source.url_query.get("service", "usgs") == "usgs"
        self.offer.visible = bool(from_usgs and not state.library.offline and not state.settings.felt)
        if chart:
            notes = input_notes(chart.settings, chart.hazard.residuals, chart.scale)
            doubts = [own.text for own in chart.own_cautions if own.kind in ("site", "felt")]
            self._notes.object = paragraphs(notes) + paragraphs(doubts, warning=True)
