import numpy as np
import pytest
from scipy.special import ndtr

from seiscore.sequence.ellipse import KM_PER_DEGREE, positions_km
from seiscore.shaking import published
from seiscore.shaking.curves import LADDERS, exceeded, log_rates, tenth_intensity
from seiscore.shaking.earthquake import ground_terms, imagined
from seiscore.shaking.kriging import kriged
from seiscore.shaking.model import shipped_models
from seiscore.shaking.ruptures import ruptures_at
from seiscore.shaking.scales import EMS, JMA, MMI, scale_at


def test_published_equations_give_their_check_values():
    assert published.allen_2012(np.array([5, 6, 6, 7]), np.array([10, 20, 100, 50])) == pytest.approx(
        [5.9481375, 6.0976469, 4.3295066, 5.9996247], abs=1e-6
    )
    assert published.atkinson_2014(6, np.array([20, 100])) == pytest.approx([5.931, 3.855], abs=1e-3)
    assert published.atkinson_2014(6, 100, stable=True) == pytest.approx(4.896, abs=1e-3)
    assert published.dowrick_2005_slab(6, 100, 80) == pytest.approx(5.888, abs=1e-3)
    # By hand: 2 (-0.0321 · 81 - 0.07472 + 6.9301 - log10(20 + 16.058)).
    assert published.morikawa_2013(7, 20, "crust") == pytest.approx(5.3966, abs=1e-3)
    assert published.ground_motion(6, "pga_cm_s2") == pytest.approx(113.3, abs=0.05)
    assert published.ground_motion(6, "pgv_cm_s") == pytest.approx(9.64, abs=0.005)
    assert published.mmi_to_jma(np.array(6.0)) == pytest.approx(4.36, abs=0.005)
    assert published.jma_to_mmi(np.array([2.5, 3.5, 4.5])) == pytest.approx([4.0, 4.75, 6.21], abs=0.01)


@pytest.mark.parametrize("key", ["mmi", "jma"])
@pytest.mark.parametrize("depth_km", [3, 10, 30, 60, 120, 600])
@pytest.mark.parametrize("stable", [False, True])
def test_shaking_that_is_felt_grows_with_magnitude_and_falls_with_distance(key, depth_km, stable):
    model, distances = shipped_models()[key], np.geomspace(max(depth_km - 10, 3), 5_000, 60)
    medians = model.median(np.arange(2, 9.6, 0.1)[:, None], distances, depth_km, stable)
    felt = medians.clip(model.weakest - 1)
    assert np.diff(felt, axis=0).min() > -1e-9 and np.diff(felt, axis=1).max() < 1e-9
    assert medians.max() < {"mmi": 10, "jma": 7.5}[key]


def test_the_model_knows_slabs_and_stable_crust_and_leans_on_allen_for_great_earthquakes():
    mmi, jma = shipped_models()["mmi"], shipped_models()["jma"]
    assert all(own.median(6, 100, 80, False) > own.median(6, 100, 10, False) + 0.4 for own in (mmi, jma))
    assert mmi.median(6, 200, 10, True) > mmi.median(6, 200, 10, False) + 1
    distances = np.array([10, 30, 100])
    assert mmi.median(7.5, distances, 12, False) == pytest.approx(
        published.allen_2012(7.5, distances), abs=0.5
    )
    assert (imagined(6, 36.5, -89.6, 10).stable, imagined(6, 35.8, -117.6, 10).stable) == (True, False)


def test_distance_is_to_the_rupture():
    """An M7 is 49 km long and 8.5 km wide from above, and rises from 15 km to 7.6."""
    rupture = ruptures_at(0.0, 179.9, 15.0, 7.0, np.radians([90.0]), "ANSR-SHALCON")
    north, east = np.array([[0, 0], [0, 24], [0, 54.5], [34.2, 10]]).T / KM_PER_DEGREE
    assert rupture.distances_km(positions_km(north, 179.9 + east))[0] == pytest.approx(
        np.hypot([0, 0, 30, 30], 7.65), abs=0.1
    )


def test_a_great_earthquake_shakes_along_its_rupture_and_not_across_a_continent():
    medians = imagined(9, -36, -73, 25).medians(
        shipped_models()["mmi"], np.array([-37.5, -36]), np.array([-73, -60.0])
    )
    assert medians.means[0] > 6.5 and medians.means[1] < 3.5


def test_the_ground_is_mapped_in_japan_alone():
    """The Kanto plain is soft, and the Kii peninsula's mountains are not."""
    means, explained = ground_terms(
        shipped_models()["jma"], np.array([36.05, 34.1, 35.6]), np.array([139.7, 135.9, -117.7])
    )
    assert means[0] > means[1] + 0.2 and explained[0] > 0 and means[2] == explained[2] == 0


@pytest.mark.parametrize(
    ("scale", "intensity", "numeral"),
    [
        (MMI, 5.49, "V"),
        (MMI, 5.5, "VI"),
        (MMI, 6.49, "VI"),
        (EMS, 4.5, "V"),
        (JMA, 4.99, "5−"),
        (JMA, 6.5, "7"),
    ],
)
def test_numerals_round_to_nearest(scale, intensity, numeral):
    assert scale.in_words(intensity).partition(",")[0] == numeral


def test_the_scale_is_the_country_s():
    places = {(38.3, 142.4): JMA, (42.8, 13.1): EMS, (35.8, -117.6): MMI, (23.8, 121.6): MMI, (45, -28): MMI}
    assert {place: scale_at(*place) for place in places} == places and scale_at(38.3, 142.4, "mmi") is MMI
    assert (MMI.in_words(6), EMS.in_words(5)) == ("VI, strong", "V, strong")


def test_a_site_s_scatter_widens_a_normal_curve_as_it_should():
    ladder, levels = LADDERS["mmi"], MMI.bounds[1:6]
    curve = log_rates(ndtr((5.2 - ladder) / 0.7))[None]
    chances = exceeded(curve, ladder, levels[None], np.full((1, 5), 0.25))[0]
    assert chances == pytest.approx(ndtr((5.2 - levels) / np.hypot(0.7, 0.5)), rel=0.02)
    assert tenth_intensity(chances, levels) == pytest.approx(5.2 + 1.2816 * np.hypot(0.7, 0.5), abs=0.06)


def test_kriging_one_value_gives_the_textbook_weight():
    at, covariances = np.array([[0, 0, 0], [8, 0, 0], [500, 0, 0.0]]), np.array([0, 0.3, 0])
    means, explained = kriged(
        np.zeros((1, 3)), np.array([2.0]), np.array([0.1]), covariances, at, covariances[None]
    )
    assert means[0] == pytest.approx([1.5, 1.5 / np.e, 0]) and explained[0, 0] == pytest.approx(0.225)
