"""What a method believes about the parameters, ready to be run forward."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from seiscore.cautions import Caution, Kind, texts
from seiscore.engine.diagnostics import MAX_RHAT, MIN_ESS
from seiscore.engine.process import Process
from seiscore.engine.sampler import Draws
from seiscore.messages import said
from seiscore.sequence.sequence import Sequence


class Stream(IntEnum):
    """The uses of the seed. Each has random numbers of its own, so none shifts another's."""

    SAMPLING = 0
    SIMULATION = 1
    EXTRAPOLATION = 2
    SCORING = 3
    PLACING = 4
    THINNING = 5
    RUPTURE = 6
    SOURCES = 7
    SHAKING = 8


def generator(sequence: Sequence, stream: Stream, index: int = 0) -> np.random.Generator:
    """The random numbers for one use of the sequence's seed."""
    return np.random.default_rng([sequence.settings.seed, int(stream), index])


@dataclass(frozen=True, eq=False)
class Chain:
    """The kept draws of one parameter, as chains by steps, and how well they mixed."""

    label: str
    draws: np.ndarray
    ess: float
    rhat: float


@dataclass(frozen=True, eq=False)
class Posterior:
    """What a model has inferred of its parameters from a sequence, ready to be run forward.

    Attributes
    ----------
    model : str
        The model's name.
    sequence : Sequence
        What it has seen.
    chains : mapping
        For each sampled parameter by name: its ``label``, its kept ``draws`` as an array of chains by steps,
        their effective sample size ``ess``, and ``rhat``. It is empty for a model that has no sampler.
    min_ess, max_rhat : float or None
        The worst of those, or None where nothing was sampled.
    warnings : tuple of str
        The model's own remarks, such as that the sampler did not converge.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> posterior = seiscore.forecast_sequence(sequence, "omori-bayes").posterior
    >>> print(posterior.chains["p"].draws.mean().round(1), posterior.max_rhat < 1.05)
    1.2 True
    """

    model: str
    sequence: Sequence
    process: Process
    """Sets of parameters: equally likely draws, unless there are `weights`."""
    central: Process
    """One set, for likelihoods."""
    weights: np.ndarray | None = None
    """Weighted sets are Poisson processes with unbounded magnitudes, and their forecast is computed exactly."""
    chains: Mapping[str, Chain] = field(default_factory=dict)
    notices: tuple[Caution, ...] = ()
    least_b: tuple[tuple[float, float], ...] = ()
    """Rising magnitudes, each with the least slope that the law of magnitudes has above it."""
    of_basis: bool = False
    """Whether the parameters are those of the sequence's `basis`, whose days count from the largest shock."""

    @property
    def basis(self) -> Sequence:
        """The sequence on whose clock the process runs."""
        return self.sequence.basis if self.of_basis else self.sequence

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices as sentences."""
        return texts(self.notices)

    @property
    def min_ess(self) -> float | None:
        """The smallest effective sample size; None where nothing was sampled."""
        return min((chain.ess for chain in self.chains.values()), default=None)

    @property
    def max_rhat(self) -> float | None:
        """The largest R-hat; None where nothing was sampled."""
        return max((chain.rhat for chain in self.chains.values()), default=None)


def chains_of(labels: Mapping[str, str], draws: Draws) -> dict[str, Chain]:
    """The chain of each parameter that was sampled, by name."""
    return {
        name: Chain(labels[name], draws.thetas[:, :, i], float(draws.ess[i]), float(draws.rhat[i]))
        for i, name in enumerate(labels)
        if not np.isnan(draws.ess[i])
    }


def convergence_caution(chains: Mapping[str, Chain]) -> tuple[Caution, ...]:
    """One that names the parameters that have not converged, if there are any."""
    poor = {name: chain for name, chain in chains.items() if chain.ess < MIN_ESS or chain.rhat > MAX_RHAT}
    if not poor:
        return ()
    ess, rhat = min(chain.ess for chain in poor.values()), max(chain.rhat for chain in poor.values())
    text = (
        f"The sampler did not converge in {', '.join(poor)} (effective sample size {ess:.0f} for an aim of "
        f"{MIN_ESS}, R-hat {rhat:.3f} for {MAX_RHAT}): take more steps."
    )
    return (Caution(Kind.CONVERGENCE, text, said("caution.convergence")),)
