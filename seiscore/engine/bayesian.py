"""The Bayesian forecast of Sedghizadeh and Shcherbakov (2022), for any rate model."""

from functools import partial

import numpy as np

from seiscore.engine.diagnostics import convergence
from seiscore.engine.fit import fit_magnitudes
from seiscore.engine.likelihood import fixed_values, parameter_bounds
from seiscore.engine.posterior import Chain, Posterior, Stream, chains_of, convergence_caution, generator
from seiscore.engine.rate_model import RateModel
from seiscore.engine.remarks import taken_as_final
from seiscore.engine.sampler import sample_block
from seiscore.engine.target import Space, Target
from seiscore.kinds import Prior
from seiscore.parallel import Progress
from seiscore.registry import Model, rate_parameters
from seiscore.sequence.checks import early_gap
from seiscore.sequence.magnitudes import log_magnitude_density
from seiscore.sequence.sequence import Sequence

BETA_PRIOR = Prior(2.3, 0.35)  # b = 1.0 ± 0.15


def priors_for(sequence: Sequence) -> dict[str, Prior]:
    """The Gamma priors of β and of every rate parameter: the user's, or else the defaults."""
    background = Prior(sequence.background_rate, sequence.background_rate)
    defaults = {name: own.prior or background for name, own in rate_parameters().items()}
    return {"beta": BETA_PRIOR} | defaults | dict(sequence.settings.priors)


def _draw_beta(
    sequence: Sequence, prior: Prior, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    """The Gibbs step for β: its conditional law involves the magnitudes alone, so it is drawn exactly."""
    excess_magnitudes = sequence.fitted.magnitudes - sequence.m0
    grid = np.geomspace(1e-2, 1e2, 2_001)
    # The second pass narrows the grid to where the mass is.
    for _ in range(2):
        density = log_magnitude_density(
            grid, len(excess_magnitudes), excess_magnitudes.sum(), sequence.settings.bin_width
        )
        density += (prior.shape - 1) * np.log(grid) - grid / prior.scale
        held = np.flatnonzero(density > density.max() - 25)
        betas, grid = grid, np.linspace(grid[max(held[0] - 1, 0)], grid[min(held[-1] + 1, 2_000)], 2_001)
    mass = np.exp(density - density.max())
    cumulative = np.concatenate([[0.0], np.cumsum(mass[1:] + mass[:-1])])
    return np.interp(rng.random(shape), cumulative / cumulative[-1], betas)


def _posterior(rate: type[RateModel], sequence: Sequence, progress: Progress) -> Posterior:
    """Eq. 12's posterior for one rate model, by Metropolis-within-Gibbs: β is one block, the rate the other."""
    events = fit_magnitudes(sequence).events
    model, priors = rate(sequence), priors_for(sequence)
    names = list(model.parameters)
    fixed, own = fixed_values(model, sequence.settings), [priors[f"{rate.key}.{name}"] for name in names]
    free, lead = np.isnan(fixed), names.index(model.productivity)
    low, high = parameter_bounds(model)
    shapes, rates = np.array([prior.shape for prior in own]), np.array([1 / prior.scale for prior in own])
    space = Space(fixed, low, high, shapes, rates, lead if free[lead] else -1)
    steady = {name: sequence.background_rate for name, own in model.parameters.items() if not own.prior}
    starts = [
        np.log([(start | steady).get(name, events) for name in names])[free] for start in model.starts()
    ]
    rng = generator(sequence, Stream.SAMPLING)
    target = Target(model.value_kernel, model.count_kernel, model.data, space, events)
    draws = sample_block(target, starts, sequence.settings.steps, rng, progress)
    beta = _draw_beta(sequence, priors["beta"], draws.thetas.shape[:2], rng)

    labels = {name: own.label for name, own in model.parameters.items()}
    chains = {"beta": Chain("Magnitude slope, β", beta, *convergence(beta))} | chains_of(labels, draws)
    return Posterior(
        model=f"{rate.key}-bayes",
        sequence=sequence,
        process=model.process(draws.thetas.reshape(-1, len(names)), beta.ravel()),
        central=model.process(draws.central, float(beta.mean())),
        chains=chains,
        notices=(*taken_as_final(sequence), *early_gap(sequence), *convergence_caution(chains)),
    )


def bayesian(rate: type[RateModel], short_label: str) -> Model:
    """The model that samples this rate's posterior. Its name is the rate's key followed by "-bayes"."""
    name, label = f"{rate.key}-bayes", f"{short_label}, Bayesian"
    return Model(name, label, short_label, rate.colour, partial(_posterior, rate), rate=rate, sampled=True)
