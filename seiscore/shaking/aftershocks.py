"""The simulated aftershocks that the shaking is summed over.

Simulated catalogues are sampled by the size of their largest event, and weighted to the forecast's own chance of that
size. Their larger events each have a place and a rupture. The smaller ones, and those below m0, enter by each
catalogue's expected number of them, placed as the map has it. So do those of the ring round the zone.
"""

import math
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from seiscore.engine.posterior import Stream, generator
from seiscore.engine.simulation import BATCH, cascades
from seiscore.forecast.place.placing import TURN, place
from seiscore.forecast.place.ring import ring_points
from seiscore.forecast.place.where import where_of
from seiscore.forecast.predictive import Forecast
from seiscore.parallel import Progress, in_threads, silent
from seiscore.shaking.model import SMALLEST_MAGNITUDE
from seiscore.shaking.ruptures import Ruptures, ruptures_at

# From so many to so many catalogues are simulated again, while they hold no more than so many events.
_FEWEST_CATALOGS, _MOST_CATALOGS, _MOST_SIMULATED = 1_000, 4_000, 1_000_000
_CLASSES_FROM, _CLASS_WIDTH, _CATALOGS_OF_A_CLASS = 4.0, 0.5, 120
# A rare class has few catalogues, and where their largest events fall matters most. So each is placed up to so often.
_MOST_COPIES = 6
_MOST_SINGLY, _TYPICAL = 8_000, 2_000
# Each class of size in the ring has so many events, unless its mean count is less than this.
_OUTSIDE_POINTS, _LEAST_OUTSIDE = 80, 1e-5

