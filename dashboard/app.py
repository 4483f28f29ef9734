"""Assembles one visitor's page."""

import importlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn

from dashboard.frame.headline import Headline
from dashboard.frame.presenter import Presenter
from dashboard.frame.replay import Replay
from dashboard.frame.sidebar import Sidebar
from dashboard.plots.theme import DARK
from dashboard.server.memory import release_soon
from dashboard.state.keeping import COOKIE, KEPT_HOURS, browser_of
from dashboard.state.library import Library
from dashboard.state.mailbox import Mailbox
from dashboard.state.opening import open_query
from dashboard.state.store import State
from dashboard.state.url_query import layer_in, query_of, settings_in, studies_in
from dashboard.tabs.briefing import BriefingTab
from dashboard.tabs.calibration import CalibrationTab
from dashboard.tabs.data import DataTab
from dashboard.tabs.fit import FitTab
from dashboard.tabs.forecast import ForecastTab
from dashboard.tabs.map import MapTab
from dashboard.tabs.posterior import PosteriorTab, PriorsTab
from dashboard.tabs.scores import ScoresTab
from dashboard.tabs.sequence import SequenceTab
from dashboard.tabs.sweeping import Sweep
from dashboard.tabs.sweeps import ChancesSweep, ParametersSweep, ScoresSweep
from dashboard.tabs.watch import WatchTab
from dashboard.widgets.batching import batched, restructuring
from dashboard.widgets.controls import Control, choice, fill, html, row
from dashboard.widgets.view import View
from seiscore.templates import render
from seiscore.watch.archive import Archive

# Results that come this soon go out with the page itself, which is then drawn once and not twice.
_FIRST_RESULTS_SECONDS = 0.6
# A view redraws when any of these changes.
_SHOWN = [
    "settings",
    "results",
    "behind",
    "selected",
    "reveal",
    "question",
    "presenting",
    "picking",
    "remarks",
    "studies",
    "layer",
    "awaited_upload",
    "vacant",
]


def _study(name: str, state: State) -> View:
    """A study's code is loaded only when someone opens it."""
    return importlib.import_module(f"dashboard.studies.{name}").StudyTab(state)


def _views(sweep: Sweep, archive: Archive | None = None) -> dict[str, Callable[[State], View]]:
    """Each view by "tab" or "tab/view", in the order of the buttons."""
    return {
        "Data": DataTab,
        "Map": MapTab,
        "Sequence": SequenceTab,
        "Fit/Best fits": FitTab,
        "Fit/Posterior": PosteriorTab,
        "Fit/Priors": PriorsTab,
        "Fit/Calibration": CalibrationTab,
        "Fit/Through time": partial(ParametersSweep, sweep=sweep),
        "Forecast/This window": ForecastTab,
        "Forecast/Through time": partial(ChancesSweep, sweep=sweep),
        "Scores/This window": ScoresTab,
        "Scores/Through time": partial(ScoresSweep, sweep=sweep),
        "Briefing": BriefingTab,
        **({"Watch": partial(WatchTab, archive=archive)} if archive else {}),
        "Studies/Båth's law": partial(_study, "bath"),
        "Studies/Background": partial(_study, "nonextensive"),
        "Studies/Energy trends": partial(_study, "trends"),
        "Studies/Rupture": partial(_study, "rupture"),
    }


