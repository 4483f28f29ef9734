"""The ring round a zone, in which earthquakes are forecast apart from the zone's own."""

from dataclasses import dataclass, replace

from seiscore.neighbourhood import aftershock_radius_km
from seiscore.sequence.ellipse import KM_PER_DEGREE, MAX_SEMI_AXIS_DEG, Ellipse
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.usable import Usable

_WIDTH_STEP_KM, _WIDEST_KM = 50.0, 200.0


@dataclass(frozen=True, eq=False)
class Ring:
    """What lies inside `outer` and outside the zone, with its events at or above m0 from the catalogue's start on."""

    width_km: float
    outer: Ellipse
    events: Events


def ring_round(zone: Ellipse, magnitude: float, usable: Usable, m0: float) -> Ring:
    """It is half the aftershock radius of the largest shock wide, to the nearest 50 km from 50 to 200."""
    steps = max(round(aftershock_radius_km(magnitude) / 2 / _WIDTH_STEP_KM), 1)
    width_km = min(steps * _WIDTH_STEP_KM, _WIDEST_KM)
    major, minor = (
        min(own + width_km / KM_PER_DEGREE, MAX_SEMI_AXIS_DEG) for own in (zone.major_deg, zone.minor_deg)
    )
    outer = replace(zone, major_deg=major, minor_deg=minor)
    events = usable.events[usable.kept & (usable.events.magnitudes >= m0 - TOLERANCE)]
    places = usable.latitude[events.rows], usable.longitude[events.rows]
    return Ring(width_km, outer, events[outer.contains(*places) & ~zone.contains(*places)])
