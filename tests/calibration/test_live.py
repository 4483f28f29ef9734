import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from seiscore import Settings, select_sequence
from seiscore.calibration.live import ENDS_DAYS, Snapshot, fit_listing, fit_revision
from seiscore.catalog.write import write_catalog
from seiscore.models.recommended.exposure import spans_of
from seiscore.models.recommended.live import allowing_for_revision, lag_of
from seiscore.scoring.feed import Feed, as_it_stood
from seiscore.scoring.mainshocks import MainshockCriteria, find_cases
from seiscore.scoring.thinning import thinned
from seiscore.sequence.live import Listing, live_constants
from tests.commands import command, command_json
from tests.invented import catalog_of, cluster

CALIFORNIA = (34.5, -116.5)
MINUTE = pd.Timedelta(minutes=1)


def versions_of(catalog, delay_minutes):
    """Every event, shown from a delay after it until it is a day old."""
    events = catalog.events.drop(columns=["magnitude_type", "place"])
    return events.assign(
        first_seen=events["time"] + delay_minutes * MINUTE, last_seen=events["time"] + 1440 * MINUTE
    )


def live_sequence(catalog, end_days=1.0, m0=3.0, live=True):
    return select_sequence(catalog, Settings(mainshock="e0", m0=m0, end_days=end_days, live=live))


def test_a_case_is_taken_as_the_feed_showed_it():
    catalog = catalog_of(cluster(6.5, 300), cluster(4.0, 0, day=-3.0))
    (case,), versions = find_cases(catalog, MainshockCriteria(), 8.0), versions_of(catalog, 20)
    main, start = versions["id"] == "e0", case.mainshock.time
    first = versions[main].assign(id="first", magnitude=6.2, last_seen=start + 89 * MINUTE)
    versions.loc[main, "first_seen"] = start + 90 * MINUTE
    feed = Feed(pd.concat([versions, first], ignore_index=True))
    early, late = (as_it_stood(case, feed, minutes / 1440) for minutes in (60, 240))
    assert [(own.mainshock.id, own.mainshock.magnitude) for own in (early, late)] == [
        ("first", 6.2),
        ("e0", 6.5),
    ]
    assert len(early.aftershocks) == len(case.between(0.0, 40 / 1440))
    assert (early.catalog.end, early.catalog.events["magnitude"].iloc[0]) == (start + 60 * MINUTE, 4.0)
    assert as_it_stood(case, feed, 10 / 1440) is None


def test_the_fit_recovers_a_known_lag_and_revision():
    rng, snapshots = np.random.default_rng(0), []
    true = Listing(0.4, 0.12, -0.1, 0.15, 0.15, 0.02, 0.3, 0.01, 0.01)
    for index in range(240):
        end, count = ENDS_DAYS[index % 6], int(rng.integers(3, 60))
        excess, ages = rng.exponential(0.43, count), rng.uniform(0, end, count)
        floor = true.usual_floor((excess >= 0.5).sum(), end) + rng.normal(0, true.floor_sd)
        listed = rng.random(count) < expit((excess - floor) / true.scale) * true.in_time(ages)
        revision = rng.normal(0, 0.1 * (24 * end) ** -0.3)
        snapshots.append(Snapshot(str(index), False, end, 4 + excess, ages, listed, revision))
    found, revised = fit_listing(snapshots, False), fit_revision(snapshots)
    assert found.usual_floor([5, 15], 0.2) == pytest.approx(true.usual_floor([5, 15], 0.2), abs=0.07)
    assert (found.scale, found.delay_days) == pytest.approx((true.scale, true.delay_days), rel=0.2)
    assert (revised.sd, revised.power) == pytest.approx((0.1, -0.3), rel=0.25)


def test_the_command_remakes_every_constant(tmp_path):
    catalog = catalog_of(
        *(
            cluster(6.0, 25, at=(10.0, 12.0 * index), least=4.5 - 2 * (index % 2), days=0.9, seed=index)
            for index in range(20)
        ),
        *(cluster(3.0, 0, day=-5.0, at=(10.0, 12.0 * index)) for index in range(1, 20, 2)),
    )
    feed, final = tmp_path / "feed.csv", tmp_path / "final.csv"
    versions_of(catalog, 10).to_csv(feed, index=False)
    write_catalog(catalog, final)
    made = command_json("calibrate", "--feed", f"{feed},{final}", "--out", tmp_path)
    assert made == json.loads((tmp_path / "live.json").read_text())
    assert list(pd.json_normalize(made)) == list(pd.json_normalize(live_constants()))
    assert made["listing"]["global"]["delay_days"] * 1440 == pytest.approx(10, rel=0.2)
    for words, told in (
        ((feed,), "FEED,FINAL"),
        ((f"{final},{final}",), "lacks"),
        ((f"{feed},{final}", "--to", 1990), "too few"),
        ((f"{feed},{final}", final), "no other catalogue"),
    ):
        status, _, err = command("calibrate", "--feed", *words, "--out", tmp_path)
        assert (status, err.count("\n"), told in err) == (2, 1, True)


def test_the_floor_rises_with_the_load_and_falls_with_time():
    listing = Listing(**live_constants()["listing"]["global"])
    assert listing.floor_given(100, 0.1) > listing.floor_given(1, 0.1) > listing.floor_given(1, 1.0)
    caught_up = lag_of(live_sequence(catalog_of(cluster(), end_days=20.0), 15.0), 1.0)
    assert caught_up.usual_floor == caught_up.complete_floor


def test_small_events_show_that_a_catalogue_keeps_up():
    catalog = catalog_of(cluster(6.0, 600, at=CALIFORNIA, least=2.5))
    thin = thinned(catalog, Settings(m0=3.0, end_days=1.0))
    whole, lagging = (lag_of(live_sequence(own), 1.0).complete_under for own in (catalog, thin))
    assert whole > 2 and lagging < 0


def test_only_a_live_catalogue_has_a_delay_and_a_revision():
    live = live_sequence(catalog_of(cluster(count=0, least=4.5)), 1 / 24, 4.5)
    spans, prior = spans_of(live, 0.0), np.ones((2, 9))
    assert spans.exposed[0] > 0.6 and spans.exposed[-1] < 0.01
    assert np.flatnonzero(allowing_for_revision(prior, live)[1] > 1).tolist() == [1]
    final = replace(live, live=False)
    assert (spans_of(final, 0.0).exposed == 1).all() and allowing_for_revision(prior, final) is prior
