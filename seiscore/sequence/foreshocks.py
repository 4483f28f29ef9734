"""What went on in the zone just before the mainshock."""

import numpy as np

from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.sequence import FORESHOCK_DAYS, Sequence

# Foreshocks count from this far below the mainshock's magnitude.
_FORESHOCK_GAP = 2.0
_UNREST_DAYS = 10


def foreshock_count(sequence: Sequence) -> float:
    """The sizeable events in the zone in the month before, less those that its background accounts for."""
    least = max(sequence.mainshock.magnitude - _FORESHOCK_GAP, sequence.past.magnitudes.min(initial=np.inf))
    if not (count := int((sequence.foreshocks.magnitudes >= least - TOLERANCE).sum())):
        return 0.0
    return max(count - FORESHOCK_DAYS * sequence.background_rate * 10 ** (sequence.m0 - least), 0.0)


def unrest(sequence: Sequence) -> tuple[float, int]:
    """The sustained daily rate above the background in the ten days before, and on how many of them there was any.

    It is the squared mean of the roots of the daily counts, so that one foreshock's burst adds little.
    """
    events = sequence.foreshocks
    days = -events.days[(events.magnitudes >= sequence.m0 - TOLERANCE) & (events.days > -_UNREST_DAYS)]
    counts = np.bincount(days.astype(int), minlength=_UNREST_DAYS)
    return max(float(np.sqrt(counts).mean() ** 2) - sequence.background_rate, 0.0), int((counts > 0).sum())
