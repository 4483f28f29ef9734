import numpy as np
import pytest
from scipy.stats import kstest

from seiscore import forecast_sequence, score_forecast
from seiscore.engine.direct import direct_log_likelihood
from seiscore.engine.posterior import Posterior
from seiscore.engine.process import Process
from seiscore.forecast.counts import PoissonCounts, SampledCounts
from seiscore.forecast.predictive import predict
from seiscore.forecast.synthetic import Truth
from seiscore.models.etas import Etas
from seiscore.scoring import verdicts
from seiscore.scoring.comparison import compare, paired_gain
from seiscore.scoring.consistency import histogram_test, number_test
from seiscore.scoring.observation import NotApplicable, as_catalogs, log_likelihoods, observe
from tests.sequences import QUICK, made, ridgecrest, simulated

TRUTH = Truth(mu=3, A=3, c=0.01, p=1.2, alpha=1.6, b=1, m0=3, mainshock_magnitude=7.5, max_magnitude=7)


def forecast_from(process, sequence, model="etas-bayes"):
    return predict(Posterior(model, sequence, process, process))


@pytest.mark.parametrize(
    ("counts", "observed", "expected"),
    [
        (SampledCounts(np.array([0, 1, 2, 2, 3, 5, 8, 13])), 2, (0.75, 0.5)),
        (SampledCounts(np.array([0, 0, 1, 3, 4])), 3, (0.4, 0.8)),
        (PoissonCounts(np.array([10.0]), np.ones(1)), 15, (0.0834585, 0.9512596)),
        (PoissonCounts(np.array([1.0]), np.ones(1)), 0, (1, np.exp(-1))),
    ],
)
def test_the_n_test_gives_pycseps_values(counts, observed, expected):
    test = number_test(counts, observed)
    assert (test.at_least, test.at_most) == pytest.approx(expected, abs=1e-7)


def test_the_m_test_gives_pycseps_values():
    test = histogram_test(np.array([8.0, 4, 2, 1]), np.array([3, 1, 0, 1]), np.random.default_rng(0))
    assert test.observed == pytest.approx(-4.6602019, abs=1e-7)
    assert test.quantile == pytest.approx(0.59, abs=0.02)


def test_the_t_test_gives_pycseps_values():
    test = paired_gain(np.log(np.array([5, 3, 2, 1.5, 0.8]) / [4, 3.5, 1, 1.2, 0.9]), 6.0 - 5.5)
    assert (test.gain, *test.ci95) == pytest.approx((0.0735001, -0.3508343, 0.4978346), abs=1e-7)
    assert paired_gain(np.array([0.3]), 0.1).ci95 is None


def test_a_windows_likelihood_is_that_of_the_direct_sum():
    theta, sequence = np.array([1.0, 0.5, 0.02, 1.2, 1.8]), ridgecrest(simulations=100)
    observed = observe(sequence, 3)
    forecast = forecast_from(Etas(sequence).process(theta, 2.2), sequence)
    magnitudes = np.log(-np.expm1(-0.22) * np.exp(-2.2 * (observed.magnitudes - 3))).sum()
    times = direct_log_likelihood(ridgecrest(start_days=3, end_days=6), theta)
    assert log_likelihoods(forecast, as_catalogs(observed))[0] == pytest.approx(times + magnitudes, abs=1e-5)


@pytest.fixture(scope="module")
def windows():
    return list(simulated(TRUTH, 9, 80, seed=8, end_days=2, simulations=250))


def poisson_rival(sequence):
    """Omori with about the right number of events, but no clustering."""
    mean = forecast_from(TRUTH.process(), sequence).count.mean
    return forecast_from(
        Process.of(K=mean / np.log(9.01 / 2.01), c=0.01, p=1.0, beta=np.log(10)), sequence, "omori-bayes"
    )


