"""The cut-off m0: the one to propose, and whether a given one lies below what the catalogue records."""

import numpy as np

from seiscore.sequence.completeness import MIN_EVENTS, Completeness
from seiscore.sequence.completeness_curve import CompletenessCurve
from seiscore.sequence.detection import Detection, estimate_detection
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import lowest_bin
from seiscore.settings import LOWEST_M0

# Where the USGS's global catalogue is complete, and so a safe cut-off for any.
SAFE_M0 = 4.6
# A cut-off from the surroundings stays low enough to leave the chance of M5+ a counted one.
_HIGHEST_PROPOSED = 5.0
_FEWEST_EVENTS = 5
# The latest events before the mainshock top the aftershocks up to this many.
_SAMPLE_EVENTS = 150
# Nine in ten events are recorded this far above the middle of the detection curve.
_ABOVE_FLOOR = 0.25


def detection_sample(past: Events, recorded: Events, live: bool) -> list[Events]:
    """The events that show the catalogue's lasting floor. Live aftershocks would show a passing one."""
    if live and len(past) >= MIN_EVENTS:
        return [past.last(_SAMPLE_EVENTS)]
    return [past.last(_SAMPLE_EVENTS - len(recorded)), recorded]


def propose_m0(
    estimate: Completeness | None,
    groups: list[Events],
    rule: CompletenessCurve,
    mainshock_magnitude: float,
    bin_width: float,
) -> tuple[float, str]:
    """The aftershocks' own completeness, or with too few of them that of the events around; and its origin."""
    magnitudes = np.concatenate([group.magnitudes for group in groups])
    if estimate is not None:
        m0, origin = estimate.magnitude, f"proposed by {estimate.method}"
    elif len(magnitudes) >= _FEWEST_EVENTS:
        # Far below the usual size there are only placeholders and strays.
        lowest = float(magnitudes[magnitudes >= np.median(magnitudes) - 1.5].min())
        floor = estimate_detection(groups, rule, lowest, bin_width).floor(0.7)
        highest = min(max(lowest, _HIGHEST_PROPOSED), mainshock_magnitude - 0.5)
        m0 = min(max(round(floor + _ABOVE_FLOOR, 2), lowest), highest)
        origin = "proposed from what the catalogue records nearby"
    else:
        m0, origin = min(SAFE_M0, mainshock_magnitude - 0.5), "a cautious default, for want of events"
    return max(m0, LOWEST_M0), origin


def recorded_from(detection: Detection, m0: float, bin_width: float) -> float:
    """m0; or where even in quiet times most events of that size surely go unlisted, the cut-off to use."""
    if detection.floor(0.02) < m0 + 0.1:
        return m0
    return lowest_bin(round(detection.floor(0.5) + _ABOVE_FLOOR, 2), bin_width or 0.1)
