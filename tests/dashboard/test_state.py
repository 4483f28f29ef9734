"""The store and its jobs, with a queue standing in for the page's thread."""

import queue
import shutil
import threading
from functools import partial
from urllib.parse import parse_qsl

import pandas as pd
import pytest

from dashboard.frame.now import days_at
from dashboard.frame.replay import frames
from dashboard.server.routes import origins
from dashboard.state import keeping, results
from dashboard.state.jobs import UNEXPECTED
from dashboard.state.library import Library
from dashboard.state.opening import moved_to, open_query, open_upload
from dashboard.state.results import Mapped
from dashboard.state.source import with_opening_end
from dashboard.state.store import State
from dashboard.state.url_query import query_of, settings_in
from dashboard.tabs.sweeping import Lists
from seiscore import Analysis, Ellipse, Prior, SeiscoreError
from seiscore.catalog.table import from_frame
from seiscore.resources import asset_path
from seiscore.shaking.maps import ForecastMap
from tests.sequences import QUICK


class Session:
    def __init__(self, library=None, browser="", settled=True, **query):
        self.posted = queue.Queue()
        self.state = State(library or Library(offline=True), self.posted.put, browser)
        query = {name: str(value) for name, value in (QUICK | query).items()}
        open_query(self.state, query, partial(settings_in, query))
        if settled:
            self.settle()

    def settle(self):
        while self.state.progress is not None:
            self.posted.get(timeout=240)()

    def change(self, **values):
        self.state.change(**values)
        self.settle()
        return self.state.results


@pytest.fixture
def session():
    return Session()


def test_a_change_recomputes_only_what_depends_on_it(session):
    first = session.state.results
    longer = session.change(horizon_days=5)
    assert longer.fit is first.fit
    assert longer.forecast().posterior.process is first.forecast().posterior.process
    assert longer.forecast().count.median > first.forecast().count.median
    assert session.change(model="rj-bayes").forecast("recommended") is longer.forecast()
    assert session.change(m0=3.5).fit is not first.fit


def test_visitors_who_follow_one_link_share_its_results_and_nothing_else():
    library = Library(offline=True)
    first, second = Session(library), Session(library)
    opening = first.state.results.forecast()
    assert second.state.results.forecast() is opening
    assert second.change(m0=3.5).forecast() is not opening
    assert first.state.results.forecast() is Session(library).state.results.forecast() is opening
    assert Session(library, seed=1).state.results.forecast() is not opening
    assert Session(library, seed=1, data="simulated").state.results.sequence.end_days == 30


def test_a_room_that_arrives_at_once_computes_once_though_the_first_leaves(monkeypatch):
    library, calls, began, go_on = Library(offline=True), [], threading.Event(), threading.Event()

    def held(sequence, model, progress, infer=results.infer):
        calls.append(model)
        began.set()
        go_on.wait(60)
        return infer(sequence, model, progress)

    monkeypatch.setattr(results, "infer", held)
    room = [Session(library, settled=False) for _ in range(20)]
    for own in room:
        own.posted.get(timeout=60)()
        began.wait(60)
    room[0].state.close()
    go_on.set()
    for own in room[1:]:
        own.settle()
    assert len({own.state.results.forecast() for own in room[1:]}) == 1
    assert len(calls) == 2


def test_too_little_data_at_an_early_te_is_no_error():
    session = Session(model="etas-bayes")
    early = session.change(end_days=0.02)
    assert (session.state.message, early.sequence.end_days) == ("", 0.02)
    assert (
        early.fit
        == early.forecast()
        == "It is early yet: the best fits use the events from 1.4 hours after the mainshock."
    )


def test_an_upload_and_its_remarks_come_back_to_that_browser_alone_and_not_for_ever(monkeypatch):
    library = Library(offline=True)
    first = Session(library, "mine")
    open_upload(first.state, "a.csv", asset_path("ridgecrest_2019.csv").read_bytes())
    first.settle()
    first.state.remark(note="Bridge closed.")
    address = first.state.results.source.url_query
    again = Session(library, "mine", **address).state
    assert (len(again.results.source.catalog), again.remarks.note) == (830, "Bridge closed.")
    assert Session(library, "mine").state.remarks.note == ""
    assert Session(library, "theirs", **address).state.vacant
    assert Session(library, "mine", **address | {"copy": "0" * 12}).state.vacant
    monkeypatch.setattr(keeping, "KEPT_HOURS", 0)
    assert Session(library, "mine", **address).state.vacant


