from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import ndtr

from seiscore import Settings, SettingsError, forecast_sequence, select_sequence
from seiscore.catalog.felt import FeltReport, FeltReports
from seiscore.catalog.sites import ListedSite, SiteList
from seiscore.sequence.ellipse import positions_km
from seiscore.shaking import aftershocks, field
from seiscore.shaking.curves import LADDERS, log_rates
from seiscore.shaking.layers import layer_named
from seiscore.shaking.maps import map_forecast
from seiscore.shaking.ruptures import ruptures_at
from seiscore.shaking.scales import EMS, JMA, MMI
from seiscore.shaking.sites import columns_of, foremost, site_at, typed_earthquake, typed_site
from seiscore.shaking.term_fields import Terms
from tests.sequences import QUICK, made_catalog, real, ridgecrest

SITES = [
    ListedSite(*own)
    for own in (("Ridgecrest", 35.62, -117.67), ("On the fault", 35.8, -117.63), ("Far", 35.4, -118.0))
]


@cache
def mapped(**changes):
    return map_forecast(forecast_sequence(ridgecrest(**{"steps": 2_000, "simulations": 3_000} | changes)))


def changed(**settings):
    return map_forecast(mapped().forecast, settings=replace(mapped().settings, **settings))


def alone(latitude, longitude, depth_km=10.0, **settings):
    catalog = made_catalog([0], [7.0], latitude, longitude, depth_km=depth_km)
    return map_forecast(
        forecast_sequence(select_sequence(catalog, Settings(end_days=0.01, **QUICK | settings)))
    )


def chances(chart, sites=SITES):
    return np.array(
        [[own.chances[key] for key in chart.scale.reported_keys] for own in chart.exposures(sites)]
    )


@cache
def brute_force():
    """Every event of every simulated catalogue, with one draw of each site's part for all of them."""
    chart, rng, spared = mapped(), np.random.default_rng(0), []
    model, where, bounds = chart.hazard.model, chart.where, np.array([3.5, 5.5, 7.5])
    shifts, weights = np.polynomial.hermite_e.hermegauss(7)
    levels = bounds[:, None] + np.sqrt(model.site_share * model.variance(bounds - 0.5))[:, None] * shifts
    for runs, places in where.placed(3_000):
        strike, along = (
            np.radians([where.evidence.lines.summary(where.plane)["strike_deg"]]),
            rng.random(len(runs.run)) - 0.5,
        )
        ruptures = ruptures_at(
            *where.plane.degrees(places.points), places.depths_km, runs.magnitudes, strike, "CAL", along
        )
        away = ruptures.distances_km(positions_km(*columns_of(SITES)[:2]))
        medians = model.median(runs.magnitudes[:, None], away, places.depths_km[:, None], False)[
            ..., None, None
        ]
        own = np.ones((len(runs.sizes), len(SITES), *levels.shape))
        np.multiply.at(
            own,
            runs.run,
            ndtr((levels - medians) / np.sqrt((1 - model.site_share) * model.variance(medians))),
        )
        spared.append(own)
    return (1 - np.concatenate(spared).mean(axis=0)) @ weights / weights.sum()


@pytest.mark.parametrize("most_singly", [30_000, 1_500])
def test_the_chance_at_a_site_is_a_brute_force_sum(most_singly, monkeypatch):
    monkeypatch.setattr(aftershocks, "_MOST_SINGLY", most_singly)
    assert chances(map_forecast(replace(mapped().forecast))) == pytest.approx(
        brute_force(), rel=0.1, abs=0.003
    )


def test_a_hundred_small_aftershocks_do_not_add_up_to_certainty():
    """Each has a 3% chance of JMA 3, so if they were independent one would reach it 95 times in 100."""
    hazard, ladder = changed(scale="jma").hazard, LADDERS["jma"]
    whole = hazard.model.variance(np.array(2.0))
    median = 2.5 - 1.881 * np.sqrt(whole)
    curve = log_rates(1 - ndtr((ladder - median) / np.sqrt((1 - hazard.model.site_share) * whole)) ** 100)
    assert 0.4 < hazard.chances(curve[None], Terms(np.zeros(1), np.zeros(1)), np.array([2.5])) < 0.65


def test_the_chance_does_not_follow_m0():
    low, middle, high = (chances(mapped(model="rj-generic", m0=m0)) for m0 in (3.0, 4.0, 5.0))
    assert middle == pytest.approx(low, rel=0.2, abs=1e-3) and high == pytest.approx(
        middle, rel=0.2, abs=1e-3
    )


