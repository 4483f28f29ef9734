import numpy as np
import pytest

from seiscore import fit_sequence
from seiscore.engine.fit import fit_rate
from seiscore.engine.observed import binned_rate
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.forecast.synthetic import Truth
from tests.sequences import made, real, ridgecrest, simulated

# b over (0, 30]; Omori on [0.001, 30]; ETAS on [0.06, 30]: from an independent direct implementation.
REFERENCE = {
    "denali": (0.7564, (202.72, 0.2953, 1.2184), 2650.261, (1.89, 0.320, 0.364, 1.713, 1.525), 2335.394),
    "kodiak": (1.0444, (225.36, 0.3138, 0.8758), 3890.090, (1.27, 3.178, 0.0579, 1.340, 1.236), 3748.122),
    "anchorage": (0.9063, (76.68, 0.0588, 1.1682), 1719.128, (0, 4.763, 0.00164, 1.1007, 2.148), 1213.515),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_fits(shared, name):
    b, omori, omori_likelihood, etas, etas_likelihood = REFERENCE[name]
    assert fit_sequence(real(shared, name, start_days=0, end_days=30)).gutenberg_richter.b == pytest.approx(
        b, abs=5e-5
    )
    fit = fit_rate(real(shared, name, start_days=0.001, end_days=30), "omori")
    assert list(fit.parameters.values()) == pytest.approx(omori, rel=2e-4)
    assert fit.log_likelihood == pytest.approx(omori_likelihood, abs=1e-3)
    fit = fit_rate(real(shared, name, end_days=30), "etas")
    assert list(fit.parameters.values()) == pytest.approx(etas, rel=4e-3)
    assert fit.log_likelihood == pytest.approx(etas_likelihood, abs=1e-3)
    assert fit.aic == pytest.approx(10 - 2 * etas_likelihood, abs=2e-3)


@pytest.mark.parametrize(
    ("name", "half_widths"), [("denali", (48.35, 0.13, 0.11)), ("anchorage", (11.25, 0.03, 0.10))]
)
def test_omori_intervals_are_those_of_the_paper(shared, name, half_widths):
    fit = fit_rate(real(shared, name, start_days=0.001, end_days=30), "omori")
    assert [(high - low) / 2 for low, high in fit.ci95.values()] == pytest.approx(
        half_widths, rel=0.002, abs=0.01
    )


def test_anchorage_says_that_mu_is_at_its_bound(shared):
    fit = fit_rate(real(shared, "anchorage", end_days=30), "etas")
    assert fit.ci95["mu"] is None
    assert fit.ci95["alpha"][0] < 2.148 < fit.ci95["alpha"][1]
    assert fit.warnings == ("ETAS: mu is at its bound, 0, where an interval means nothing.",)


@pytest.mark.parametrize(
    ("key", "truth", "span"),
    [
        ("omori", Truth(mu=0, A=0, K=150, c=0.1, p=1.15, alpha=0, b=1, m0=3, mainshock_magnitude=9.5), 30),
        (
            "etas",
            Truth(mu=4, A=3, c=0.02, p=1.3, alpha=1.5, b=1, m0=3, mainshock_magnitude=7.5, max_magnitude=7),
            100,
        ),
    ],
)
def test_intervals_cover_the_truth_95_times_in_100(key, truth, span):
    fits = [fit_rate(sequence, key) for sequence in simulated(truth, span, 200, seed=4, start_days=0)]
    for name in fits[0].parameters:
        covered = [
            (ends := fit.ci95[name]) is not None and ends[0] <= getattr(truth, name) <= ends[1]
            for fit in fits
        ]
        # Three binomial standard deviations.
        assert np.mean(covered) == pytest.approx(0.95, abs=0.046), name
    assert np.mean([fit.ks_p_value < 0.05 for fit in fits]) < 0.05


def test_the_residual_test_rejects_omori_on_a_clustered_sequence():
    fit = fit_sequence(
        made([0, *np.geomspace(0.1, 30, 100), *(10 + np.geomspace(0.001, 1, 100))], [7, *[3, 3.5] * 100])
    )
    assert fit.rates["omori"].ks_p_value < 1e-6
    assert fit.rates["etas"].aic < fit.rates["omori"].aic


@pytest.mark.parametrize(
    "name", ["omori.K", "omori.c", "omori.p", "etas.mu", "etas.A", "etas.c", "etas.p", "etas.alpha"]
)
def test_any_parameter_can_be_fixed(name):
    key, parameter = name.split(".")
    free = fit_rate(ridgecrest(), key)
    same = fit_rate(ridgecrest(fixed={name: free.parameters[parameter]}), key)
    assert same.log_likelihood == pytest.approx(free.log_likelihood, abs=1e-4)
    assert same.aic == pytest.approx(free.aic - 2, abs=1e-3)
    held = fit_rate(ridgecrest(fixed={name: 1.0}), key)
    assert (held.parameters[parameter], held.ci95[parameter]) == (1.0, None)
    assert held.log_likelihood < free.log_likelihood


def test_every_parameter_can_be_fixed_at_once():
    fit = fit_rate(ridgecrest(fixed={"omori.K": 100, "omori.c": 0.1, "omori.p": 1}), "omori")
    assert fit.aic == -2 * fit.log_likelihood


def test_five_events_with_two_at_one_instant_name_the_parameter_at_its_bound():
    fit = fit_sequence(made([0, 0.5, 1, 1, 2, 4], [6, 3.1, 3.4, 3.0, 3.2, 3.0]))
    assert any("is at its bound" in warning for warning in fit.warnings)
    assert all(np.isfinite(rate.log_likelihood) for rate in fit.rates.values())


def test_too_little_to_fit_is_refused():
    with pytest.raises(SettingsError, match="not after Ts"):
        fit_sequence(ridgecrest(end_days=0.01))
    with pytest.raises(TooFewEventsError):
        fit_sequence(ridgecrest(m0=6.5))


def test_the_binned_rate_follows_an_exact_omori_law():
    days, rates, low, high = binned_rate(made([0, *np.geomspace(0.01, 100, 4_001)], [7, *[3] * 4_001]))
    assert rates * days == pytest.approx(1_000 / np.log(10), rel=0.02)
    assert (low < rates).all()
    assert (rates < high).all()