def test_scores_are_uniform_under_the_right_model_and_reject_one_without_clustering(windows):
    forecasts = [forecast_from(TRUTH.process(), sequence) for sequence in windows]
    scores = [score_forecast(forecast) for forecast in forecasts]
    comparisons = [compare(forecast, poisson_rival(forecast.sequence)) for forecast in forecasts]
    # A tie is broken at random, which is what makes a discrete score uniform.
    ties = np.random.default_rng(8).random(len(scores))
    quantiles = {
        "N": [
            u * s.number.at_most + (1 - u) * (1 - s.number.at_least)
            for s, u in zip(scores, ties, strict=True)
        ],
        "M": [s.magnitude.quantile for s in scores],
        "p": [
            u * s.largest.p_value + (1 - u) * s.largest.p_larger for s, u in zip(scores, ties, strict=True)
        ],
        "R": [comparison.ratio.quantile for comparison in comparisons],
    }
    for name, values in quantiles.items():
        assert kstest(values, "uniform").pvalue > 0.01, name
    assert np.mean([comparison.reverse_ratio.rejected for comparison in comparisons]) > 0.7
    assert np.mean([comparison.gain.gain > 0 for comparison in comparisons]) > 0.8


def test_a_wrong_rate_and_a_wrong_b_are_rejected(windows):
    busy = Process.of(K=200, c=0.01, p=1.0, beta=np.log(10))
    steep, flat = (Process.of(K=50, c=0.01, p=1.0, beta=b * np.log(10)) for b in (2.0, 0.4))
    too_many, too_small, too_large = (
        [score_forecast(forecast_from(process, sequence)) for sequence in windows[:30]]
        for process in (busy, steep, flat)
    )
    assert np.mean([scores.number.rejected for scores in too_many]) > 0.9
    assert np.mean([scores.magnitude.rejected for scores in too_small]) > 0.8
    # A b that is too low is the M-test's blind side. The test of the largest event sees it.
    assert np.mean([scores.largest.rejected for scores in too_large]) > 0.8


def test_the_m_test_does_not_follow_the_count():
    magnitudes = [3.0, 3.0, 3.1, 3.1, 3.2, 3.3, 3.4, 3.6, 3.8, 4.3]
    sequence = made([0, *np.linspace(2, 8, 10)], [7, *magnitudes], end_days=1)
    forecast = forecast_from(Process.of(mu=200 / 7, c=0.1, p=1.1, beta=np.log(10)), sequence)
    scores = score_forecast(forecast)
    assert (scores.number.rejected, scores.magnitude.rejected) == (True, False)
    assert verdicts.number_verdict(scores.number, forecast.count).word == "Too many forecast"


def test_a_window_past_the_catalogue_is_forecast_but_never_scored():
    first, second = (
        forecast_sequence(ridgecrest(horizon_days=7, **QUICK), model)
        for model in ("etas-bayes", "omori-bayes")
    )
    tests = [*vars(score_forecast(first)).values(), *list(vars(compare(first, second)).values())[2:]]
    assert first.count.median > 0
    assert [isinstance(test, NotApplicable) and "past the end" in test.reason for test in tests] == [True] * 7


def test_an_empty_window_is_scored_only_by_number_and_ratio():
    sequence = made([0], [5], covered_days=9, end_days=1, **QUICK)
    first, second = forecast_sequence(sequence), forecast_sequence(sequence, "rj-bayes")
    scores, comparison = score_forecast(first), compare(first, second)
    assert (scores.number.observed, scores.number.at_least) == (0, 1)
    assert 0 <= comparison.ratio.quantile <= 1
    assert {test.reason for test in (scores.magnitude, scores.largest, comparison.gain)} == {
        "No event at or above m0 came in the window."
    }


def test_the_gain_verdict_names_the_better_model_only_when_the_interval_does():
    assert verdicts.gain_verdict(paired_gain(np.array([-1.0, -1.1, -0.9]), 0), "A", "B").word == "B is better"
    assert (
        verdicts.gain_verdict(paired_gain(np.array([-1.0, 1.1, 0.9]), 0), "A", "B").word == "No clear winner"
    )
