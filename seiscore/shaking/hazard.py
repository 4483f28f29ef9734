"""The shaking at sites, with all that is known of each: from the aftershocks to come, or from one earthquake."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seiscore.catalog.felt import FeltReports
from seiscore.forecast.place.where import evidence_for
from seiscore.forecast.predictive import Forecast
from seiscore.parallel import Progress, silent
from seiscore.shaking.aftershocks import aftershocks_of
from seiscore.shaking.curves import exceeded
from seiscore.shaking.earthquake import Earthquake, ground_terms, mainshock_of
from seiscore.shaking.felt import Learnt, Residuals, residuals_of
from seiscore.shaking.model import IntensityModel
from seiscore.shaking.summing import Summation, summation_of
from seiscore.shaking.term_fields import Terms

# However much is known of a site, this share of its variance is left.
_LEAST_SHARE = 0.2
# The aftershocks that reach an intensity mostly have a median about this much lower.
_SHORTFALL = 0.5


class SiteTerms(NamedTuple):
    """What some sites' `ground` adds to every intensity, and what the mainshock's felt reports add to that."""

    ground: Terms
    learnt: Learnt

    @property
    def aftershocks(self) -> Terms:
        """Both together, for the aftershocks."""
        return Terms(*np.add(self.ground, self.learnt.aftershocks))


def site_terms(
    model: IntensityModel,
    residuals: Residuals | None,
    latitudes: np.ndarray,
    longitudes: np.ndarray,
    amplifications: np.ndarray | None = None,
) -> SiteTerms:
    """The terms at some places. An amplification that is not NaN stands in for all else that is known of its site."""
    ground = np.array(ground_terms(model, latitudes, longitudes))
    learnt = np.array(residuals.at(latitudes, longitudes)) if residuals else np.zeros((3, *ground.shape))
    if amplifications is not None:
        given = np.isfinite(amplifications)
        if residuals:
            # The mainshock's intensity there is still what was felt.
            learnt[1, 0, given] += ground[0, given] - amplifications[given]
        ground[0, given], ground[1, given], learnt[0][:, given] = amplifications[given], 0, 0
        learnt[2][:, given] = learnt[1][:, given]
    return SiteTerms(Terms(*ground), Learnt(*(Terms(*own) for own in learnt)))


def _left(variance: np.ndarray | float, explained: np.ndarray) -> np.ndarray:
    return np.maximum(variance - explained, _LEAST_SHARE * variance)


def intensity_of(
    earthquake: Earthquake, model: IntensityModel, terms: Terms, latitudes: np.ndarray, longitudes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The median and the variance of one earthquake's intensity at some places, which have these terms."""
    medians, by_rupture = earthquake.medians(model, latitudes, longitudes)
    explained = terms.explained + earthquake.source_term(model).explained
    return medians + terms.means, _left(model.variance(medians), explained) + by_rupture


@dataclass(frozen=True, eq=False)
class Hazard:
    """The aftershocks' shaking. Its methods take the `curves` of some places on average ground, and their terms."""

    summation: Summation
    mainshock: Earthquake
    residuals: Residuals | None

    @property
    def model(self) -> IntensityModel:
        return self.summation.model

    def terms(
        self, latitudes: np.ndarray, longitudes: np.ndarray, amplifications: np.ndarray | None = None
    ) -> SiteTerms:
        """What is known of some places."""
        return site_terms(self.model, self.residuals, latitudes, longitudes, amplifications)

    def aftershock_terms(self, latitudes: np.ndarray, longitudes: np.ndarray) -> Terms:
        """What is known of the aftershocks' shaking at some places, which is quicker to find than all of `terms`."""
        ground = ground_terms(self.model, latitudes, longitudes)
        return (
            Terms(*np.add(ground, self.residuals.carried_to(latitudes, longitudes)))
            if self.residuals
            else ground
        )

    def chances(self, curves: np.ndarray, terms: Terms, intensities: np.ndarray) -> np.ndarray:
        """Places by intensities: the chance of that or more in the window."""
        means, explained = np.add(terms, self.summation.source)
        variances = _left(
            self.model.site_share * self.model.variance(intensities - _SHORTFALL), explained[:, None]
        )
        return exceeded(curves, self.summation.ladder, intensities - means[:, None], variances)

    def against_mainshock(
        self, curves: np.ndarray, terms: SiteTerms, latitudes: np.ndarray, longitudes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mainshock's intensity at some places, and the chance that an aftershock shakes each as hard.

        What a site adds to both alike drops out, so soft ground does not raise this chance.
        """
        model, (medians, by_rupture) = self.model, self.mainshock.medians(self.model, latitudes, longitudes)
        # Only what the two have in common drops out: the rest of the site's part counts once for each.
        common = min(sum(model.carried_covariances) + sum(model.ground_covariances), model.site_share)
        apart = (1 + model.site_share - 2 * common) * model.variance(medians) + by_rupture
        variances = _left(apart, terms.learnt.difference.explained + 2 * self.summation.source.explained)
        needed = medians + terms.learnt.difference.means - self.summation.source.means
        chances = exceeded(curves, self.summation.ladder, needed[:, None], variances[:, None])[:, 0]
        return medians + terms.ground.means + terms.learnt.mainshock.means, chances


def hazard_of(
    forecast: Forecast, model: IntensityModel, felt: FeltReports | None, progress: Progress = silent
) -> Hazard:
    """A forecast's shaking by one intensity model."""
    mainshock = mainshock_of(forecast.sequence, evidence_for(forecast.sequence))
    summation = summation_of(aftershocks_of(forecast, progress), model)
    return Hazard(summation, mainshock, residuals_of(felt, mainshock, model) if felt else None)