_sampled: WeakKeyDictionary[Forecast, "Aftershocks"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Sources:
    """Some simulated earthquakes."""

    latitudes: np.ndarray
    longitudes: np.ndarray
    depths_km: np.ndarray
    magnitudes: np.ndarray
    ruptures: Ruptures


@dataclass(frozen=True, eq=False)
class Aftershocks:
    """Weighted catalogues. The `large` events of each begin at its entry of `starts`.

    Each also has `small_counts` events that are not listed. Those have `small_magnitudes` in the proportions
    `small_shares`, and lie as the `typical` ones do. Each of the `outside` events has its mean count.
    """

    regime: str
    weights: np.ndarray
    starts: np.ndarray
    large: Sources
    small_counts: np.ndarray
    small_magnitudes: np.ndarray
    small_shares: np.ndarray
    typical: Sources
    outside: Sources
    outside_counts: np.ndarray


def _taken(forecast: Forecast) -> tuple[np.ndarray, np.ndarray]:
    """Which of a forecast's simulated catalogues are taken, in order and once for each copy; and their weights."""
    runs = forecast.runs
    affordable = int(np.searchsorted(runs.counts.cumsum(), _MOST_SIMULATED))
    present = runs.by_magnitude[: np.clip(affordable, _FEWEST_CATALOGS, _MOST_CATALOGS)] > 0
    largest = np.where(present.any(axis=1), present.shape[1] - 1 - present[:, ::-1].argmax(axis=1), -1)
    edges = np.arange(
        max(runs.bin_of(_CLASSES_FROM), 0), present.shape[1], math.ceil(_CLASS_WIDTH / runs.window.step)
    )
    classes, weights, above = np.searchsorted(edges, largest, side="right"), np.zeros(len(largest)), 0.0
    copies = np.zeros(len(largest), int)
    # From the top down, so that a class with no catalogue gives its chance to the next below.
    for own in (found := np.unique(classes))[::-1]:
        members = np.flatnonzero(classes == own)[:_CATALOGS_OF_A_CLASS]
        chance = 1.0 if own == found[0] else forecast.probability(runs.magnitudes[edges[own - 1]])
        copies[members] = min(_CATALOGS_OF_A_CLASS // len(members), _MOST_COPIES)
        weights[members], above = (chance - above) / copies[members].sum(), chance
    return np.arange(len(copies)).repeat(copies), weights.repeat(copies)


def _sources(
    forecast: Forecast, points: np.ndarray, depths_km: np.ndarray, magnitudes: np.ndarray
) -> Sources:
    """Each rupture runs about as the mainshock's does, with its hypocentre anywhere along it."""
    sequence, where = forecast.sequence, where_of(forecast)
    rng, count = generator(sequence, Stream.SHAKING, 0), len(points)
    strikes = np.angle(rng.choice(where.evidence.lines.directions, count)) + TURN * rng.standard_normal(count)
    strikes += math.radians(sequence.zone.azimuth_deg)
    hypocentres = (*where.plane.degrees(points), depths_km, magnitudes)
    return Sources(*hypocentres, ruptures_at(*hypocentres, strikes, sequence.regime, rng.random(count) - 0.5))


def _outside(forecast: Forecast) -> tuple[Sources, np.ndarray]:
    """Aftershocks in the ring round the zone, and mean counts that give each class of size its forecast chance.

    The ring's background is left out, as that of all the land beyond it is.
    """
    where, outside = where_of(forecast), forecast.outside
    edges = np.arange(_CLASSES_FROM, forecast.sequence.settings.max_magnitude, _CLASS_WIDTH)
    means = -np.diff(-np.log1p(-outside.chances(edges, background=False).clip(max=1 - 1e-9)), append=0)
    edges, means = edges[means > _LEAST_OUTSIDE], means[means > _LEAST_OUTSIDE]
    points = ring_points(outside.sequence, _OUTSIDE_POINTS * len(edges))
    # Within a class, sizes fall off as the Gutenberg-Richter law of b = 1 has it.
    within = -np.log10(1 - (1 - 10**-_CLASS_WIDTH) * (np.arange(_OUTSIDE_POINTS) + 0.5) / _OUTSIDE_POINTS)
    sizes = (edges[:, None] - 0.05 + within).ravel().round(1)
    sources = _sources(forecast, points, np.resize(where.evidence.depths_km, len(points)), sizes)
    return sources, means.repeat(_OUTSIDE_POINTS) / _OUTSIDE_POINTS


def _sample(forecast: Forecast, progress: Progress) -> Aftershocks:
    runs, sequence, where, (taken, weights) = (
        forecast.runs,
        forecast.sequence,
        where_of(forecast),
        _taken(forecast),
    )
    floor, step = runs.bin_of(SMALLEST_MAGNITUDE), runs.window.step
    at_least = runs.by_magnitude[taken].sum(axis=0, dtype=np.int64)[::-1].cumsum()[::-1]
    split = max(floor, int((at_least > _MOST_SINGLY).sum()))

    def singly(batch: int) -> list[tuple[np.ndarray, ...]]:
        rng, found = generator(sequence, Stream.SHAKING, batch + 1), list[tuple[np.ndarray, ...]]()
        # A batch is followed only as far as its last catalogue that is taken.
        for part in cascades(sequence, runs, batch, taken[taken < (batch + 1) * BATCH][-1] + 1):
            own = np.flatnonzero((taken >= part.first) & (taken < part.first + len(part.sizes)))
            ends, sizes = part.sizes.cumsum()[taken[own] - part.first], part.sizes[taken[own] - part.first]
            rows = np.arange(sizes.sum()) + np.repeat(ends - sizes.cumsum(), sizes)
            wanted = part.magnitudes[rows] > sequence.m0 + (split - 0.5) * step
            if len(own):
                places = place(where.ground, rng, sizes, part.parents[rows], part.magnitudes[rows], wanted)
                found.append(
                    (
                        own.repeat(sizes)[wanted],
                        places.points,
                        places.depths_km,
                        part.magnitudes[rows[wanted]],
                    )
                )
        return found

    parts = [part for own in in_threads(singly, np.unique(taken // BATCH).tolist(), progress) for part in own]
    owners, *large = map(np.concatenate, zip(*parts, strict=True))
    bins, beta, typical = np.arange(floor, split), runs.process.beta[taken, None], where.typical(_TYPICAL)
    small = runs.expected[taken, None] * np.exp(-beta * step * bins) * -np.expm1(-beta * step)
    # Most of what the small events add comes from the largest of them, so they are given that one's rupture.
    sizes = np.full(_TYPICAL, max(sequence.m0 + (split - 5) * step, SMALLEST_MAGNITUDE))
    outside, outside_counts = _outside(forecast)
    return Aftershocks(
        regime=sequence.regime,
        weights=weights,
        starts=np.searchsorted(owners, np.arange(len(taken) + 1)),
        large=_sources(forecast, *large),
        small_counts=small.sum(axis=1),
        small_magnitudes=sequence.m0 + step * bins,
        small_shares=weights @ small / max((weights @ small).sum(), 1e-300),
        typical=_sources(forecast, typical.points, typical.depths_km, sizes),
        outside=outside,
        outside_counts=outside_counts,
    )


def aftershocks_of(forecast: Forecast, progress: Progress = silent) -> Aftershocks:
    """A forecast's simulated aftershocks, which are kept for as long as it is."""
    if (found := _sampled.get(forecast)) is None:
        found = _sampled[forecast] = _sample(forecast, progress)
    return found
