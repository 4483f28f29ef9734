"""A proposed zone: a circle round the epicentre that gives way to the outline of the aftershocks."""

from dataclasses import dataclass

import numpy as np

from seiscore.fitted import constants, network_name
from seiscore.neighbourhood import aftershock_radius_km, first_zone_radius_km, rupture_length_km
from seiscore.sequence.ellipse import Ellipse
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.plane_ellipse import PlaneEllipse
from seiscore.sequence.shocks import LARGE_GAP

# After this, the background would count for as much as the aftershocks at the rim.
_OUTLINE_DAYS = 30.0
_OUTLIER_SIGMAS = 3.5
# An event this near the mainshock's size can start a cluster of its own.
_EXTENDING_GAP, _MOST_EXTENDING = 1.2, 8
# An earlier event that is smaller than this, and no large shock, is as likely to be of the background.
_LEAST_FORESHOCK = 6.0


@dataclass(frozen=True)
class ZoneConstants:
    """The fitted constants of one kind of network.

    The circle of the mainshock's reach counts as `circle_events` events against an ellipse of so
    many `sigmas`, widened by `spread_km` for errors of location, and by the events' own
    root-mean-square extent for spreading, which keeps a straight rupture's zone from being a needle.
    """

    circle_events: float
    sigmas: float
    spread_km: float


def shipped_constants(regional: bool) -> ZoneConstants:
    """The shipped constants."""
    return ZoneConstants(**constants()["zone"][network_name(regional)])


@dataclass(frozen=True, eq=False)
class Cluster:
    """The cluster round an epicentre: its size, and its mean and covariance in km east and north of there.

    Each field may also hold a stack, for many clusters at once.
    """

    radius_km: float | np.ndarray
    count: int | np.ndarray
    mean: np.ndarray
    covariance: np.ndarray


def cluster_of(points_km: np.ndarray, magnitude: float) -> Cluster:
    """Grown from the events near the origin, and trimmed of outliers."""
    length, reach = rupture_length_km(magnitude), aftershock_radius_km(magnitude)
    # A rupture can run one way from its epicentre, and twice as far as the mean relation says.
    points = points_km[np.hypot(*points_km.T) <= 2 * reach]
    members = np.hypot(*points.T) <= reach - length / 2
    mean, covariance = np.zeros(2), np.zeros((2, 2))
    for _ in range(20):
        if (count := int(members.sum())) == 0:
            break
        mean = points[members].mean(axis=0)
        covariance = (points[members] - mean).T @ (points[members] - mean) / count
        # Few events outline a rupture badly, so they are blended with a circle worth two events.
        blurred = covariance + (reach / 3) ** 2 * 2 / (count + 1) * np.eye(2)
        near = PlaneEllipse(mean, blurred).reach(points) <= _OUTLIER_SIGMAS**2
        if np.array_equal(near, members):
            break
        members = near
    return Cluster(first_zone_radius_km(magnitude), int(members.sum()), mean, covariance)


def outline(cluster: Cluster, fitted: ZoneConstants) -> PlaneEllipse:
    """The blend of the circle and the cluster's own ellipse."""
    trust = np.asarray(cluster.count / (cluster.count + fitted.circle_events))[..., None]
    margin = fitted.spread_km**2 + np.einsum("...ii", cluster.covariance)[..., None]
    round_part = (1 - trust) * np.asarray(cluster.radius_km)[..., None] ** 2 + trust * margin
    own_part = (trust * fitted.sigmas**2)[..., None] * cluster.covariance
    return PlaneEllipse(trust * cluster.mean, round_part[..., None] * np.eye(2) + own_part)


def _extending(mainshock: Mainshock, others: Events, points_km: np.ndarray) -> np.ndarray:
    """The positions in `others` of those that may extend the zone, in order of time."""
    large = Events(others.days, others.magnitudes, np.arange(len(others)))
    large = large[large.magnitudes >= mainshock.magnitude - _EXTENDING_GAP - TOLERANCE]
    least = min(_LEAST_FORESHOCK, mainshock.magnitude - LARGE_GAP)
    foreshock = (large.magnitudes >= least - TOLERANCE) & (
        large.magnitudes <= mainshock.magnitude + TOLERANCE
    )
    large = large[(large.days > 0) | foreshock]
    beyond_km = 2 * aftershock_radius_km(mainshock.magnitude)
    furthest_km = [aftershock_radius_km(own) + beyond_km for own in large.magnitudes]
    return large[np.hypot(*points_km[large.rows].T) <= furthest_km].largest(_MOST_EXTENDING).rows


def propose_zone(
    mainshock: Mainshock, others: Events, points_km: np.ndarray, fitted: ZoneConstants
) -> tuple[Ellipse, str]:
    """The zone and its origin, from the known events since 90 days before the mainshock and their `offsets_km`.

    It always holds the epicentre, the ruptures of sizeable events that touch it, and those of sizeable foreshocks.
    A large shock in the mainshock's aftershock radius brings a whole zone of its own.
    """
    cluster = cluster_of(points_km[(others.days > 0) & (others.days <= _OUTLINE_DAYS)], mainshock.magnitude)
    parts = [outline(cluster, fitted), PlaneEllipse.disc(np.zeros(2), fitted.spread_km / 2)]
    zone = parts[0] if parts[0].holds(parts[1]) else PlaneEllipse.enclosing(parts)
    origin = "proposed from the first aftershocks" if cluster.count else "proposed from the mainshock's size"
    for index in _extending(mainshock, others, points_km):
        day, magnitude, place = others.days[index], others.magnitudes[index], points_km[index]
        radius_km = rupture_length_km(magnitude) + fitted.spread_km
        own = PlaneEllipse.disc(place, radius_km)
        if large := magnitude >= mainshock.magnitude - LARGE_GAP - TOLERANCE:
            after = points_km[(others.days > day) & (others.days <= day + _OUTLINE_DAYS)] - place
            own = outline(cluster_of(after, magnitude), fitted)
            own = PlaneEllipse(place + own.centre, own.shape)
        linked = (large or day < 0) and np.hypot(*place) <= aftershock_radius_km(
            max(magnitude, mainshock.magnitude)
        )
        touches = day > 0 and zone.comes_within(radius_km + fitted.spread_km, place)
        if (linked or touches) and not zone.holds(own):
            parts.append(own)
            zone = PlaneEllipse.enclosing(parts)
            origin = "proposed from the first aftershocks, and widened for a large one"
    return zone.on_sphere(mainshock), origin
