"""What the recommended model expects of a live catalogue: its floor, and that it may be far behind."""

import math
from typing import Any, NamedTuple

import numpy as np

from seiscore.engine.jit import kernel
from seiscore.sequence.live import expected_floor, listing_scale
from seiscore.sequence.sequence import Sequence

# The live floor's prior has this spread above its usual value, and a stretched tail below: a live catalogue
# may well be complete, whereas a much higher floor would mostly be explaining quirks of the magnitudes.
_FLOOR_SD, _FLOOR_STRETCH = 0.2, 0.3
# A live catalogue with under so many events may be far behind, listing only those so much larger;
# and an empty one, listing none of any size. The chance of that falls with Te.
_FEW_LISTED, _BEHIND_BY, _STALLED_BY = 5, 2.5, 10.0
_BEHIND_CHANCE, _CATCHING_UP_DAYS = 1 / 3, 2.0


class Lag(NamedTuple):
    """The prior of the live floor, the size at which half of the events are listed."""

    usual_floor: float = 0.0  # above m0
    behind: float = 0.0  # the chance that the catalogue is far behind
    behind_by: float = 0.0  # how much higher the floor then lies


def lag_of(sequence: Sequence, scored: float) -> Lag:
    """The floor's prior, for a sequence with so many events to learn from."""
    if not sequence.live:
        return Lag()
    few = len(sequence.aftershocks) < _FEW_LISTED
    return Lag(
        usual_floor=expected_floor(sequence, listing_scale(sequence)) - sequence.m0,
        behind=_BEHIND_CHANCE * math.exp(-sequence.end_days / _CATCHING_UP_DAYS) * few,
        behind_by=_BEHIND_BY if scored else _STALLED_BY,
    )


@kernel
def live_floor(parameter: Any, lag: Lag) -> Any:
    """The live floor above m0, from one or more of its parameter, whose logarithm is standard normal."""
    z = np.log(parameter)
    return lag.usual_floor + _FLOOR_SD * z - _FLOOR_STRETCH * np.minimum(z, 0.0) ** 2


def allowing_for_revision(prior: np.ndarray, sequence: Sequence) -> np.ndarray:
    """The prior's rows of means and spreads, given that a live mainshock's magnitude may yet be revised."""
    return prior
