from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from seiscore import Settings, forecast_sequence, read_catalog, select_sequence
from seiscore.catalog.write import write_catalog
from seiscore.forecast.methods import infer
from seiscore.forecast.predictive import predict
from seiscore.models.recommended import likelihood, prior_sentence
from seiscore.models.recommended.exposure import spans_of
from seiscore.models.recommended.place import place_of
from seiscore.scoring.thinning import thinned
from seiscore.sequence.detection import DETECTION_SCALE, MARGIN
from seiscore.sequence.live import listing_scale
from seiscore.sequence.magnitudes import LN10
from tests.invented import catalog_of, cluster
from tests.sequences import ORIGIN, QUICK, real, ridgecrest

CALIFORNIA = (34.5, -116.5)
# Where the posterior is wide, a short chain's counts and chances are off by a tenth.
PRECISE = {"steps": 20_000, "simulations": 5_000}


def selected(*tables, **changes):
    return select_sequence(catalog_of(*tables), Settings(**{"mainshock": "e0", "m0": 3.0} | QUICK | changes))


def written_out(sequence, forgetting, steady, K, A, c, p, beta, shift, floor):
    """The two log-likelihoods, by sums over pairs and quadrature."""
    history, spans, m0 = sequence.history, spans_of(sequence, forgetting), sequence.m0
    sizes = np.where(sequence.is_mainshock, K * c**-p, A * np.exp(LN10 * (history.magnitudes - m0)))
    excess_magnitudes = 0.1 * np.arange(150)

    def rate(days):
        lags = days[:, None] - history.days
        return steady + ((lags > 0) * sizes * (1 + np.abs(lags) / c) ** -p).sum(axis=1)

    def seen(span, excess_magnitude):
        middle = 0.1 * spans.levels[span] - 2 + shift - MARGIN
        chance = expit((excess_magnitude - middle) / DETECTION_SCALE) * expit(
            (excess_magnitude - floor) / listing_scale(sequence)
        )
        return chance * -np.expm1(-0.1 * beta) * np.exp(-beta * excess_magnitude)

    shares = np.array([seen(span, excess_magnitudes).sum() for span in range(len(spans.levels))])
    events = history[(history.days > 0) & (history.days <= spans.edges_days[-1])]
    span = np.searchsorted(spans.edges_days, events.days) - 1
    edges, (nodes, weights) = np.union1d(spans.edges_days, events.days), np.polynomial.legendre.leggauss(24)
    total = 0.0
    for start, end in pairwise(edges):
        own = np.searchsorted(spans.edges_days, end) - 1
        logs = np.log(c) + np.log1p((end - start) / c) * (nodes + 1) / 2
        integral = weights @ (rate(start + np.exp(logs) - c) * np.exp(logs)) * np.log1p((end - start) / c) / 2
        total += spans.exposed[own] * shares[own] * integral
    times = spans.weights[span] @ np.log(shares[span] * rate(events.days)) - total
    return times, spans.weights[span] @ np.log(seen(span, events.magnitudes - m0) / shares[span])


@pytest.mark.parametrize(("live", "floor", "forgetting"), [(False, -np.inf, 0.0), (True, 0.6, 0.3)])
def test_the_likelihood_is_the_one_written_down(live, floor, forgetting):
    tables = cluster(count=60), cluster(5.9, 20, day=1.0, seed=1), cluster(4.5, 0, day=-0.5)
    sequence, values = (
        selected(*tables, end_days=4.0, live=live, origin_days=-1),
        (0.7, 9.0, 0.4, 0.02, 1.15, 2.1, 0.3, floor),
    )
    fast = likelihood.log_likelihoods(likelihood.prepare(sequence, forgetting), *values)
    assert fast == pytest.approx(written_out(sequence, forgetting, *values), abs=2e-3)


def test_events_missed_after_a_large_aftershock_do_not_flatten_b():
    whole = pd.concat([cluster(6.6, 150, at=CALIFORNIA), cluster(7.4, 3_000, day=1.0, at=CALIFORNIA, seed=1)])
    lags = (whole["days"] - 1).clip(lower=1e-9)
    noise = np.random.default_rng(0).normal(0, 0.2, len(whole))
    seen = whole[(whole["days"] <= 1) | (whole["magnitudes"] + noise > 2.7 - 0.75 * np.log10(lags))]
    sequence = selected(seen, end_days=1.3)
    assert 1 / LN10 / (sequence.aftershocks.magnitudes.mean() - 2.95) < 0.75
    assert np.median(infer(sequence).chains["b"].draws) == pytest.approx(1, abs=0.12)
    assert sequence.recording.rule.magnitude([0.999, 1.01]) == pytest.approx([2.1, 4.4], abs=0.01)


def test_the_rule_for_mc_goes_by_the_catalogue_and_not_by_m0(shared):
    below, above = (
        forecast_sequence(real(shared, "ridgecrest", end_days=1, m0=m0), "rj-bayes") for m0 in (3.9, 4.0)
    )
    assert above.probability(6) == pytest.approx(below.probability(6), rel=0.12)
    assert real(shared, "anchorage", m0=4.6).recording.regional
    assert not real(shared, "kaikoura", m0=3.0).recording.regional


