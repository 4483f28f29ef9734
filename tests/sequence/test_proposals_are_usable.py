import pytest

from seiscore import Settings, forecast_sequence, select_sequence
from seiscore.sequence import select
from tests.invented import catalog_of, cluster
from tests.sequences import QUICK


@pytest.mark.parametrize("shift", [-7.0, -7.9])
def test_a_proposed_cut_off_is_not_refused_however_small_the_events(shift):
    events = cluster(6.5, 200)
    catalog = catalog_of(events.assign(magnitudes=events["magnitudes"] + shift))
    sequence = select_sequence(catalog, Settings(end_days=3, **QUICK))
    assert sequence.m0 < -3
    assert forecast_sequence(sequence).count.median > 0


def test_nor_however_many(monkeypatch):
    monkeypatch.setattr(select, "MAX_EVENTS", 100)
    assert 50 < len(select_sequence(catalog_of(cluster(6.5, 600)), Settings()).history) <= 100


def test_a_zone_with_no_aftershocks_is_not_said_to_come_from_them():
    sequence = select_sequence(catalog_of(cluster(7.0, 0)), Settings(end_days=1))
    assert sequence.origins["zone"] == "proposed from the mainshock's size"
