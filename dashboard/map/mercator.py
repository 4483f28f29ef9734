"""What the map has in view and what it holds round that, in web Mercator metres."""

import math
from dataclasses import dataclass

import numpy as np

from seiscore.geography.box import RADIUS_M, Box, metres, unwrapped
from seiscore.sequence.ellipse import Ellipse

_MARGIN = 0.2
_USUAL_ASPECT = 1.7

Bounds = tuple[float, float, float, float]
"""Left, bottom, right and top, in metres."""


def around(zone: Ellipse, meridian: float, also: Box | None = None) -> Bounds:
    """What has to be in view to see a zone and reach its handles, and to see `also`."""
    latitude, longitude = zone.outline(41)
    outline = metres(
        np.column_stack([longitude - zone.longitude + unwrapped(zone.longitude, meridian), latitude])
    )
    margin = _MARGIN * np.ptp(outline, axis=0).mean()
    corners = np.array([outline.min(axis=0) - margin, outline.max(axis=0) + margin])
    if also:
        turn = 360 * round((meridian - (also.west + also.east) / 2) / 360)
        corners = np.vstack(
            [corners, metres(np.array([[also.west + turn, also.south], [also.east + turn, also.north]]))]
        )
    (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return left, bottom, right, top


@dataclass(frozen=True)
class Sheet:
    """The part of the world that the browser holds: the view, and room to pan on every side.

    Sheets come in steps of size and place, so that visitors with like views share one.
    """

    x_m: float
    y_m: float
    step_m: float

    @classmethod
    def under(cls, view: Bounds) -> "Sheet":
        """The sheet for a view, which the browser may yet widen to the shape of the plot."""
        left, bottom, right, top = view
        span_m = min(max(right - left, _USUAL_ASPECT * (top - bottom), 1e3), 8 * RADIUS_M)
        step_m = 2 ** (math.ceil(2 * math.log2(span_m)) / 2)
        x_m, y_m = (round(2 * ends / step_m) * step_m / 4 for ends in (left + right, bottom + top))
        return cls(x_m, min(max(y_m, -math.pi * RADIUS_M), math.pi * RADIUS_M), step_m)

    @property
    def bounds(self) -> Bounds:
        across, up = 1.1 * self.step_m, 0.8 * self.step_m
        return self.x_m - across, self.y_m - up, self.x_m + across, self.y_m + up

    @property
    def box(self) -> Box:
        angles = np.array(self.bounds) / RADIUS_M
        angles[1::2] = np.arctan(np.sinh(angles[1::2]))
        return Box(*np.degrees(angles).tolist())

    def suits(self, view: Bounds) -> bool:
        """Whether the sheet fills a view, in enough detail."""
        left, bottom, right, top = self.bounds
        fills = left <= view[0] and bottom <= view[1] and view[2] <= right and view[3] <= top
        return fills and Sheet.under(view).step_m > 0.45 * self.step_m
