"""One network's own calibration: its file, its use, and its making."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard.state.library import Library
from dashboard.state.url_query import query_of
from seiscore import Analysis, SeiscoreError, forecast_sequence, open_analysis, read_calibration
from seiscore.analysis import saved_form
from seiscore.briefing.detail import calibration_sentence
from seiscore.calibration.network import region_of
from seiscore.calibration.network_skill import difference
from seiscore.messages import Voice
from seiscore.models.recommended import prior_sentence
from seiscore.network_calibration import verdict
from tests.calibration.networks import calibration, content, document
from tests.commands import command, command_json
from tests.dashboard.test_state import Session
from tests.invented import catalog_of, cluster
from tests.sequences import ridgecrest

EARLY = {"end_days": 0.001, "steps": 800, "simulations": 400}
ELSEWHERE = {"south": 20, "north": 26, "west": 119, "east": 123}


def forecast(own=None):
    return forecast_sequence(ridgecrest(**EARLY, calibration=own))


def told(made):
    return [(own.routine, own.text) for own in made.notices if own.kind == "calibration"]


def test_it_changes_the_forecast_and_says_so():
    plain, own = forecast(), forecast(calibration())
    assert own.count.median > plain.count.median and not told(own)
    assert "calibration (network.csv, 1990 to 2000)" in prior_sentence(own.sequence)
    assert "network.csv, 1990 to 2000" in calibration_sentence(own, Voice())
    assert "calibration" not in prior_sentence(plain.sequence) + calibration_sentence(plain, Voice())


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"region": ELSEWHERE}, "outside the calibration's region (20°N to 26°N, 119°E to 123°E)"),
        ({"prior": {"global": document()["prior"]["regional"]}}, "lists small events"),
    ],
)
def test_where_it_does_not_apply_the_forecast_is_the_shipped_one(changes, reason):
    own = forecast(calibration(**changes))
    assert own.count.summary()["mean"] == forecast().count.summary()["mean"]
    assert [(routine, reason in text) for routine, text in told(own)] == [(False, True)]
    assert "calibration" not in prior_sentence(own.sequence)


def test_hindsight_is_noted_and_a_worse_calibration_is_cautioned():
    worse, hindsight = told(forecast(calibration(years=[1990, 2019], report={"better": "shipped"})))
    assert (worse[0], "leave it out" in worse[1], hindsight[0], "no test" in hindsight[1]) == (
        False,
        True,
        True,
        True,
    )


def test_a_saved_analysis_holds_it_whole():
    sequence = ridgecrest(**EARLY, calibration=calibration())
    saved = saved_form(Analysis(sequence.catalog, sequence.settings), sequence)
    assert open_analysis(saved).settings.calibration == calibration()


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (content(version=2), "upgrade Seiscore"),
        (content()[:-30], "damaged"),
        (content(version=True), "damaged"),
        (content(years=[2000, 1990]), "damaged"),
        (content(prior={}), "damaged"),
        (content(prior={"regional": []}), "damaged"),
        (content(region=ELSEWHERE | {"north": 10}), "damaged"),
        (content(report={"shipped": None}), "damaged"),
        (content(report={"gain": float("nan")}), "damaged"),
        (content().replace(b'"decay": {"constant": ', b'"decay": {"constant": 9e9, "x": '), "damaged"),
        (content().replace(b'"trusted_times": ', b'"trusted_times": -'), "damaged"),
        (b"[" * 9_999, "not a calibration"),
        (b"time,latitude\n", "not a calibration"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_in_one_sentence(data, reason):
    with pytest.raises(SeiscoreError, match=f"^mine.json .*{reason}"):
        read_calibration(data, name="mine.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_save_it_again(encoding):
    assert (
        read_calibration(json.dumps(document(), sort_keys=True, indent=4).encode(encoding)) == calibration()
    )


@pytest.mark.parametrize("name", ["forecast", "map", "backtest", "skill", "watch"])
def test_every_command_takes_the_flag(name, tmp_path):
    status, _, err = command(name, "ridgecrest", "--calibration", tmp_path / "none.json")
    assert (status, err.count("\n"), "none.json cannot be opened" in err) == (2, 1, True)


def test_a_backtest_says_what_became_of_it(tmp_path):
    (path := tmp_path / "own.json").write_bytes(content(region=ELSEWHERE))
    flags = ("--ends", 0.001, "--models", "recommended", "--steps", 800, "--simulations", 400)
    status, _, err = command("backtest", "ridgecrest", *flags, "--calibration", path)
    assert (status, "given a calibration (network.csv" in err, "lies outside" in err) == (0, True, True)


def test_the_servers_calibration_opens_with_each_sequence_and_a_lost_one_is_told():
    state = Session(Library(offline=True, calibration=calibration()), data="ridgecrest", **EARLY).state
    assert state.results.sequence.settings.calibration == calibration() and "calibration" not in query_of(
        state
    )
    state = Session(data="ridgecrest", calibration="0123456789ab", **EARLY).state
    assert state.settings.calibration is None and "without the calibration" in state.message


def test_a_region_crosses_the_date_line_and_leaves_out_distant_events():
    events = pd.DataFrame(
        {"latitude": [-40.0, -30.0] * 200 + [35.0], "longitude": [170.0, -177.0] * 200 + [140.0]}
    )
    assert str(region := region_of(events)) == "40.5°S to 29.5°S, 169.5°E to 176.5°W"
    assert region.contains([-35, -35, -35, 35], [179, -179, 0, 140]).tolist() == [True, True, False, False]


def test_the_verdict_tells_a_steady_gain_from_chance():
    def rows(chances):
        sizes = ("5.0", "6.0", "mainshock")
        return [
            {"sequence": str(index), "observed": None}
            | {"circle": {"chance": dict.fromkeys(sizes, own), "came": dict.fromkeys(sizes, 0)}}
            for index, own in enumerate(chances)
        ]

    shipped, lower = rows([0.2] * 12), rows(np.linspace(0.05, 0.15, 12))
    assert "use it" in verdict(difference(lower, shipped))
    assert "they are the better choice" in verdict(difference(shipped, lower))
    assert "within chance" in verdict(difference(rows([0.1, 0.28] * 6), shipped))
    assert difference(shipped, shipped)["better"] == "neither"


def long_catalogue(path, mainshocks, aftershocks, later_aftershocks=None):
    """An M5.5 every 100 days from 2020; with 40 of them, 25 fall in the years up to 2026."""
    counts = [aftershocks if index < 26 else later_aftershocks or aftershocks for index in range(mainshocks)]
    tables = [cluster(5.5, count, 100.0 * index, seed=index) for index, count in enumerate(counts)]
    catalog_of(*tables).events.to_csv(path, index=False)
    return path


def test_what_cannot_be_calibrated_gets_one_line(tmp_path):
    path, out = long_catalogue(tmp_path / "few.csv", 9, 3), tmp_path / "own.json"
    for words, reason in (
        (("--out", out, "--m0", 3), "Too few sequences: few.csv has 7 mainshocks"),
        (("--out", out, "--to", 2030), "no later ones"),
        (("--out", tmp_path), "give --out FILE.json"),
        (("--out", tmp_path / "none" / "own.json"), "not a folder"),
        ((path, "--out", tmp_path, "--m0", 3), "for one network"),
    ):
        status, _, err = command("calibrate", path, *words)
        assert (status, err.count("\n"), reason in err, out.exists()) == (2, 1, True, False), err


@pytest.mark.load
def test_the_command_learns_a_busy_network_from_its_earlier_years_alone(tmp_path):
    out, flags = tmp_path / "own.json", ("--rounds", 2, "--m0", 3)
    printed = command_json("calibrate", long_catalogue(tmp_path / "a.csv", 40, 60), "--out", out, *flags)
    made = read_calibration(out)
    assert printed == made.to_json() and made.years == (2020, 2026)
    assert made.report["better"] == "calibrated"
    assert made.report["calibrated"]["crps"] < made.report["shipped"]["crps"]
    status, text, _ = command(
        "calibrate", long_catalogue(tmp_path / "a.csv", 40, 60, 2), "--out", out, *flags
    )
    assert (status, "Equal or larger shock" in text) == (0, True)
    assert replace(read_calibration(out), report=made.report) == made
