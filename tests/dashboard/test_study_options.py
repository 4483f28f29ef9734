"""A study's controls, from a widget to the address or a saved analysis, and back."""

import importlib
from urllib.parse import parse_qsl

import panel as pn
import pytest

from dashboard.state.opening import open_upload
from dashboard.state.url_query import query_of, studies_in
from dashboard.studies.view import StudyView
from seiscore.analysis import Analysis, saved_form
from seiscore.studies.bath.clusters import Windows
from seiscore.studies.nonextensive.declustering import Cut
from tests.dashboard.test_state import Session

EDITS = {
    "bath": {"Days": 50.0, "From year": 2000, "Radius at M9": 1.5},
    "nonextensive": {
        "Decluster": ["Decluster"],
        "Realisation": 0,
        "Polygon": "35,-118 36.25,-118 36,-117",
        "Convert magnitudes": "alaska mb=1.07,-0.41",
        "Bins of waiting time": "even",
    },
    "trends": {"Trend shown": "most nonlinear", "Assess on": "2011-01-01"},
    "rupture": {"Planes": 2, "Section (°)": 0.0},
}


@pytest.fixture(scope="module")
def opened():
    return Session(model="omori-evd")


@pytest.fixture
def session(opened, monkeypatch):
    """The views ask for their work as usual, but none of it is done."""
    monkeypatch.setattr("dashboard.studies.task.Task.__call__", lambda *_: None)
    opened.state.param.update(studies={}, message="")
    watchers = []

    def view(name, state=opened.state):
        made = importlib.import_module(f"dashboard.studies.{name}").StudyTab(state)
        watchers.append((state, state.param.watch(made.changed, ["studies", "settings"])))
        made.refresh()
        return made

    opened.view = view
    yield opened
    for state, watcher in watchers:
        state.param.unwatch(watcher)


def boxes(view: StudyView):
    return {widget.label: widget for widget in view.layout.select(pn.widgets.Widget)}


def warnings(view: StudyView):
    return "".join(pane.object for pane in view.layout.select(pn.pane.HTML) if "defaults" in pane.object)


def saved(state):
    results = state.results
    return saved_form(
        Analysis(results.source.catalog, results.settings, studies=state.studies), results.sequence
    )


@pytest.mark.parametrize("name", EDITS)
def test_controls_come_back_from_the_address(session, name):
    first = session.view(name)
    for label, value in EDITS[name].items():
        boxes(first)[label].value = value
    chosen, query = [first.chosen(cls) for cls in first.options], query_of(session.state)
    assert (len(session.state.studies), session.state.message) == (len(EDITS[name]), "")
    session.state.studies = {}
    assert [first.chosen(cls) for cls in first.options] == [cls() for cls in first.options]

    session.state.studies = studies_in(dict(parse_qsl(query[1:])))
    second = session.view(name)
    assert [second.chosen(cls) for cls in second.options] == chosen
    assert {label: boxes(second)[label].value for label in EDITS[name]} == EDITS[name]


def test_controls_come_back_from_a_saved_analysis_and_the_address_can_undo_them(session):
    boxes(session.view("bath"))["Days"].value = 50
    other = Session(model="omori-evd")
    open_upload(other.state, "saved.json", saved(session.state))
    other.settle()
    view = session.view("bath", other.state)
    assert (view.chosen(Windows), "bath.days" in query_of(other.state)) == (Windows(days=50), False)
    boxes(view)["Days"].value = None
    assert (boxes(view)["Days"].value, "bath.days=100.0" in query_of(other.state)) == (100, True)


def test_a_refused_edit_is_undone_and_a_level_clears_the_realisation(session):
    view = session.view("nonextensive")
    boxes(view)["Realisation"].value = 3
    boxes(view)["Level"].value = 2
    assert "from 0 to 1" in session.state.message
    assert (boxes(view)["Level"].value, view.chosen(Cut)) == (0.7, Cut(realisation=3))
    boxes(view)["Level"].value = 0.5
    assert (session.state.studies, session.state.message) == ({"nonextensive.level": "0.5"}, "")


@pytest.mark.parametrize(
    ("key", "text", "said"),
    [
        ("bath.days", "NaN", "must be a number"),
        ("bath.days", "[" * 5000, "cannot be read"),
        ("bath.mc", "9", "Mc must lie"),
        ("bath.days", '"<b>"', "&lt;b&gt;"),
        ("nonextensive.polygon", "0,0 1,1 nan,0", "A polygon needs"),
        ("nonextensive.decluster", "1", "true or false"),
        ("trends.date", "9" * 30, "Write the date"),
        ("rupture.planes", "1.5", "whole number"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_value_gives_a_sentence_and_the_defaults_until_an_edit(session, key, text, said):
    session.state.studies = {key: text}
    view = session.view(name := key.partition(".")[0])
    assert (said in warnings(view), warnings(view).count("<p")) == (True, 1)
    assert [view.chosen(cls) for cls in view.options] == [cls() for cls in view.options]
    for label, value in EDITS[name].items():
        boxes(view)[label].value = value
    assert warnings(view) == ""
