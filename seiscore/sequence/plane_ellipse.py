"""Ellipses on the plane of km east and north of an epicentre, where a zone is worked out."""

import math
from dataclasses import dataclass

import numpy as np

from seiscore.sequence.ellipse import KM_PER_DEGREE, MAX_SEMI_AXIS_DEG, Ellipse, from_offsets, offsets_deg
from seiscore.sequence.mainshock import Mainshock

_RING = np.exp(2j * np.pi * np.arange(24) / 24).view(float).reshape(-1, 2)


def offsets_km(mainshock: Mainshock, latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Rows of km east and north of the epicentre."""
    east, north = offsets_deg(mainshock.latitude, mainshock.longitude, latitude, longitude)
    return KM_PER_DEGREE * np.column_stack([east, north])


@dataclass(frozen=True, eq=False)
class PlaneEllipse:
    """The points x with (x - centre)ᵀ shape⁻¹ (x - centre) ≤ 1."""

    centre: np.ndarray
    shape: np.ndarray

    @classmethod
    def disc(cls, centre: np.ndarray, radius_km: float) -> "PlaneEllipse":
        return cls(centre, radius_km**2 * np.eye(2))

    @classmethod
    def enclosing(cls, ellipses: list["PlaneEllipse"]) -> "PlaneEllipse":
        """Nearly the smallest one round the others, by Titterington's reweighting."""
        points = np.concatenate([ellipse.rim() for ellipse in ellipses])
        weights = np.full(len(points), 1 / len(points))
        for _ in range(60):
            centre = weights @ points
            shape = (points - centre).T * weights @ (points - centre)
            reach = cls(centre, shape).reach(points)
            weights *= (reach + 1) / 3
        return cls(centre, shape * reach.max())

    def rim(self) -> np.ndarray:
        """Points round the outline."""
        return self.centre + _RING @ np.linalg.cholesky(self.shape).T

    def reach(self, points: np.ndarray) -> np.ndarray:
        """0 at the centre, and 1 on the outline."""
        gaps = points - self.centre
        return np.einsum("ij,ij->i", gaps @ np.linalg.inv(self.shape), gaps)

    def holds(self, other: "PlaneEllipse") -> bool:
        return bool(self.reach(other.rim()).max() <= 1)

    def comes_within(self, km: float, point: np.ndarray) -> bool:
        """Whether the point is inside, once each semi-axis is so much longer."""
        squares, axes = np.linalg.eigh(self.shape)
        return bool((((point - self.centre) @ axes / (np.sqrt(squares) + km)) ** 2).sum() <= 1)

    def on_sphere(self, mainshock: Mainshock) -> Ellipse:
        """Rounded to the digits that a zone is shown with."""
        squares, axes = np.linalg.eigh(self.shape)
        minor, major = np.minimum(np.sqrt(squares) / KM_PER_DEGREE, MAX_SEMI_AXIS_DEG)
        centre = self.centre / KM_PER_DEGREE
        lat, lon = from_offsets(mainshock.latitude, mainshock.longitude, *centre)
        # North at the centre is not north at the epicentre, so the axis is measured again from there.
        tip = from_offsets(mainshock.latitude, mainshock.longitude, *(centre + major * axes[:, 1]))
        azimuth = math.degrees(math.atan2(*offsets_deg(float(lat), float(lon), *tip)))
        return Ellipse(
            latitude=round(float(lat), 3),
            longitude=round((float(lon) + 180) % 360 - 180, 3),
            azimuth_deg=round(round(azimuth, 1) % 180, 1),
            major_deg=round(float(major), 3),
            minor_deg=round(float(minor), 3),
        )
