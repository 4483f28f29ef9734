from functools import cache

import numpy as np
import pytest

from seiscore import Settings, SettingsError, forecast_sequence, select_sequence
from seiscore.forecast.maps import map_forecast
from seiscore.forecast.shaking import futures
from seiscore.forecast.shaking.field import tenth_intensity
from seiscore.forecast.shaking.intensity import ACTIVE, LEVELS, STABLE, active_crust, scatter, stable_crust
from seiscore.forecast.shaking.sites import site_at, typed_site
from seiscore.sequence.ellipse import distances_km
from tests.sequences import QUICK, made_catalog, real, ridgecrest

SITES = [("Ridgecrest", 35.62, -117.67), ("On the fault", 35.8, -117.63), ("Far", 35.2, -118.2)]


@cache
def mapped(**changes):
    return map_forecast(forecast_sequence(ridgecrest(**{"steps": 2_000, "simulations": 3_000} | changes)))


def alone(latitude, longitude, depth_km=10.0, **settings):
    catalog = made_catalog([0], [7.0], latitude, longitude, depth_km=depth_km)
    return map_forecast(
        forecast_sequence(select_sequence(catalog, Settings(end_days=0.01, **QUICK | settings)))
    )


def chances(chart):
    return np.array([list(own.chance.values()) for own in chart.sites(SITES)[: len(SITES)]])


@pytest.mark.parametrize(
    ("magnitude", "distance", "mean", "sigma"),
    [
        (5, 10, 5.9736099, 1.1307441),
        (6, 20, 6.4046804, 1.0298979),
        (6, 100, 4.2486195, 0.8384363),
        (7, 50, 6.5368604, 0.8841552),
    ],
)
def test_intensities_match_openquake_s(magnitude, distance, mean, sigma):
    assert (active_crust(magnitude, distance), scatter(distance)) == pytest.approx((mean, sigma), abs=1e-7)


def test_stable_continents_shake_further():
    # By hand: R = 200.72, so 11.72 - (0.44 + 2.874) · 2.30259 - 0.41027 + 2.31 · 0.39950.
    assert stable_crust(6, 200) == pytest.approx(4.6018, abs=1e-3)
    assert stable_crust(6, 200) > active_crust(6, 200) + 1
    assert (alone(36.5, -89.6).futures.equation, mapped().futures.equation) == (STABLE, ACTIVE)


@pytest.mark.parametrize("most_singly", [30_000, 1_500])
def test_the_chance_at_a_site_is_a_brute_force_sum_over_the_runs(most_singly, monkeypatch):
    monkeypatch.setattr(futures, "_MOST_SINGLY", most_singly)
    chart, spared = map_forecast(mapped().forecast), []
    assert chart.futures.small_counts.any() == (most_singly < 30_000)
    for runs, places in chart.where.placed(3_000):
        large = runs.magnitudes >= 4
        degrees, own = (
            chart.where.plane.degrees(places.points[large]),
            np.ones((len(runs.sizes), len(SITES), 3)),
        )
        away = np.hypot(
            np.array([distances_km(*site[1:], *degrees) for site in SITES]), places.depths_km[large]
        )
        each = ACTIVE.chance(runs.magnitudes[large, None, None], away.T[..., None], np.array([4, 6, 8]))
        np.multiply.at(own, runs.run[large], 1 - each)
        spared.append(own)
    assert chances(chart) == pytest.approx(1 - np.concatenate(spared).mean(axis=0), rel=0.1, abs=0.003)


def test_clustering_counts():
    """A Poisson number of events with the same mean would shake a far place more often."""
    own = mapped().futures
    one_by_one = futures.Futures(
        **vars(own)
        | {"starts": np.arange(len(own.events) + 1), "weights": own.weights.repeat(np.diff(own.starts))}
    )
    place = np.array([35.62]), np.array([-117.67])
    rate = one_by_one.chances_at(*place)[0, LEVELS == 6]
    assert own.chances_at(*place)[0, LEVELS == 6] < 0.95 * -np.expm1(-rate)


def test_the_chance_does_not_follow_m0():
    low, middle, high = (chances(mapped(model="rj-generic", m0=m0)) for m0 in (3.0, 4.0, 5.0))
    assert middle == pytest.approx(low, rel=0.2, abs=1e-3) and high == pytest.approx(
        middle, rel=0.2, abs=1e-3
    )


def test_the_grid_adds_up_agrees_with_the_sites_and_reaches_past_strong_shaking():
    chart = mapped()
    cells = chart.grid.cells(*np.array([site[1:] for site in SITES]).T)
    assert (
        pytest.approx(chances(chart), rel=0.1) == np.array([own[cells] for own in chart.shaking.values()]).T
    )
    assert chart.intensity[cells] == pytest.approx([own.intensity for own in chart.sites(SITES)[:3]], abs=0.1)
    assert chart.expected.sum() == pytest.approx(chart.forecast.count.mean)
    strong = chart.shaking[6]
    assert max(strong[[0, -1]].max(), strong[:, [0, -1]].max()) < 0.006 < 0.3 < strong.max()
    assert (chart.shaking[4] >= strong).all() and (strong >= chart.shaking[8]).all()
    assert chart.shaking[4].max() <= chart.forecast.probability(4.0) + 1e-3


def test_the_intensity_with_a_tenth_s_chance_is_the_quantile():
    assert tenth_intensity(ACTIVE.chance(6, 20, LEVELS)) == pytest.approx(6.4047 + 1.2816 * 1.0299, abs=0.05)
    assert tenth_intensity(np.zeros(8)) == 1 and tenth_intensity(np.ones(8)) == 10


def test_deep_and_offshore_sources_and_a_misplaced_rupture_are_told():
    def told(chart):
        return " ".join(own.text for own in chart.cautions if own.kind in ("shaking", "rupture"))

    assert told(mapped()) == ""
    assert "90 km deep" in told(alone(36.5, 70.8, 90.0)) and "offshore" in told(alone(38.0, 143.5))
    assert "not used" in told(alone(36.5, 70.8, rupture=(33, 70.8, 0, 50, 10)))


def test_the_grid_runs_on_past_180_from_the_mainshock_alone():
    chart = alone(-16.8, -179.9)
    assert chart.grid.longitudes[0] < 180 < chart.grid.longitudes[-1]
    assert chart.expected.sum() == pytest.approx(chart.forecast.count.mean)
    assert "Labasa" in [town.name for town in chart.towns[:3]]


@pytest.mark.parametrize(("name", "town"), [("kaikoura", "Kaikoura"), ("kumamoto", "Kumamoto")])
def test_the_town_at_the_heart_is_listed(shared, name, town):
    listed = map_forecast(forecast_sequence(real(shared, name, end_days=1, **QUICK))).towns
    assert town in [own.name for own in listed[:8]]


def test_a_site_is_typed_or_clicked():
    main = mapped().forecast.sequence.mainshock
    assert typed_site(" lancaster ", main).longitude == pytest.approx(-118.1, abs=0.1)
    assert typed_site("Kaikōura, New Zealand", main).name == "Kaikoura"
    assert typed_site("Plant 2, 35.7, −117.4", main) == ("Plant 2", 35.7, -117.4)
    assert typed_site("35.7 -117.4", main) == ("35.7, -117.4", 35.7, -117.4)
    with pytest.raises(SettingsError, match="No town is listed"):
        typed_site("Nowhere at all", main)
    assert (
        site_at(35.53, 242.33).name == "10 km S of Ridgecrest"
        and site_at(-40, -130).name == "40.00°S 130.00°W"
    )
