"""Simple kriging, with a covariance that is a sum of exponentials of fixed lengths."""

import numpy as np
from scipy.spatial import KDTree

# A site's own ground, a plain or a valley, and a region.
LENGTHS_KM = (0.7, 8.0, 40.0)
REACH_KM = 120.0
_NEIGHBOURS, _AT_ONCE = 16, 5_000


def correlations(distances_km: np.ndarray) -> np.ndarray:
    """The exponentials at some distances, along a new last axis."""
    return np.exp(distances_km[..., None] / -np.array(LENGTHS_KM, distances_km.dtype))


def kriged(
    points: np.ndarray,
    values: np.ndarray,
    noise: np.ndarray,
    covariances: np.ndarray,
    at: np.ndarray,
    wanted: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The means of some quantities at positions, and the variances that those explain: each quantities by positions.

    The `values` at `points` have a mean of zero, these `covariances` and the variances `noise`. Each row of `wanted`
    is the covariances of one quantity with them.
    """
    means, explained = np.zeros((2, len(wanted), len(at)))
    tree = KDTree(points)
    reached = np.flatnonzero(np.isfinite(tree.query(at, distance_upper_bound=REACH_KM)[0]))
    count = min(_NEIGHBOURS, len(points))
    for first in range(0, len(reached), _AT_ONCE):
        rows = reached[first : first + _AT_ONCE]
        distances, near = tree.query(at[rows], range(1, count + 1))
        # Close positions often have the same neighbours, and so share a matrix.
        sets, which = np.unique(np.sort(near, axis=1), axis=0, return_inverse=True)
        order = near.argsort(axis=1)
        apart = np.linalg.norm(points[sets][:, :, None] - points[sets][:, None], axis=-1)
        among = correlations(apart) @ covariances + noise[sets][:, None] * np.eye(count)
        towards = correlations(np.take_along_axis(distances, order, 1)) @ wanted.T
        weights = np.linalg.inv(among)[which] @ towards
        means[:, rows] = (weights * values[sets[which]][..., None]).sum(axis=1).T
        explained[:, rows] = (weights * towards).sum(axis=1).T
    return means, explained
