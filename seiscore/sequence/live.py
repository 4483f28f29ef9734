"""How much of a sequence a live catalogue holds.

The counts are of the M3+ aftershocks that the USGS had when it issued its forecasts, and of those
that its final catalogue has.
"""

import math

import numpy as np

from seiscore.sequence.sequence import Sequence

# Days after the mainshock, events listed then, and events listed in the end.
RIDGECREST = ((45 / 1440, 0, 173), (3 / 24, 136, 458), (0.5, 233, 582), (1.0, 297, 649))
_PUERTO_RICO = ((45 / 1440, 1, 10), (3 / 24, 4, 21), (0.5, 36, 66), (1.0, 47, 80), (3.6, 98, 164))
# The shares are taken to be of events from this size up. The global network's live catalogue has nearly all M5+.
_REGIONAL_FROM, _GLOBAL_FROM = 3.0, 4.2
# Past the last of the counts, a catalogue is assumed to catch up to this share in two weeks.
_CAUGHT_UP, _CATCHING_UP_DAYS = 0.95, (3.6, 14.0)


def listed_share(end_days: float, counts: tuple[tuple[float, int, int], ...]) -> float:
    """The share listed at some time, interpolated in its logarithm and held beyond the first and the last."""
    days, listed, final = np.array(counts).T
    return float(np.interp(math.log(end_days), np.log(days), listed / final))


def listing_scale(sequence: Sequence) -> float:
    """The scale, in magnitude, of the logistic curve by which a live catalogue lists events."""
    return 0.3


def expected_floor(sequence: Sequence, scale: float) -> float:
    """The middle of the logistic curve of that scale which, at b = 1, leaves the usual share by Te."""
    recording = sequence.recording
    share = np.mean([listed_share(sequence.end_days, own) for own in (RIDGECREST, _PUERTO_RICO)])
    share += (_CAUGHT_UP - share) * np.interp(math.log(sequence.end_days), np.log(_CATCHING_UP_DAYS), (0, 1))
    excess_magnitudes, middles = 0.1 * np.arange(60), np.linspace(3, -1, 41)
    law = 10**-excess_magnitudes
    shares = 1 / (1 + np.exp((middles[:, None] - excess_magnitudes) / scale)) @ law / law.sum()
    usual = min(_REGIONAL_FROM if recording.regional else _GLOBAL_FROM, recording.complete_from)
    return usual + float(np.interp(share, shares, middles))
