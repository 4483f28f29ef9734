import json
import time

import pandas as pd
import pytest

from seiscore.catalog import fdsn
from seiscore.catalog.fdsn import http
from seiscore.catalog.read import read_catalog
from seiscore.catalog.table import Mechanism
from seiscore.cli import main
from seiscore.errors import SettingsError
from tests.catalog.made_up import ORIGIN, assert_same_events, live_sequence, made_up_sequence

PLANE = Mechanism(6.0, 28.0, -93.0)
DAY = pd.Timedelta(days=1)


def fetch(**options):
    return fdsn.fetch_sequence("main1", **{"past_days": 0} | options)


def since_that_day(events):
    return events[events["time"] >= ORIGIN.floor("D")]


@pytest.mark.parametrize("service", fdsn.SERVICES)
def test_each_service_gives_every_event_across_its_row_limit_and_the_180th_meridian(serve, service):
    events = made_up_sequence(90, longitude=179.9, days=(0, 300))
    server = serve(events, service, ceiling=30, mechanisms={"main1": PLANE})
    download = fetch(service=service)
    assert_same_events(download.catalog, events)
    assert (events["longitude"] < 0).sum() > 20
    assert download.catalog.dropped == {}
    assert download.catalog.mechanisms == {"main1": PLANE}
    assert set(server.statuses) <= {200, 204, server.rules.over}


def test_20001_events_all_come(serve):
    events = made_up_sequence(20_001, days=(0, 300))
    server = serve(events)
    assert_same_events(fetch().catalog, events)
    assert 400 in server.statuses


def test_the_limits_are_those_of_the_request(serve):
    events = made_up_sequence(60)
    serve(events)
    download = fdsn.fetch_sequence("https://earthquake.usgs.gov/earthquakes/eventpage/main1/executive")
    assert_same_events(download.catalog, events)
    assert download.catalog.start == (ORIGIN - 365 * DAY).floor("D")
    assert download.catalog.end == (ORIGIN + 365 * DAY).ceil("s")
    assert (download.mainshock_id, download.from_cache) == ("main1", False)


def test_a_short_page_is_no_early_stop_and_a_repeated_id_is_removed(serve):
    events = made_up_sequence(100, days=(0, 300))
    server = serve(pd.concat([events, events.iloc[[40]]]), "emsc", ceiling=30)
    server.fail("short", after=2)
    catalog = fetch(service="emsc").catalog
    assert_same_events(catalog, events)
    assert catalog.dropped == {"duplicate": 1}


def test_rows_missing_from_the_middle_are_caught_by_the_count(serve):
    serve().fail("gap", times=None)
    with pytest.raises(fdsn.ServiceError, match="events that it counts"):
        fetch()


@pytest.mark.parametrize("how", [500, 503, 429, "cut", "drop"])
def test_a_passing_failure_is_retried(serve, how):
    server = serve()
    server.fail(how, times=3, after=2)
    assert_same_events(fetch().catalog, since_that_day(server.events))


@pytest.mark.parametrize("how", [500, 403, 404, 429, "cut", "html", "hang"])
def test_a_lasting_failure_gives_no_part_of_the_catalogue(serve, how, monkeypatch):
    monkeypatch.setattr(http, "SILENCE_TIMEOUT_S", 0.2 if how == "hang" else 30)
    serve().fail(how, times=None, after=0 if how == "hang" else 3)
    with pytest.raises(fdsn.ServiceError, match="USGS"):
        fetch()
    with pytest.raises(fdsn.UnreachableError, match="offline"):
        fetch(offline=True)


def test_429_is_honoured(serve, monkeypatch):
    waits = []
    monkeypatch.setattr(http, "pause", lambda seconds, tick: waits.append(seconds))
    server = serve()
    server.fail(429, headers={"Retry-After": 7})
    server.fail(503, times=2)
    fetch()
    assert waits == [7, 0.002, 0.004]
    server.fail(429, headers={"Retry-After": 3600})
    with pytest.raises(fdsn.ServiceError, match="60 minutes"):
        fetch(refresh=True)


def test_no_network_is_one_sentence():
    with pytest.raises(fdsn.UnreachableError, match=r"^USGS cannot be reached[^.]*\.$"):
        fetch()


def test_unknown_deleted_and_unfit_events(serve):
    server = serve()
    server.delete("ev1")
    server.revise("ev2", event_type="quarry blast")
    server.revise("ev3", magnitude=None)
    causes = {"ev999": "has no event", "ev1": "deleted", "ev2": "not an earthquake", "ev3": "no magnitude"}
    for name, cause in causes.items():
        with pytest.raises(fdsn.UnknownEventError, match=cause):
            fdsn.fetch_sequence(name)


