import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import gamma

from seiscore import Prior
from seiscore.engine.bayesian import priors_for
from seiscore.engine.diagnostics import convergence
from seiscore.engine.direct import direct_log_likelihood
from seiscore.forecast.methods import infer
from tests.sequences import listed, real, ridgecrest


def log_prior(sequence, name, values):
    prior = priors_for(sequence)[name]
    return gamma.logpdf(values, prior.shape, scale=prior.scale)


def assert_matches(chain, edges, mass):
    """The draws' distribution lies within Kolmogorov's 0.1% limit of a grid's, at their effective size."""
    drawn = np.searchsorted(np.sort(chain.draws.ravel()), edges[1:]) / chain.draws.size
    assert np.abs(drawn - np.cumsum(mass) / mass.sum()).max() < 1.95 / np.sqrt(chain.ess)


def cells(edges):
    return np.sqrt(edges[1:] * edges[:-1]), np.diff(edges)


def test_omori_matches_a_posterior_on_a_grid():
    sequence = ridgecrest(m0=3.8, steps=40_000)
    days, chains = sequence.fitted.days, infer(sequence, "omori-bayes").chains
    edges = {"K": np.geomspace(3, 60, 151), "c": np.geomspace(1e-5, 2, 151), "p": np.geomspace(0.5, 2.6, 151)}
    (K, dK), (c, dc), (p, dp) = (cells(own) for own in edges.values())
    K, c, p = np.ix_(K, c, p)
    logs = np.log(days + c[..., None]).sum(axis=-1)
    density = len(days) * np.log(K) - p * logs - K * ((3 + c) ** (1 - p) - (0.06 + c) ** (1 - p)) / (1 - p)
    density = density + sum(
        log_prior(sequence, f"omori.{name}", value) for name, value in zip(edges, (K, c, p), strict=True)
    )
    mass = np.exp(density - density.max()) * np.einsum("i,j,k", dK, dc, dp)
    for axis, name in enumerate(edges):
        assert_matches(chains[name], edges[name], mass.sum(axis=tuple({0, 1, 2} - {axis})))

    beta, widths = cells(beta_edges := np.geomspace(1, 5, 400))
    bins = np.rint((sequence.fitted.magnitudes - 3.8) / 0.1)
    density = (
        len(bins) * np.log1p(-np.exp(-0.1 * beta))
        - 0.1 * beta * bins.sum()
        + log_prior(sequence, "beta", beta)
    )
    assert_matches(chains["beta"], beta_edges, np.exp(density - density.max()) * widths)


def test_etas_matches_a_posterior_on_a_grid_of_the_direct_likelihood():
    sequence = ridgecrest(m0=4.2, steps=40_000, fixed={"etas.mu": 0.1, "etas.c": 0.02, "etas.p": 1.2})
    chains = infer(sequence, "etas-bayes").chains
    assert list(chains) == ["beta", "A", "alpha"]
    edges = {"A": np.geomspace(1e-5, 30, 301), "alpha": np.linspace(0.5, 5, 151)}
    (A, dA), (alpha, dalpha) = (cells(own) for own in edges.values())
    density = np.array(
        [[direct_log_likelihood(sequence, np.array([0.1, a, 0.02, 1.2, x])) for x in alpha] for a in A]
    )
    density += log_prior(sequence, "etas.A", A)[:, None] + log_prior(sequence, "etas.alpha", alpha)
    mass = np.exp(density - density.max()) * np.outer(dA, dalpha)
    assert_matches(chains["A"], edges["A"], mass.sum(axis=1))
    assert_matches(chains["alpha"], edges["alpha"], mass.sum(axis=0))


def test_a_tight_prior_holds_its_parameter():
    posterior = infer(
        ridgecrest(priors={"omori.p": Prior(0.9, 0.005), "beta": Prior(3.0, 0.001)}), "omori-bayes"
    )
    assert posterior.chains["p"].draws.mean() == pytest.approx(0.9, abs=0.005)
    assert posterior.chains["beta"].draws.mean() == pytest.approx(3.0, abs=0.001)


@pytest.mark.parametrize("model", ["etas-bayes", "recommended"])
def test_the_defaults_converge_on_every_listed_sequence(shared, model):
    for index, name in enumerate(listed(shared)):
        posterior = infer(real(shared, name, end_days=[1, 14][index % 2]), model)
        assert posterior.min_ess >= 400, name
        assert posterior.max_rhat <= 1.02, name


def test_too_few_steps_give_a_warning_and_half_are_discarded():
    posterior = infer(ridgecrest(steps=400), "etas-bayes")
    assert posterior.chains["p"].draws.size == 200
    assert "did not converge" in posterior.warnings[-1]


def test_the_effective_sample_size_of_a_known_process():
    noise = np.random.default_rng(5).standard_normal((4, 20_000))
    ess, rhat = convergence(lfilter([1], [1, -0.8], noise))
    assert ess == pytest.approx(80_000 * 0.2 / 1.8, rel=0.1)
    assert rhat < 1.002
    assert convergence(noise + np.array([[0], [0], [0], [1]]))[1] > 1.05
    assert convergence(np.ones((4, 100)))[0] == 1
