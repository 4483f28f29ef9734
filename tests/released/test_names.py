"""Every name of release e95b872 still works. Names may be added; none may go or change its meaning."""

from urllib.parse import parse_qsl

import pytest

import seiscore
from dashboard.app import _views
from seiscore.fields import to_json
from tests.commands import command_json
from tests.dashboard.test_state import Session
from tests.released.listing import HERE, LINES, flags, lost_keys, prepare, printed, released, signature

# As the released dashboard wrote it, for settings that all differ from the sample's own.
URL_QUERY = (
    "mainshock=ci38457511&zone=35.8,-117.6,140,0.5,0.2&min_depth_km=1.0&max_depth_km=40.0&m0=3.2"
    "&origin_days=-1.0&start_days=0.05&end_days=2.0&horizon_days=1.0&bin_width=0.2&max_magnitude=9.0"
    "&background_rate=0.25&regime=ANSR-SHALCON&model=omori-evd&fixed=%7B%22omori.p%22%3A1.0%7D"
    "&priors=%7B%22beta%22%3A%7B%22mean%22%3A2,%22sd%22%3A0.2%7D%7D&steps=400&simulations=500&seed=4"
)
FLAGS = (
    "--mainshock ci38457511 --zone=35.8,-117.6,140,0.5,0.2 --depth=1,40 --m0 3.2 --origin=-1 --start 0.05 --end 2 "
    "--horizon 1 --bin-width 0.2 --max-magnitude 9 --background-rate 0.25 --regime ansr-shalcon --model omori-evd "
    "--fix omori.p=1 --prior beta=2,0.2 --steps 400 --simulations 500 --seed 4"
)
MEANT = seiscore.Settings(
    *("ci38457511", seiscore.Ellipse(35.8, -117.6, 140, 0.5, 0.2), 1, 40, 3.2, -1, 0.05, 2, 1, 0.2, 9, 0.25),
    *("ANSR-SHALCON", "omori-evd", {"omori.p": 1}, {"beta": seiscore.Prior(2, 0.2)}, 400, 500, 4),
)


@pytest.mark.parametrize("name", released()["python"])
def test_a_public_name_takes_its_arguments_and_needs_no_more(name):
    then, now = released()["python"][name], signature(getattr(seiscore, name))
    positional = [own for own in then if "POSITIONAL" in own]
    assert name in seiscore.__all__
    assert now[: len(positional)] == positional
    assert set(then) <= set(now)
    assert all(len(own.split()) > 2 for own in set(now) - set(then))


def test_results_have_the_attributes_that_the_manual_promised():
    sample = seiscore.open_analysis(HERE / "analysis_1.json")
    sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    fit, forecast = seiscore.fit_sequence(sequence), seiscore.forecast_sequence(sequence, "omori-evd")
    scores = seiscore.score_forecast(forecast)
    for value, names in (
        (sample.catalog, "events"),
        (sequence, "settings"),
        (fit, "warnings"),
        (fit.gutenberg_richter, "b"),
        (fit.rates["omori"], "parameters ci95 log_likelihood"),
        (fit.rates["etas"], "parameters ci95 log_likelihood"),
        (forecast, "probability exceedance warnings"),
        (forecast.count, "mean median low high"),
        (forecast.count_above(5), "mean median low high"),
        (scores.number, "rejected"),
        (scores.magnitude, "rejected"),
        (scores.largest, "rejected"),
    ):
        assert set(names.split()) <= set(dir(value))
    assert issubclass(seiscore.SeiscoreError, ValueError)


@pytest.mark.parametrize("name", released()["flags"])
def test_a_command_has_its_flags(name):
    assert set(released()["flags"][name].split()) <= set(flags(name))


def test_the_flags_mean_what_they_did():
    used, meant = command_json("forecast", "ridgecrest", *FLAGS.split())["settings"], to_json(MEANT)
    assert [name for name in released()["url_query"] if used[name] != meant[name]] == []


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    prepare(path := tmp_path_factory.mktemp("released"))
    return path


@pytest.mark.parametrize("line", LINES)
def test_a_command_prints_its_json_keys(line, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert not lost_keys(line, printed(line))


def test_a_url_opens_with_its_settings():
    query = dict(parse_qsl(URL_QUERY))
    assert list(query) == released()["url_query"]
    state = Session(data="ridgecrest", **query).state
    assert (state.message, state.settings) == ("", MEANT)
    assert Session(data="simulated", m0="").state.settings.m0 is None


def test_a_url_finds_its_tab():
    assert set(released()["tabs"]) <= set(_views(None))
