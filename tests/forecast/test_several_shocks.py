from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seiscore import Ellipse, Settings, forecast_sequence, read_catalog, select_sequence
from seiscore.catalog.write import write_catalog
from seiscore.engine.process import rate_and_count
from seiscore.forecast.predictive import predict
from seiscore.scoring.mainshocks import MainshockCriteria
from seiscore.scoring.several import find_pairs, score_pairs
from seiscore.sequence.ellipse import KM_PER_DEGREE
from tests.commands import command_json
from tests.invented import catalog_of, cluster
from tests.sequences import QUICK

NORTH = (10.4, 20.0)
SECOND = "e201"


def doublet(first=6.8, second=6.6, count=150):
    return catalog_of(cluster(first), cluster(second, count, day=2.0, at=NORTH, seed=1))


def named(catalog, mainshock, end_days=2.5, **changes):
    end_days -= 2.0 * (mainshock == SECOND)
    return select_sequence(catalog, Settings(mainshock=mainshock, end_days=end_days, **QUICK | changes))


@pytest.mark.parametrize(("first", "second"), [(6.8, 6.6), (6.6, 6.8), (6.7, 6.7), (6.2, 7.1)])
def test_the_danger_is_the_same_whichever_shock_is_named(first, second):
    one, other = (forecast_sequence(named(doublet(first, second), own)) for own in ("e0", SECOND))
    assert (one.sequence.zone, one.sequence.m0) == (other.sequence.zone, other.sequence.m0)
    assert one.sequence.zone.contains([10.0, NORTH[0]], [20.0, NORTH[1]]).all()
    assert one.exceedance == pytest.approx(other.exceedance, rel=0.02)
    assert one.outside.exceedance == pytest.approx(other.outside.exceedance, rel=0.02)
    assert [own.magnitude for own in one.sequence.shocks] == [first, second]
    assert "swarm" not in [own.kind for own in (*one.cautions, *other.cautions)]


def test_a_small_aftershock_that_is_named_keeps_a_zone_of_its_own():
    catalog = catalog_of(cluster(8.6), cluster(6.0, 20, day=2.0, at=(11.5, 20.0), seed=1))
    sequence = named(catalog, SECOND)
    assert sequence.zone.major_deg < 0.5
    assert (len(sequence.shocks), sequence.notices[0].kind) == (1, "larger-event")


def test_the_decided_settings_select_the_same_forecast_again():
    catalog = doublet(6.6, 6.8)
    sequence = named(catalog, "e0")
    again = select_sequence(catalog, sequence.settings)
    assert forecast_sequence(again).exceedance == forecast_sequence(sequence).exceedance


def test_nothing_after_te_is_used():
    catalog = catalog_of(
        cluster(6.6), cluster(6.8, 150, day=2.0, at=NORTH, seed=1), cluster(7.2, day=3.0, at=(10.9, 20.0))
    )
    whole = forecast_sequence(named(catalog, "e0"))
    known = forecast_sequence(named(catalog.until(whole.sequence.mainshock.instant(2.5)), "e0"))
    assert (whole.exceedance, whole.outside.exceedance) == (known.exceedance, known.outside.exceedance)


def test_the_other_models_keep_to_the_named_shock():
    chances = [
        forecast_sequence(named(doublet(), own), "rj-generic").probability(6) for own in ("e0", SECOND)
    ]
    assert chances[1] != pytest.approx(chances[0], rel=0.1)


def test_a_second_shock_has_a_productivity_of_its_own():
    quiet, busy = (forecast_sequence(named(doublet(count=count), "e0", m0=3.0)) for count in (10, 1_000))
    factors = [np.median(own.posterior.chains["second"].draws) for own in (quiet, busy)]
    assert factors[0] < 0.5 and factors[1] > 4 * factors[0]
    assert "second" not in forecast_sequence(named(doublet(), "e0", 1.5)).posterior.chains


@pytest.mark.parametrize("mainshock", ["e0", SECOND])
def test_the_drawn_rate_is_the_simulated_one(mainshock):
    forecast = forecast_sequence(sequence := named(doublet(count=1_000), mainshock, m0=3.0))
    posterior = replace(forecast.posterior, process=forecast.posterior.central)
    days = sequence.end_days + np.array([0.0, 7.0])
    counts = rate_and_count(posterior.central, sequence, days, sequence.basis)[1]
    assert predict(posterior).runs.direct[0] == pytest.approx(np.diff(counts)[0], rel=0.02)