def test_an_alias_leads_to_the_listed_id(serve):
    serve(aliases={"at00pj0": "main1"})
    download = fdsn.fetch_sequence("at00pj0", past_days=0)
    assert download.mainshock_id == "main1"
    assert (download.catalog.events["magnitude"] > 7).sum() == 1


def test_the_search_holds_a_long_one_sided_rupture_and_the_whole_lowest_bin(serve):
    server = serve(made_up_sequence(5, latitude=63.5, days=(0, 9)))
    server.revise("main1", magnitude=7.9)
    server.revise("ev1", longitude=-150 + 400 / 49.6)
    server.revise("ev2", latitude=63.5 - 400 / 111.2)
    server.revise("ev3", magnitude=2.45)
    server.revise("ev4", latitude=50.0)
    assert set(fetch().catalog.events["id"]) == {"main1", "ev1", "ev2", "ev3"}


def test_a_polar_search_is_valid(serve):
    server = serve(made_up_sequence(5, latitude=89.4, days=(0, 9)), "geonet")
    server.revise("ev1", latitude=89.8, longitude=30.0)
    assert len(fetch(service="geonet").catalog) == 5


def test_following_takes_in_new_revised_and_deleted_events(serve):
    server = serve(live_sequence())
    before = pd.Timestamp.now("UTC").floor("s")
    first = fetch(past_days=365)
    assert before <= first.catalog.end <= first.fetched_at
    gone, revised = first.catalog.events["id"][first.catalog.events["id"] != "main1"].iloc[-2:]
    server.delete(gone)
    server.revise(revised, magnitude=5.55)
    server.add(id="new1", time=before - DAY / 24, latitude=61.3, longitude=-150.1, magnitude=4.0)
    server.requests.clear()
    second = fetch(past_days=365, refresh=True)
    assert_same_events(second.catalog, server.events)
    assert second.fetched_at > first.fetched_at
    starts = [
        pd.Timestamp(asked["starttime"], tz="UTC") for _, asked in server.requests if "starttime" in asked
    ]
    assert min(starts) > before - 34 * DAY


def test_a_finished_sequence_comes_from_the_cache(serve):
    server = serve(mechanisms={"main1": PLANE})
    first = fetch()
    server.requests.clear()
    for again in (fetch(), fetch(offline=True)):
        pd.testing.assert_frame_equal(again.catalog.events, first.catalog.events)
        assert (again.from_cache, again.fetched_at, again.catalog.end) == (
            True,
            first.fetched_at,
            first.catalog.end,
        )
        assert again.catalog.mechanisms == {"main1": PLANE}
    assert server.requests == []


def test_a_live_sequence_falls_back_on_the_cache_and_says_so(serve):
    server = serve(live_sequence())
    first = fetch()
    server.fail(503, times=None)
    again = fetch()
    assert (again.from_cache, again.catalog.end) == (True, first.catalog.end)
    assert "HTTP 503" in again.catalog.notes[0]
    with pytest.raises(fdsn.ServiceError):
        fetch(refresh=True)


def test_a_damaged_or_unwritable_cache_breaks_nothing(serve, tmp_path, monkeypatch):
    serve()
    count = len(fetch().catalog)
    (path,) = (tmp_path / "cache").rglob("*.gz")
    whole = path.read_bytes()
    for damaged in (b"", whole[:-20], whole[:200] + b"xx" + whole[202:]):
        path.write_bytes(damaged)
        assert not fetch().from_cache
    monkeypatch.setenv("SEISCORE_CACHE_DIR", str(path))
    catalog = fetch().catalog
    assert len(catalog) == count
    assert "cannot be written" in catalog.notes[0]


