import subprocess
import sys
from dataclasses import replace

import pytest

from seiscore import forecast_sequence, load_sample
from seiscore.resources import asset_path
from tests.commands import command, command_json
from tests.sequences import QUICK, ridgecrest

SAMPLE = str(asset_path("ridgecrest_2019.csv"))
SELECTION = [SAMPLE, "--m0", "3", "--end", "3", "--regime", "CAL-SCSN"]
SHORT = ["--steps", "2000", "--simulations", "1000"]


def test_fit_follows_the_contract():
    result = command_json(
        "fit", *SELECTION, "--mainshock", "2019-07-06T03:20:00Z", "--zone=35.8,-117.6,140,0.5,0.2"
    )
    assert result["settings"]["zone"]["azimuth_deg"] == 140
    assert result["settings"]["mainshock"] == "ci38457511"
    assert result["aftershocks"] > 300
    for key, names in {
        "gutenberg_richter": ["b"],
        "omori": ["K", "c", "p"],
        "etas": ["mu", "A", "c", "p", "alpha"],
    }.items():
        for name in names:
            low, high = result[key]["ci95"][name]
            assert low <= result[key][name] <= high
    assert result["etas"]["log_likelihood"] >= result["omori"]["log_likelihood"]
    assert "incomplete" in result["warnings"][0]


def test_forecast_follows_the_contract_and_equals_the_api():
    result = command_json("forecast", *SELECTION, "--horizon", "3", "--seed", "5", *SHORT)
    forecast = forecast_sequence(ridgecrest(seed=5, **QUICK))
    assert result["model"] == "recommended"
    assert result["count"] == forecast.count.summary()
    assert list(result["exceedance"]) == [f"{tenths / 10:.1f}" for tenths in range(30, 96)]
    assert result["exceedance"]["6.0"] == forecast.probability(6)
    assert set(result["diagnostics"]) == {"min_ess", "max_rhat", "capped_share"}
    assert result["seconds"] > 0


def test_a_method_without_a_sampler_has_null_diagnostics():
    assert command_json("forecast", *SELECTION, "--model", "omori-evd")["diagnostics"]["min_ess"] is None


def test_flags_reach_the_settings():
    flags = [
        "--depth=0,12",
        "--origin=-1",
        "--fix",
        "omori.p=1",
        "--prior",
        "beta=2,0.1",
        "--max-magnitude",
        "8",
        *SHORT,
    ]
    result = command_json("forecast", *SELECTION, "--model", "omori-bayes", *flags)
    settings = result["settings"]
    assert (settings["max_depth_km"], settings["origin_days"], settings["fixed"]) == (12, -1, {"omori.p": 1})
    assert settings["priors"] == {"beta": {"mean": 2, "sd": 0.1}}
    assert list(result["exceedance"])[-1] == "8.0"


def test_tables_say_what_was_proposed():
    status, out, _ = command("forecast", SAMPLE, *SHORT)
    assert status == 0
    assert all(
        words in out
        for words in ("the largest event", "proposed from the first aftershocks", "M7.1+ (mainshock)")
    )
    assert "Decay rate, p" in command("fit", "simulated")[1]


def test_a_te_well_past_the_catalogue_is_warned_of():
    assert "counts as quiet" in command("fit", SAMPLE, "--end", "20")[2]


@pytest.mark.parametrize(
    ("words", "told"),
    [
        (["forecast", SAMPLE, "--zone=0,0,0,1,1"], "zone is empty"),
        (["forecast", SAMPLE, "--m0", "9"], "Too few events"),
        (["fit", SAMPLE, "--m0", "6"], "Too few events"),
        (["fit", SAMPLE, "--start", "2", "--end", "1"], "not after Ts"),
        (["forecast", SAMPLE, "--end", "0.01", "--model", "etas-bayes"], "not after Ts"),
        (["fit", "nowhere.csv"], "nowhere.csv"),
        (["fit", __file__], "test_commands.py"),
        (["fit", SAMPLE, "--zone", "1,2"], "LAT,LON"),
        (["fit", SAMPLE, "--end", "soon"], "--end"),
        (["forecast", SAMPLE, "--model", "oracle"], "“Model” must be one of"),
        (["forecast", SAMPLE, "--horizon", "inf"], "ΔT"),
        (["forecast", SAMPLE, "--seed", "-1"], "Seed"),
        (["forecast", SAMPLE, "--model", "rj-generic", "--save", "/nowhere/a.json"], "cannot be written"),
        (["backtest", SAMPLE, "--ends", "1,x"], "days"),
        (["backtest", SAMPLE, "--zone=0,0,0,1,1"], "zone is empty"),
        (["skill", SAMPLE], "column named file"),
    ],
)
def test_bad_input_exits_2_with_one_line(words, told):
    status, out, err = command(*words, "--json")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert told in err


def test_backtest_gives_the_numbers_of_forecast():
    result = command_json(
        "backtest",
        *SELECTION,
        "--ends",
        "0.01,1,2",
        "--horizons",
        "1,5.5",
        "--models",
        "etas-bayes,omori-bayes",
        *SHORT,
    )
    rows = {(row["model"], row["end"], row["horizon"]): row for row in result["rows"]}
    assert len(rows) == 8
    assert {error["end"] for error in result["errors"]} == {0.01}
    single = command_json(
        "forecast", *SELECTION, "--end", "2", "--horizon", "1", "--model", "etas-bayes", *SHORT
    )
    scored, unscored = rows["etas-bayes", 2, 1], rows["etas-bayes", 2, 5.5]
    assert scored["count"] == single["count"]
    assert scored["observed"] == len(ridgecrest().aftershocks) - len(ridgecrest(end_days=2).aftershocks)
    assert scored["p_value"] == single["exceedance"][f"{scored['largest']:.1f}"]
    assert sum(scored["n_test"]) >= 1
    assert [unscored[key] for key in ("observed", "n_test", "m_test", "p_value")] == [None] * 4
    assert "past the end" in unscored["not_applicable"]
    assert [(row["end"], row["horizon"], row["r_test"] is None) for row in result["comparisons"]] == [
        (1, 1, False), (1, 5.5, False), (2, 1, False), (2, 5.5, True),
    ]  # fmt: skip
    assert "Observed" in command("backtest", *SELECTION, "--models", "rj-bayes")[1]


def test_a_saved_analysis_gives_the_same_numbers(tmp_path):
    saved = tmp_path / "saved.json"
    first = command_json(
        "forecast",
        SAMPLE,
        "--end",
        "2",
        "--seed",
        "3",
        "--prior",
        "etas.p=1.2,0.1",
        "--model",
        "etas-bayes",
        *SHORT,
        "--save",
        saved,
    )
    again = command_json("forecast", saved)
    assert again | {"seconds": 0} == first | {"seconds": 0}
    assert command_json("info", saved)["events"] == len(load_sample().catalog)
    assert command_json("forecast", saved, "--m0", "3.5")["settings"]["seed"] == 3


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from seiscore.cli import main\n"
        "try: main(['--help'])\n"
        "finally: print(sorted({'numpy', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.endswith(
        "[]\n"
    )


def test_the_sample_opens_as_it_should():
    settings = load_sample().settings
    assert (settings.m0, settings.end_days, settings.horizon_days) == (3, 3, 3)
    assert replace(settings, m0=None).zone is None
    assert len(load_sample().catalog) == 830
