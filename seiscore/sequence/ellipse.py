"""The aftershock zone: an ellipse on the sphere."""

import math
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike

from seiscore.errors import SettingsError

KM_PER_DEGREE = 111.195
RADIUS_KM = math.degrees(KM_PER_DEGREE)
MAX_SEMI_AXIS_DEG = 30.0


def offsets_deg(
    centre_latitude: float, centre_longitude: float, latitude: ArrayLike, longitude: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """East and north offsets in degrees of arc, true in distance and bearing from the centre."""
    lat0, lat = math.radians(centre_latitude), np.radians(latitude)
    lon = np.radians(np.asarray(longitude) - centre_longitude)
    east = np.cos(lat) * np.sin(lon)
    north = math.cos(lat0) * np.sin(lat) - math.sin(lat0) * np.cos(lat) * np.cos(lon)
    up = math.sin(lat0) * np.sin(lat) + math.cos(lat0) * np.cos(lat) * np.cos(lon)
    distance, bearing = np.degrees(np.arctan2(np.hypot(east, north), up)), np.arctan2(east, north)
    return distance * np.sin(bearing), distance * np.cos(bearing)


def distances_km(
    centre_latitude: float, centre_longitude: float, latitude: ArrayLike, longitude: ArrayLike
) -> np.ndarray:
    """Great-circle distances from the centre, by the haversine formula."""
    lat0, lat = math.radians(centre_latitude), np.radians(latitude)
    across = np.sin(np.radians(np.asarray(longitude) - centre_longitude) / 2) ** 2
    haversine = np.sin((lat - lat0) / 2) ** 2 + math.cos(lat0) * np.cos(lat) * across
    return 2 * KM_PER_DEGREE * np.degrees(np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def positions_km(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """(n, 3) points on the Earth's surface, from its centre."""
    lat, lon = np.radians(np.asarray(latitude, float)), np.radians(np.asarray(longitude, float))
    return RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def from_offsets(
    centre_latitude: float, centre_longitude: float, east_deg: ArrayLike, north_deg: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """The inverse of `offsets_deg`: latitudes, and longitudes that run on past ±180°."""
    lat0 = math.radians(centre_latitude)
    distance, bearing = np.radians(np.hypot(east_deg, north_deg)), np.arctan2(east_deg, north_deg)
    sine = math.sin(lat0) * np.cos(distance) + math.cos(lat0) * np.sin(distance) * np.cos(bearing)
    turn = np.arctan2(
        np.sin(bearing) * np.sin(distance) * math.cos(lat0), np.cos(distance) - math.sin(lat0) * sine
    )
    return np.degrees(np.arcsin(np.clip(sine, -1, 1))), centre_longitude + np.degrees(turn)


@dataclass(frozen=True)
class Ellipse:
    """An aftershock zone: an ellipse on the sphere. A degree of arc is 111.195 km.

    Parameters
    ----------
    latitude, longitude : float
        The centre, in degrees. The zone may cross the 180th meridian.
    azimuth_deg : float
        The direction of the major axis, in degrees clockwise from north.
    major_deg, minor_deg : float
        The semi-axes, in degrees of arc: above 0, and at most 30.

    Raises
    ------
    SettingsError
        If a value is not finite, or is out of range.

    Examples
    --------
    >>> import seiscore
    >>> zone = seiscore.Ellipse(35.8, -117.6, azimuth_deg=140, major_deg=0.5, minor_deg=0.2)
    >>> seiscore.Settings(zone=zone).zone.major_deg
    0.5
    """

    latitude: float
    longitude: float
    azimuth_deg: float
    major_deg: float
    minor_deg: float

    def __post_init__(self) -> None:
        if not all(math.isfinite(value) for value in astuple(self)):
            raise SettingsError("The zone needs five finite numbers.")
        if abs(self.latitude) > 90:
            raise SettingsError(f"The zone's latitude must lie between -90 and 90, not {self.latitude:g}.")
        if not -360 <= self.longitude <= 360:
            raise SettingsError(f"The zone's longitude must lie within ±360, not {self.longitude:g}.")
        if not all(0 < axis <= MAX_SEMI_AXIS_DEG for axis in (self.major_deg, self.minor_deg)):
            raise SettingsError(
                f"The zone's semi-axes must be above 0 and at most {MAX_SEMI_AXIS_DEG:g} degrees of arc."
            )

    def reach(self, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        """(d cos θ / major)² + (d sin θ / minor)²: 0 at the centre and 1 on the outline.

        d is the great-circle distance from the centre and θ the bearing less the azimuth.
        """
        east, north = offsets_deg(self.latitude, self.longitude, latitude, longitude)
        sine, cosine = self._axis()
        along, across = east * sine + north * cosine, east * cosine - north * sine
        return (along / self.major_deg) ** 2 + (across / self.minor_deg) ** 2

    def contains(self, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        """Which points lie inside or on the outline.

        Parameters
        ----------
        latitude, longitude : array_like
            In degrees.

        Returns
        -------
        numpy.ndarray
            True or false for each point.

        Examples
        --------
        >>> import seiscore
        >>> seiscore.Ellipse(0, 180, 90, 2, 1).contains([0, 1.5], [-178.5, 180]).tolist()
        [True, False]
        """
        return self.reach(latitude, longitude) <= 1

    def outline(self, points: int = 121) -> tuple[np.ndarray, np.ndarray]:
        """The closed outline, clockwise from the tip of the major axis.

        Parameters
        ----------
        points : int, optional
            How many. The last repeats the first.

        Returns
        -------
        latitude, longitude : numpy.ndarray
            In degrees. The longitudes run on past ±180, so that the line does not jump.

        Examples
        --------
        >>> import seiscore
        >>> latitude, longitude = seiscore.Ellipse(0, 180, 90, 2, 1).outline(5)
        >>> longitude.round().tolist()
        [182.0, 180.0, 178.0, 180.0, 182.0]
        """
        angle = np.linspace(0, 2 * np.pi, points)
        along, across = self.major_deg * np.cos(angle), self.minor_deg * np.sin(angle)
        sine, cosine = self._axis()
        east, north = along * sine + across * cosine, along * cosine - across * sine
        return from_offsets(self.latitude, self.longitude, east, north)

    def _axis(self) -> tuple[float, float]:
        azimuth = math.radians(self.azimuth_deg)
        return math.sin(azimuth), math.cos(azimuth)
