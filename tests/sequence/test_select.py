from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from seiscore import (
    Ellipse,
    SeiscoreError,
    Settings,
    fit_sequence,
    forecast_sequence,
    load_sample,
    select_sequence,
)
from seiscore.listing import read_listing
from seiscore.sequence.completeness_curve import GLOBAL_RULE, REGIONAL_RULE, usgs_curve
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import LN10, bin_magnitudes
from tests.sequences import ALL_MODELS, NEAR, ORIGIN, QUICK, listed, made, made_catalog, real, ridgecrest


def test_every_listed_sequence_has_its_30_day_count(shared):
    rows = read_listing(shared / "sequences" / "sequences.csv")
    counts = {row.name: len(real(shared, row.name, end_days=30).aftershocks) for row in rows}
    assert len(counts) == 14
    assert counts == {row.name: int(row.cells["aftershocks_30d"]) for row in rows}


def test_a_proposed_zone_holds_nine_in_ten_of_each_listed_sequence(shared):
    for name, (catalog, settings) in listed(shared).items():
        # Another century has no preset, so the zone is really proposed.
        moved = replace(
            catalog, events=catalog.events.assign(time=catalog.events["time"] + pd.Timedelta(days=36_500))
        )
        own = real(shared, name, end_days=30)
        proposed = select_sequence(
            moved, Settings(mainshock=own.mainshock.instant(36_500).isoformat(), m0=settings.m0, end_days=30)
        )
        assert proposed.origins["zone"].startswith("proposed")
        assert np.isin(own.aftershocks.rows, proposed.aftershocks.rows).mean() > 0.9, name
        assert len(proposed.aftershocks) < 1.1 * len(own.aftershocks), name


def test_a_preset_applies_to_its_mainshock_and_can_be_overruled(shared):
    catalog, _ = listed(shared)["anchorage"]
    sequence = select_sequence(catalog)
    assert (sequence.zone.major_deg, sequence.m0, sequence.background_rate, sequence.regime) == (
        0.22,
        2.8,
        0.02,
        "SZ-ONSHORE",
    )
    overruled = select_sequence(catalog, Settings(m0=3.5))
    assert overruled.m0 == 3.5
    assert "events in" in overruled.origins["background_rate"]


@pytest.mark.parametrize("end", [0.2, 1.0, 3.0])
def test_cutting_the_catalogue_at_te_changes_nothing(end):
    catalog, settings = load_sample().catalog, Settings(end_days=end, **QUICK)
    whole = select_sequence(catalog, settings)
    cut = select_sequence(catalog.until(whole.mainshock.instant(end)), settings)
    assert len(whole.later) > 0 == len(cut.later)
    assert cut.settings == whole.settings
    fits = [fit_sequence(sequence) for sequence in (whole, cut)]
    assert fits[0].gutenberg_richter == fits[1].gutenberg_richter
    assert [rate.parameters for rate in fits[0].rates.values()] == [
        rate.parameters for rate in fits[1].rates.values()
    ]
    for model in ALL_MODELS:
        first, second = (forecast_sequence(sequence, model) for sequence in (whole, cut))
        assert (first.exceedance, first.count.summary(), first.warnings) == (
            second.exceedance,
            second.count.summary(),
            second.warnings,
        )


def test_filled_in_settings_select_the_same_sequence():
    first = ridgecrest(m0=None, end_days=None)
    again = select_sequence(load_sample().catalog, first.settings)
    assert again.settings == first.settings
    assert again.history.rows.tolist() == first.history.rows.tolist()
    assert again.origins == {}


def test_the_intervals_and_their_ends():
    days = [-2, -0.5, 0, 0.03, 0.06, 1, 2, 2.5]
    sequence = made(days, [4, 4, 7, 4, 4, 2.95, 2.94, 4], origin_days=-1, end_days=2)
    assert sequence.history.days.tolist() == [-0.5, 0, 0.03, 0.06, 1]
    assert sequence.aftershocks.days.tolist() == [0.03, 0.06, 1]
    assert sequence.fitted.days.tolist() == [0.06, 1]
    assert sequence.later.days.tolist() == [2.5]


def test_a_time_takes_the_largest_event_within_a_minute_in_any_zone():
    catalog = made_catalog([0, 30 / 86_400, 1, 5], [5, 6, 4, 7], id=["a", "b", "c", "d"])
    for reference in ("2020-03-01T12:00:00Z", "2020-03-01 03:00:00-09:00", "2020-03-01 12:00", "b"):
        assert select_sequence(catalog, Settings(mainshock=reference)).mainshock.id == "b"
    assert "An M7.0 struck" in select_sequence(catalog, Settings(mainshock="b", m0=3)).warnings[0]


