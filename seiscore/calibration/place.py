"""Productivity by place and by depth.

Each past sequence gives a likelihood for the logarithm of its productivity, taken as a parabola. The
map is a local maximum of their sum, with weights 1 / (1 + (distance / scale)²) and a pull towards zero.
"""

from dataclasses import dataclass

import numpy as np

from seiscore.calibration.prior import START
from seiscore.calibration.sources import TrainingCase
from seiscore.fitted import cell_centres
from seiscore.models.recommended.expectation import COORDINATES
from seiscore.models.recommended.inference import Recommended
from seiscore.models.recommended.place import DEPTHS_KM, MAP_UNIT, Place, shallowness
from seiscore.parallel import silent
from seiscore.sequence.ellipse import positions_km

_FOLLOWED_DAYS = 8.0
_SCALES_KM, _PULLS = (30.0, 50.0, 80.0, 120.0, 200.0), (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
_ROWS = 360
_AXIS = COORDINATES.index("productivity")
Evidence = tuple[float, float, float]


def evidence(example: TrainingCase) -> Evidence:
    """The slope and curvature of a sequence's log-likelihood for an offset, and whether its network is regional.

    A larger event ends the sequence: what follows is that event's doing.
    """
    events = example.case.between(0.0, _FOLLOWED_DAYS)
    larger = events.days[events.magnitudes > example.case.mainshock.magnitude]
    sequence = example.sequence(max(float(larger[0]) * 0.999, 1e-6) if len(larger) else _FOLLOWED_DAYS)
    model = Recommended(sequence, START, Place(0.0, 0.0, None))
    draws = np.log(model.draw(silent).thetas[:, :, _AXIS])
    mean, variance = model.data.prior[0, _AXIS], model.data.prior[1, _AXIS] ** 2
    curvature = max(1 - draws.var() / variance, 0.0) / variance
    return (draws.mean() - mean) / variance, curvature, sequence.recording.regional


def _kernel_weights(first: np.ndarray, second: np.ndarray, scale_km: float) -> np.ndarray:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return 1 / (1 + squares.astype(np.float32) / np.float32(scale_km**2))


@dataclass(frozen=True, eq=False)
class PlaceFit:
    """The offsets at `DEPTHS_KM`, the smoothing, a map for each last year, and each early case's own `Place`.

    That comes from the other cases alone, as a new earthquake's would.
    """

    depth: list[float]
    scale_km: float
    pull: float
    maps: dict[int, np.ndarray]
    places: list[Place]


def fit_place(training: list[TrainingCase], found: list[Evidence], years: list[int]) -> PlaceFit:
    """From each case's `evidence`. The smoothing is the one that best foretells each early case from the others."""
    mains = [example.case.mainshock for example in training]
    slope, curvature, regional = np.array(found, dtype=float).T
    early = np.array([example.early for example in training])
    depth = np.nan_to_num([main.depth_km for main in mains])
    size = np.array([main.magnitude - 6.5 for main in mains])
    shallow = np.array([shallowness(own) for own in depth])
    where = positions_km([main.latitude for main in mains], [main.longitude for main in mains])
    # Each column raises the offset from one depth on, so that the ridge keeps the curve smooth.
    rises = [np.interp(depth, DEPTHS_KM[i : i + 2], (0, 1)) for i in range(len(DEPTHS_KM) - 1)]
    by_network = [own * term for own in (regional, 1 - regional) for term in (1, size)]
    design = np.column_stack([*rises, *by_network])
    own_map = np.zeros(len(training))
    for _ in range(2):
        normal = design[early].T * curvature[early] @ design[early] + np.eye(design.shape[1])
        by = np.linalg.solve(normal, design[early].T @ (slope - curvature * own_map)[early])
        left = np.column_stack([(slope - curvature * (design @ by)) * shallow, curvature * shallow**2])
        tried: dict[tuple[float, float], np.ndarray] = {}
        for scale in _SCALES_KM:
            sums = (
                _kernel_weights(where[early], where[early], scale) @ left[early].astype(np.float32)
                - left[early]
            )
            tried |= {(scale, pull): sums[:, 0] / (sums[:, 1] + pull) for pull in _PULLS}
        gains = {key: left[early, 0] @ own - left[early, 1] @ own**2 / 2 for key, own in tried.items()}
        scale, pull = max(gains, key=gains.__getitem__)
        own_map[early] = tried[scale, pull] * shallow[early]
    known = np.array([main.time.year for main in mains])[:, None] <= years
    columns = (left[:, :, None] * known[:, None]).reshape(len(training), -1).astype(np.float32)
    cells = np.array_split(positions_km(*cell_centres(_ROWS)), _ROWS)
    sums = np.stack([_kernel_weights(own, where, scale) @ columns for own in cells])
    sums = sums.reshape(_ROWS, -1, 2, len(years))
    maps = np.rint(sums[:, :, 0] / (sums[:, :, 1] + pull) / MAP_UNIT).clip(-127, 127).astype(np.int8)
    offsets = np.cumsum([0.0, *by[: len(rises)]]).round(3)
    at_depth = np.interp(depth, DEPTHS_KM, offsets)
    places = [Place(float(own), float(offset), None) for own, offset in zip(own_map, at_depth, strict=True)]
    by_year = {year: maps[:, :, i] for i, year in enumerate(years)}
    return PlaceFit(offsets.tolist(), scale, pull, by_year, places)
