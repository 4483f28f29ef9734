"""The large shocks of a sequence, found from the place and the time, whichever of them is named as the mainshock."""

import numpy as np

from seiscore.neighbourhood import SHADOW_DAYS, aftershock_radius_km
from seiscore.sequence.ellipse import distances_km
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.usable import Usable

# A shock is a large one within this much of the sequence's largest. No more than so many are told apart.
LARGE_GAP, _MOST_LARGE = 0.5, 6


def _lately(usable: Usable, row: int, end_days: float) -> np.ndarray:
    """Which events are known by Te, and came no more than 90 days before a row."""
    days = usable.events.days
    return usable.kept & (days >= days[row] - SHADOW_DAYS) & (days <= end_days)


def _linked(usable: Usable, row: int, others: Events) -> np.ndarray:
    """Which of some events lie in a row's aftershock radius, or have it in theirs."""
    latitude, longitude = usable.latitude, usable.longitude
    radii_km = [aftershock_radius_km(max(own, usable.events.magnitudes[row])) for own in others.magnitudes]
    return (
        distances_km(latitude[row], longitude[row], latitude[others.rows], longitude[others.rows]) <= radii_km
    )


def principal_row(usable: Usable, row: int, end_days: float, inside: np.ndarray | None = None) -> int:
    """The largest shock of a row's sequence up to Te; of equals, the first.

    The sequence is the events `inside` a zone, or without one those that their aftershock radii link.
    """
    events = usable.events
    while True:
        rivals = events[
            _lately(usable, row, end_days) & (events.magnitudes >= events.magnitudes[row] - TOLERANCE)
        ]
        near = _linked(usable, row, rivals) if inside is None else inside[rivals.rows]
        rivals = rivals[near | (rivals.rows == row)]
        if (largest := int(rivals.rows[rivals.magnitudes.argmax()])) == row:
            return row
        row = largest


def large_shocks(usable: Usable, principal: int, end_days: float, inside: np.ndarray) -> Events:
    """The principal shock and those of nearly its size `inside` a zone, in order of time."""
    events = usable.events
    least = events.magnitudes[principal] - LARGE_GAP - TOLERANCE
    large = _lately(usable, principal, end_days) & (events.magnitudes >= least)
    return events[large & (inside | (events.rows == principal))].largest(_MOST_LARGE)
