"""A site's hazard curve, with the peak ground motions that go with its intensities."""

from typing import Any

import numpy as np

from seiscore.shaking.published import ground_motion, jma_to_mmi
from seiscore.shaking.scales import Scale

CONVERTED = (
    "PGA and PGV are converted from intensity by Worden et al. (2012), without that conversion's own scatter of "
    "over twice either way. They are not from a ground-motion model, and are not for design."
)
_CM_S2_PER_G = 980.665


def curve_levels(scale: Scale) -> list[dict[str, Any]]:
    """For each of a scale's levels, the intensity at which it begins and the ground motions converted from that."""
    mmi = jma_to_mmi(scale.bounds) if scale.model == "jma" else scale.bounds
    motions = np.column_stack(
        [ground_motion(mmi, "pga_cm_s2") / _CM_S2_PER_G, ground_motion(mmi, "pgv_cm_s")]
    )
    return [
        {"level": level.key, "intensity": level.bound}
        | {"converted_pga_g": float(f"{pga:.3g}"), "converted_pgv_cm_s": float(f"{pgv:.3g}")}
        for level, (pga, pgv) in zip(scale.levels, motions, strict=True)
    ]
