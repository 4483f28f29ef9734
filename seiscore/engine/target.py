"""A posterior density in the sampler's coordinates, and its modes.

The coordinates are the logarithms of the free parameters. In place of the productivity stands the
expected number of triggered events: that is a shear, with a Jacobian of one, and it straightens the
ridge along which A, c and α lie.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy.optimize import minimize

from seiscore.engine.jit import address, kernel, long_kernel
from seiscore.parallel import Progress


class Space(NamedTuple):
    """Per parameter: a fixed value or NaN, bounds, and the Gamma prior's shape and rate (0, 0: flat in the log)."""

    fixed: np.ndarray
    low: np.ndarray
    high: np.ndarray
    shape: np.ndarray
    rate: np.ndarray
    lead: int  # the productivity's index; -1 where there is none, or it is fixed


@kernel
def log_density(value: Any, count: Any, data: Any, space: Space, x: np.ndarray, theta: np.ndarray) -> float:
    """The log-posterior at `x`, up to a constant. It leaves the parameters in `theta`."""
    axis = 0
    for i in range(len(theta)):
        theta[i] = space.fixed[i]
        if math.isnan(theta[i]):
            theta[i] = math.exp(x[axis])
            axis += 1
        if i != space.lead and not space.low[i] <= theta[i] <= space.high[i]:
            return -math.inf
    if space.lead >= 0:
        theta[space.lead] /= count(theta, data)
    total = value(theta, data)
    for i in range(len(theta)):
        if math.isnan(space.fixed[i]):
            total += space.shape[i] * math.log(theta[i]) - space.rate[i] * theta[i]
    return total if math.isfinite(total) else -math.inf


@long_kernel
def _evaluate(
    value: Any, count: Any, data: Any, space: Space, points: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    densities, thetas = np.empty(len(points)), np.empty((len(points), len(space.fixed)))
    for row in range(len(points)):
        densities[row] = log_density(value, count, data, space, points[row], thetas[row])
    return densities, thetas


@cache
def _entry(caller: Any, value: Any, count: Any, types: tuple[Any, ...]) -> Callable[..., Any]:
    """`caller` with the model's two kernels filled in.

    They are passed by address, so they are no part of the caller's type and it can be cached.
    Looking an address up takes milliseconds, which is why that is done once, here.
    """
    signature = numba.float64(numba.float64[::1], types[0])
    function = numba.types.FunctionType(signature)
    return partial(
        caller.compile((function, function, *types)), address(value, signature), address(count, signature)
    )


@dataclass(frozen=True, eq=False)
class Target:
    """Two compiled functions of (theta, data), as a rate model has them, and the space to search."""

    value_kernel: Any
    count_kernel: Any
    data: Any
    space: Space
    events: int

    def bind(self, dispatcher: Any, *examples: Any) -> Callable[..., Any]:
        """A kernel whose first four arguments are this target's, as a function of the rest."""
        types = tuple(numba.typeof(value) for value in (self.data, self.space, *examples))
        return partial(_entry(dispatcher, self.value_kernel, self.count_kernel, types), self.data, self.space)

    def limits(self) -> np.ndarray:
        """The lowest and highest value of each coordinate, a row for each."""
        low, high = np.maximum(self.space.low, 1e-12), self.space.high.copy()
        if self.space.lead >= 0:
            low[self.space.lead], high[self.space.lead] = 1e-3, 1e8
        return np.log([low, high]).T[np.isnan(self.space.fixed)] + np.array([1e-3, -1e-3])

    def evaluator(self) -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
        """From rows of coordinates to their log-densities and parameters."""
        return self.bind(_evaluate, np.empty((2, 2)))


@dataclass(frozen=True, eq=False)
class Mode:
    """A local maximum, with the covariance of the normal law that matches its curvature."""

    x: np.ndarray
    log_density: float
    covariance: np.ndarray


def _curvature(evaluate: Callable[..., Any], x: np.ndarray, step: float = 4e-4) -> np.ndarray:
    size = len(x)
    rows, columns = np.triu_indices(size)
    first, second = step * np.eye(size)[rows], step * np.eye(size)[columns]
    corners = x + np.concatenate([first + second, first - second, second - first, -first - second])
    values = evaluate(corners)[0].reshape(4, -1)
    curvature = np.zeros((size, size))
    curvature[rows, columns] = curvature[columns, rows] = (
        (values[1] + values[2] - values[0] - values[3]) / step**2 / 4
    )
    return curvature


def find_modes(target: Target, starts: list[np.ndarray], progress: Progress) -> list[Mode]:
    """The distinct modes reached from `starts` that hold any mass to speak of, highest first."""
    evaluate, limits = target.evaluator(), target.limits()
    nudges = np.vstack([np.zeros(len(limits)), 1e-6 * np.eye(len(limits))])
    scale = math.sqrt(target.events + 1)

    def cost(x: np.ndarray) -> tuple[float, np.ndarray]:
        values = -np.maximum(evaluate(x + nudges)[0], -1e30) / scale
        return values[0], (values[1:] - values[0]) / 1e-6

    found = []
    for index, start in enumerate(starts):
        options = {"ftol": 1e-10, "gtol": 0.02 / scale, "maxiter": 100}
        found.append(minimize(cost, start, jac=True, method="L-BFGS-B", bounds=limits, options=options))
        progress((index + 1) / len(starts))
    modes: list[Mode] = []
    for result in sorted(found, key=lambda result: result.fun):
        peak = -result.fun * scale
        if modes and peak < modes[0].log_density - 12:
            break
        gaps = [result.x - mode.x for mode in modes]
        if all(
            gap @ np.linalg.solve(mode.covariance, gap) > 1 for gap, mode in zip(gaps, modes, strict=True)
        ):
            precisions, axes = np.linalg.eigh(
                np.nan_to_num(_curvature(evaluate, result.x), posinf=0, neginf=0)
            )
            # A flat direction gets a spread of two in the logarithm; the warm-up learns the rest.
            modes.append(Mode(result.x, peak, axes / np.maximum(precisions, 0.25) @ axes.T))
    return modes