def test_the_grid_adds_up_agrees_with_the_sites_and_reaches_past_strong_shaking():
    chart = mapped()
    cells, (weak, strong, severe) = chart.grid.cells(*columns_of(SITES)[:2]), chart.gridded.chances.values()
    assert (
        pytest.approx(chances(chart), rel=0.1) == np.array([own[cells] for own in (weak, strong, severe)]).T
    )
    assert chart.gridded.intensity[cells] == pytest.approx(
        [own.intensity for own in chart.exposures(SITES)], abs=0.1
    )
    assert chart.expected.sum() == pytest.approx(chart.forecast.count.mean)
    assert max(strong[[0, -1]].max(), strong[:, [0, -1]].max()) < 0.006 < 0.2 < strong.max()
    assert (weak >= strong).all() and (strong >= severe).all()


def test_the_map_does_not_follow_the_spacing_of_its_nodes(monkeypatch):
    monkeypatch.setattr(field, "_INNER_STEPS", 48)
    monkeypatch.setattr(field, "_LEAST_STEP_KM", 1.5)
    fine, usual = changed(), mapped()
    ratios = fine.surfaces_on(*usual.surfaces[:2]).chances["6"] / usual.surfaces.chances["6"]
    assert len(fine.field.latitudes) > len(usual.field.latitudes) + 15
    assert np.abs(ratios[usual.surfaces.chances["6"] > 0.01] - 1).max() < 0.1


def test_in_japan_the_map_has_the_ground_that_the_sites_have():
    chart = alone(36.0, 139.6)
    rows, columns = (
        np.linspace(0.3, 0.7, 4) * len(own) for own in (chart.grid.latitudes, chart.grid.longitudes)
    )
    cells = [(int(row), int(column)) for row in rows for column in columns]
    sites = [
        ListedSite("", chart.grid.latitudes[row], chart.grid.longitudes[column]) for row, column in cells
    ]
    assert chart.scale is JMA and np.ptp([own.amplification for own in chart.exposures(sites)]) > 0.3
    assert [chart.gridded.chances["5-"][cell] for cell in cells] == pytest.approx(
        chances(chart, sites)[:, 2], rel=0.05
    )


def test_a_site_s_amplification_shifts_its_curve_but_not_its_chance_of_the_mainshock_s_shaking():
    blank, zero, soft = mapped().exposures([SITES[0]._replace(amplification=own) for own in (None, 0.0, 1.0)])
    assert blank.chances == pytest.approx(zero.chances, rel=1e-5) and soft.chances["7"] == pytest.approx(
        zero.chances["6"], rel=0.05
    )
    assert soft.mainshock_intensity == pytest.approx(zero.mainshock_intensity + 1)
    assert soft.as_mainshock == pytest.approx(zero.as_mainshock)
    assert mapped().forecast.probability(7.1) < zero.as_mainshock < mapped().forecast.probability(5.5)
    assert mapped().exposures([ListedSite("Denver", 39.7, -105.0)])[0].as_mainshock is None


def reports(extra=0.0, everywhere=0.0, scale=None):
    """The model's own intensities on a grid, with `extra` at Ridgecrest."""
    around = [
        ListedSite("", 35.2 + 0.15 * row, -118.2 + 0.15 * column) for row in range(8) for column in range(8)
    ]
    found = mapped().single.exposures([SITES[0], *around])
    each = (
        FeltReport(own.latitude, own.longitude, own.intensity + everywhere + extra * bool(own.name))
        for own in found
    )
    return FeltReports("felt.csv", tuple(each), scale)


def test_a_town_that_shook_harder_will_again_and_so_will_places_nearby():
    places = [SITES[0], SITES[0]._replace(latitude=35.59), ListedSite("", 36.2, -117.2)]
    chart = changed(felt=reports(extra=1.0))
    here, nearby, far = (own.amplification for own in chart.exposures(places))
    assert 0.5 < here < 0.8 and 0.1 < nearby < here and abs(far) < 0.03
    assert chances(chart)[0, 1] > 1.5 * chances(mapped())[0, 1]
    assert chart.single.exposures(places)[0].intensity == pytest.approx(
        reports(1.0).reports[0].intensity, abs=0.1
    )
    cell = chart.surfaces_on(np.array([35.62]), np.array([-117.67])).chances["6"]
    assert cell == pytest.approx(chances(chart)[0, 1], rel=0.1)


def test_the_mainshock_s_mean_residual_is_not_carried_over():
    level, raised = (changed(felt=reports(1.0, own)) for own in (0.0, 0.8))
    assert chances(raised) == pytest.approx(chances(level), rel=1e-4)
    assert raised.exposures(SITES)[0].as_mainshock < level.exposures(SITES)[0].as_mainshock


def told(chart, *kinds):
    return " ".join(own.text for own in chart.cautions if own.kind in kinds)


