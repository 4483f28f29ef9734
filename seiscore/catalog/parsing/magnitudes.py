"""The choice among an event's magnitudes, where its publisher made none."""

import math
from collections.abc import Sequence

from seiscore.catalog.parsing.cells import is_number, plain

# Body-wave and local magnitudes start to fall short of an event's size about here.
SATURATION = 6.0


def preferred_magnitude(listed: Sequence[tuple[str, str]]) -> int:
    """Which (scale, value) to use: the first, unless the event is large enough to saturate it.

    A large event takes its first moment magnitude, or else its first surface-wave magnitude.
    """
    values = [float(plain(value).replace(",", ".")) if is_number(value) else math.nan for _, value in listed]
    usable = [at for at, value in enumerate(values) if not math.isnan(value)]
    if not usable:
        return 0
    first = usable[0]
    moment, surface = (
        next((at for at in usable if listed[at][0].strip().lower().startswith(scale)), None)
        for scale in ("mw", "ms")
    )
    if moment is not None:
        return moment if max(values[moment], values[first]) >= SATURATION else first
    return surface if surface is not None and values[surface] >= max(SATURATION, values[first]) else first