def test_progress_rises_to_one_and_can_cancel(serve):
    server, shares = serve(ceiling=20), []
    fetch(progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(_):
        if 429 in server.statuses:
            raise InterruptedError

    server.fail(429, headers={"Retry-After": 100})
    with pytest.raises(InterruptedError):
        fetch(refresh=True, progress=cancel)


def test_a_sequence_by_its_origin(serve):
    serve(mechanisms={"main1": PLANE})
    download = fdsn.fetch_around("2020-03-15T12:00:20Z", 61.2, 210.1, 7.0, past_days=0)
    assert (download.mainshock_id, download.catalog.mechanisms) == ("main1", {"main1": PLANE})
    with pytest.raises(fdsn.UnknownEventError):
        fdsn.fetch_around("2020-03-15T13:00:00Z", 61.2, -150, 7.0, past_days=0)


def test_recent_large_events(serve, capsys):
    server = serve(live_sequence())
    assert fdsn.recent_large_events().events["id"].tolist() == ["main1"]
    assert main(["download", "--offline", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["rows"][0]["id"] == "main1"
    server.delete("main1")
    assert len(fdsn.recent_large_events()) == 0


@pytest.mark.parametrize(
    "text",
    [
        " us7000abcd\n",
        "https://earthquake.usgs.gov/earthquakes/eventpage/us7000abcd#executive",
        "earthquake.usgs.gov/earthquakes/eventpage/us7000abcd/oaf/forecast?source=us",
        "https://earthquake.usgs.gov/fdsnws/event/1/query?format=geojson&eventid=us7000abcd",
    ],
)
def test_event_references(text):
    assert fdsn.parse_event_reference(text) == "us7000abcd"


@pytest.mark.parametrize(
    "text", ["", "us1&format=csv", "../us1", "two words", "https://earthquake.usgs.gov/"]
)
def test_bad_event_references(text):
    with pytest.raises(SettingsError):
        fdsn.parse_event_reference(text)


@pytest.mark.parametrize(
    "options", [{"days": 0}, {"days": float("nan")}, {"radius_km": -1}, {"service": "x"}]
)
def test_bad_extents(options):
    with pytest.raises(SettingsError):
        fetch(**options)


def test_a_downloaded_file_reads_back_the_same(serve, tmp_path, capsys):
    server, path = serve(live_sequence(), mechanisms={"main1": PLANE}), tmp_path / "live.csv"
    server.revise("main1", place='=HYPERLINK("x"), Alaska', depth_km=None)
    assert main(["download", "main1", "--output", str(path), "--json"]) == 0
    said, fetched = json.loads(capsys.readouterr().out), fdsn.fetch_sequence("main1", offline=True).catalog
    back = read_catalog(path)
    pd.testing.assert_frame_equal(back.events, fetched.events, check_exact=True)
    assert (back.start, back.end, back.mainshock_id) == (fetched.start, fetched.end, "main1")
    assert back.end == pd.Timestamp(said["end"]) > back.events["time"].max() + DAY / 2
    assert back.mechanisms == {"main1": PLANE}
    assert "'=HYPERLINK" in path.read_text()

    cut = read_catalog(b"".join(path.read_bytes().splitlines(keepends=True)[:-5]))
    assert cut.end == cut.events["time"].max()


def test_a_failed_download_leaves_the_file_alone(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "main1.csv").write_text("mine")
    for arguments, cause in (([], "not an earlier download"), (["-o", "main1.csv"], "cannot be reached")):
        assert main(["download", "main1", *arguments]) == 2
        assert cause in capsys.readouterr().err
    assert (tmp_path / "main1.csv").read_text() == "mine"


def test_the_command_follows_through_a_failure(serve, tmp_path, capsys, monkeypatch):
    server, path = serve(live_sequence()), tmp_path / "live.csv"

    def interrupt():
        raise KeyboardInterrupt

    steps = [lambda: server.fail(403), lambda: server.revise("main1", magnitude=7.2), interrupt]
    monkeypatch.setattr(time, "sleep", lambda _: steps.pop(0)())
    assert main(["download", "main1", "-o", str(path), "--past-days", "0", "--follow", "60"]) == 130
    assert "The file stays" in capsys.readouterr().err
    assert read_catalog(path).events["magnitude"].max() == 7.2


@pytest.mark.parametrize(
    ("file", "origin", "service"),
    [
        ("denali_2002_usgs.csv", ("2002-11-03T22:12:41Z", 63.5, -147.4, 7.9), "geonet"),
        ("rat_islands_2014_comcat.csv", ("2014-06-23T20:53:09Z", 51.8, 178.7, 7.9), "usgs"),
        ("anchorage_2018_comcat.csv", ("2018-11-30T17:29:29Z", 61.3, -150.0, 7.1), "emsc"),
    ],
)
def test_real_sequences(serve, shared, file, origin, service):
    server = serve(read_catalog(shared / "sequences" / file), service, ceiling=500)
    download = fdsn.fetch_around(*origin, service=service, days=30, past_days=0)
    expected = server.events[server.events["time"].between(download.catalog.start, download.catalog.end)]
    assert_same_events(download.catalog, expected)
    assert download.catalog.events.set_index("id").loc[download.mainshock_id, "magnitude"] == origin[3]
