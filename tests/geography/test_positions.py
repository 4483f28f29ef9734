import numpy as np
import pytest

from seiscore.geography.positions import position_doubts
from seiscore.geography.towns import all_towns, country_at, find_town

RIDGECREST, NORCIA, PADANG, LORCA = (35.77, -117.6), (42.8, 13.1), (-0.9, 100.4), (37.7, -1.7)


def doubts(places, epicentre, reach_km=150):
    latitudes, longitudes = np.array(places, float).reshape(-1, 2).T
    return list(
        position_doubts([f"S{at}" for at in range(len(places))], latitudes, longitudes, *epicentre, reach_km)
    )


@pytest.mark.parametrize(
    ("epicentre", "place", "start", "end"),
    [
        (RIDGECREST, (35.62, 117.67), "The longitude", "(35.62, 117.67, probably meant as 35.62, -117.67)."),
        (RIDGECREST, (-35.62, -117.67), "The latitude", "meant as 35.62, -117.67)."),
        (RIDGECREST, (-35.62, 117.67), "Both", "meant as 35.62, -117.67)."),
        (RIDGECREST, (37.77, 122.42), "The longitude", "meant as 37.77, -122.42)."),
        (NORCIA, (13.29, 42.63), "Latitude and longitude may be swapped", "meant as 42.63, 13.29)."),
        (LORCA, (37.67, 1.7), "The longitude", "meant as 37.67, -1.7)."),
        ((4.6, -75.7), (-4.8, -75.7), "The latitude", "meant as 4.8, -75.7)."),
        (RIDGECREST, (0, 0), "The position is 0, 0", "S1."),
        (RIDGECREST, (33, -123), "The position is far out at sea", "S1 (33, -123)."),
        (RIDGECREST, (48.85, 2.35), "The position is thousands", "S1 (8,900 km)."),
    ],
)
def test_a_doubtful_site_gets_one_sentence(epicentre, place, start, end):
    (doubt,) = doubts([epicentre, place], epicentre)
    assert doubt.startswith(start)
    assert doubt.endswith(end)


def test_a_whole_list_without_its_signs_is_one_doubt():
    (doubt,) = doubts([(35.6, 117 + at / 10) for at in range(8)], RIDGECREST)
    assert "S2 (" in doubt
    assert doubt.endswith("and 5 more.")


def test_in_a_local_list_a_slip_shows_within_one_country():
    (doubt,) = doubts([PADANG] * 9 + [(0.92, 100.4)], PADANG)
    assert doubt.endswith("S9 (0.92, 100.4, probably meant as -0.92, 100.4).")


def test_bridges_coasts_and_small_islands_are_not_at_sea():
    golden_gate, san_nicolas, farallon = (37.82, -122.478), (33.25, -119.5), (37.7, -123.0)
    assert doubts([golden_gate, san_nicolas, farallon], RIDGECREST) == []
    assert doubts([], RIDGECREST) == []


@pytest.mark.parametrize("country", ["ID", "EC", "KE", "CD", "GB", "ES", "TR", "FJ", "NZ", "US", "RU", "CL"])
def test_a_national_list_raises_no_doubt(country):
    towns = all_towns().query("countrycode == @country")
    for count in (12, 2000):
        places = towns.sample(min(count, len(towns)), random_state=1)[["latitude", "longitude"]].to_numpy()
        for epicentre in places[:4]:
            for reach_km in (150, 500, 1200):
                assert doubts(places, epicentre, reach_km) == []


@pytest.mark.parametrize(
    ("text", "country", "latitude"),
    [
        ("Santiago", "MX", 23.5),
        ("Santiago, Chile", "CL", -33.5),
        ("santiago,cl", "CL", -33.5),
        ("Portland, OR", "US", 45.5),
        ("Portland, Oregon, USA", "US", 45.5),
        ("Portland, Maine", "US", 43.7),
        ("Kaikōura, New Zealand", "NZ", -42.4),
        ("London, UK", "GB", 51.5),
        ("Norcia, Umbria, Italia", "IT", 42.8),
        ("Victor, IA", "US", 41.7),
        ("Glendale, USA", "US", 34.1),
        ("Boston, USA", "US", 42.4),
    ],
)
def test_a_town_is_found_in_the_country_or_state_that_follows_it(text, country, latitude):
    town = find_town(text, *RIDGECREST)
    assert (town["countrycode"], round(town["latitude"], 1)) == (country, latitude)


@pytest.mark.parametrize(
    "text", ["Santiago, Japan", "Santiago, Atlantis", "Kaikoura, OR", "Nowhere At All, Chile"]
)
def test_another_countrys_town_is_never_taken(text):
    assert find_town(text, *RIDGECREST) is None


def test_the_country_is_that_of_the_nearest_town():
    assert country_at(35.7225, -117.6709) == ("US", pytest.approx(11, abs=2))
    assert country_at(-16.8, -179.99)[0] == "FJ"
