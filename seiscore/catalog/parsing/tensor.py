"""The best double couple of a moment tensor."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np


def plane_of_tensor(component: Callable[[str], Any]) -> dict[str, str]:
    """Strike, dip and rake as text, from the components "rr" to "tp" (up, south, east); else {}."""
    try:
        rr, tt, pp, rt, rp, tp = (float(component(name)) for name in ("rr", "tt", "pp", "rt", "rp", "tp"))
    except (TypeError, ValueError):
        return {}
    north_east_down = np.array([[tt, -tp, rt], [-tp, pp, -rp], [rt, -rp, rr]])
    if not np.isfinite(north_east_down).all() or not north_east_down.any():
        return {}
    axes = np.linalg.eigh(north_east_down).eigenvectors
    normal, slip = (axes[:, 2] + axes[:, 0]) / math.sqrt(2), (axes[:, 2] - axes[:, 0]) / math.sqrt(2)
    if normal[2] > 0:
        normal, slip = -normal, -slip
    strike = math.atan2(-normal[0], normal[1])
    along = np.array([math.cos(strike), math.sin(strike), 0])
    rake = math.atan2(slip @ np.cross(normal, along), slip @ along)
    angles = {"strike": strike % math.tau, "dip": math.acos(min(-normal[2], 1)), "rake": rake}
    return {name: f"{math.degrees(angle):.2f}" for name, angle in angles.items()}
