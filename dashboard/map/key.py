"""The key under the map, and the mainshock's symbol, as markup."""

import math
from functools import lru_cache

import numpy as np

from dashboard.map.look import FAULT, FIRST_DAY, GREY, RING, STAR, TIME_COLOURS, size_px
from dashboard.plots.style import INK
from seiscore.catalog.table import Mechanism
from seiscore.geography.beachball import beach_ball

_TIMES = {
    1 / 24: "1 h",
    1.0: "1 d",
    7.0: "7 d",
    30.0: "30 d",
    365.25: "1 y",
    3652.5: "10 y",
    36525.0: "100 y",
}
# The share of the colour bar that a label needs.
_LABEL_ROOM = 0.17


def last_day(days: np.ndarray) -> float:
    """The end of the colour scale. It moves in a few large steps, so that a replay does not flicker."""
    latest = max(float(days.max(initial=0)), 1.0)
    return next((day for day in _TIMES if day >= latest), max(_TIMES))


def _path(ring: np.ndarray) -> str:
    return "M" + " ".join(f"{east:.3f},{-north:.3f}" for east, north in ring) + "Z"


@lru_cache(maxsize=32)
def symbol(mechanism: Mechanism | None) -> str:
    """The mainshock as SVG: its beach ball, or a star where its mechanism is not known."""
    if mechanism is None:
        angle, reach = np.arange(10) * np.pi / 5, np.tile([1.05, 0.46], 5)
        star = _path(np.column_stack([reach * np.sin(angle), reach * np.cos(angle)]))
        body = f'<path d="{star}" fill="{STAR}" stroke="{INK}" stroke-width=".07" stroke-linejoin="round"/>'
    else:
        body = (
            f'<circle r="1.1" fill="#fff"/><path d="{"".join(map(_path, beach_ball(mechanism)))}" fill="{STAR}"/>'
            f'<circle r="1" fill="none" stroke="{INK}" stroke-width=".08"/>'
        )
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="96" height="96" viewBox="-1.1 -1.1 2.2 2.2">{body}</svg>'


def _colour_bar(last: float) -> str:
    labels, free = [], math.inf
    for day in sorted((day for day in _TIMES if day <= last), reverse=True):
        if (place := math.log(day / FIRST_DAY) / math.log(last / FIRST_DAY)) <= free:
            labels.append(f'<b style="left:{place:.1%}">{_TIMES[day]}</b>')
            free = place - _LABEL_ROOM
    ramp = ",".join(TIME_COLOURS[::5])
    return f'<span>Time after<span class="ramp" style="--ramp:{ramp}">{"".join(labels)}</span></span>'


def _sizes(mainshock_magnitude: float) -> str:
    largest = math.ceil(mainshock_magnitude - 1.5)
    dots = (
        f'<i style="--size:{size_px(magnitude, mainshock_magnitude):.1f}"></i>M{magnitude}'
        for magnitude in range(largest - 3, largest + 1)
    )
    return f'<span class="sizes">{"".join(dots)}</span>'


def key(
    last: float, mainshock_magnitude: float, mechanism: Mechanism | None, later: bool, faults: bool
) -> str:
    """The colour bar up to day `last`, the sizes, and each symbol that is on the map."""
    entries = [
        _colour_bar(last),
        _sizes(mainshock_magnitude),
        f"<span>{symbol(mechanism)}Mainshock</span>",
        f'<span title="Outside the zone, below the cut-off or before the mainshock"><i style="background:{GREY};'
        'border:0;opacity:.7"></i>Not used</span>',
        f'<span title="In the zone, after now"><i style="border:1.5px solid {RING};background:none"></i>Later</span>'
        * later,
        f'<span><hr style="border-color:{FAULT}">Faults</span>' * faults,
    ]
    return f'<div class="map-key">{"".join(entries)}</div>'