def test_a_depth_range_narrows_the_zone_but_keeps_a_blank_depth():
    catalog = made_catalog([0, 1, 2, 3], [7, 4, 4, 4], depth_km=[50, 5, np.nan, 40])
    sequence = select_sequence(catalog, Settings(zone=NEAR, m0=3, max_depth_km=20))
    assert sequence.history.days.tolist() == [0, 1, 2]


def test_the_background_stops_30_days_before_the_mainshock():
    sequence = made([-130, -100, -31, -29, -1, 0, 1], [3, 3, 3, 3, 3, 7, 3])
    assert sequence.background_rate == pytest.approx(3 / 100)
    assert "default" in made([0, 1], [7, 3]).origins["background_rate"]


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"zone": Ellipse(0, 0, 0, 1, 1)}, "zone is empty"),
        ({"m0": 8.0}, "Too few events: 0"),
        ({"start_days": 4.0}, "not after Ts"),
        ({"mainshock": "1999-01-01T00:00:00Z"}, "within a minute"),
        ({"mainshock": "nonsense"}, "neither an id"),
        ({"regime": "MOON"}, "Tectonic setting.*one of"),
        ({"horizon_days": 0}, "above zero"),
        ({"end_days": float("nan")}, "Te"),
        ({"simulations": 10**9}, "Simulations"),
        ({"fixed": {"etas.q": 1}}, "no parameter"),
        ({"min_depth_km": 9, "max_depth_km": 2}, "depth"),
    ],
)
def test_bad_input_gets_one_sentence(changes, told):
    with pytest.raises(SeiscoreError, match=told) as caught:
        ridgecrest(**changes)
    assert "\n" not in str(caught.value)


def test_a_catalogue_that_ends_at_its_mainshock_asks_for_te():
    with pytest.raises(SeiscoreError, match="set Te"):
        made([0], [7])


def test_the_usgs_rule_gives_the_worked_times():
    none = Events(*np.empty((3, 0)))
    assert usgs_curve(REGIONAL_RULE, 7.1, none).complete_from([2.8, 3.5]) == pytest.approx(
        [0.54, 0.063], rel=0.01
    )
    assert usgs_curve(REGIONAL_RULE, 7.9, none).complete_from(3.0) == pytest.approx(3.4, rel=0.01)
    assert usgs_curve(GLOBAL_RULE, 7.1, none).magnitude([0.001]) == pytest.approx([6.3])


@pytest.mark.parametrize("at_one_day", [2.4, 3.6])
def test_mc_of_t_follows_the_catalogue_and_not_the_rule(at_one_day):
    rng = np.random.default_rng(3)
    days = np.sort(10 ** rng.uniform(-3, 1, 8_000))
    magnitudes = bin_magnitudes(2.95 + rng.exponential(1 / LN10, len(days)), 0.1).clip(max=6.9)
    rule = usgs_curve(REGIONAL_RULE, 7.0, Events(days, magnitudes, days)).raised(at_one_day - 2.5)
    seen = magnitudes + rng.normal(0, 0.2, len(days)) > rule.magnitude(days) - 0.2
    sequence = made([0, *days[seen]], [7, *magnitudes[seen]])
    assert sequence.recording.completeness_curve.at_one_day[0] == pytest.approx(at_one_day, abs=0.1)
    assert any("incomplete at M3" in warning for warning in fit_sequence(sequence).warnings)
    late = made([0, *days[seen]], [7, *magnitudes[seen]], start_days=1.5 * 10 ** ((at_one_day - 3) / 0.75))
    assert not any("incomplete" in warning for warning in fit_sequence(late).warnings)


def test_mc_of_t_steps_down_and_up_again_after_a_large_aftershock():
    aftershocks = Events(np.array([0.5, 2.0]), np.array([5.0, 6.5]), np.arange(2))
    edges, exceeded = usgs_curve(GLOBAL_RULE, 8.5, aftershocks).steps(np.array([4.0, 5.0]), 3.0)
    assert edges == pytest.approx([0, 0.1, 1, 2, 2.01, 2.1, 3])
    assert exceeded.tolist() == [2, 1, 0, 2, 1, 0]


def test_instants_are_exact():
    assert made([0, 1], [7, 3]).mainshock.instant(1.5) == ORIGIN + pd.Timedelta(hours=36)
