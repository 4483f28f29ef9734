"""Both intensity models, from a network's readings on JMA's scale and from felt reports on the Mercalli scale."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from seiscore.calibration import scatter
from seiscore.calibration.intensity import WEAKEST, fit_median
from seiscore.calibration.pairs import observed_pairs
from seiscore.catalog.intensities import Intensities
from seiscore.errors import TooFewEventsError
from seiscore.parallel import Progress, silent
from seiscore.shaking.model import IntensityModel, Models

_FEWEST_EARTHQUAKES = 30
# The parts of the scatter are measured from this median up. Felt reports are too few to leave any out.
_STRONG_FROM = {"jma": 2.2, "mmi": WEAKEST["mmi"]}


def _fitted(pairs: pd.DataFrame, key: str, floor: float | None) -> tuple[dict[str, Any], pd.DataFrame]:
    """The median and the scatter as fields of an `IntensityModel`, and the pairs that were used."""
    coefficients, used = fit_median(pairs, key, floor) if len(pairs) else ({}, pairs)
    if (count := used["event"].nunique()) < _FEWEST_EARTHQUAKES:
        raise TooFewEventsError(
            f"{_FEWEST_EARTHQUAKES} earthquakes with usable {key.upper()} intensities are needed, "
            f"and the data have {count}."
        )
    facts = {"earthquakes": count, "years": (used["time"].min().year, used["time"].max().year)}
    parts = scatter.variances(used, WEAKEST[key], _STRONG_FROM[key])
    return {"key": key, "coefficients": coefficients, "weakest": WEAKEST[key]} | parts | facts, used


def fit_jma(stations: Intensities) -> IntensityModel:
    """The model of JMA's scale, with its fields of ground and source terms."""
    fitted, used = _fitted(observed_pairs(stations), "jma", stations.floor)
    fields = {"ground": scatter.ground_field(used)} | scatter.source_fields(used)
    variance: Any = partial(np.interp, xp=fitted["variance_medians"], fp=fitted["variances"])
    fitted.update(scatter.carry_over(used, variance))
    return IntensityModel(**fitted, fields=fields)


def fit_mmi(pairs: pd.DataFrame, jma: IntensityModel) -> IntensityModel:
    """The model of MMI and EMS, from `observed_pairs` of felt reports.

    Those cover too few sequences to show a pattern in space, so it has the ground and the covariances of JMA's model.
    """
    return replace(jma, **_fitted(pairs, "mmi", None)[0], fields={"ground": jma.fields["ground"]})


def calibrate_shaking(stations: Intensities, reports: Intensities, progress: Progress = silent) -> Models:
    """Both models. Neither reads a shipped intensity model."""
    progress(0.05)
    jma = fit_jma(stations)
    progress(0.9)
    return {"mmi": fit_mmi(observed_pairs(reports), jma), "jma": jma}