def test_the_prior_has_the_threshold_correction():
    def productivity(m0):
        process = infer(selected(cluster(6.0, 0), m0=m0, end_days=1e-6, steps=20_000)).process
        return np.mean(np.log(process.K) - process.beta * (4.5 - m0))

    assert np.exp(productivity(3.0) - productivity(4.5)) == pytest.approx(5 / 6.5, rel=0.08)


def first_hour(model="recommended", depth_km=10.0, at=(-11.0, 165.5), before=(), **changes):
    main = cluster(7.0, 0, at=at).assign(depth_km=depth_km)
    return forecast_sequence(selected(main, *before, m0=4.6, end_days=1e-3, **changes), model)


@pytest.mark.parametrize("model", ["recommended", "rj-generic", "rj-bayes"])
def test_the_prior_knows_the_place_and_the_depth(model):
    trench, ridge, deep = (
        first_hour(model, **own) for own in ({}, {"at": (-56.0, -124.0)}, {"depth_km": 550.0})
    )
    assert ridge.probability(6) < trench.probability(6) / 2 > deep.probability(6)
    assert first_hour(model, depth_km=np.nan).exceedance == trench.exceedance


def test_a_regime_overrules_the_map_unless_it_is_the_places_own():
    own = first_hour().sequence
    assert first_hour(regime=own.regime).exceedance == first_hour().exceedance
    other = first_hour(regime="SOR-GENERIC")
    assert other.probability(6) < first_hour().probability(6) / 3
    assert "chosen setting" in prior_sentence(other.sequence)
    assert "nearby up to 2014" in prior_sentence(own)


def test_no_map_knows_the_sequence_that_it_is_used_for():
    sequence = first_hour().sequence
    years = (1995, 2006, 2007, 2015, 2026)
    mains = (replace(sequence.mainshock, time=ORIGIN.replace(year=year)) for year in years)
    assert [place_of(replace(sequence, mainshock=main)).mapped_to for main in mains] == [
        1992,
        1992,
        2006,
        2014,
        2025,
    ]


def test_foreshocks_raise_the_chances():
    before = cluster(5.8, 6, day=-4.0, at=(-11.0, 165.5), least=5.0, days=3.9, steady=True)
    warned = first_hour(before=[before])
    assert warned.probability(6) > 1.5 * first_hour().probability(6)
    assert "foreshocks" in prior_sentence(warned.sequence)


def test_a_sequence_that_does_not_decay_gets_a_heavier_upper_tail():
    steady, fading = (
        forecast_sequence(selected(cluster(5.5, 200, steady=own, days=20), end_days=10.0, **PRECISE))
        for own in (True, False)
    )
    came = int((steady.sequence.later.days <= 17).sum())
    assert steady.count.median < came < steady.count.high
    assert steady.count.high > 2 * fading.count.high


def test_live_is_proposed_for_a_download_within_a_day_of_te_and_kept_in_its_file(tmp_path):
    write_catalog(
        replace(catalog_of(cluster()), fetched_at=ORIGIN + pd.Timedelta(days=10)), tmp_path / "got.csv"
    )
    catalog = read_catalog(tmp_path / "got.csv")
    choices = ({}, {"end_days": 9.1}, {"end_days": 8.9}, {"live": False}, {"end_days": 2.0, "live": True})
    assert [select_sequence(catalog, Settings(**own)).live for own in choices] == [
        True,
        True,
        False,
        False,
        True,
    ]
    assert not selected(cluster()).live


@pytest.mark.parametrize("hours", [0.2, 0.75, 3, 6])
def test_no_early_silence_of_a_live_catalogue_lowers_the_chances_much(hours):
    def chance(end_days, live):
        alone = cluster(7.1, 0, at=CALIFORNIA)
        return forecast_sequence(selected(alone, end_days=end_days, live=live, **PRECISE))

    silent = chance(hours / 24, True)
    prior = predict(replace(chance(1e-6, False).posterior, sequence=silent.sequence))
    assert silent.probability(6) > 0.7 * prior.probability(6)
    assert not any(notice.kind == "silence" for notice in silent.notices)
    assert hours < 3 or chance(hours / 24, False).probability(6) < silent.probability(6) / 3


def test_a_live_forecast_learns_how_much_is_missing():
    catalog = catalog_of(cluster(6.8, 2_500, at=CALIFORNIA))
    settings = Settings(m0=3.0, end_days=1.0, **PRECISE)
    thin = thinned(catalog, settings)
    final, naive, aware, needless = (
        forecast_sequence(select_sequence(own, replace(settings, live=live)))
        for own, live in ((catalog, False), (thin, False), (thin, True), (catalog, True))
    )
    assert len(naive.sequence.aftershocks) == round(len(final.sequence.aftershocks) * 297 / 649)
    assert len(naive.sequence.later) == len(final.sequence.later)
    assert aware.count.median == pytest.approx(final.count.median, rel=0.3)
    assert needless.count.median == pytest.approx(final.count.median, rel=0.2)
    assert naive.count.median < 0.75 * final.count.median


@pytest.mark.parametrize("model", ["rj-bayes", "omori-evd"])
def test_a_model_that_takes_a_live_catalogue_as_final_says_so(model):
    assert [own.kind for own in forecast_sequence(ridgecrest(live=True), model).cautions] == ["live"]
