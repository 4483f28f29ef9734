"""The mainshock's rupture as a line with a spread: draws from its posterior, given the first aftershocks."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seiscore.engine.posterior import Stream, generator
from seiscore.engine.spatial import line_density
from seiscore.forecast.place.plane import Plane, located
from seiscore.neighbourhood import thrust_length_km
from seiscore.sequence.ellipse import Ellipse
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.sequence import Sequence

_DRAWS, _MOST_EVENTS, _MOVES = 128, 200, 5
# Aftershocks come in clumps, so N of them count as N / sqrt(1 + N / this); and this share lie anywhere in the zone.
_TRUSTED_EVENTS, _STRAYS = 30.0, 0.03
# Assumed errors: of a mechanism's strike in radians, and of a given rupture's strike, place and length, as shares.
MECHANISM_ERROR, _GIVEN_ERROR = math.radians(12), 0.08
# A rupture's length and spread keep within so many standard deviations of the usual ones for its magnitude.
_WIDEST = np.array([[2.5], [6.0]])
_FEWEST_HEAPED = 5


@dataclass(frozen=True)
class LinePrior:
    """The fitted prior. The length's logarithm is about that of `length_factor` times the usual length, and the
    spread's about that of `error_km` and `spread_share` of the usual length, added in squares."""

    length_factor: float
    length_sd: float
    error_km: float
    spread_share: float
    spread_sd: float


@dataclass(frozen=True, eq=False)
class Lines:
    """Equally likely lines on the zone's plane. A direction is a unit complex number, and a spread a kernel's width."""

    centres: np.ndarray
    directions: np.ndarray
    lengths_km: np.ndarray
    spreads_km: np.ndarray

    def density(self, points: np.ndarray) -> np.ndarray:
        """Lines by points: the density of each line's offspring, per km²."""
        return line_density(points, self.centres, self.directions, self.lengths_km, self.spreads_km**2)

    def summary(self, plane: Plane) -> dict[str, float]:
        """The middle of the draws, and the angle either side of the strike that holds 90% of them."""
        doubled = (self.directions**2).mean()
        latitude, longitude = plane.degrees(np.array(self.centres.mean()))
        return {
            "latitude": float(latitude),
            "longitude": float(longitude),
            "strike_deg": float(np.angle(doubled, deg=True) / 2 + plane.zone.azimuth_deg) % 180,
            "strike_error_deg": float(
                np.quantile(np.abs(np.angle(self.directions**2 / doubled, deg=True)), 0.9) / 2
            ),
            "length_km": float(np.median(self.lengths_km)),
            "spread_km": float(np.median(self.spreads_km)),
        }


def rupture_sentence(summary: dict[str, float]) -> str:
    """`Lines.summary` in words."""
    strike, error, length = (summary[key] for key in ("strike_deg", "strike_error_deg", "length_km"))
    told = f"The rupture is about {float(f'{length:.2g}'):,g} km long"
    return f"{told}, strike unknown." if error > 45 else f"{told}, striking {strike:.0f}° ± {error:.0f}°."


def usual_length_km(magnitudes: ArrayLike, regime: str) -> np.ndarray:
    """By Blaser et al. (2010) for thrusts in subduction zones, and else by Wells and Coppersmith (1994)."""
    return (
        thrust_length_km(magnitudes)
        if regime.startswith("SZ")
        else 10 ** (0.59 * np.asarray(magnitudes) - 2.44)
    )


def usual_width_km(magnitudes: ArrayLike, regime: str) -> np.ndarray:
    """The width down the dip, by Blaser et al. (2010) in subduction zones and else by Wells and Coppersmith (1994)."""
    slope, constant = (0.46, -1.86) if regime.startswith("SZ") else (0.32, -1.01)
    return 10 ** (slope * np.asarray(magnitudes) + constant)


def passes_by(outline: tuple[float, ...], mainshock: Mainshock) -> bool:
    """Whether a rupture is near enough to the epicentre to be its own, and not misplaced or another's."""
    latitude, longitude, strike, length_km, width_km = outline
    offset = complex(
        Plane(Ellipse(latitude, longitude, strike, 1, 1)).points(mainshock.latitude, mainshock.longitude)
    )
    off_km = math.hypot(max(abs(offset.real) - length_km / 2, 0), max(abs(offset.imag) - width_km / 2, 0))
    return off_km <= 20 + 0.15 * length_km


def given_rupture(sequence: Sequence) -> tuple[float, ...] | None:
    """That of the settings, if it can be the mainshock's."""
    given = sequence.settings.rupture
    return given if given and passes_by(given, sequence.mainshock) else None


