"""The mainshock that a catalogue opens on, and what is said of its region."""

import pytest

from seiscore import Settings, read_catalog, select_sequence
from seiscore.forecast.account import describe_selection
from seiscore.regimes import REGIMES
from seiscore.sequence.mainshock import find_mainshock
from tests.sequences import made_catalog

# Days, magnitudes and longitudes: an old great earthquake, a later one, and a doublet with a late aftershock.
NATIONAL = ([-30_000, -8_000, 0, 0.4, 200, 300], [7.9, 7.6, 7.8, 7.5, 6.4, 5.0], [23, 13, 20, 20.5, 19.5, 10])


def national(count=6):
    days, magnitudes, longitudes = (own[:count] for own in NATIONAL)
    return made_catalog(days, magnitudes, 10.0, longitudes, end_days=400)


@pytest.mark.parametrize(("count", "magnitude"), [(1, 7.9), (2, 7.6), (4, 7.8), (6, 7.8)])
def test_a_national_catalogue_opens_on_its_latest_large_sequence(count, magnitude):
    assert find_mainshock(national(count), None).magnitude == magnitude


@pytest.mark.parametrize(
    ("day", "longitude", "magnitude"), [(30, 40, 7.5), (120, 40, 6.5), (120, 22, 7.5), (500, 20.5, 6.5)]
)
def test_a_smaller_event_leads_only_if_it_is_later_and_no_aftershock(day, longitude, magnitude):
    catalog = made_catalog([0, day], [7.5, 6.5], 10.0, [20, longitude])
    assert find_mainshock(catalog, None).magnitude == magnitude


def test_an_excluded_event_is_not_proposed():
    assert find_mainshock(national(), None, excluded=["2020-03-01T12:00:00Z"]).magnitude == 7.5


def test_the_others_are_offered_by_times_that_name_them():
    told = describe_selection(select_sequence(national(), Settings(end_days=1)))
    assert "latest large sequence" in told["Mainshock"]
    times = [word.rstrip(",") for word in told["Others"].split() if "T12:" in word]
    assert [find_mainshock(national(), own).magnitude for own in times] == [7.6, 7.9]
    assert "Others" not in describe_selection(select_sequence(national(), Settings(times[0], end_days=1)))


def test_a_file_of_one_sequence_opens_on_its_largest_event(shared):
    for path in sorted((shared / "sequences").glob("*_*")):
        catalog = read_catalog(path)
        assert find_mainshock(catalog, None).row == catalog.events["magnitude"].idxmax(), path.name


@pytest.mark.parametrize(
    "place",
    [(37.2, 37.0), (42.9, 13.1), (-0.3, 119.8), (22.0, 95.9), (38.3, 142.4), (19.3, -155.0), (37.9, -77.9)],
    ids=["Türkiye", "Norcia", "Palu", "Myanmar", "Tohoku", "Hawaii", "Virginia"],
)
def test_a_regions_label_is_not_given_as_the_earthquakes_kind(place):
    sequence = select_sequence(made_catalog([0], [7.0], *place, 1), Settings())
    told = describe_selection(sequence)["Regime"]
    assert f"regional parameters {sequence.regime}" in told
    assert REGIMES[sequence.regime].label not in told
