"""The recommended model's prior: what past sequences lead one to expect of this one.

Each coordinate is normal, about a mean that is linear in a few facts known at the mainshock. The
coefficients are fitted, apart for regional networks and the global one.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seiscore.fitted import constants, network_name
from seiscore.models.recommended.calibrated import calibration_used
from seiscore.models.recommended.place import Place
from seiscore.sequence.foreshocks import foreshock_count
from seiscore.sequence.magnitudes import LN10, TOLERANCE, beta_from_mean
from seiscore.sequence.sequence import Sequence

# Logarithms of: the background over its estimate, the mainshock's productivity, the branching ratio,
# c, p, b, and the parameter of a swarm's drive. Then Mc(t) less the USGS's rule.
COORDINATES = ("background", "productivity", "branching", "delay", "decay", "slope", "drive", "shift")
# By whether the network is regional: the sizes of mainshock of which there are many to learn from.
_SIZES = {False: (6.0, 8.0), True: (5.0, 6.5)}
# The b-value of this many earlier events nearby counts half.
_HALF_TRUSTED = 50


@dataclass(frozen=True)
class Expectation:
    """One network's constants.

    `means` has each coordinate's coefficient for each fact.
    No real sequence follows the model exactly, so N events are taken to be worth
    N / sqrt(1 + N / trusted) independent ones, in their times and in their magnitudes. One at
    time t also weighs (t / Te)^`forgetting`, as the latest days say most about the next.
    """

    means: Mapping[str, Mapping[str, float]]
    spreads: Mapping[str, float]
    trusted_times: float
    trusted_magnitudes: float
    forgetting: float

    def centre(self, facts: Mapping[str, float]) -> np.ndarray:
        """The mean of each coordinate."""
        return np.array(
            [sum(facts[fact] * by for fact, by in self.means[name].items()) for name in COORDINATES]
        )


def fitted_expectation(regional: bool) -> Expectation:
    """The shipped constants."""
    return Expectation(**constants()["prior"][network_name(regional)])


def expectation_for(sequence: Sequence) -> Expectation:
    """The constants of the settings' calibration where it applies, and otherwise the shipped ones."""
    regional, calibration = sequence.recording.regional, calibration_used(sequence)
    return (
        Expectation(**calibration.prior[network_name(regional)])
        if calibration
        else fitted_expectation(regional)
    )


def trust(events: float | np.ndarray, trusted: float | np.ndarray) -> float | np.ndarray:
    """The weight of each of so many events."""
    return (1 + events / trusted) ** -0.5


def _past_slope(sequence: Sequence) -> float:
    """ln b of the earlier events nearby, drawn towards 0. It carries the quirks of the magnitude scale."""
    sizes, cutoff = sequence.past.magnitudes, sequence.recording.complete_from
    if len(sizes):
        cutoff = max(cutoff, float(np.quantile(sizes, 0.2, method="higher")))
    excess_magnitudes = sizes[sizes >= cutoff - TOLERANCE] - cutoff
    if len(excess_magnitudes) == 0 or excess_magnitudes.mean() < TOLERANCE:
        return 0.0
    b = beta_from_mean(float(excess_magnitudes.mean()), sequence.settings.bin_width) / LN10
    return math.log(min(max(b, 0.6), 1.6)) * len(excess_magnitudes) / (len(excess_magnitudes) + _HALF_TRUSTED)


def facts_of(sequence: Sequence, place: Place) -> dict[str, float]:
    """What the means are linear in. Beyond the sizes that were fitted, productivity scales with b alone."""
    return {
        "constant": 1.0,
        "size": float(np.clip(sequence.mainshock.magnitude, *_SIZES[sequence.recording.regional])) - 6.5,
        "place": place.offset,
        "depth": place.depth_offset,
        "foreshocks": math.log1p(min(foreshock_count(sequence), 20.0)),
        "past_slope": _past_slope(sequence),
    }
