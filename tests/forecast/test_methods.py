import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm, poisson

from seiscore import fit_sequence, forecast_sequence
from seiscore.errors import SettingsError
from seiscore.forecast.methods import infer
from seiscore.forecast.predictive import predict
from seiscore.forecast.synthetic import Truth
from seiscore.regimes import REGIMES
from seiscore.registry import models
from tests.sequences import ALL_MODELS, PAPER_MODELS, QUICK, made, real, ridgecrest, simulated

# Te = 14, ΔT = 7: the count's 2.5%, median and 97.5%, and P(M5+, M6+, M7+), from an independent implementation.
REFERENCE = {
    ("denali", "omori-bayes"): (29, 44, 62, 0.61, 0.13, 0.021),
    ("kodiak", "omori-bayes"): (94, 122, 154, 0.79, 0.13, 0.013),
    ("anchorage", "omori-bayes"): (13, 23, 35, 0.14, 0.016, 0.0017),
    ("denali", "etas-bayes"): (24, 50, 181, 0.61, 0.15, 0.027),
    ("kodiak", "etas-bayes"): (74, 168, 424, 0.81, 0.19, 0.020),
    ("anchorage", "etas-bayes"): (11, 23, 62, 0.14, 0.018, 0.002),
}


def test_every_named_model_has_a_method():
    assert list(models()) == list(ALL_MODELS)


@pytest.mark.parametrize(("name", "model"), REFERENCE)
def test_the_reference_forecasts(shared, name, model):
    forecast = forecast_sequence(real(shared, name, end_days=14), model)
    low, median, high, five, six, seven = REFERENCE[name, model]
    found = (forecast.count.low, forecast.count.median, forecast.probability(5), forecast.probability(6))
    assert found == pytest.approx((low, median, five, six), rel=0.15)
    assert (forecast.count.high, forecast.probability(7)) == pytest.approx((high, seven), rel=0.3)


def test_the_extreme_value_distribution_is_equation_11():
    sequence = ridgecrest(max_magnitude=7.0)
    fit, forecast = fit_sequence(sequence), forecast_sequence(sequence, "omori-evd")
    K, c, p = fit.rates["omori"].parameters.values()
    mean = K * ((3 + c) ** (1 - p) - (6 + c) ** (1 - p)) / (p - 1)
    assert forecast.count.mean == pytest.approx(mean)
    for magnitude in (3.0, 5.0, 7.0, 8.0):
        assert forecast.probability(magnitude) == pytest.approx(
            -np.expm1(-mean * np.exp(-fit.gutenberg_richter.beta * (magnitude - 3)))
        )


def test_the_generic_forecast_is_the_first_one_issued_for_anchorage():
    posterior = infer(made([0], [7.0], end_days=31 / 1440, regime="SZ-ONSHORE"), "rj-generic")
    day, week = predict(posterior, 1), predict(posterior, 7)
    assert [week.probability(m) for m in (5, 6, 7)] == pytest.approx([0.7821, 0.2718, 0.0406], abs=1e-4)
    ranges = [(counts.low, counts.high) for counts in (week.count_above(5), day.count, week.count)]
    assert ranges == [(0, 23), (10, 1_142), (21, 2_223)]
    later = forecast_sequence(made([0], [7.0], end_days=54 / 1440, regime="SZ-ONSHORE"), "rj-generic")
    assert (later.probability(5), later.count_above(5).high) == (pytest.approx(0.7744, abs=1e-4), 22)


def test_reasenberg_jones_learns_the_productivity():
    truth = Truth(
        mu=0,
        A=0,
        K=10 ** (-2 + 4),
        c=0.018,
        p=0.98,
        alpha=0,
        b=1,
        m0=5,
        mainshock_magnitude=9,
        max_magnitude=8.9,
    )
    sequence = next(simulated(truth, 30, 1, seed=6, regime="ANSR-SHALCON"))
    assert infer(sequence, "rj-bayes").central.K[0] == pytest.approx(truth.K, rel=0.12)
    assert infer(sequence, "rj-generic").central.K[0] == pytest.approx(10 ** (-2.42 + 4), rel=0.01)


