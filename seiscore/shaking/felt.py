"""What the mainshock's observed intensities say of each place: one that shook harder than its neighbours will again.

The residuals' mean and their trend with distance are the mainshock's own, and are not carried over to its aftershocks.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seiscore.catalog.felt import FeltReports
from seiscore.sequence.ellipse import positions_km
from seiscore.shaking.earthquake import Earthquake, ground_terms
from seiscore.shaking.kriging import kriged
from seiscore.shaking.model import IntensityModel
from seiscore.shaking.published import jma_to_mmi, mmi_to_jma
from seiscore.shaking.term_fields import Terms

FEWEST_REPORTS = 3
# Reports that are further than this from the model on average are likely of another earthquake, or on another scale.
# Real earthquakes' reports scatter by about a third of it.
_WIDEST_GAP = 1.3
# A residual counts for no more than so many standard deviations, since some reports are misplaced or mistyped.
_OUTLYING = 2.5
# An instrument's own variance, and the side of the cells within which a city's many reports count as one.
_LEAST_NOISE, _CELL_KM = 0.02, 10.0
# How far the slope of a mainshock's residuals against its medians is assumed to be from zero.
_SLOPE_SD = 0.25


class Learnt(NamedTuple):
    """At some places: the terms of the aftershocks, of the mainshock, and of the second less the first."""

    aftershocks: Terms
    mainshock: Terms
    difference: Terms


def trend_of(
    medians: np.ndarray, residuals: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The ends of the line that residuals follow against their medians: the least and greatest median, and its values.

    The `weights` are precisions. A few reports leave the line almost level.
    """
    centre, mean = (np.average(own, weights=weights) for own in (medians, residuals))
    slope = weights @ ((medians - centre) * residuals) / (weights @ (medians - centre) ** 2 + _SLOPE_SD**-2)
    ends = np.array([medians.min(), medians.max()])
    return ends, mean + slope * (ends - centre)


@dataclass(frozen=True, eq=False)
class Residuals:
    """The usable reports' positions, their residuals about the `trend`, and the variances of their own noise.

    The covariances are in units of intensity, and `event_variance` is what the trend explains.
    """

    model: IntensityModel
    mainshock: Earthquake
    points: np.ndarray
    values: np.ndarray
    noise: np.ndarray
    trend: tuple[np.ndarray, np.ndarray]
    covariances: np.ndarray
    carried: np.ndarray
    event_variance: float

    @property
    def gap(self) -> float:
        """How far the reports are above the model on average."""
        return float(self.trend[1].mean())

    def carried_to(self, latitudes: np.ndarray, longitudes: np.ndarray) -> Terms:
        """What the residuals say of the aftershocks at some places."""
        sites = positions_km(latitudes, longitudes)
        found = kriged(self.points, self.values, self.noise, self.covariances, sites, self.carried[None])
        return Terms(*np.concatenate(found))

    def at(self, latitudes: np.ndarray, longitudes: np.ndarray) -> Learnt:
        """All that the residuals say of some places."""
        wanted = np.array([self.carried, self.covariances, self.covariances - self.carried])
        sites = positions_km(latitudes, longitudes)
        means, explained = kriged(self.points, self.values, self.noise, self.covariances, sites, wanted)
        means[1:] += np.interp(self.mainshock.medians(self.model, latitudes, longitudes).means, *self.trend)
        explained[1:] += self.event_variance
        return Learnt(*map(Terms, means, explained))


def residuals_of(felt: FeltReports, mainshock: Earthquake, model: IntensityModel) -> Residuals | None:
    """The residuals to learn from; None if the reports are too few, or too far from the model to be believed."""
    found = unchecked_residuals(felt, mainshock, model)
    return found if found and abs(found.gap) <= _WIDEST_GAP else None


def unchecked_residuals(felt: FeltReports, mainshock: Earthquake, model: IntensityModel) -> Residuals | None:
    """The residuals of the reports from where the mainshock was strong enough to tell; None if those are too few."""
    latitudes, longitudes, observed, responses = np.array(felt.reports, float).reshape(-1, 4).T
    if felt.scale and felt.scale != model.key:
        observed = mmi_to_jma(observed) if model.key == "jma" else jma_to_mmi(observed)
    medians = mainshock.medians(model, latitudes, longitudes).means
    if (used := medians >= model.weakest).sum() < FEWEST_REPORTS:
        return None
    points, medians = positions_km(latitudes[used], longitudes[used]), medians[used]
    ground, variance = ground_terms(model, latitudes[used], longitudes[used]), model.variance(medians).mean()
    unmapped = np.mean(ground.explained == 0) * np.array(model.ground_covariances)
    own, carried = (
        variance * (each + unmapped) for each in (model.mainshock_covariances, model.carried_covariances)
    )
    noise = _LEAST_NOISE + model.response_variance / np.nan_to_num(responses[used], nan=np.inf).clip(1)
    cells = np.unique(points // _CELL_KM, axis=0, return_inverse=True)[1]
    values = observed[used] - medians - ground.means
    trend = trend_of(medians, values, 1 / (noise + own.sum()) / np.bincount(cells)[cells])
    limit = _OUTLYING * np.sqrt(noise + variance)
    values = (values - np.interp(medians, *trend)).clip(-limit, limit)
    explained = model.event_share * variance * (1 - 1 / len(values))
    return Residuals(model, mainshock, points, values, noise, trend, own, carried, explained)