class Page(pn.viewable.Viewer):
    """The header, the sidebar and the tabs. A tab is built when first shown, and then kept."""

    def __init__(self, state: State, location: Any) -> None:
        super().__init__()
        self._state, self._location = state, location
        self._makers = _views(Sweep(state), state.library.archive)
        self._built: dict[str, View] = {}
        self._active: View | None = None
        self._wanted: tuple[Any, ...] = ()
        tabs = list(dict.fromkeys(name.partition("/")[0] for name in self._makers))
        self._tabs = Control(choice(tabs, css_classes=["tabs", "views"], margin=0), self._tab_chosen)
        self._subtabs = Control(
            choice([], css_classes=["choice", "small", "views"], align="center"),
            lambda name: state.param.update(tab=name),
        )
        self._stage = fill(margin=(0, 4, 4, 4))
        replay = Replay(state)
        headline, sidebar, presenter = (
            Headline(state),
            Sidebar(state, replay).__panel__(),
            Presenter(state, replay),
        )
        top, spacer = headline.__panel__(), html("", "spacer")
        navigation = row(
            self._tabs.widget,
            spacer,
            self._subtabs.widget,
            presenter.button,
            css_classes=["navigation"],
            margin=(0, 8, 2, 8),
        )
        self._headline, self._sidebar, self._navigation = (headline.bar, top), sidebar, navigation
        main = fill(top, presenter, navigation, self._stage, css_classes=["main"])
        self._layout = fill(headline.bar, fill(sidebar, main, across=True), replay, css_classes=["page"])
        state.param.watch(self.refresh, ["tab", "playing", *_SHOWN])
        self.refresh()

    def __panel__(self) -> Any:
        return self._layout

    def _tab_chosen(self, tab: str) -> None:
        self._state.tab = self._views_of(tab)[0]

    def _views_of(self, tab: str) -> list[str]:
        return [name for name in self._makers if name.partition("/")[0] == tab]

    def _activate(self, name: str) -> View:
        if name not in self._built:
            self._built[name] = view = self._makers[name](self._state)
            view.refresh()  # before it joins the page, so that it is rendered once, and whole
            restructuring()
            self._stage.append(view.layout)
        view = self._built[name]
        if view is not self._active:
            if self._active:
                self._active.leave()
            self._active = view
            for other in self._built.values():
                other.layout.visible = other is view
        if self._wanted != (wanted := (view, view.models(), view.mapped())):
            self._wanted = wanted
            self._state.want(*wanted[1:])
        return view

    def refresh(self, *_: Any) -> None:
        """Bring the tabs, the view and the address up to date."""
        state = self._state
        name = "Data" if state.question or state.vacant else state.tab
        name = name if name in self._makers else [*self._views_of(name), "Map"][0]
        siblings = self._views_of(tab := name.partition("/")[0])
        with batched(pn.state.curdoc):
            self._tabs.show(tab)
            self._subtabs.show(
                name, options={own.rpartition("/")[2]: own for own in siblings}, visible=len(siblings) > 1
            )
            presenting = state.presenting and name in ("Map", "Briefing")
            self._sidebar.visible, self._navigation.visible = not presenting, not (presenting or state.vacant)
            for part in self._headline:
                part.visible = not (presenting and name == "Briefing")
            if state.results is None and not state.vacant:
                return
            self._activate(name).refresh()
            if pn.state.loaded and not (state.behind or state.playing or state.vacant):
                self._location.search = query_of(state)


def create_page(library: Library) -> Any:
    """The page of the visitor whose request is being served."""
    query: Mapping[str, str] = {
        name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()
    } or library.first_query()
    mailbox = Mailbox(pn.state.curdoc)
    state = State(library, mailbox.post, browser_of(pn.state.cookies))
    kept = {"cookie": COOKIE, "browser": state.browser, "seconds": 2 * 3_600 * KEPT_HOURS}
    pn.state.curdoc.template = str(render("page.html", dark=DARK, **kept))
    state.param.update(
        tab=query.get("tab", "Map"),
        reveal=query.get("reveal") != "no",
        studies=studies_in(query),
        layer=layer_in(query),
        presenting=query.get("present") == "yes" and query.get("tab", "Map") in ("Map", "Briefing"),
    )
    open_query(state, query, partial(settings_in, query, kept=partial(library.keeper.content, state.browser)))
    mailbox.run_until(lambda: state.results is not None or state.vacant, _FIRST_RESULTS_SECONDS)
    page = Page(state, pn.state.location)
    mailbox.post(page.refresh)
    pn.state.onload(mailbox.open)
    pn.state.on_session_destroyed(lambda _: state.close())
    pn.state.on_session_destroyed(lambda _: release_soon())
    return page.__panel__()
