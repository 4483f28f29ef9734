"""Fits, forecasts and sweeps, in units of one direct ETAS likelihood on the same events."""

import time
from dataclasses import replace

import emcee
import numpy as np

from dashboard.tabs.sweeping import Lists
from seiscore import forecast_sequence
from seiscore.catalog.sites import ListedSite, SiteList
from seiscore.engine.bayesian import priors_for
from seiscore.engine.diagnostics import convergence
from seiscore.engine.direct import direct_log_likelihood
from seiscore.engine.fit import fit_rate
from seiscore.engine.likelihood import parameter_bounds
from seiscore.forecast.methods import infer
from seiscore.models.etas import Etas
from seiscore.scoring.backtest import backtest
from seiscore.shaking.maps import ForecastMap
from tests.benchmarks.scaling import whole_map
from tests.benchmarks.timing import Figure, best_theta, seconds, unit_seconds
from tests.conftest import SHARED
from tests.sequences import PAPER_MODELS, listed, real

KODIAK_HIGHER_MAXIMUM = 3748.122
WALKERS, EMCEE_STEPS = 16, 1_500


def _kodiak():
    sequence = real(SHARED, "kodiak", end_days=30)
    unit, theta, model = unit_seconds(sequence), best_theta(sequence), Etas(sequence)
    fast = seconds(lambda: model.value_kernel(theta, model.data), 501)
    yield Figure(
        "Fast likelihood against the direct one, Kodiak",
        unit / fast,
        "times",
        200,
        True,
        f"unit {unit * 1e3:.1f} ms",
    )
    assert abs(fit_rate(sequence, "etas").log_likelihood - KODIAK_HIGHER_MAXIMUM) < 1e-3
    yield Figure(
        "ETAS fit, all starts, to Kodiak's higher maximum",
        seconds(lambda: fit_rate(sequence, "etas")) / unit,
        "units",
        5,
    )


def _emcee_rate(sequence, posterior):
    """Effective samples a second of emcee in log parameters, begun from the posterior, with no burn-in."""
    model = Etas(sequence)
    priors, (low, high) = (
        [priors_for(sequence)[f"etas.{name}"] for name in model.parameters],
        parameter_bounds(model),
    )
    shapes, scales = np.array([(prior.shape, prior.scale) for prior in priors]).T

    def log_density(x):
        theta = np.exp(x)
        if (theta < low).any() or (theta > high).any():
            return -np.inf
        return direct_log_likelihood(sequence, theta) + shapes @ x - (theta / scales).sum()

    draws = np.log([posterior.chains[name].draws.ravel() for name in model.parameters]).T
    sampler = emcee.EnsembleSampler(WALKERS, len(priors), log_density)
    sampler.random_state = np.random.RandomState(0).get_state()
    began = time.perf_counter()
    sampler.run_mcmc(draws[:: len(draws) // WALKERS][:WALKERS], EMCEE_STEPS)
    elapsed = time.perf_counter() - began
    return min(convergence(chain)[0] for chain in sampler.get_chain().T) / elapsed


def _maps(sequence):
    """Each kind of map takes its turn, so that the machine's changing speed falls on all alike."""
    rng, main = np.random.default_rng(0), sequence.mainshock
    places = rng.normal((main.latitude, main.longitude), (0.3, 0.6), (2_000, 2)).tolist()
    sites = SiteList("sites.csv", tuple(ListedSite(f"Site {at}", *own) for at, own in enumerate(places)))
    works = (
        lambda: forecast_sequence(replace(sequence)),
        lambda: ForecastMap(forecast_sequence(replace(sequence))).zone_cells,
        lambda: whole_map(sequence),
        lambda: whole_map(replace(sequence, settings=replace(sequence.settings, site_list=sites))),
    )
    rounds = [
        [seconds(work, 1, warm=not done) for work in works] + [unit_seconds(sequence)] for done in range(9)
    ]
    alone, counts, whole, listed, unit = np.median(rounds, axis=0)
    yield Figure(
        "The same with its map, shaking and towns", whole / unit, "units", 130, beside="the goal is 75"
    )
    yield Figure("What 2,000 sites add to that", listed / whole - 1, "times", 0.5)
    yield Figure(
        "What the layer of expected counts adds, of what the whole map does",
        (counts - alone) / (whole - alone),
        "times",
        0.5,
    )


def _anchorage():
    sequence = real(SHARED, "anchorage", end_days=14)
    unit, posterior = unit_seconds(sequence), infer(sequence, "etas-bayes")
    assert posterior.min_ess >= 400
    assert posterior.max_rhat <= 1.02
    whole = seconds(lambda: forecast_sequence(sequence, "etas-bayes"))
    beside = f"unit {unit * 1e3:.2f} ms, effective sample size {posterior.min_ess:,.0f}"
    yield Figure("etas-bayes forecast, Anchorage, Te = 14", whole / unit, "units", 300, beside=beside)
    whole = seconds(lambda: forecast_sequence(sequence, "recommended"), 9)
    yield Figure("recommended forecast, Anchorage, Te = 14", whole / unit_seconds(sequence), "units", 100)
    yield from _maps(sequence)
    ours, theirs = (
        posterior.min_ess / seconds(lambda: infer(sequence, "etas-bayes")),
        _emcee_rate(sequence, posterior),
    )
    yield Figure(
        "Effective samples a second, against emcee",
        ours / theirs,
        "times",
        100,
        True,
        f"{ours:,.0f} against {theirs:.1f}",
    )


def _sweeps():
    catalog, settings = listed(SHARED)["anchorage"]
    unit = unit_seconds(real(SHARED, "anchorage", end_days=30))
    list(backtest(catalog, settings, {3.0: (1.0,)}, PAPER_MODELS))
    used = time.process_time()
    elapsed = seconds(
        lambda: list(backtest(catalog, settings, Lists().plan(np.inf), PAPER_MODELS)), 1, warm=False
    )
    yield Figure(
        "Both sweeps, three methods, Anchorage", elapsed / unit, "units", 6_000, beside=f"{elapsed:.1f} s"
    )
    yield Figure(
        "Cores that the sweeps kept busy", (time.process_time() - used) / elapsed, "cores", 1.5, True
    )


def measure():
    yield from _kodiak()
    yield from _anchorage()
    yield from _sweeps()
