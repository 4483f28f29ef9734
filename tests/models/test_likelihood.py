import itertools

import numpy as np
import pytest
from scipy.integrate import quad

from seiscore.engine.direct import direct_log_likelihood
from seiscore.engine.likelihood import parameter_bounds
from seiscore.engine.process import rate_and_count
from seiscore.models.etas import Etas
from seiscore.models.omori import Omori
from tests.sequences import made, ridgecrest


def awkward():
    """Foreshocks, events at one instant, and lags from a microsecond to thirty years."""
    days = [-40, -1e-9, 0, 1e-10, 0.01, 0.07, 0.07, 0.07, 0.07 + 1.2e-11, 1, 1, 30, 900, 11_000]
    return made(days, [4, 5, 7, 3, 6, 3, 3.5, 4, 3, 3, 5, 3.1, 3, 4], origin_days=-50)


@pytest.mark.parametrize(
    "build",
    [lambda: ridgecrest(end_days=0.5), lambda: ridgecrest(end_days=1, start_days=0, bin_width=0), awkward],
)
def test_the_fast_likelihood_matches_the_direct_sum_over_the_whole_range(build):
    sequence = build()
    model, events = Etas(sequence), len(sequence.fitted)
    low, high = parameter_bounds(model)
    delays, decays = np.geomspace(low[2], high[2], 6), [low[3], 0.5, 1.0, 1.1, 2.0, high[3]]
    for mu, c, p, alpha in itertools.product(
        [0, 2 / sequence.end_days], delays, decays, [low[4], 2.0, high[4]]
    ):
        theta = np.array([mu, 1.0, c, p, alpha])
        theta[1] = events / model.unit_count(theta)[0]
        direct = direct_log_likelihood(sequence, theta)
        assert abs(model.value_kernel(theta, model.data) - direct) < 1e-6 * events, theta
        assert abs(model.log_likelihood(theta)[0] - direct) < 1e-6 * events, theta


def test_only_strictly_earlier_events_trigger():
    sequence = made([0, 1, 1], [5, 4, 3], end_days=1)
    rate = 0.5 + 2 * np.exp(2) / 11**2
    expected = 2 * np.log(rate) - 0.5 * 0.94 - 2 * np.exp(2) * 0.1 * (1 / 1.6 - 1 / 11)
    assert Etas(sequence).log_likelihood(np.array([0.5, 2, 0.1, 2, 1.0]))[0] == pytest.approx(
        expected, abs=1e-6
    )


@pytest.mark.parametrize(
    ("kind", "theta"),
    [
        (Omori, [90, 0.1, 1.3]),
        (Omori, [90, 0.1, 1.0]),
        (Etas, [2, 0.5, 0.03, 1.2, 1.9]),
        (Etas, [2, 0.5, 0.03, 1.0, 1.9]),
    ],
)
def test_gradients_match_finite_differences(kind, theta):
    model, theta = kind(ridgecrest()), np.array(theta, dtype=float)
    for function in (model.log_likelihood, model.unit_count):
        steps = np.diag(1e-5 * theta)
        numeric = [
            (function(theta + step)[0] - function(theta - step)[0]) / (2 * step.sum()) for step in steps
        ]
        assert function(theta)[1] == pytest.approx(numeric, rel=1e-5, abs=1e-7)


def test_p_of_one_is_exact():
    sequence = ridgecrest()
    model, days = Omori(sequence), sequence.fitted.days
    expected = np.log(90 / (days + 0.1)).sum() - 90 * np.log(3.1 / 0.16)
    assert model.log_likelihood(np.array([90, 0.1, 1.0]))[0] == pytest.approx(expected, rel=1e-13)
    assert model.log_likelihood(np.array([90, 0.1, 1 + 1e-12]))[0] == pytest.approx(expected, rel=1e-10)


def test_the_rate_and_its_integral_match_the_formula():
    sequence = awkward()
    history, (mu, A, c, p, alpha) = sequence.history, (0.3, 0.8, 0.02, 1.2, 1.5)
    process = Etas(sequence).process(np.array([mu, A, c, p, alpha]), 2.3)

    def rate(day):
        before = history[history.days < day]
        return mu + A * (np.exp(alpha * (before.magnitudes - 3)) * (1 + (day - before.days) / c) ** -p).sum()

    days = [0.5, 1.0, 4.0]
    rates, counts = rate_and_count(process, sequence, days)
    assert rates == pytest.approx([rate(day) for day in days], rel=1e-6)
    assert counts[-1] == pytest.approx(quad(rate, 0.06, 4, points=[0.07, 1], limit=200)[0], rel=1e-6)