@pytest.mark.parametrize(
    ("covered_days", "age_days", "opens_at"),
    [(364, 400, (7, 7)), (10, 400, (1, 7)), (6.9, 400, (None, 7)), (10, 10, (None, 7))],
)
def test_an_old_catalogue_opens_where_it_can_be_scored(covered_days, age_days, opens_at):
    times = pd.Timestamp.now("UTC") + pd.to_timedelta([-age_days, covered_days - age_days], unit="D")
    catalog = from_frame(
        pd.DataFrame({"time": times, "latitude": 10, "longitude": 20, "magnitude": [7, 4]}), "a.csv"
    )
    settings = with_opening_end(Analysis(catalog)).settings
    assert (settings.end_days, settings.horizon_days) == opens_at


def test_now_stays_when_the_mainshock_changes_and_can_be_typed_as_a_date(session):
    main, events = session.state.results.sequence.mainshock, session.state.results.source.catalog.events
    assert days_at("2019-07-08 03:19:53", main) == pytest.approx(2, abs=1e-5)
    assert days_at("2019-07-07T20:19:53-07:00", main) == pytest.approx(2, abs=1e-5)
    for text in ("08/07/2019", "2019-07-01", "2019-13-40"):
        with pytest.raises(SeiscoreError, match="2019-07-0"):
            days_at(text, main)
    moved_to(session.state, str(events["time"][events["time"] > main.instant(0.5)].iloc[0]))
    session.settle()
    moved = session.state.results.sequence
    assert abs(moved.mainshock.instant(moved.end_days) - main.instant(3)) < pd.Timedelta(seconds=1)
    assert moved.mainshock != main


def test_cheap_results_come_first_and_the_old_forecast_is_marked_stale(session):
    seen = []
    session.state.param.watch(
        lambda event: seen.append((event.new.sequence.m0, event.new.forecast() is None)), "results"
    )
    session.state.change(m0=3.5)
    assert session.state.behind
    session.settle()
    assert seen == [(3.5, True), (3.5, False)]


def test_a_hundred_quick_changes_leave_only_the_last(session):
    shown, threads = [], threading.active_count()
    session.state.param.watch(lambda event: shown.append(event.new.sequence.end_days), "results")
    for step in range(100):
        session.state.change(end_days=1 + step / 100)
        assert threading.active_count() <= threads + 3
    session.settle()
    assert set(shown) == {1.99}


def test_a_fault_in_a_job_keeps_the_last_good_state(session, monkeypatch, caplog):
    good = session.state.results
    monkeypatch.setattr(results, "fit_sequence", lambda _: 1 / 0)
    assert session.change(m0=3.5).sequence is good.sequence
    assert (session.state.message, session.state.settings) == (UNEXPECTED, good.settings)
    assert "ZeroDivisionError" in caplog.text
    monkeypatch.undo()
    assert session.change(m0=3.5).sequence.m0 == 3.5
    assert session.state.message == ""


def test_closing_drops_the_work_in_hand(session):
    before = session.state.results
    session.state.change(m0=2.6, steps=1_000_000)
    session.state.close()
    for thread in threading.enumerate():
        if thread.name == "seiscore-job":
            thread.join(60)
            assert not thread.is_alive()
    while not session.posted.empty():
        session.posted.get()()
    assert session.state.results is before


def test_the_address_leads_back_to_the_same_settings(session):
    zone = Ellipse(35.8, -117.6, 140, 0.5, 0.2)
    session.change(
        zone=zone,
        m0=None,
        fixed={"etas.p": 1},
        priors={"beta": Prior(2, 0.1)},
        mainshock="2019-07-06T03:19:53Z",
    )
    query = dict(parse_qsl(query_of(session.state)[1:], keep_blank_values=True))
    assert Session(**query).state.settings == session.state.settings