def test_a_low_b_is_not_carried_up_to_the_largest_magnitudes():
    flat = cluster(7.6, 400)
    flat.loc[1:, "magnitudes"] = (3 + 1.6 * (flat["magnitudes"][1:] - 3)).clip(upper=6.4).round(1)
    forecast = forecast_sequence(named(catalog_of(flat), "e0", m0=3.0, simulations=4_000))
    shares = forecast.runs.expected @ forecast.runs.shares_above(np.array([4.0, 5.0, 6.0, 7.0]))
    assert np.log10(shares[0] / shares[1]) < 0.9 < 1.0 <= np.log10(shares[2] / shares[3])
    simulated = [forecast.count_above(size).mean for size in (4, 5, 6, 7)]
    assert simulated == pytest.approx(shares / 4_000, rel=0.2)


def test_only_a_subduction_region_hosts_the_greatest_magnitudes():
    inland, trench = (
        forecast_sequence(named(doublet(), "e0", regime=own), "rj-generic")
        for own in ("ANSR-SHALCON", "SZ-GENERIC")
    )
    assert 7.5 < inland.largest_hosted < 8.5 < 9 < trench.largest_hosted


def test_a_great_earthquakes_first_zone_is_of_a_real_ruptures_size():
    zone = named(catalog_of(cluster(9.1, 0)), "e0", 1 / 1440).zone
    assert 650 < zone.major_deg * KM_PER_DEGREE < 1_100


def test_the_ring_follows_what_falls_in_it():
    catalog = catalog_of(cluster(count=400), cluster(5.0, 400, day=0.001, at=(10.3, 20.0), seed=2))
    tight, whole = (
        forecast_sequence(named(catalog, "e0", m0=3.0, zone=Ellipse(10, 20, 0, size, size)))
        for size in (0.15, 0.6)
    )
    assert tight.outside.probability(5) == pytest.approx(tight.probability(5), rel=0.4)
    assert whole.outside.probability(5) < 0.1 * whole.probability(5)


def test_a_town_beyond_the_zone_is_shaken_by_the_ring(tmp_path):
    chances = []
    for count in (0, 400):
        beyond = cluster(3.5, count, day=0.001, at=(10.55, 20.0), seed=2).assign(depth_km=10.0)
        beyond["magnitudes"] = cluster(6.0, count, seed=2)["magnitudes"].clip(upper=5.0)
        write_catalog(catalog_of(cluster(count=400), beyond), path := tmp_path / f"{count}.csv")
        words = (
            "--mainshock",
            "e0",
            "--m0",
            3,
            "--end",
            1,
            "--zone",
            "10,20,0,0.15,0.15",
            "--simulations",
            500,
        )
        result = command_json("map", path, *words, "--steps", 1_600, "--site", "Beyond,10.55,20")
        chances.append(result["sites"][0]["chance"]["6"])
    assert chances[1] > 5 * chances[0]


def test_the_command_gives_the_ring_and_the_shocks(tmp_path):
    write_catalog(doublet(), path := tmp_path / "events.csv")
    result = command_json("forecast", path, "--mainshock", SECOND, "--end", 1, "--model", "rj-generic")
    assert result["outside"].keys() == result["exceedance"].keys()
    assert 0 < result["outside"]["6.0"] < result["exceedance"]["6.0"]
    assert (result["outside_km"], [own["id"] for own in result["shocks"]]) == (50, ["e0", SECOND])


def test_pairs_are_scored_under_both_names():
    alone = cluster(6.5, 20, at=(40.0, 60.0))
    catalog = catalog_of(cluster(6.8), cluster(6.6, 150, day=2.0, at=NORTH, seed=1), alone, end_days=120.0)
    pairs = list(find_pairs(catalog, MainshockCriteria(), 7.0))
    assert [[own.mainshock.magnitude for own in pair] for pair in pairs] == [[6.8, 6.6]]
    summary = score_pairs(pairs, Settings(m0=3.0, **QUICK), ("recommended",)).summary["recommended"]
    assert (summary["cases"], summary["agreement"], summary["zone_share"]) == (
        2,
        1,
        pytest.approx(1, abs=0.05),
    )


@pytest.mark.parametrize("hours", [12, 24, 72])
def test_antakya_is_in_the_zone_of_turkiyes_doublet_which_is_no_swarm(shared, hours):
    catalog = read_catalog(shared / "live/comcat_final_2022-01_2023-06.csv.gz")
    times = ("2023-02-06T01:17:34Z", "2023-02-06T10:24:48Z")
    for time in times:
        end_days = hours / 24 - (pd.Timestamp(time) - pd.Timestamp(times[0])) / pd.Timedelta(days=1)
        sequence = select_sequence(catalog, Settings(mainshock=time, end_days=end_days))
        assert sequence.zone.contains(36.2, 36.16)
        assert [own.magnitude for own in sequence.shocks] == [7.8, 7.5]
        assert "swarm" not in [own.kind for own in sequence.notices]
