"""What the recommended model expects of a live catalogue: its floor, that it may be far behind, and revisions."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.special import expit, logit, logsumexp, ndtri

from seiscore.engine.jit import kernel
from seiscore.models.recommended.expectation import COORDINATES
from seiscore.sequence.detection import DETECTION_SCALE, MARGIN
from seiscore.sequence.live import (
    LEAST_MAGNITUDE,
    LOAD_ABOVE,
    NORMAL_QUANTILES,
    Listing,
    Revision,
    listing_of,
    live_constants,
)
from seiscore.sequence.magnitudes import LN10, TOLERANCE
from seiscore.sequence.sequence import Sequence

# A catalogue with under so many events may be far behind, listing only those so much larger;
# and an empty one, listing none of any size.
_FEW_LISTED, _BEHIND_BY, _STALLED_BY = 5, 2.5, 10.0
# The floor of a catalogue that lacks nothing lies so many of its curve's scales under the least magnitude.
_COMPLETE_BELOW = 5.0
# The feed shows only a day. A catalogue is assumed to catch up between these days.
_CATCHING_UP_DAYS = (3.6, 14.0)
# The floor's prior passes from complete to lagging over about this much of a standard normal number.
_PASSAGE = 0.2
# Whether it is complete is judged from so many events. None is beyond all odds, nor are they all together.
_JUDGED_EVENTS, _SLIP, _MOST_EVIDENCE = 200, 0.01, 8.0


class Lag(NamedTuple):
    """The prior of the live floor, the size at which half of the events are listed. Floors are above m0."""

    usual_floor: float = 0.0
    floor_sd: float = 0.0
    complete_floor: float = 0.0
    complete_under: float = 0.0  # the standard normal quantile of the chance that the catalogue is complete
    behind: float = 0.0  # the chance that it is far behind
    behind_by: float = 0.0  # how much higher the floor then lies


def _complete_chance(sequence: Sequence, listing: Listing, least: float, usual: float) -> float:
    """The chance that the catalogue lacks nothing, given how many of its latest events are too small to be load.

    That takes in the events under m0, which the likelihood does not see. Many raise the chance. Few do not lower it,
    since the file may have been cut, or the network may never record them.
    """
    recorded, excess = sequence.recorded, 0.1 * np.arange(50)
    events = recorded[recorded.magnitudes >= least - TOLERANCE].last(_JUDGED_EVENTS)
    middles = np.minimum(sequence.recording.rule.magnitude(events.days) - MARGIN - least, excess[-1])
    law = 10**-excess * expit((excess - middles[:, None]) / DETECTION_SCALE)
    floors = np.append(usual + listing.floor_sd * NORMAL_QUANTILES, -np.inf)
    listed, small = expit((excess[:, None] - floors) / listing.scale), excess < LOAD_ABOVE - TOLERANCE
    shares = (law[:, small] @ listed[small] / (law @ listed)).clip(_SLIP, 1 - _SLIP)
    is_small = events.magnitudes[:, None] < least + LOAD_ABOVE - TOLERANCE
    *lagging, complete = np.log(np.where(is_small, shares, 1 - shares)).sum(axis=0)
    evidence = complete - logsumexp(lagging, b=1 / len(lagging))
    return float(expit(logit(listing.complete) + np.clip(evidence, 0.0, _MOST_EVIDENCE)))


def lag_of(sequence: Sequence, scored: float) -> Lag:
    """The floor's prior, for a sequence with so many events to learn from."""
    if not sequence.live:
        return Lag()
    listing, recording, end = listing_of(sequence), sequence.recording, sequence.end_days
    # A network that records smaller events than the feed shows is taken to lag as much at its own least size.
    least = min(LEAST_MAGNITUDE[recording.regional], recording.complete_from)
    listed = int((sequence.recorded.magnitudes >= least + LOAD_ABOVE - TOLERANCE).sum())
    complete = -_COMPLETE_BELOW * listing.scale
    usual = np.interp(math.log(end), np.log(_CATCHING_UP_DAYS), (listing.floor_given(listed, end), complete))
    return Lag(
        usual_floor=least + float(usual) - sequence.m0,
        floor_sd=listing.floor_sd,
        complete_floor=least + complete - sequence.m0,
        complete_under=float(ndtri(_complete_chance(sequence, listing, least, float(usual)))),
        behind=float(listing.stalled_at(end)) * (len(sequence.aftershocks) < _FEW_LISTED),
        behind_by=_BEHIND_BY if scored else _STALLED_BY,
    )


@kernel
def live_floor(parameter: Any, lag: Lag) -> Any:
    """The live floor above m0, from one or more of its parameter, whose logarithm is standard normal."""
    z = np.log(parameter)
    lagging = (1 + np.tanh((z - lag.complete_under) / _PASSAGE)) / 2
    return lagging * (lag.usual_floor + lag.floor_sd * z) + (1 - lagging) * lag.complete_floor


def allowing_for_revision(prior: np.ndarray, sequence: Sequence) -> np.ndarray:
    """The prior's rows of means and spreads, given that a live mainshock's magnitude may yet be revised."""
    if not sequence.live:
        return prior
    mean, sd = Revision(**live_constants()["revision"]).at(sequence.end_days)
    revised, column = prior.copy(), COORDINATES.index("productivity")
    revised[:, column] = prior[0, column] + LN10 * mean, math.hypot(prior[1, column], LN10 * sd)
    return revised
