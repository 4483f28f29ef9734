"""Smooth fields of terms that are added to the median intensity: the ground's, and the source region's."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates

# A field keeps its means and its variances as whole numbers of these units.
UNITS = (0.02, 0.004)


class Terms(NamedTuple):
    """What is known of some sites' scatter: its mean in units of intensity, and the variance that this explains."""

    means: np.ndarray
    explained: np.ndarray


@dataclass(frozen=True, eq=False)
class TermField:
    """`nodes` are both of `Terms` by latitude by longitude. `corner` is their south, their west and their step."""

    corner: np.ndarray
    nodes: np.ndarray

    def at(self, latitudes: ArrayLike, longitudes: ArrayLike) -> Terms:
        """The terms at some places, which are zero beyond the field."""
        south, west, step = self.corner
        rows, columns = np.subtract(latitudes, south) / step, np.subtract(longitudes, west) % 360 / step
        inside = (rows >= 0) & (rows < self.nodes.shape[1]) & (columns < self.nodes.shape[2])
        found = np.zeros((2, len(rows)))
        for own, nodes, unit in zip(found, self.nodes, UNITS, strict=True):
            own[inside] = unit * map_coordinates(nodes, [rows[inside], columns[inside]], float, order=1)
        return Terms(*found)


NO_FIELD = TermField(np.ones(3), np.zeros((2, 1, 1), np.int8))
