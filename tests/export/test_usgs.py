"""forecast.json against the USGS's own product and figures."""

import json

import numpy as np
import pytest

from seiscore import Ellipse
from seiscore.sequence.ellipse import KM_PER_DEGREE, offsets_deg
from tests.export.briefings import Page, content, made, ridgecrest
from tests.sequences import ALL_MODELS


def product(briefing):
    return json.loads(content(briefing, "json"))


def anchorage(minutes):
    """As it was first announced, at M7.0."""
    return made([0], [7.0], regime="SZ-ONSHORE", end_days=minutes / 1440)


@pytest.mark.parametrize(
    ("minutes", "window", "magnitude", "probability", "likely"),
    [
        (31, 1, 5, 0.7821, (0, 23)),
        (31, 0, 3, None, (10, 1142)),
        (31, 1, 3, None, (21, 2223)),
        (31, 1, 6, 0.2718, None),
        (31, 1, 7, 0.0406, None),
        (54, 1, 5, 0.7744, (0, 22)),
    ],
)
def test_the_first_anchorage_forecast_is_reproduced(minutes, window, magnitude, probability, likely):
    briefing = anchorage(minutes)
    entry = product(briefing)["forecast"][window]["bins"][magnitude - 3]
    cell = briefing.outlooks[(1, 7)[window]].cells[magnitude]
    assert entry["magnitude"] == magnitude
    if probability:
        found = briefing.forecast.probability(magnitude), cell.probability, entry["probability"]
        assert found == pytest.approx([probability] * 3, abs=5e-5)
    if likely:
        assert cell.likely == (entry["p95minimum"], entry["p95maximum"]) == likely


def test_anchorage_is_told_and_described_as_published():
    briefing = anchorage(31)
    assert "78% chance of an earthquake of M5 or more" in Page(briefing).words
    assert "> 99% 21 to 2,300" in Page(briefing).detail
    parameters = product(briefing)["model"]["parameters"]
    found = [parameters[name] for name in ("a", "aSigma", "b", "p", "pSigma", "c", "magMain")]
    assert found == pytest.approx([-2.34, 0.5149, 1, 0.81, 0, 0.018, 7], abs=1e-3)


def assert_covers(ours, theirs):
    assert type(ours) is type(theirs)
    if isinstance(theirs, dict):
        for key, value in theirs.items():
            assert_covers(ours[key], value)
    elif isinstance(theirs, list):
        for own, other in zip(ours, theirs, strict=True):
            assert_covers(own, other)


@pytest.mark.parametrize("model", ALL_MODELS)
def test_every_key_and_type_of_a_real_product_is_there(shared, model):
    real = json.loads((shared / "forecasts" / "forecast_ci38457511_2021-09-04.json").read_text())
    ours = product(ridgecrest(model=model, simulations=100))
    assert_covers(ours, real)
    for own, other in zip(ours["forecast"], real["forecast"], strict=True):
        assert own["label"] == other["label"]
        assert own["timeEnd"] - own["timeStart"] == other["timeEnd"] - other["timeStart"]


def test_times_fractiles_and_bars_follow_the_layout():
    briefing = ridgecrest()
    ours = product(briefing)
    assert ours["creationTime"] == int(briefing.cut_off.timestamp() * 1000)
    assert {window["timeStart"] for window in ours["forecast"]} == {ours["creationTime"]}
    assert ours["expireTime"] == ours["creationTime"] + 365 * 86_400_000
    assert (ours["advisoryTimeFrame"], ours["template"], ours["nextForecastTime"]) == (
        "1 Week",
        "Mainshock",
        -1,
    )
    assert ours["fractileProbabilities"] == pytest.approx(np.linspace(0.01, 0.99, 197))
    assert ours["barLabels"] == [0, 1, 2, 5, 10, 20, 50, 100, 200, 500]
    assert ours["observations"][0]["count"] == len(briefing.sequence.aftershocks)
    for entry in (entry for w in ours["forecast"] for entry in (*w["bins"], w["aboveMainshockMag"])):
        bars, fractiles = entry["barPercentages"], entry["fractileValues"]
        assert (len(bars), len(fractiles)) == (10, 197)
        assert {type(value) for value in (*bars, *fractiles)} == {int}
        assert bars[0] == pytest.approx(100 * (1 - entry["probability"]), abs=1)
        assert min(bars) >= 0
    shares = np.histogram(briefing.forecast.runs.counts, [*ours["barLabels"], np.inf])[0] / 10
    assert ours["forecast"][1]["bins"][0]["barPercentages"] == pytest.approx(shares, abs=0.51)


def test_the_region_is_a_circle_round_the_ellipse():
    zone = Ellipse(10.1, -340.0, 30.0, 0.5, 1.25)
    ours = product(made([0, 1], [6.0, 3.1], zone=zone, model="rj-bayes", end_days=30, horizon_days=3))
    region = ours["model"]["parameters"]
    assert (region["regionType"], region["regionCenterLon"]) == ("circle", 20)
    reach_km = KM_PER_DEGREE * np.hypot(*offsets_deg(region["regionCenterLat"], 20, *zone.outline())).max()
    assert 0 <= region["regionRadius"] - reach_km < 0.1
    assert [region[name] for name in ("Mcat", "F", "G", "H")] == [3, 1, 4.5, 0.75]
    assert ours["advisoryTimeFrame"] == "1 Month"
