"""What must hold for any sequence and any settings."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seiscore import Ellipse, Settings, forecast_sequence, load_sample, select_sequence
from seiscore.catalog.table import from_frame
from seiscore.forecast.methods import infer
from seiscore.forecast.predictive import predict
from tests.sequences import ALL_MODELS, PAPER_MODELS, QUICK, ridgecrest

seeded = settings(derandomize=True, deadline=None, max_examples=12, database=None)
models = st.sampled_from(list(ALL_MODELS))
ZONE = Ellipse(35.8, -117.6, 140, 0.5, 0.2)


@seeded
@given(
    models,
    st.floats(1, 6),
    st.sampled_from([2.8, 3.5, 4.0]),
    st.floats(0.1, 10),
    st.floats(1.3, 5),
    st.integers(0, 999),
)
def test_chances_fall_with_magnitude_and_rise_with_the_window(model, end, m0, horizon, factor, seed):
    # Each window has runs of its own, and the far tail rests on the few with a great earthquake in them.
    posterior = infer(ridgecrest(end_days=end, m0=m0, seed=seed, steps=2_000, simulations=20_000), model)
    short, long = (
        np.array([forecast.probability(tenths / 10) for tenths in range(20, 97)])
        for forecast in (predict(posterior, horizon), predict(posterior, horizon * factor))
    )
    assert (np.diff(short) <= 1e-12).all()
    assert ((short >= 0) & (short <= long + 1e-12) & (long <= 1)).all()


@seeded
@given(st.floats(0, 180), st.floats(0.05, 1), st.floats(0.05, 1), st.floats(1, 3), st.floats(1, 3))
def test_a_larger_zone_holds_no_fewer_events(azimuth, major, minor, longer, wider):
    zone = Ellipse(35.77, -117.6, azimuth, major, minor)
    small, large = (
        ridgecrest(zone=zone),
        ridgecrest(zone=replace(zone, major_deg=major * longer, minor_deg=minor * wider)),
    )
    assert set(small.history.rows) <= set(large.history.rows)


def outcome(events, model, zone):
    sequence = select_sequence(from_frame(events, "moved"), Settings(zone=zone, end_days=3, **QUICK))
    forecast = forecast_sequence(sequence, model)
    return sequence.m0, sequence.history.days.tolist(), forecast.exceedance, forecast.count.summary()


@seeded
@given(models, st.integers(0, 999))
def test_row_order_changes_nothing(model, seed):
    events = load_sample().catalog.events
    assert outcome(events.sample(frac=1, random_state=seed), model, None) == outcome(events, model, None)


@seeded
@given(
    st.sampled_from(PAPER_MODELS),
    st.integers(-30_000, 30_000),
    st.sampled_from([297.6, -62.3]) | st.floats(-180, 180),
)
def test_a_shift_in_time_or_longitude_changes_nothing_in_a_model_that_knows_no_place(model, days, turn):
    events = load_sample().catalog.events
    moved = events.assign(time=events["time"] + pd.Timedelta(days=days), longitude=events["longitude"] + turn)
    zone = replace(ZONE, longitude=ZONE.longitude + turn)
    assert outcome(moved, model, zone) == outcome(events, model, ZONE)
    proposed = select_sequence(from_frame(moved, "moved"), Settings(end_days=3)).zone
    assert (proposed.longitude - turn - ridgecrest().zone.longitude + 180) % 360 == pytest.approx(
        180, abs=2e-3
    )
