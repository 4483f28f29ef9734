"""What a rate model provides, to be fitted and sampled."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from seiscore.engine.exponentials import C_BOUNDS_DAYS, P_BOUNDS
from seiscore.engine.process import Process
from seiscore.kinds import Prior
from seiscore.sequence.sequence import Sequence


@dataclass(frozen=True)
class Parameter:
    """A quantity that is never negative. Fits, samplers and fixed values all stay within its `bounds`."""

    label: str
    """In plain words, with its symbol and unit."""
    bounds: tuple[float, float]
    prior: Prior | None
    """None for a background rate, whose prior has the rate before the mainshock as its mean and spread."""
    search: Literal["linear", "log"] = "linear"
    """The scale on which a fit moves it."""


# The paper does not print its priors.
DELAY = Parameter("Delay, c (days)", C_BOUNDS_DAYS, Prior(0.05, 0.1), "log")
DECAY = Parameter("Decay rate, p", P_BOUNDS, Prior(1.1, 0.2))
BACKGROUND = Parameter("Background rate, μ (per day)", (0.0, 1e6), None)


def _with_gradient(function: Callable[..., float], theta: np.ndarray, data: Any) -> tuple[float, np.ndarray]:
    steps = 1e-6 * np.maximum(theta, 1e-3)
    changes = [function(theta + step, data) - function(theta - step, data) for step in np.diag(steps)]
    return function(theta, data), np.array(changes) / (2 * steps)


class RateModel(ABC):
    """A model of the rate, bound to one sequence. `theta` lists values in the order of `parameters`.

    One parameter, the productivity, scales the triggered rate. It lies along a curved ridge with
    the others, so fits and samplers move the expected number of triggered events in its place.
    Derivatives are numerical, unless a model gives its own.
    """

    key: ClassVar[str]
    label: ClassVar[str]
    colour: ClassVar[str]
    parameters: ClassVar[Mapping[str, Parameter]]
    productivity: ClassVar[str]
    data: Any
    """A named tuple of arrays and numbers, for the two kernels."""
    value_kernel: Any
    """Compiled (theta, data) -> ln L of the times in [Ts, Te]."""
    count_kernel: Any
    """Compiled (theta, data) -> expected triggered events in [Ts, Te] at a productivity of 1."""

    @abstractmethod
    def __init__(self, sequence: Sequence) -> None:
        """Set `data`."""

    @abstractmethod
    def process(self, theta: np.ndarray, beta: np.ndarray | float) -> Process:
        """The process of one `theta`, or of one in each row."""

    def log_likelihood(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """What `value_kernel` gives, and its gradient."""
        return _with_gradient(self.value_kernel, theta, self.data)

    def unit_count(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """What `count_kernel` gives, and its gradient."""
        return _with_gradient(self.count_kernel, theta, self.data)

    def information(self, theta: np.ndarray) -> np.ndarray:
        """Minus the Hessian of ln L, by central differences of the gradient; zero for a parameter at zero."""
        columns = np.zeros((len(theta), len(theta)))
        for index in np.flatnonzero(theta):
            step = np.zeros(len(theta))
            step[index] = 1e-5 * theta[index]
            change = self.log_likelihood(theta - step)[1] - self.log_likelihood(theta + step)[1]
            columns[index] = change / (2 * step[index])
        return (columns + columns.T) / 2

    def starts(self) -> list[dict[str, float]]:
        """Places to start a search from, without the productivity. By default, the means of the priors."""
        others = {name: own.prior for name, own in self.parameters.items() if name != self.productivity}
        return [{name: prior.mean if prior else 0.01 for name, prior in others.items()}]
