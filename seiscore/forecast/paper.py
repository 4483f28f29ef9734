"""The three methods of Sedghizadeh and Shcherbakov (2022)."""

import numpy as np

from seiscore.cautions import Caution, Kind
from seiscore.forecast.diagnostics import convergence
from seiscore.forecast.posterior import Chain, Posterior, Stream, chains_of, convergence_caution, generator
from seiscore.forecast.priors import priors_for
from seiscore.forecast.remarks import taken_as_final
from seiscore.forecast.sampler import sample_block
from seiscore.forecast.target import Space, Target
from seiscore.models.fit import RATE_MODELS, fit_magnitudes, fit_rate
from seiscore.models.likelihood import fixed_values, parameter_bounds
from seiscore.parallel import Progress
from seiscore.sequence.checks import early_gap
from seiscore.sequence.magnitudes import log_magnitude_density
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Prior


def extreme_value(sequence: Sequence, progress: Progress) -> Posterior:
    """Eq. 11: the maximum-likelihood Omori-Utsu and Gutenberg-Richter laws, taken as certain."""
    omori = fit_rate(sequence, "omori")
    of_fit = (Caution(Kind.METHOD, text, routine=True) for text in omori.warnings)
    notices = (*taken_as_final(sequence), *early_gap(sequence), *of_fit)
    return Posterior("omori-evd", sequence, omori.process, omori.process, np.ones(1), notices=notices)


def _draw_beta(
    sequence: Sequence, prior: Prior, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    """The Gibbs step for β: its conditional law involves the magnitudes alone, so it is drawn exactly."""
    heights = sequence.fitted.magnitudes - sequence.m0
    grid = np.geomspace(1e-2, 1e2, 2_001)
    # The second pass narrows the grid to where the mass is.
    for _ in range(2):
        density = log_magnitude_density(grid, len(heights), heights.sum(), sequence.settings.bin_width)
        density += (prior.shape - 1) * np.log(grid) - grid / prior.scale
        held = np.flatnonzero(density > density.max() - 25)
        betas, grid = grid, np.linspace(grid[max(held[0] - 1, 0)], grid[min(held[-1] + 1, 2_000)], 2_001)
    mass = np.exp(density - density.max())
    cumulative = np.concatenate([[0.0], np.cumsum(mass[1:] + mass[:-1])])
    return np.interp(rng.random(shape), cumulative / cumulative[-1], betas)


def bayesian(key: str, sequence: Sequence, progress: Progress) -> Posterior:
    """Eq. 12's posterior for one rate model, by Metropolis-within-Gibbs: β is one block, the rate the other."""
    events = fit_magnitudes(sequence).events
    model, priors = RATE_MODELS[key](sequence), priors_for(sequence)
    names = list(model.words)
    fixed, own = fixed_values(model, sequence.settings), [priors[f"{key}.{name}"] for name in names]
    free, lead = np.isnan(fixed), names.index(model.productivity)
    low, high = parameter_bounds(model)
    shapes, rates = np.array([prior.shape for prior in own]), np.array([1 / prior.scale for prior in own])
    space = Space(fixed, low, high, shapes, rates, lead if free[lead] else -1)
    starts = [
        np.log([(start | {"mu": sequence.background_rate}).get(name, events) for name in names])[free]
        for start in model.starts()
    ]
    rng = generator(sequence, Stream.SAMPLING)
    target = Target(model.value_kernel, model.count_kernel, model.data, space, events)
    draws = sample_block(target, starts, sequence.settings.steps, rng, progress)
    beta = _draw_beta(sequence, priors["beta"], draws.thetas.shape[:2], rng)

    chains = {"beta": Chain("Magnitude slope, β", beta, *convergence(beta))} | chains_of(model.words, draws)
    return Posterior(
        model=f"{key}-bayes",
        sequence=sequence,
        process=model.process(draws.thetas.reshape(-1, len(names)), beta.ravel()),
        central=model.process(draws.central, float(beta.mean())),
        chains=chains,
        notices=(*taken_as_final(sequence), *early_gap(sequence), *convergence_caution(chains)),
    )
