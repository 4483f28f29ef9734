import numpy as np
import pytest
from scipy.stats import kstest, poisson

from seiscore import forecast_sequence
from seiscore.engine.branching import LEAST_CAP
from seiscore.engine.posterior import Posterior
from seiscore.engine.process import Process, rate_and_count
from seiscore.engine.simulation import simulated_catalogs
from seiscore.forecast.counts import FRACTILE_LEVELS, PoissonCounts, SampledCounts
from seiscore.forecast.predictive import predict
from tests.sequences import ALL_MODELS, QUICK, made, ridgecrest


def run(sequence, **parameters):
    process = Process.of(**parameters)
    return predict(Posterior("etas-bayes", sequence, process, process))


def renewal_mean(sequence, process, points=4_000):
    """The mean count, from m(t) = λ_past(t) + n ∫ g(t - s) m(s) ds on a fine grid."""
    step = sequence.settings.horizon_days / points
    edges = sequence.end_days + step * np.arange(points + 1)
    counts = np.diff(rate_and_count(process, sequence, edges)[1])
    excess_magnitudes = np.arange(0, sequence.settings.max_magnitude - sequence.m0 + 0.05, 0.1)
    size = process.A[0] * np.average(
        np.exp(process.alpha * excess_magnitudes), weights=np.exp(-process.beta * excess_magnitudes)
    )
    lags, c, q = step * np.append(0, np.arange(points) + 0.5), process.c[0], 1 - process.p[0]
    kernel = size * np.diff(c * np.log1p(lags / c) if q == 0 else c * (1 + lags / c) ** q / q)
    for i in range(points):
        counts[i] = (counts[i] + counts[:i] @ kernel[i:0:-1]) / (1 - kernel[0])
    return counts.sum()


@pytest.mark.parametrize("p", [0.8, 1.0, 1.3])
def test_the_mean_count_matches_the_analytic_one(p):
    sequence = ridgecrest(max_magnitude=6.5, simulations=20_000)
    forecast = run(sequence, mu=2, K=20, A=0.6, c=0.03, p=p, alpha=1.5, beta=2.3)
    error = forecast.runs.counts.std() / np.sqrt(20_000)
    assert forecast.capped_share == 0
    assert abs(forecast.count.mean - renewal_mean(sequence, forecast.posterior.central)) < 3.5 * error


def test_observed_events_go_on_triggering():
    etas = {"K": 0, "A": 1, "c": 0.01, "p": 1.2, "alpha": 2, "beta": 2.3}
    assert run(made([0, 0.99], [7, 6.5], end_days=1), **etas).count.median > 15
    assert run(made([0], [7], end_days=1), **etas).count.high == 0


def test_chances_agree_with_the_share_of_runs():
    forecast = run(ridgecrest(simulations=40_000), K=20, A=0.4, c=0.02, p=1.2, alpha=2.2, beta=2.1)
    for magnitude in (2.5, 3.0, 4.5, 5.5, 6.5, 7.5):
        chance = forecast.probability(magnitude)
        share = 1 - forecast.count_above(magnitude).cdf(0)
        assert abs(share - chance) <= 3.5 * np.sqrt(chance * (1 - chance) / 40_000) + 1e-9, magnitude
    assert 0 < forecast.probability(9.5) < 1e-4
    assert forecast.probability(9.6) == 0


def test_counts_below_m0_extend_the_law():
    forecast = run(ridgecrest(m0=5.0), K=0.2, A=0.1, c=0.02, p=1.1, alpha=1.0, beta=np.log(10))
    assert forecast.count_above(4.0).mean == pytest.approx(10 * forecast.count.mean, rel=0.06)
    assert forecast.probability(4.0) == pytest.approx(1 - forecast.count_above(4.0).cdf(0), abs=0.015)


@pytest.mark.parametrize("K", [10, 1_000])
def test_listed_catalogues_are_the_very_runs_that_were_counted(K):
    sequence = ridgecrest(simulations=300)
    forecast = run(sequence, K=K, c=0.1, p=1.0, beta=2.0)
    batches = list(simulated_catalogs(sequence, forecast.runs))
    days, magnitudes, sizes = (
        np.concatenate([getattr(batch, name) for batch in batches])
        for name in ("days", "magnitudes", "sizes")
    )
    assert sizes.tolist() == forecast.runs.counts.tolist()
    assert (magnitudes >= 4).sum() == forecast.runs.by_magnitude[:, 10:].sum()
    assert np.array_equal(magnitudes, magnitudes.round(1))
    assert kstest(np.log((days + 0.1) / 3.1) / np.log(6.1 / 3.1), "uniform").pvalue > 0.001
    assert (magnitudes - 3).mean() == pytest.approx(0.1 / np.expm1(0.2), rel=0.06)
    assert forecast.fan((0.5,))[1][0, -1] == forecast.count.median


def test_runaway_runs_are_capped_counted_and_reported():
    sequence = made([0], [7], end_days=0.1, simulations=250, horizon_days=30)
    forecast = run(sequence, K=400, A=0.5, c=0.1, p=1.1, alpha=2.3, beta=2.3)
    assert len(forecast.runs.counts) == 250
    assert forecast.runs.counts.max() < 5 * LEAST_CAP
    assert forecast.capped_share > 0.5
    assert f"{forecast.capped_share:.1%} of the simulations ran away" in forecast.warnings[-1]


def test_empty_runs_stay_in_the_denominator():
    forecast = run(made([0], [7], end_days=1), mu=0.02, c=0.1, p=1.1, beta=2.3)
    assert forecast.probability(3.0) == pytest.approx(-np.expm1(-0.14))
    assert forecast.count.mean == pytest.approx(0.14, abs=0.012)
    assert (forecast.count.median, forecast.count.high) == (0, 1)


@pytest.mark.parametrize("model", ALL_MODELS)
def test_one_seed_gives_one_result_whatever_the_threads(model, monkeypatch):
    def result(threads, seed):
        monkeypatch.setenv("SEISCORE_THREADS", str(threads))
        forecast = forecast_sequence(ridgecrest(seed=seed, **QUICK), model)
        return forecast.exceedance, forecast.runs.counts.tolist()

    assert result(1, 7) == result(5, 7) != result(5, 8)


def test_progress_can_cancel():
    def stop(share):
        if share > 0.7:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        forecast_sequence(ridgecrest(), "etas-bayes", progress=stop)


@pytest.mark.parametrize("mean", [0.001, 3.0, 250.0, 2e6])
def test_poisson_fractiles(mean):
    assert (
        PoissonCounts(np.array([mean]), np.ones(1)).fractiles.tolist()
        == poisson.ppf(FRACTILE_LEVELS, mean).tolist()
    )


def test_a_fractile_is_the_least_count_that_reaches_its_level():
    counts = SampledCounts(np.arange(1, 201))
    assert (counts.low, counts.median, counts.high, len(counts.fractiles)) == (5, 100, 195, 197)
