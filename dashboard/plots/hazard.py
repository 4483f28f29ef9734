"""A site's hazard curve."""

import holoviews as hv
import numpy as np

from dashboard.plots.elements import curve, dots
from dashboard.plots.style import ACCENT, percent, plot
from seiscore.shaking.ground_motion import CONVERTED, curve_levels
from seiscore.shaking.scales import Scale
from seiscore.shaking.sites import Exposure
from seiscore.wording import chance

MEASURES = {
    "intensity": "Intensity",
    "converted_pga_g": "PGA (g), converted",
    "converted_pgv_cm_s": "PGV (cm/s), converted",
}
_LEAST_CHANCE = 1e-4


def hazard_curve(site: Exposure, scale: Scale, measure: str) -> hv.Overlay:
    """The chance of reaching each level of a scale, against one of `MEASURES`."""
    levels, converted = curve_levels(scale), measure != "intensity"
    x, chances = [float(own[measure]) for own in levels], np.array(list(site.chances.values()))
    tips = [
        f"{scale.name} {level.numeral} or more: {chance(own)}. Converted: "
        f"{motions['converted_pga_g']:.2g} g, {motions['converted_pgv_cm_s']:.3g} cm/s"
        for level, own, motions in zip(scale.levels, chances, levels, strict=True)
    ]
    chances = chances.clip(_LEAST_CHANCE / 100)
    ticks = {} if converted else {"xticks": [(level.bound, level.numeral) for level in scale.levels]}
    return plot(
        [curve(x, chances, ACCENT), dots(x, chances, ACCENT, tips=tips)],
        MEASURES[measure] if converted else f"Intensity ({scale.name})",
        "Chance of that or more",
        percent,
        title=CONVERTED if converted else "",
        logx=converted,
        logy=True,
        ylim=(_LEAST_CHANCE, 1.3),
        **ticks,
    )
