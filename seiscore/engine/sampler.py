"""Metropolis-Hastings on one block of parameters, in four chains.

Two steps in three propose from a mixture fitted to the posterior, and the third is a random walk.
The mixture starts from the curvature at the modes, adapts during the first half of the steps, which
are discarded, and is frozen for the second.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from seiscore.engine.diagnostics import MAX_RHAT, MIN_ESS, convergence
from seiscore.engine.jit import long_kernel
from seiscore.engine.proposal import Mixture, fit_mixture, log_proposal, mixture, propose
from seiscore.engine.target import Space, Target, find_modes, log_density
from seiscore.parallel import Progress, in_threads, part

CHAINS = 4
DEFAULT_STEPS = 10_000
_MOST_DOUBLINGS = 3
# A chain reports back after this many steps times events: some 50 ms.
_WORK_PER_CALL = 3_000_000


@long_kernel
def _walk(
    value: Any,
    count: Any,
    data: Any,
    space: Space,
    parts: Mixture,
    rng: Any,
    x: np.ndarray,
    first: int,
    steps: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Take `steps` steps from `x`, which is left at the last. Gives the coordinates and the parameters."""
    points, thetas = np.empty((steps, len(x))), np.empty((steps, len(space.fixed)))
    theta, new_theta, new_x = np.empty(thetas.shape[1]), np.empty(thetas.shape[1]), np.empty(len(x))
    density, offered = log_density(value, count, data, space, x, theta), log_proposal(parts, x)
    for step in range(steps):
        jump = (first + step) % 3 != 2
        propose(parts, rng, x, jump, new_x)
        new_density = log_density(value, count, data, space, new_x, new_theta)
        new_offered = log_proposal(parts, new_x)
        if math.log(rng.random()) < new_density - density + (offered - new_offered if jump else 0.0):
            density, offered = new_density, new_offered
            for i in range(len(x)):
                x[i] = new_x[i]
            theta, new_theta = new_theta, theta
        for i in range(len(x)):
            points[step, i] = x[i]
        for i in range(len(theta)):
            thetas[step, i] = theta[i]
    return points, thetas


@dataclass(frozen=True, eq=False)
class Draws:
    """The kept half: chains by steps by parameters. `central` is at the mean of the coordinates.

    `ess` and `rhat` are NaN for a fixed parameter.
    """

    thetas: np.ndarray
    central: np.ndarray
    ess: np.ndarray
    rhat: np.ndarray


class _Chains:
    def __init__(
        self, target: Target, starts: list[np.ndarray], rng: np.random.Generator, progress: Progress
    ) -> None:
        modes = find_modes(target, starts, progress)
        self.parts = mixture(
            np.ones(len(modes)),
            np.array([mode.x for mode in modes]),
            np.array([mode.covariance for mode in modes]),
        )
        self.rngs = rng.spawn(CHAINS)
        # Chains begin apart, and in every mode, so that R-hat can tell when they have not met.
        low, high = target.limits().T
        self.states = [
            np.clip(rng.multivariate_normal(mode.x, mode.covariance, method="cholesky"), low, high)
            for mode in (modes * CHAINS)[:CHAINS]
        ]
        self.walk = target.bind(_walk, self.parts, rng, self.states[0], 0, 0)
        self.stride = max(_WORK_PER_CALL // (target.events + 200), 20)

    def advance(self, steps: int, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        """Coordinates and parameters of `steps` more steps of each chain."""
        pieces = []
        for first in range(0, steps, self.stride):
            length = min(self.stride, steps - first)
            jobs = [(self.parts, *chain, first, length) for chain in zip(self.rngs, self.states, strict=True)]
            pieces.append(in_threads(lambda job: self.walk(*job), jobs))
            progress((first + length) / steps)
        points, thetas = ([np.stack([chain[i] for chain in piece]) for piece in pieces] for i in (0, 1))
        return np.concatenate(points, axis=1), np.concatenate(thetas, axis=1)

    def adapt(self, points: np.ndarray) -> None:
        self.parts = fit_mixture(points.reshape(-1, points.shape[2]), self.parts)


def default_steps(events: int) -> int:
    """10,000, falling to 4,000 for long sequences, whose posteriors are close to normal."""
    return int(np.clip(DEFAULT_STEPS * 1_500 // max(events, 1), 4_000, DEFAULT_STEPS))


def sample_block(
    target: Target, starts: list[np.ndarray], steps: int | None, rng: np.random.Generator, progress: Progress
) -> Draws:
    """Draw from `target` in `steps` steps over all chains; with None, double them until it converges."""
    half = (steps or default_steps(target.events)) // (2 * CHAINS)
    free = np.isnan(target.space.fixed)
    if not free.any():
        unknown = np.full(len(free), np.nan)
        return Draws(np.tile(target.space.fixed, (CHAINS, half, 1)), target.space.fixed, unknown, unknown)
    chains = _Chains(target, starts, rng, part(progress, 0.0, 0.2))
    points, _ = chains.advance(half // 3, part(progress, 0.2, 0.3))
    chains.adapt(points[:, half // 15 :])
    points, _ = chains.advance(half - half // 3, part(progress, 0.3, 0.55))
    for doubling in range(_MOST_DOUBLINGS + 1):
        chains.adapt(points)
        # All that went before is the discarded half of a run twice as long.
        done = 1 - 0.45 / 3**doubling
        points, thetas = chains.advance(half * 2**doubling, part(progress, done, 1 - (1 - done) / 3))
        ess, rhat = np.full((2, len(free)), np.nan)
        ess[free], rhat[free] = np.array(in_threads(convergence, np.moveaxis(thetas[:, :, free], 2, 0))).T
        if steps or (np.nanmin(ess) >= MIN_ESS and np.nanmax(rhat) <= MAX_RHAT):
            break
    return Draws(thetas, target.evaluator()(points.mean(axis=(0, 1))[None])[1][0], ess, rhat)
