"""Whatever fails, nothing is lost and nothing is issued twice."""

import errno
import json
import os
import signal
import subprocess
import sys
import threading

import pytest

from seiscore import ReadOptions, Settings, open_analysis
from seiscore.watch import issuing
from seiscore.watch.archive import Archive
from seiscore.watch.feed import feed_of
from seiscore.watch.watcher import Watcher, present
from tests.commands import command
from tests.watch.watching import FAST, at, digests, events, forecasts, issued, once, states, words, written

pytestmark = pytest.mark.usefixtures("undrawn")
FIRST, SECOND = ("main", 1440), ("main", 2880)


@pytest.mark.parametrize(("fault", "status"), [(503, 2), ("html", 2), ("gap", 1)])
def test_a_service_that_is_down(service, tmp_path, fault, status):
    """The last gives the list of large events whole, and half of the sequence."""
    once("usgs", archive := tmp_path / "archive", 1.1)
    service.fail(fault, times=None)
    assert len(once("usgs", archive, 2.1, status=status).splitlines()) == 1
    assert (issued(archive), states(archive)) == ([FIRST], {"main": "watched"})
    service.recover()
    for _ in range(2):
        once("usgs", archive, 2.2)
    assert issued(archive) == [FIRST, SECOND]


def test_a_revised_mainshock_keeps_its_series(service, tmp_path):
    once("usgs", archive := tmp_path / "archive", 1.1)
    service.revise("main", magnitude=7.1, latitude=10.1, time=at(-3 / 86_400), id="renamed")
    once("usgs", archive, 1.2)
    assert issued(archive) == [FIRST]
    service.revise("renamed", magnitude=5.8)
    for _ in range(2):
        once("usgs", archive, 1.5)
    assert (issued(archive), states(archive)) == ([FIRST, ("main", 2152)], {"main": "watched"})
    assert "revised from M7.0 to M5.8" in words(archive / "latest")


def test_a_deleted_mainshock_is_withdrawn_until_it_is_listed_again(service, tmp_path):
    once("usgs", archive := tmp_path / "archive", 1.1)
    before = digests(folder := archive / forecasts(archive)[0]["folder"])
    service.delete("main")
    once("usgs", archive, 2.1)
    assert (issued(archive), states(archive), digests(folder)) == ([FIRST], {"main": "withdrawn"}, before)
    assert not list(archive.glob("**/latest"))
    assert "Withdrawn" in (archive / "index.html").read_text(encoding="utf-8")
    assert len(forecasts(archive)[0]["scores"]) == 1
    service.events = events().assign(event_type="earthquake", magnitude_type="ml")
    once("usgs", archive, 2.2)
    assert (issued(archive), states(archive)) == ([FIRST, SECOND], {"main": "watched"})


def assert_mended(source, archive):
    once(source, archive, 2.2)
    assert issued(archive) == [FIRST, SECOND]
    last = archive / forecasts(archive)[-1]["folder"]
    assert digests(archive / "latest") == digests(last.parent / "latest") == digests(last)
    assert last.name in (archive / "index.html").read_text(encoding="utf-8")
    assert not [own for own in archive.rglob(".*") if own.suffix != ".lock"]


@pytest.mark.parametrize("writes", [0, 3, 6, 15])
def test_a_full_disk(service, tmp_path, monkeypatch, writes):
    """It fills before the forecast, within it, within the copies, and before the pages."""
    once("usgs", archive := tmp_path / "archive", 1.1)
    left, sync = iter(range(writes + 2)), os.fsync

    def filling(descriptor):
        if next(left, None) is None:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        sync(descriptor)

    with monkeypatch.context() as full:
        full.setattr(os, "fsync", filling)
        assert "No space left" in once("usgs", archive, 2.1, status=1)
    assert issued(archive) == [FIRST, SECOND][: 1 + (writes > 4)]
    assert_mended("usgs", archive)