def test_felt_reports_of_another_earthquake_or_scale_are_told():
    elsewhere = FeltReports("other.csv", tuple(FeltReport(38.2, -122.3 + own, 6.0) for own in range(-3, 0)))
    assert "was not used" in told(changed(felt=elsewhere), "felt")
    assert "on the JMA scale" in told(changed(felt=reports(), scale="jma"), "felt")
    assert told(changed(felt=reports(scale="mmi"), scale="jma"), "felt") == ""


def test_a_doubtful_site_and_unusual_sources_are_told():
    listed = SiteList(
        "schools.csv", (SITES[0], ListedSite("Wrong sign", 35.62, 117.67)), doubts=("Left out: row 3.",)
    )
    assert told(mapped(), "shaking", "rupture", "site") == ""
    assert all(words in told(changed(site_list=listed), "site") for words in ("Wrong sign", "row 3"))
    assert "90 km deep" in told(alone(36.5, 70.8, 90.0), "shaking") and "offshore" in told(
        alone(-33, -73.5), "shaking"
    )
    assert "not used" in told(alone(36.5, 70.8, rupture=(33, 70.8, 0, 50, 10)), "rupture")


def test_aftershocks_at_one_point_leave_the_rupture_its_usual_size():
    catalog = made_catalog(np.arange(80) / 100, [7.0, *np.resize([3.0, 3.1, 3.4, 3.9], 79)], 36.0, -118.0)
    chart = map_forecast(forecast_sequence(select_sequence(catalog, Settings(**QUICK))))
    rupture = chart.where.evidence.lines.summary(chart.where.plane)
    assert (
        30 < rupture["length_km"] < 80 and rupture["spread_km"] > 2 and "one point" in told(chart, "rupture")
    )


def test_the_grid_runs_on_past_180_from_the_mainshock_alone():
    chart = alone(-16.8, -179.9)
    assert chart.grid.longitudes[0] < 180 < chart.grid.longitudes[-1]
    assert chart.expected.sum() == pytest.approx(chart.forecast.count.mean)
    assert all("Labasa" in [town.name for town in towns[:3]] for towns in (chart.towns, chart.single.towns))


@pytest.mark.parametrize(("name", "town"), [("kaikoura", "Kaikoura"), ("kumamoto", "Kumamoto")])
def test_the_town_at_the_heart_is_listed(shared, name, town):
    listed = map_forecast(forecast_sequence(real(shared, name, end_days=1, **QUICK))).towns
    assert town in [own.name for own in listed[:8]]


def test_a_short_list_has_the_sites_with_the_highest_chances_and_counts_the_rest():
    sites = tuple(ListedSite(f"School {own}", 34.6 + own / 100, -117.67) for own in range(100))
    listed, more = foremost(changed(site_list=SiteList("schools.csv", sites)).places, "6", 8)
    assert [own.name for own in listed[:7]] == [*(f"School {own}" for own in range(99, 93, -1)), "Ridgecrest"]
    assert more == 94


def test_a_layer_of_another_scale_gives_way_to_its_like():
    assert [layer_named(key, JMA).key for key in ("mmi4", "mmi6", "mmi8", "intensity")] == [
        "jma3",
        "jma5-",
        "jma6-",
        "intensity",
    ]
    assert (layer_named("jma5-", EMS).key, layer_named("jma4", MMI).key, layer_named("mmi5", MMI)) == (
        "ems6",
        "mmi4",
        None,
    )


def test_a_site_or_an_earthquake_is_typed_or_clicked():
    sequence = mapped().forecast.sequence
    main = sequence.mainshock
    assert typed_site(" lancaster ", main).longitude == pytest.approx(-118.1, abs=0.1)
    assert typed_site("Kaikōura, New Zealand", main).name == "Kaikoura"
    assert typed_site("Santiago, Chile", main).latitude == pytest.approx(-33.46, abs=0.1)
    assert typed_site("Plant 2, 35.7, −117.4", main) == ("Plant 2", 35.7, -117.4)
    assert typed_site("35.7 -117.4", main) == ("35.7, -117.4", 35.7, -117.4)
    assert (
        site_at(35.53, 242.33).name == "10 km S of Ridgecrest"
        and site_at(-40, -130).name == "40.00°S 130.00°W"
    )
    assert typed_earthquake("M6.5", sequence) == (6.5, main.latitude, main.longitude, 8)
    assert typed_earthquake("6, 35.4 −117.8, 12", sequence) == (6, 35.4, -117.8, 12)
    for typed, text, given in ((typed_site, "Nowhere at all", main), (typed_earthquake, "6,5", sequence)):
        with pytest.raises(SettingsError):
            typed(text, given)
