import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from seiscore import Ellipse, Settings, forecast_sequence, score_forecast, select_sequence
from seiscore.engine.spatial import beyond, density, distance_km, line_density
from seiscore.forecast.place.grid import Grid, box_round, inside_km2
from seiscore.forecast.place.placing import place
from seiscore.forecast.place.plane import Plane
from seiscore.forecast.place.rupture import fit_lines
from seiscore.forecast.place.sources import shipped_constants
from seiscore.forecast.place.where import where_of
from tests.sequences import QUICK, made_catalog, real, ridgecrest

ROUND = Ellipse(10.0, 20.0, 0.0, 1.0, 1.0)


def on_a_line(strike, length_km, spread_km, count, seed=0, zone=ROUND, more=(), **settings):
    """An M7 at one third of a line through the zone's centre, its first day, and `more` as (day, magnitude, point)."""
    rng, plane = np.random.default_rng(seed), Plane(zone)
    span = length_km * np.exp(1j * math.radians(strike - zone.azimuth_deg))
    points = span * (rng.random(count) - 0.5)
    points += distance_km(rng.random(count), spread_km**2) * np.exp(2j * np.pi * rng.random(count))
    first = [
        (0.0, 7.0, -span / 6),
        *zip(np.geomspace(0.005, 0.9, count), 3 + rng.exponential(0.43, count), points, strict=True),
    ]
    days, magnitudes, points = map(np.array, zip(*first, *more, strict=True))
    catalog = made_catalog(days, magnitudes, *plane.degrees(points), end_days=9)
    chosen = {"zone": zone, "m0": 3.0, "end_days": 1.0, "regime": "ANSR-SHALCON", "model": "rj-generic"}
    return select_sequence(catalog, Settings(**chosen | QUICK | settings))


def rupture_of(sequence):
    return fit_lines(sequence, shipped_constants(True)[0]).summary(Plane(sequence.zone))


def apart(first, second):
    return abs((first - second + 90) % 180 - 90)


@pytest.mark.parametrize("q", [1.5, 2.0])
def test_the_kernel_its_tail_and_its_draws_are_one_law(q):
    within = quad(lambda r: 2 * math.pi * r * density(r**2, 4.0, q), 0, 7)[0]
    assert within == pytest.approx(1 - beyond(49.0, 4.0, q))
    assert distance_km(1 - within, 4.0, q) == pytest.approx(7)


@pytest.mark.parametrize("length", [0.01, 30.0, 900.0])
def test_a_line_s_density_is_the_kernel_s_mean_along_it(length):
    points, centre, direction = np.array([3 + 2j, 20 - 9j, -60 + 40j]), 1 + 1j, np.exp(0.4j)
    along = centre + direction * length * ((np.arange(200_000) + 0.5) / 200_000 - 0.5)
    exact = density(np.abs(points[:, None] - along) ** 2, 5.0).mean(axis=1)
    found = line_density(points, *(np.array([own]) for own in (centre, direction, length, 5.0)))
    assert found[0] == pytest.approx(exact, rel=1e-4)


@pytest.mark.parametrize(
    ("strike", "length", "spread"), [(140, 60, 2), (20, 30, 4), (95, 120, 8), (0, 45, 1.5)]
)
def test_simulated_sequences_give_back_their_strike_length_and_spread(strike, length, spread):
    found = pd.DataFrame([rupture_of(on_a_line(strike, length, spread, 200, seed)) for seed in range(5)])
    assert apart(found["strike_deg"], strike).max() < 5
    assert found["length_km"].to_numpy() == pytest.approx(length, rel=0.15)
    # One sequence's spread is itself uncertain by a tenth, and the prior pulls the narrowest up by a fifth.
    assert found["spread_km"].median() == pytest.approx(spread, rel=0.25)


def test_the_line_is_unknown_at_first_and_firms_up():
    errors = [rupture_of(on_a_line(140, 60, 3, count))["strike_error_deg"] for count in (0, 6, 100)]
    assert errors[0] > 60 > errors[1] > 5 > errors[2]


def test_a_mechanism_or_a_given_rupture_guides_the_line_before_any_aftershock():
    thrust = rupture_of(on_a_line(0, 60, 3, 0, mechanism=(210, 15, 90)))
    assert apart(thrust["strike_deg"], 30) < 5 and thrust["strike_error_deg"] < 25
    lines = fit_lines(on_a_line(0, 60, 3, 0, mechanism=(140, 90, 180)), shipped_constants(True)[0])
    strikes = np.angle(lines.directions, deg=True)
    assert all(0.3 < np.mean(apart(strikes, plane) < 25) < 0.7 for plane in (140, 50))
    given = rupture_of(on_a_line(0, 60, 3, 0, rupture=(10.2, 20.0, 0, 90, 5)))
    assert (given["latitude"], given["length_km"]) == (
        pytest.approx(10.2, abs=0.03),
        pytest.approx(90, rel=0.1),
    )
    assert rupture_of(on_a_line(0, 60, 3, 0, rupture=(12, 20, 0, 90, 5))) == rupture_of(
        on_a_line(0, 60, 3, 0)
    )


