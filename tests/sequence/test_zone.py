from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest

from seiscore import Settings, select_sequence
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.sequence.zone import shipped_constants
from tests.invented import catalog_of, cluster


def proposed(*tables, end_days=3.0):
    return select_sequence(catalog_of(*tables), Settings(mainshock="e0", end_days=end_days))


def holds(zone, table):
    return zone.contains(table["latitude"], table["longitude"]).mean()


def test_a_mainshock_alone_gets_room_for_errors_of_location():
    sequence = proposed(cluster(6.1, 0))
    assert sequence.zone.minor_deg * KM_PER_DEGREE == pytest.approx(35, abs=0.2)
    assert "aftershocks" not in sequence.origins["zone"]


def test_a_dense_network_gives_a_tight_zone_along_the_rupture_and_strays_do_not_widen_it():
    line = cluster(7.0, 500)
    line["longitude"] = 20 + 5 * (line["longitude"] - 20)
    strays = cluster(3.6, 8, day=0.5, at=(10.7, 20.0), seed=1)
    zone = proposed(line, strays).zone
    assert holds(zone, line) > 0.99 > 0 == holds(zone, strays)
    assert zone.azimuth_deg == pytest.approx(90, abs=5)
    assert astuple(zone) == pytest.approx(astuple(proposed(line).zone), abs=2e-3)
    # Across the rupture it has the events' own scatter, errors of location, and their extent as room to spread.
    sizing, along_km, across_km = shipped_constants(True), 0.15 * 109.5, 0.03 * KM_PER_DEGREE
    room_km = np.linalg.norm([sizing.sigmas * across_km, sizing.spread_km, along_km, across_km])
    assert zone.minor_deg * KM_PER_DEGREE == pytest.approx(room_km, rel=0.05)
    assert zone.major_deg * zone.minor_deg < proposed(cluster(7.0, 0)).zone.major_deg ** 2 / 4


def test_a_few_events_of_the_global_network_narrow_it_little():
    alone, few = (proposed(cluster(6.2, count, least=4.6, days=2)).zone for count in (0, 3))
    assert few.minor_deg > 0.7 * alone.minor_deg


@pytest.mark.parametrize("longitude", [20.0, 179.95])
def test_it_follows_a_large_aftershock_as_soon_as_that_is_known(longitude):
    first = cluster(6.8, 300, at=(10.0, longitude))
    second = cluster(6.4, 60, day=2.0, at=(10.0, longitude + 0.22), seed=1)
    before, after = (proposed(first, second, end_days=end) for end in (1.999, 2.0001))
    assert holds(before.zone, second) < 0.2
    assert holds(after.zone, pd.concat([first, second])) > 0.99
    assert "widened" in after.origins["zone"]


def test_it_holds_an_epicentre_that_lies_off_the_cloud():
    events = cluster(7.0, 300, at=(10.3, 20.0))
    events.loc[0, "latitude"] = 10.0
    assert np.all(proposed(events).zone.contains([10.0, 10.3], [20.0, 20.0]))
