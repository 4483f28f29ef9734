"""Fault planes from the hypocentres of aftershocks."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from seiscore.errors import TooFewEventsError
from seiscore.fields import Number, Options, setting
from seiscore.parallel import Progress, silent
from seiscore.studies.rupture.geometry import (
    Origin,
    corners,
    degrees,
    local_km,
    plane_axes,
    strike_and_dip,
)
from seiscore.studies.rupture.mixture import Mixture, fit_mixture, refine

MOST_PLANES, LEAST_EVENTS = 4, 15
# A further plane must hold this share of the events, raise the mean log-likelihood by this much beyond what
# the BIC asks, and be no mere continuation of another: parallel to it within this angle, and in line with it.
_LEAST_SHARE, _LEAST_GAIN, _PARALLEL_DEG = 0.08, 0.1, 15
# A cloud that is thicker than this share of its width is hardly a plane.
_THICK = 0.5
_LEVEL_DEG, _UNSURE_DEG = 8, 20
_REPLICATES, _MOST_FITTED = 100, 4000


@dataclass(frozen=True)
class PlaneOptions(Options):
    """How many planes are fitted, and from where they are seen."""

    planes: int | None = setting(None, "Planes", Number(1, MOST_PLANES, 1, "N"), empty="as needed")
    azimuth_deg: float | None = setting(
        None, "Section (°)", Number(-360, 360, 10.0), "Its azimuth. Left empty, across the first plane."
    )


@dataclass(frozen=True, eq=False)
class Plane:
    """Its extent is that of the middle 95% of its events, and its thickness their standard deviation across it."""

    strike: float
    dip: float
    events: int
    length_km: float
    width_km: float
    thickness_km: float
    ci95: dict[str, list[float]]
    centre: np.ndarray

    @property
    def outline(self) -> np.ndarray:
        return corners(self.centre, plane_axes(self.strike, self.dip), self.length_km, self.width_km)


@dataclass(frozen=True, eq=False)
class Planes:
    """The planes, most events first; every event with a depth; and the plane of each, or -1."""

    origin: Origin
    planes: list[Plane]
    points: np.ndarray
    owners: np.ndarray
    warnings: list[str]

    def to_json(self) -> dict[str, Any]:
        def centre(plane: Plane) -> dict[str, float]:
            latitude, longitude = map(float, degrees(self.origin, plane.centre))
            return {
                "latitude": latitude,
                "longitude": (longitude + 180) % 360 - 180,
                "depth_km": plane.centre[2],
            }

        planes = [vars(plane) | {"centre": centre(plane)} for plane in self.planes]
        return {"planes": planes, "events": len(self.points), "warnings": self.warnings}


def fixed_depths(depths: np.ndarray) -> np.ndarray:
    """Values that far more events share than the values near them, as when an agency could not solve for depth."""
    values, counts = np.unique(depths, return_counts=True)
    common = np.flatnonzero(counts >= max(5, 0.05 * len(depths)))
    others = [np.delete(counts, at)[np.abs(np.delete(values, at) - values[at]) <= 2.5] for at in common]
    return values[
        [at for at, near in zip(common, others, strict=True) if counts[at] >= 4 * near.max(initial=1)]
    ]


def _distinct(mixture: Mixture) -> bool:
    for one, other in combinations(range(len(mixture.centres)), 2):
        normals, apart = mixture.axes[[one, other], :, 0], mixture.centres[one] - mixture.centres[other]
        in_line = np.abs(normals @ apart).min() < 2 * np.sqrt(mixture.variances[[one, other], 0].sum())
        if in_line and abs(normals[0] @ normals[1]) > np.cos(np.radians(_PARALLEL_DEG)):
            return False
    return bool(
        mixture.shares[:-1].sum(axis=1).min() >= max(LEAST_EVENTS, _LEAST_SHARE * mixture.shares.shape[1])
    )


def _chosen(points: np.ndarray, rng: np.random.Generator, progress: Progress) -> Mixture:
    best, price = fit_mixture(points, 1, rng), _LEAST_GAIN + 5 * np.log(len(points)) / len(points)
    for clouds in range(2, min(MOST_PLANES, len(points) // LEAST_EVENTS) + 1):
        progress(clouds / (MOST_PLANES + 2))
        more = fit_mixture(points, clouds, rng)
        gain = more.mean_log_likelihood - best.mean_log_likelihood
        best = more if gain > price * (clouds - len(best.centres)) and _distinct(more) else best
    return best


def _intervals(strike: float, dip: float, normals: np.ndarray) -> dict[str, list[float]]:
    """A dip past 90° is one to the other side, and a strike may run on past 0° or 360°."""
    level = plane_axes(strike, 90)
    along, across, down = (
        normals * np.sign(normals @ plane_axes(strike, dip)[2])[:, None] @ level[[0, 2, 1]].T
    ).T
    turns = -np.degrees(np.arctan(along / np.where(across == 0, 1e-12, across)))
    dips = np.degrees(np.arctan2(np.copysign(np.hypot(along, across), across), -down))
    return {
        name: np.quantile(own, [0.025, 0.975]).tolist()
        for name, own in (("strike", strike + turns), ("dip", dips))
    }


def _plane(mixture: Mixture, cloud: int, own: np.ndarray, normals: np.ndarray) -> Plane:
    strike, dip = strike_and_dip(mixture.axes[cloud, :, 0])
    axes = plane_axes(strike, dip)
    ends = np.quantile((own - mixture.centres[cloud]) @ axes[:2].T, [0.025, 0.975], axis=0)
    (length, width), thickness = np.ptp(ends, axis=0).tolist(), float(np.sqrt(mixture.variances[cloud, 0]))
    centre = mixture.centres[cloud] + ends.mean(axis=0) @ axes[:2]
    return Plane(strike, dip, len(own), length, width, thickness, _intervals(strike, dip, normals), centre)


def _doubt(number: int, plane: Plane, variances: np.ndarray) -> str | None:
    if plane.dip < _LEVEL_DEG:
        return f"Plane {number} is nearly level, which most often means that the depths are too poor to tell a dip."
    if variances[0] > _THICK**2 * variances[1]:
        return f"The events of plane {number} form a cloud more than a plane, so do not rely on its dip."
    if max(high - low for low, high in plane.ci95.values()) > 2 * _UNSURE_DEG:
        return f"Plane {number} is uncertain by over {_UNSURE_DEG}°: its events are too few, or their depths too poor."
    return None


def find_planes(
    events: pd.DataFrame, origin: Origin, count: int | None = None, seed: int = 0, progress: Progress = silent
) -> Planes:
    """So many planes, or as many as the events call for. Events at a fixed depth take no part."""
    if len(events) < (needed := LEAST_EVENTS * (count or 1)):
        raise TooFewEventsError(f"Too few aftershocks: {len(events)}, where {needed} are needed; lower m0.")
    located, rng, warnings = events.dropna(subset="depth_km"), np.random.default_rng(seed), []
    points = local_km(origin, located["latitude"], located["longitude"], located["depth_km"])
    # A fixed depth may have been corrected for the ground's height, by some metres.
    fixed = fixed_depths(depths := points[:, 2].round(1))
    free, owners = np.flatnonzero(~np.isin(depths, fixed)), np.full(len(points), -1)
    if lost := len(events) - len(free):
        where = f" (at {', '.join(f'{depth:g}' for depth in fixed)} km)" if len(fixed) else ""
        warnings.append(f"{lost:,} of {len(events):,} depths are missing or fixed{where}, and were left out.")
    if len(free) < needed:
        return Planes(
            origin,
            [],
            points,
            owners,
            [*warnings, "Too few events have a depth of their own to fit a plane."],
        )
    if lost > len(free):
        warnings.append(
            "Where most depths are fixed the rest are usually poor, so do not rely on these dips."
        )
    free = rng.permutation(free)[:_MOST_FITTED]
    used = points[free]
    mixture = _chosen(used, rng, progress)
    if count and count > len(mixture.centres):
        warnings.append(
            f"The events call for fewer than {count} planes, so these may only be slices of one cloud."
        )
    if count and count != len(mixture.centres):
        mixture = fit_mixture(used, count, rng)
    draws = rng.multinomial(len(used), np.full(len(used), 1 / len(used)), _REPLICATES)
    normals = np.array([refine(used, mixture.shares, 20, weights).axes[:, :, 0] for weights in draws])
    clouds = mixture.shares.argmax(axis=0)
    sizes, planes = np.bincount(clouds, minlength=len(mixture.shares))[:-1], list[Plane]()
    # Aftershocks fill a limited range of depths, and that alone makes a level layer of those off the faults.
    layers = np.array([strike_and_dip(normal)[1] < _LEVEL_DEG for normal in mixture.axes[:, :, 0]])
    if not count and layers.any() and not layers.all():
        warnings.append(f"{sizes[layers].sum():,} events form a level layer, which is not listed as a plane.")
        sizes[layers] = 0
    for number, cloud in enumerate(np.argsort(-sizes, kind="stable")[: (sizes >= 3).sum()]):
        owners[free[clouds == cloud]] = number
        planes.append(_plane(mixture, cloud, used[clouds == cloud], normals[:, cloud]))
        warnings += filter(None, [_doubt(number + 1, planes[-1], mixture.variances[cloud])])
    if not planes:
        warnings.append("The events are scattered evenly, and lie on no plane.")
    if len(events) - lost > len(free):
        warnings.append(f"The planes were fitted to {len(free):,} of the events, drawn at random.")
    return Planes(origin, planes, points, owners, warnings)