@pytest.mark.parametrize(
    ("query", "told"),
    [
        ({"data": "../../etc/passwd"}, "does not offer"),
        ({"data": str(asset_path("ridgecrest_2019.csv"))}, "does not offer"),
        ({"event": "us1", "service": "http://127.0.0.1:9/"}, "service"),
        ({"event": "http://127.0.0.1:9/"}, "id"),
        ({"preset": "Atlantis"}, "preset"),
        ({"preset": "Denali 2002"}, "offline"),
        ({"simulations": 10**9}, "Simulations"),
        ({"horizon_days": "1e9"}, "ΔT"),
        ({"zone": "1,2"}, "cannot be read"),
        ({"priors": "[[" * 5_000}, "cannot be read"),
        ({"m0": 9}, "Too few events"),
    ],
)
def test_a_bad_address_gets_a_sentence_and_never_another_earthquake(query, told):
    state = Session(**query).state
    assert told in state.message
    if {"data", "event", "preset"} & set(query):
        assert (state.vacant, state.results) == (True, None)
    else:
        assert (state.results.source.url_query, state.results.sequence.m0) == ({"data": "ridgecrest"}, 3.0)


def test_an_upload_of_the_mainshock_alone_opens_at_ten_minutes(session):
    open_upload(session.state, "one.csv", b"time,latitude,longitude,mag\n2026-01-01T00:00:00Z,10,20,6.5\n")
    session.settle()
    opened = session.state.results
    assert opened.sequence.end_days == pytest.approx(10 / 1440, rel=1e-3)
    assert opened.fit.startswith("It is early yet")
    assert 0 < opened.forecast().probability(5) < 1


def test_a_folder_is_offered_with_its_list(tmp_path):
    shutil.copy(asset_path("ridgecrest_2019.csv"), tmp_path / "week.csv")
    (tmp_path / "broken.txt").write_text("nothing here")
    (tmp_path / "notes.md").write_text("not a catalogue")
    (tmp_path / "sequences.csv").write_text("name,file,m0\nfirst_week,week.csv,3.3\n")
    library = Library(folder=tmp_path)
    assert list(library.titles.items())[:2] == [("week.csv", "First Week"), ("broken.txt", "broken.txt")]
    assert library.open("week.csv").analysis.settings.m0 == 3.3
    with pytest.raises(SeiscoreError, match=r"broken\.txt"):
        library.open("broken.txt")


def test_all_fourteen_real_sequences_open(shared):
    library = Library(folder=shared / "sequences")
    session, opened = Session(library), {}
    for key in list(library.titles)[:14]:
        session.state.open_offered(key, partial(settings_in, {"steps": "2000", "simulations": "500"}))
        session.settle()
        assert session.state.message == ""
        opened[key] = session.state.results.forecast().sequence.end_days
    assert len(opened) == 14
    assert opened["anchorage_2018_comcat.csv"] == 14


def test_a_sweep_shares_one_posterior_and_stops_at_the_catalogues_end():
    assert Lists(ends=(1, 2, 9), horizon=7, horizons=(1, 7), end=2).plan(8) == {1: (7,), 2: (1, 7)}
    assert frames(0.7, 2.2) == [0.75, 1, 1.5, 2, 2.2]


def test_only_this_machines_pages_may_connect():
    assert origins("127.0.0.1", 80, ["team.example:443"]) == [
        "127.0.0.1:80",
        "localhost:80",
        "team.example:443",
    ]


def test_the_layer_of_expected_counts_computes_no_shaking_and_a_new_scale_no_forecast():
    session = Session(data="ridgecrest", steps="400", simulations="300")
    state = session.state
    state.want((), Mapped.PLACES)
    session.settle()
    forecast = state.results.forecast()
    assert type(state.results.chart(Mapped.PLACES)) is ForecastMap and not state.results.chart(Mapped.SHAKING)
    state.want((), Mapped.SHAKING)
    state.change(scale="jma")
    session.settle()
    assert state.results.forecast() is forecast and state.results.chart(Mapped.SHAKING).scale.key == "jma"


def test_an_address_whose_file_is_not_held_keeps_its_other_settings_and_says_so():
    state = Session(data="ridgecrest", felt="0123456789ab", m0="3.4", steps="400", simulations="300").state
    assert (state.settings.m0, state.settings.felt) == (
        3.4,
        None,
    ) and "without the felt reports" in state.message
