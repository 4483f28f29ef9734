"""A forecast's places: the map of its expected aftershocks, and its simulated runs with every event placed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from seiscore.engine.posterior import Stream, generator
from seiscore.engine.simulation import BATCH, Cascades, Runs, cascades
from seiscore.forecast.place.grid import Grid, box_round, cell_shares, round_step, smoothed
from seiscore.forecast.place.placing import Ground, Places, ground_of, place
from seiscore.forecast.place.plane import Plane
from seiscore.forecast.place.sources import (
    Evidence,
    Kernels,
    evidence_of,
    first_generation,
    shipped_constants,
)
from seiscore.forecast.predictive import Forecast
from seiscore.neighbourhood import aftershock_radius_km
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.sequence.sequence import Sequence

_CHAINS = 12_000
# Even a runaway cascade is only some generations deep within a window.
_MOST_LATER_SHARE = 0.85
# The zone has at most so many cells, and its likely surroundings so many.
_ZONE_CELLS, _MAP_CELLS, _LIKELY_REACH_KM = 100_000, 450_000, 350.0

_evidence: WeakKeyDictionary[Sequence, Evidence] = WeakKeyDictionary()
_where: WeakKeyDictionary[Forecast, "Where"] = WeakKeyDictionary()


def lineages(
    ground: Ground, rng: np.random.Generator, generations: np.ndarray, by_parent: np.ndarray
) -> Places:
    """Independent events, each so many generations after the past's own offspring.

    Their forebears' magnitudes are drawn in proportion to `by_parent`.
    """
    ends = np.cumsum(generations + 1)
    parents = np.arange(ends[-1]) - np.repeat(ends - generations, generations + 1)
    magnitudes = rng.choice(
        ground.bins, len(parents), p=by_parent / by_parent.sum() if by_parent.any() else None
    )
    last = np.zeros(len(parents), bool)
    last[ends - 1] = True
    return place(ground, rng, generations + 1, parents, magnitudes, last)


@dataclass(frozen=True, eq=False)
class Where:
    """The sources of a forecast's first generation, and what follows from them."""

    sequence: Sequence
    runs: Runs
    evidence: Evidence
    sources: Kernels
    ground: Ground

    @property
    def plane(self) -> Plane:
        return self.evidence.plane

    @property
    def rupture(self) -> dict[str, float]:
        """The summary of the rupture of the shock that is named as the mainshock."""
        return evidence_for(self.sequence).lines.summary(self.plane)

    @cached_property
    def later_share(self) -> float:
        """The share of the simulated events whose parent is itself simulated."""
        return float(self.runs.by_parent.sum() / max(self.runs.by_time.sum(), 1))

    @cached_property
    def grid(self) -> Grid:
        """Cells over the zone, no finer than a map of the shaking round it can afford."""
        zone, reach_km = self.plane.zone, min(aftershock_radius_km(self.evidence.magnitude), _LIKELY_REACH_KM)
        step = max(
            round_step(box_round(zone), _ZONE_CELLS), round_step(box_round(zone, reach_km), _MAP_CELLS)
        )
        return Grid.over(box_round(zone), step)

    def typical(self, count: int, later: bool = False) -> Places:
        """Independent events of any generation, or only of the `later` ones. Unlike the runs', they do not clump."""
        rng = generator(self.sequence, Stream.SOURCES, 1 + later)
        generations = rng.geometric(1 - min(self.later_share, _MOST_LATER_SHARE), count) - 1 + later
        return lineages(self.ground, rng, generations, self.runs.by_parent)

    def shares_on(self, grid: Grid) -> np.ndarray:
        """The share of the expected aftershocks in each cell."""
        points, widths, weights = self.sources.points, self.sources.widths_km, self.sources.weights
        if self.later_share > 0:
            later = self.typical(_CHAINS, later=True)
            points, widths = np.append(points, later.footholds), np.append(widths, later.widths_km)
            weights = np.append(
                (1 - self.later_share) * weights, np.full(_CHAINS, self.later_share / _CHAINS)
            )
        densities = smoothed(self.plane, points, widths, weights, 0.3 * KM_PER_DEGREE * grid.step_deg)
        return cell_shares(self.plane, densities, grid)

    @cached_property
    def shares(self) -> np.ndarray:
        """Those of its own grid."""
        return self.shares_on(self.grid)

    def placed(self, count: int) -> Iterator[tuple[Cascades, Places]]:
        """The first so many runs, some at a time."""
        for batch in range(math.ceil(count / BATCH)):
            rng = generator(self.sequence, Stream.PLACING, batch + 1)
            for part in cascades(self.sequence, self.runs, batch, count):
                yield part, place(self.ground, rng, part.sizes, part.parents, part.magnitudes)


def evidence_for(sequence: Sequence) -> Evidence:
    """What a sequence says of its mainshock's rupture and of place, which is kept for as long as the sequence is."""
    if (evidence := _evidence.get(sequence)) is None:
        evidence = _evidence[sequence] = evidence_of(
            sequence, shipped_constants(sequence.recording.regional)[0]
        )
    return evidence


def where_of(forecast: Forecast) -> Where:
    """It is kept for as long as the forecast is, and every forecast of one sequence shares the fit of the rupture."""
    if (where := _where.get(forecast)) is None:
        basis = forecast.posterior.basis
        evidence, fitted = evidence_for(basis), shipped_constants(basis.recording.regional)[1]
        sources = first_generation(evidence, fitted, forecast.horizon_days)
        ground = ground_of(evidence, sources, forecast.runs.magnitudes)
        where = _where[forecast] = Where(forecast.sequence, forecast.runs, evidence, sources, ground)
    return where