def test_reasenberg_jones_is_the_posterior_written_down():
    sequence = ridgecrest(end_days=1.0)
    regime, rule, events = REGIMES[sequence.regime], sequence.recording.rule, sequence.aftershocks

    def cutoff(days):
        return np.maximum(np.ceil(10 * rule.magnitude(days)) / 10, sequence.m0)

    edges = np.geomspace(1e-9, 1.0, 200_001)
    days, a = (edges[1:] + edges[:-1]) / 2, np.linspace(-4.5, -0.5, 4_001)
    rate = (cutoff(days) < 7.11) * 10 ** (7.1 - cutoff(days)) * (days + regime.c_days) ** -regime.p
    counted = (events.magnitudes > cutoff(events.days) - 0.01).sum()
    density = poisson.pmf(counted, 10**a * (rate @ np.diff(edges))) * norm.pdf(
        a, regime.a, regime.a_sigma(7.1)
    )
    forecast = forecast_sequence(sequence, "rj-bayes")
    ahead = quad(lambda day: (day + regime.c_days) ** -regime.p, 1, 1 + forecast.horizon_days)[0]
    chance = np.average(-np.expm1(-(10 ** (a + 7.1 - 6)) * ahead), weights=density)
    assert forecast.probability(6) == pytest.approx(chance, rel=2e-3)


@pytest.mark.parametrize("model", ALL_MODELS)
def test_only_the_models_for_the_first_hours_work_from_the_mainshock_alone(model):
    sequence = made([0], [6.5], end_days=10 / 1440, **QUICK)
    if model in PAPER_MODELS:
        with pytest.raises(SettingsError, match="not after Ts"):
            forecast_sequence(sequence, model)
    else:
        assert 0.2 < forecast_sequence(sequence, model).probability(5) < 0.8


def test_the_recommended_model_hands_over_from_the_regime_to_the_data():
    def ratio(end):
        busy, calm = (
            forecast_sequence(ridgecrest(end_days=end, regime=regime, **QUICK))
            for regime in ("SZ-GENERIC", "SOR-GENERIC")
        )
        return busy.count.median / calm.count.median

    first, hour, days = ratio(1 / 86_400), ratio(1 / 24), ratio(3)
    assert first > 7
    assert first > hour > 1.1
    assert days == pytest.approx(1, abs=0.1)


def test_the_recommended_model_sees_through_early_incompleteness():
    truth = Truth(
        mu=0, A=0, K=300, c=0.003, p=1.1, alpha=0, b=1, m0=3, mainshock_magnitude=7.5, max_magnitude=7.0
    )
    whole = next(simulated(truth, 8, 1, seed=7, end_days=0.5)).aftershocks
    seen = whole[
        whole.magnitudes + np.random.default_rng(7).normal(0, 0.2, len(whole))
        > 3.3 - 0.75 * np.log10(whole.days)
    ]
    thinned = made([0, *seen.days], [7.5, *seen.magnitudes], end_days=0.5, **QUICK)
    expected = truth.process().mainshock_count(0.5, 7.5)[0]
    assert len(seen) < len(whole) / 5
    assert forecast_sequence(thinned).count.median == pytest.approx(expected, rel=0.4)
    assert forecast_sequence(thinned, "omori-evd").probability(7) > 2 * -np.expm1(-expected / 10_000)


@pytest.mark.parametrize("bin_width", [0.01, 0.1, 0.2, 0.5])
@pytest.mark.parametrize("model", ["recommended", "etas-bayes", "rj-bayes"])
def test_any_bin_width_forecasts_as_the_same_events_do_unbinned(bin_width, model):
    # The lowest bin reaches half its width below m0.
    binned = ridgecrest(bin_width=bin_width, **QUICK)
    unbinned = ridgecrest(bin_width=0, m0=3 - bin_width / 2, zone=binned.zone, **QUICK)
    assert binned.history.rows.tolist() == unbinned.history.rows.tolist()
    forecast, plain = forecast_sequence(binned, model), forecast_sequence(unbinned, model)
    assert list(forecast.exceedance)[:2] == [3.0, 3.1]
    assert forecast.count.median == pytest.approx(plain.count.median, rel=0.3)