def _strikes(sequence: Sequence, normal: np.ndarray, choice: np.ndarray) -> np.ndarray:
    """In radians: any, or near those of the mechanism's two planes."""
    if (mechanism := sequence.mechanism) is None:
        return math.pi * ndtr(normal)
    strike, dip, rake = np.radians([mechanism.strike, mechanism.dip, mechanism.rake])
    # The other plane is normal to the slip, so its strike is square to the slip's bearing.
    other = strike - math.atan2(math.sin(rake) * math.cos(dip), math.cos(rake)) + math.pi / 2
    return np.where(choice > 0, strike, other) + MECHANISM_ERROR * normal


def _lines(
    sequence: Sequence, prior: LinePrior, given: tuple[float, ...] | None, epicentre: complex, z: np.ndarray
) -> Lines:
    """The prior, as a function of six rows of standard normal numbers."""
    plane, turn = Plane(sequence.zone), math.radians(sequence.zone.azimuth_deg)
    longer, wider = z[[1, 4]].clip(-_WIDEST, _WIDEST)
    if given:
        latitude, longitude, strike, length_km, width_km = given
        directions = np.exp(1j * (math.radians(strike) - turn + _GIVEN_ERROR * z[0]))
        spreads = math.hypot(prior.error_km, prior.spread_share * length_km, width_km / 3)
        shift = _GIVEN_ERROR * length_km * z[2] + 1j * spreads * z[3] / 2
        centres = plane.points(latitude, longitude) + shift * directions
        lengths = length_km * np.exp(2 * _GIVEN_ERROR * longer)
        return Lines(centres, directions, lengths, spreads * np.exp(prior.spread_sd * wider))
    usual = float(usual_length_km(sequence.mainshock.magnitude, sequence.regime))
    directions = np.exp(1j * (_strikes(sequence, z[0], z[5]) - turn))
    lengths = prior.length_factor * usual * np.exp(prior.length_sd * longer)
    spreads = math.hypot(prior.error_km, prior.spread_share * usual) * np.exp(prior.spread_sd * wider)
    centres = epicentre + directions * (lengths * (ndtr(z[2]) - 0.5) + 1j * spreads * z[3])
    return Lines(centres, directions, lengths, spreads)


def _next_step(log_likelihoods: np.ndarray, left: float) -> float:
    """How much more of the likelihood can be taken in while half the draws still count."""
    step = left
    while (weights := np.exp(step * (log_likelihoods - log_likelihoods.max()))).sum() ** 2 < 0.5 * len(
        weights
    ) * (weights**2).sum():
        step *= 0.75
    return step


def heaped(sequence: Sequence) -> np.ndarray:
    """Which of the first aftershocks share one epicentre, if most do. Those were not located, and show no rupture."""
    points = located(sequence, sequence.recorded[:_MOST_EVENTS]).points
    _, which, counts = np.unique(points, return_inverse=True, return_counts=True)
    return counts[which] >= max(_FEWEST_HEAPED, 0.75 * len(points))


def fit_lines(sequence: Sequence, prior: LinePrior) -> Lines:
    """By sequential Monte Carlo, which keeps every strike that the few events of the first hour allow."""
    plane, main, rng = Plane(sequence.zone), sequence.mainshock, generator(sequence, Stream.RUPTURE)
    given, epicentre = given_rupture(sequence), complex(plane.points(main.latitude, main.longitude))
    points = located(sequence, sequence.recorded[:_MOST_EVENTS]).points[~heaped(sequence)]

    def log_likelihoods(z: np.ndarray) -> np.ndarray:
        along = _lines(sequence, prior, given, epicentre, z).density(points)
        return np.log((1 - _STRAYS) * along + _STRAYS / plane.area_km2).sum(axis=1)

    # More draws at first, as only the prior's own can find each of several far-apart solutions.
    z = rng.standard_normal((6, _DRAWS * (4 if len(points) else 1)))
    values, left = log_likelihoods(z), (1 + len(points) / _TRUSTED_EVENTS) ** -0.5 if len(points) else 0.0
    power, stride = 0.0, 0.7
    while left > 1e-9:
        step = _next_step(values, left)
        power, left, weights = power + step, left - step, np.exp(step * (values - values.max())).cumsum()
        kept = np.searchsorted(weights, (np.arange(_DRAWS) + rng.random()) / _DRAWS * weights[-1])
        z, values = z[:, kept], values[kept]
        for _ in range(_MOVES):
            # Differences between draws have the posterior's own shape, and can leap between solutions.
            leap = z[:, rng.permutation(_DRAWS)] - z[:, rng.permutation(_DRAWS)]
            new = z + stride * rng.random(_DRAWS) * leap + 0.01 * rng.standard_normal(z.shape)
            new_values = log_likelihoods(new)
            gain = power * (new_values - values) - ((new**2).sum(axis=0) - (z**2).sum(axis=0)) / 2
            taken = np.log(rng.random(_DRAWS)) < gain
            z, values = np.where(taken, new, z), np.where(taken, new_values, values)
    return _lines(sequence, prior, given, epicentre, z)
