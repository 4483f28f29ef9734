import numpy as np
import pandas as pd
import pytest

from seiscore.scoring.shaking_summary import totals
from seiscore.shaking.earthquake import ground_terms
from seiscore.shaking.model import read_models, shipped_models
from tests.commands import command, command_json
from tests.shaking.observations import EVENT_SD, REST_SD, SHIFT, SITE_SD, SOFT_EAST, write_observations

pytestmark = pytest.mark.xdist_group("intensities")
QUICK = ("--steps", 400, "--simulations", 300)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    events, readings, stations, reports = found = write_observations(tmp_path_factory.mktemp("intensities"))
    command_json(
        "calibrate", "--jma", f"{events},{readings},{stations}", "--dyfi", reports, "--out", events.parent
    )
    return found


def test_calibration_finds_the_median_the_scatter_and_the_ground(files):
    models, shared = read_models(files[0].parent), SITE_SD**2 + SOFT_EAST**2 / 4
    for key, model in models.items():
        at = np.array([4, 4.5, 5.8, 5.8]), np.array([12, 20, 15, 50]), 10, False
        shifts = model.median(*at) - shipped_models()[key].median(*at)
        assert shifts.mean() == pytest.approx(SHIFT, abs=0.15) and np.ptp(shifts) < 0.15
        whole = model.variance(np.array(model.weakest + 1.5))
        assert whole == pytest.approx(shared + EVENT_SD**2 + REST_SD**2, rel=0.25)
        assert model.site_share * whole == pytest.approx(shared, rel=0.3)
        assert model.event_share * whole == pytest.approx(EVENT_SD**2, abs=0.03)
    west, east = (
        ground_terms(models["jma"], np.linspace(35.1, 35.9, 20), np.full(20, own)).means
        for own in (-0.8, -0.2)
    )
    assert east.mean() - west.mean() == pytest.approx(SOFT_EAST, abs=0.2)


def test_a_week_is_scored_at_the_stations_that_the_mainshock_shook_and_one_that_is_silent_was_not_shaken(
    files,
):
    events, readings, stations, _ = files
    words = (
        "skill",
        events,
        "--intensities",
        readings,
        "--stations",
        stations,
        "--scale",
        "jma",
        "--to",
        1998,
        *QUICK,
    )
    report = command_json(*words, "--ends", 1)
    table = pd.read_csv(readings).merge(pd.read_csv(stations))
    shaken = table.query("id == 0 and intensity >= 2.5")
    later = (
        table[table["id"].isin([3, 4]) & table["station"].isin(shaken["station"])]
        .groupby("station")["intensity"]
        .max()
    )
    row = report["rows"][0]
    assert (row["sites"], row["levels"]["3"]["observed"]) == (len(shaken), (later >= 2.5).sum())
    assert (
        0 < row["levels"]["3"]["observed"] < row["sites"]
        and 0 < row["levels"]["4"]["expected"] < row["levels"]["3"]["expected"]
    )
    assert sum(own["sites"] for own in report["summary"]["by_distance"]) == report["summary"]["sites"]
    learnt = command_json(*words, "--ends", 1, "--felt")["summary"]
    assert learnt["levels"]["3"]["log_score"] < report["summary"]["levels"]["3"]["log_score"]


def test_single_earthquakes_are_scored_only_where_there_are_reports(files):
    shipped = command_json("skill", "--intensities", files[3])["summary"]
    assert shipped["bias"] == pytest.approx(-SHIFT, abs=0.1) and shipped["sites"] < len(pd.read_csv(files[3]))
    status, out, err = command("skill", "--intensities", files[3], "--intensity-model", files[0].parent)
    assert status == 0 and "Reliability" in out and "no independent test" in err
    left_out = command_json("skill", "--intensities", files[3], "--leave-out", "--to", 2004)["summary"]
    assert abs(left_out["bias"]) < 0.15
    assert left_out["levels"]["6"]["expected"] == pytest.approx(left_out["levels"]["6"]["observed"], rel=0.3)


def test_each_forecast_counts_alike_in_the_log_score():
    table = pd.DataFrame(
        {
            "forecast": list("aaab"),
            "sequence": "s",
            "chance 6": [0.5, 0.5, 0.5, 0.1],
            "reached 6": [True, False, False, True],
        }
    )
    own = totals(table)["levels"]["6"]
    assert (own["expected"], own["observed"], own["log_score"]) == pytest.approx((1.6, 2, np.log(20) / 2))


def test_bad_input_gets_one_line(files, tmp_path):
    events, readings, stations, reports = files
    (tmp_path / "bad.csv").write_text("id;station;intensity\n0;1;2,5\n0;2;strong\n")
    (tmp_path / "few.csv").write_text("".join(reports.read_text().splitlines(True)[:60]))
    for words, told in (
        (("skill",), "Give a FILE"),
        (("skill", events, "--felt"), "need --intensities"),
        (("skill", "--intensities", readings), "lacks time"),
        (
            ("skill", events, "--intensities", tmp_path / "bad.csv", "--stations", stations),
            "row 2 is 'strong'",
        ),
        (("skill", "--intensities", reports, "--intensity-model", tmp_path), "holds no intensity model"),
        (("skill", "--intensities", reports, "--to", 1900), "no earthquake"),
        (("skill", "--intensities", tmp_path / "few.csv", "--leave-out"), "are needed"),
        (("calibrate", "--dyfi", reports, "--out", tmp_path), "needs both"),
        (
            (
                "calibrate",
                "--jma",
                f"{events},{readings},{stations}",
                "--dyfi",
                reports,
                "--to",
                1900,
                "--out",
                tmp_path,
            ),
            "are needed",
        ),
    ):
        status, _, err = command(*words)
        assert (status, err.count("\n"), told in err) == (2, 1, True), err
