import json
import os
import shutil
import subprocess
import sys
import threading
import time

import numpy as np
import pytest

from seiscore.resources import asset_path
from seiscore.scoring.record import track_record_sentence
from seiscore.scoring.skill import crps, summarise
from tests.commands import command, command_json
from tests.sequences import ALL_MODELS

SHORT = ["--steps", "2000", "--simulations", "1000"]


@pytest.fixture
def listing(tmp_path):
    (tmp_path / "data").mkdir()
    shutil.copy(asset_path("ridgecrest_2019.csv"), tmp_path / "data" / "week.csv")
    path = tmp_path / "list.csv"
    path.write_text(
        "name,file,m0,regime\nlow,data/week.csv,3.0,CAL-SCSN\nlost,data/none.csv,3,\nodd,data/week.csv,x,\nhigh,data/week.csv,3.5,\n"
    )
    return path


def test_crps_of_a_certain_forecast_is_its_error_and_of_a_spread_one_less():
    assert crps([9] * 197, 99) == pytest.approx(np.log(10))
    assert crps([0, 3], 1) == pytest.approx(np.log(2) - np.log(4) / 4)


def test_the_summary_counts_only_what_was_scored():
    count = {"low": 1, "high": 5, "fractiles": [3]}
    rows = [
        {"observed": 3, "largest": 5.0, "m0": 3, "count": count, "exceedance": {"5.0": 0.6, "6.0": 0.1}},
        {"observed": 0, "largest": None, "m0": 5.5, "count": count, "exceedance": {"5.0": 0.9, "6.0": 0.1}},
        {"observed": None, "largest": None, "m0": 3, "count": count, "exceedance": {"5.0": 0.9}},
    ]
    places = ({"s_test": 0.01, "place_gain": 0.7}, *[{"s_test": None, "place_gain": None}] * 2)
    summary = summarise([row | own for row, own in zip(rows, places, strict=True)])
    assert (summary["place_gain"], summary["s_test_passed"]) == (0.7, 0)
    assert (summary["forecasts"], summary["coverage"]) == (2, 0.5)
    assert summary["brier"] == pytest.approx((0.16 + 0.01 + 0.01) / 3)
    assert [(row["forecasts"], row["observed_share"]) for row in summary["reliability"]] == [(2, 0), (1, 1)]


def test_a_bad_sequence_is_reported_and_loses_no_other(listing):
    words = ["skill", listing, "--ends", "1,2", "--horizon", "3", "--models", "rj-bayes,omori-evd", *SHORT]
    result = command_json(*words)
    assert [row["sequence"] for row in result["rows"]] == ["low"] * 4 + ["high"] * 4
    assert [error["sequence"] for error in result["errors"]] == ["lost", "odd"]
    assert result["summary"]["rj-bayes"]["forecasts"] == 4
    status, out, err = command(*words)
    assert (status, "Reliability" in out, "lost is left out" in err) == (0, True, True)


def test_the_recommended_model_meets_its_targets(shared):
    path = shared / "sequences" / "sequences.csv"
    summary = command_json("skill", path)["summary"]["recommended"]
    assert summary["forecasts"] == 70
    assert summary["coverage"] >= 0.9
    assert summary["crps"] <= 0.185


def test_the_track_record_speaks_of_chances_and_counts_for_every_model():
    stated = json.loads(asset_path("track_record.json").read_text())
    assert list(stated) == list(ALL_MODELS)
    for model, own in stated.items():
        sentence = track_record_sentence(model)
        assert (
            f"there were {own['cases']['5.0']['observed']} and {own['cases']['6.0']['observed']}" in sentence
        )
        assert f"of {own['dense']['forecasts']} forecasts" in sentence


@pytest.mark.load
def test_on_thinned_catalogues_its_range_holds(shared):
    words = ("--ends", "0.03125,0.125,0.5,1", "--thin", *SHORT)
    summary = command_json("skill", shared / "sequences" / "sequences.csv", *words)["summary"]["recommended"]
    assert summary["coverage"] >= 0.85


@pytest.mark.parametrize("hours", [1, 6])
def test_the_recommended_model_is_no_worse_than_reasenberg_jones_in_the_first_hours(shared, hours):
    path = shared / "sequences" / "sequences.csv"
    summary = command_json("skill", path, "--ends", hours / 24, "--models", "recommended,rj-bayes", *SHORT)[
        "summary"
    ]
    assert summary["recommended"]["forecasts"] == 14
    assert summary["recommended"]["crps"] <= summary["rj-bayes"]["crps"]
    assert summary["recommended"]["coverage"] >= summary["rj-bayes"]["coverage"]


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback, in a folder that holds none of the data."""
    distributed = pytest.importorskip("distributed", reason="the extra `cluster` is not installed")
    home, card = tmp_path / "cluster", tmp_path / "scheduler.json"
    home.mkdir()

    def start(*words):
        quiet = {
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
            "cwd": home,
            "env": os.environ | {"SEISCORE_THREADS": "1"},
        }
        local = [
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            str(card),
        ]
        return subprocess.Popen([sys.executable, "-m", "dask", *words, *local], **quiet)

    processes = [
        start("scheduler", "--port", "0"),
        *(start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)),
    ]
    try:
        with distributed.Client(scheduler_file=str(card), timeout=90, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.load
def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(cluster, listing):
    client, workers = cluster
    words = [
        "skill",
        listing,
        "--ends",
        "0.5,1,1.5,2,2.5,3",
        "--horizon",
        "3",
        "--models",
        "recommended,etas-bayes",
        *SHORT,
    ]
    local, busy = command_json(*words), []

    def kill_midway():
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline and not busy:
            running = [len(tasks) for tasks in client.processing().values()]
            if all(running) and sum(running) < 11 and any(client.has_what().values()):
                busy.append(running)
                workers[0].kill()
            time.sleep(0.02)

    killer = threading.Thread(target=kill_midway, daemon=True)
    killer.start()
    remote = command_json(*words, "--scheduler", client.scheduler.address)
    assert busy, "the run was over before a worker could be killed"
    assert workers[0].wait(5) != 0
    assert remote == local