@pytest.mark.load
def test_a_kill_in_mid_write(service, tmp_path):
    once("usgs", archive := tmp_path / "archive", 1.1)
    line = ["watch", "usgs", "--archive", str(archive), "--once", "--now", at(2.1).isoformat(), *FAST]
    code = f"""
import os, pathlib, seiscore.cli
sync = os.fsync
def dying(descriptor):
    if pathlib.Path({str(archive)!r}, ".draft", "briefing.pdf").exists():
        os.kill(os.getpid(), 9)
    sync(descriptor)
os.fsync = dying
seiscore.cli.main({line})
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == -signal.SIGKILL
    assert (issued(archive), (archive / ".draft").is_dir()) == ([FIRST], True)
    assert_mended("usgs", archive)


@pytest.mark.parametrize("take_turns", [True, False])
def test_two_watchers_on_one_folder(service, tmp_path, monkeypatch, take_turns):
    """Even two that compute side by side, as on a share where the round's lock fails, issue one forecast."""
    if not take_turns:
        both, add = threading.Barrier(2, timeout=60), Archive.add
        monkeypatch.setattr(Archive, "watching", lambda _: threading.Lock())
        monkeypatch.setattr(Archive, "add", lambda *given: (both.wait(), add(*given))[1])
    archive, reports, settings = tmp_path / "archive", [], Settings(model="rj-bayes", simulations=100)
    watchers = [
        Watcher(feed_of("usgs", ReadOptions(), True), Archive(archive), 6, settings=settings) for _ in "ab"
    ]
    threads = [
        threading.Thread(target=lambda own=own: reports.append(own.round(at(1.1)))) for own in watchers
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted((len(own.issued), own.failures) for own in reports) == [(0, []), (1, [])]
    assert issued(archive) == [FIRST]


def test_one_bad_sequence_does_not_stop_the_others(service, tmp_path, monkeypatch):
    service.add(id="bad", time=at(0.5), latitude=-30.0, longitude=100.0, magnitude=6.5)
    forecast = issuing.forecast_sequence
    with monkeypatch.context() as broken:
        broken.setattr(
            issuing, "forecast_sequence", lambda own: 1 / 0 if own.mainshock.id == "bad" else forecast(own)
        )
        err = once("usgs", archive := tmp_path / "archive", 1.1, status=1)
    assert "M6.5 of 2020-03-02 00:00 UTC: ZeroDivisionError" in err
    assert issued(archive) == [FIRST]
    assert len(json.loads((archive / "watch.json").read_bytes())["failures"]) == 1
    once("usgs", archive, 1.2)
    assert issued(archive) == [FIRST, ("bad", 720)]


def test_a_file_caught_half_written_is_waited_for(tmp_path):
    once(source := written(tmp_path, events()), archive := tmp_path / "archive", 1.1)
    written(tmp_path, events().head(8))
    assert "waiting for the rest" in once(source, archive, 2.01, status=1)
    source.write_text("")
    once(source, archive, 2.02, status=2)
    assert_mended(written(tmp_path, events()), archive)


def test_a_file_that_keeps_only_its_last_days_loses_no_sequence(tmp_path):
    table = events()
    once(source := written(tmp_path, table), archive := tmp_path / "archive", 1.1)
    written(tmp_path, table[table["time"] > at(0.5)])
    once(source, archive, 2.1)
    assert (issued(archive), states(archive)) == ([FIRST, SECOND], {"main": "watched"})
    saved = open_analysis(archive / "latest" / "analysis.json").catalog.events
    assert saved["id"].tolist() == table.loc[table["time"] <= at(2), "id"].tolist()


def test_a_file_that_began_with_the_mainshock_may_drop_it_too(tmp_path):
    table = events(("large", 5, 6.1)).iloc[1:]
    once(source := written(tmp_path, table), archive := tmp_path / "archive", 9.1)
    written(tmp_path, table[table["time"] > at(0.1)])
    once(source, archive, 10.1)
    assert (issued(archive), states(archive)) == (
        [("main", 9 * 1440), ("main", 10 * 1440)],
        {"main": "watched"},
    )


def test_a_damaged_file_withdraws_nothing_and_spoils_no_score(tmp_path):
    table = events()
    once(source := written(tmp_path, table), archive := tmp_path / "archive", 1.1)
    once(source, archive, 8.1, "--follow", 1.5)
    scores = forecasts(archive)[0]["scores"]
    unread = table.assign(magnitude=table["magnitude"].mask(table["id"] == "main"))
    for damaged, day in ((table.head(1), 8.2), (unread, 8.3), (table[table["time"] < at(1)], 23)):
        written(tmp_path, damaged)
        once(source, archive, day, "--follow", 1.5, status=1)
        assert (states(archive), forecasts(archive)[0]["scores"]) == ({"main": "finished"}, scores)


def test_news_that_is_listed_late_or_retracted_is_told(tmp_path):
    once(source := written(tmp_path, events()), archive := tmp_path / "archive", 1.1)
    once(written(tmp_path, events(("late", 0.9, 6.5))), archive, 1.2)
    assert "One new earthquake of M5 or more: an M6.5" in words(archive / "latest")
    written(tmp_path, events())
    for day in (1.3, 1.4):
        once(source, archive, day)
    assert "given as M6.5 is no longer on record" in words(archive / "latest")
    assert [own["reason"] for own in forecasts(archive)] == ["schedule", "aftershock", "revision"]


def test_a_takeover_that_a_revision_undoes(tmp_path):
    for day, size in ((1.1, 6.9), (1.3, 7.1), (1.4, 6.9), (1.5, 6.9)):
        once(written(tmp_path, events(("rival", 1.2, size))), archive := tmp_path / "archive", day)
    assert [own["event"] for own in forecasts(archive)] == ["main", "rival", "main"]
    assert states(archive) == {"main": "watched", "rival": "taken over"}
    assert "the mainshock is this M7.0, not the earthquake given as M7.1" in words(archive / "latest")


def test_a_mainshock_that_cannot_be_seen_is_a_failure(tmp_path):
    assert "M70" in once(written(tmp_path, events(("typo", -50, 70))), tmp_path / "drill", -49.9, status=1)
    ahead = events().assign(time=lambda own: own["time"] + (present() - at(-0.3)))
    status, _, err = command("watch", written(tmp_path, ahead), "--archive", tmp_path / "real", "--once")
    assert (status, "--time-zone" in err) == (1, True)


def test_a_damaged_record_or_status_stops_nothing(tmp_path):
    once(source := written(tmp_path, events()), archive := tmp_path / "archive", 1.1)
    once(source, archive, 2.1)
    last = archive / forecasts(archive)[-1]["folder"]
    for path in (
        last / "issue.json",
        last.parent / "status.json",
        last.parent / "scores.json",
        archive / "watch.json",
    ):
        path.write_text("[1")
    once(source, archive, 3.1)
    assert issued(archive) == [FIRST, ("main", 4320)]
    assert len(forecasts(archive)[0]["scores"]) == 1