def test_a_large_simulated_event_triggers_along_a_line_and_generations_move_outwards():
    where, rng = where_of(forecast_sequence(on_a_line(0, 20, 1.5, 100))), np.random.default_rng(0)
    family = place(
        where.ground,
        rng,
        np.array([2001]),
        np.append(-1, np.zeros(2000, int)),
        np.append(7.5, np.full(2000, 3.0)),
    )
    on_its_own = family.footholds[~np.isin(family.footholds, where.sources.points)]
    long, short = np.linalg.svd((on_its_own - on_its_own.mean()).view(float).reshape(-1, 2), compute_uv=False)
    assert np.ptp(on_its_own.real) > 60 and short < 1e-6 * long
    chains = place(where.ground, rng, np.full(3000, 4), np.tile([-1, 0, 1, 2], 3000), np.full(12_000, 3.0))
    assert (np.diff(np.median(np.abs(chains.points.reshape(-1, 4)), axis=0)) > 0).all()


def test_a_large_aftershock_draws_the_map_to_itself_at_once():
    def share_near(magnitude):
        where = where_of(forecast_sequence(on_a_line(0, 60, 2, 100, more=[(0.9999, magnitude, 70j)])))
        return where.shares[np.abs(inside_km2(where.plane, where.grid)[0] - 70j) < 30].sum()

    assert share_near(6.8) > 0.2 > 0.06 > share_near(3.0)


@pytest.mark.parametrize("model", ["recommended", "omori-evd"])
def test_the_placed_runs_are_the_forecast_s_own_and_add_up_to_the_map(model):
    forecast = forecast_sequence(ridgecrest(max_magnitude=7.2, steps=2_000, simulations=3_000), model)
    where = where_of(forecast)
    parts = list(where.placed(3_000))
    assert np.concatenate([runs.sizes for runs, _ in parts]).tolist() == forecast.runs.counts.tolist()
    latitude, longitude = where.plane.degrees(np.concatenate([places.points for _, places in parts]))
    assert forecast.sequence.zone.reach(latitude, longitude).max() < 1 + 1e-9
    rows, columns = where.grid.cells(latitude, longitude)
    # Classes of cells from the quietest to the busiest, each with a tenth of the map.
    order = np.argsort(where.shares, axis=None)
    tenth = np.empty(where.shares.size, int)
    tenth[order] = (10 * where.shares.ravel()[order].cumsum()).clip(0, 9)
    shares = np.bincount(tenth.reshape(where.shares.shape)[rows, columns]) / len(rows)
    assert where.shares.sum() == pytest.approx(1) and shares == pytest.approx(np.full(10, 0.1), abs=0.02)
    known = forecast.sequence.catalog.events["depth_km"].iloc[forecast.sequence.recorded.rows]
    assert np.median(parts[0][1].depths_km) == pytest.approx(known.median(), abs=1.5)


def test_nothing_after_te_enters_and_180_degrees_is_like_anywhere():
    here = where_of(forecast_sequence(on_a_line(60, 60, 3, 50)))
    later = where_of(forecast_sequence(on_a_line(60, 60, 3, 50, more=[(1.001, 6.9, 50j)])))
    assert np.array_equal(here.shares, later.shares)
    across = where_of(forecast_sequence(on_a_line(60, 60, 3, 50, zone=replace(ROUND, longitude=-180.0))))
    assert across.grid.longitudes == pytest.approx(here.grid.longitudes + 160)
    assert across.shares == pytest.approx(here.shares, rel=0.05, abs=1e-6)


@pytest.mark.parametrize(
    "zone", [ROUND, Ellipse(62, 179, 40, 3, 0.01), Ellipse(89.5, 0, 0, 1, 0.8), Ellipse(5, 5, 0, 1e-3, 1e-3)]
)
def test_every_point_of_a_zone_is_in_a_cell_that_counts(zone):
    plane, grid = Plane(zone), Grid.over(box_round(zone), 0.05)
    places = np.hstack([zone.outline(2_000), plane.degrees(plane.even_points(500))])
    assert inside_km2(plane, grid)[1][grid.cells(*places)].min() > 0


def test_the_s_test_passes_places_like_the_first_and_rejects_others():
    def spatial(offset):
        came = [(1.5 + day, 3.2, 5.0 * day - 12 + offset) for day in np.linspace(0, 5, 40)]
        return score_forecast(forecast_sequence(on_a_line(0, 60, 2, 150, more=came))).spatial

    on, off = spatial(1j), spatial(60j)
    assert (on.rejected, off.rejected) == (False, True) and on.gain > 3 and off.gain < 0


def test_ridgecrest_s_rupture_is_found_within_the_hour(shared):
    found = rupture_of(real(shared, "ridgecrest", end_days=1 / 24))
    assert apart(found["strike_deg"], 140) < 5 and 40 < found["length_km"] < 65
