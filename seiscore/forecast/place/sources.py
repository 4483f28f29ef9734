"""Where the past's own offspring will fall: a mixture of kernels, each cut off at the zone's edge.

At first the ruptures of the mainshock and of large aftershocks decide, with the zone's earlier seismicity. Each gives
way to the aftershocks that are recorded after it, since these show where the faults are and which are active.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from seiscore.engine.posterior import Stream, generator
from seiscore.fitted import constants, network_name
from seiscore.forecast.place.plane import Located, Plane, earlier_events, located, mainshock_depth_km
from seiscore.forecast.place.rupture import LinePrior, Lines, fit_lines, usual_length_km
from seiscore.sequence.sequence import Sequence

# The share that may fall anywhere in the zone, and how many kernels stand for it.
_EVEN_SHARE, _EVEN_POINTS = 0.01, 48
_POINTS_ON_A_LINE, _TRIGGER_POINTS = 8, 256
# An event's width goes by the first so many neighbours, its shift by the second, and its stretch by the third.
_NEAREST, _NEARER, _NEAR = 4, 8, 16
# So many earlier events give them half of their full share.
_HALF_EARLIER = 25
_DELAY_DAYS, _YOUNGEST_SHARE, _USUAL_EVENTS = 0.02, 0.03, 50
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Spreading:
    """The fitted constants of one kind of network; docs/place.md gives their formulas."""

    error_km: float
    scale: float
    pooling: float
    narrowing: float
    growth: float
    shift: float
    local_stretch: float
    strike_stretch: float
    recency: float
    size: float
    isolation: float
    foreshocks: float
    handover: float
    widening: float
    earlier_share: float
    earlier_focus: float
    triggering: float


def shipped_constants(regional: bool) -> tuple[LinePrior, Spreading]:
    """Those that `seiscore calibrate` fitted."""
    own = constants()["spread"][network_name(regional)]
    return LinePrior(**own["line"]), Spreading(**own["events"])


@dataclass(frozen=True, eq=False)
class Kernels:
    """Round kernels in the zone. `lines` is the draw of the rupture that each lies on, or -1."""

    points: np.ndarray
    widths_km: np.ndarray
    weights: np.ndarray
    depths_km: np.ndarray
    lines: np.ndarray


@dataclass(frozen=True, eq=False)
class Surroundings:
    """For each of some events: how far its neighbours are, the step to their middle, and how they line up.

    A lining-up is a squared direction, as long as the neighbours are straight: from 0 to 1.
    """

    events: Located
    distances_km: np.ndarray
    steps: np.ndarray
    linings: np.ndarray


@dataclass(frozen=True, eq=False)
class Evidence:
    """All that a sequence says of place, before any of `Spreading` is applied."""

    plane: Plane
    prior: LinePrior
    lines: Lines
    recent: Surroundings
    earlier: Surroundings
    earlier_densities: np.ndarray
    depths_km: np.ndarray
    """Some like the sequence's own, in no order."""
    end_days: float
    magnitude: float
    regime: str

    def ruptures_km(self, magnitudes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The length and the spread of aftershocks' own ruptures, which keep within the mainshock's fault zone."""
        lengths = usual_length_km(magnitudes, self.regime)
        spreads = np.hypot(self.prior.error_km, self.prior.spread_share * lengths)
        return lengths, np.minimum(spreads, np.median(self.lines.spreads_km))


def _surroundings(events: Located, alone_km: float) -> Surroundings:
    """A neighbour that is missing counts as `alone_km` away."""
    count, flat = len(events), events.points.view(float).reshape(-1, 2)
    if count == 0:
        return Surroundings(events, np.zeros(0), events.points, events.points)
    distances, rows = KDTree(flat).query(flat, _NEAR)
    apart = np.sqrt((np.nan_to_num(distances[:, 1 : _NEAREST + 1], posinf=alone_km) ** 2).mean(axis=1))
    near = events.points[rows[:, :count]]
    steps = (near[:, :_NEARER].mean(axis=1) - events.points) * min(count / _NEAR, 1)
    near -= near.mean(axis=1, keepdims=True)
    linings = (near**2).sum(axis=1) / ((np.abs(near) ** 2).sum(axis=1) + 1e-9) * min(count / _NEAR, 1)
    return Surroundings(events, apart, steps, linings)


def evidence_of(sequence: Sequence, prior: LinePrior) -> Evidence:
    """From the zone's events of any size up to Te."""
    lines, earlier = fit_lines(sequence, prior), earlier_events(sequence)
    recent = located(sequence, sequence.foreshocks, sequence.recorded)
    alone_km = math.hypot(np.median(lines.spreads_km), np.median(lines.lengths_km) / 2)
    depths = np.append(recent.depths_km[recent.days > 0], mainshock_depth_km(sequence))
    return Evidence(
        plane=Plane(sequence.zone),
        prior=prior,
        lines=lines,
        recent=_surroundings(recent, alone_km),
        earlier=_surroundings(earlier, alone_km),
        earlier_densities=lines.density(earlier.points).mean(axis=0),
        depths_km=generator(sequence, Stream.SOURCES).choice(depths, 1_024),
        end_days=sequence.end_days,
        magnitude=sequence.mainshock.magnitude,
        regime=sequence.regime,
    )


def _along(count: int) -> np.ndarray:
    """Evenly from -1/2 to 1/2, in any run of them."""
    return (0.5 + _GOLDEN * np.arange(count)) % 1 - 0.5


def _kernels(
    points: np.ndarray, widths_km: object, weights: object, depths_km: np.ndarray, lines: object = -1
) -> Kernels:
    return Kernels(*np.broadcast_arrays(points, widths_km, weights, np.resize(depths_km, len(points)), lines))  # type: ignore[arg-type]


def _on_rupture(evidence: Evidence, fitted: Spreading) -> Kernels:
    lines = evidence.lines
    line = np.arange(len(lines.centres)).repeat(_POINTS_ON_A_LINE)
    points = lines.centres[line] + (lines.directions * lines.lengths_km)[line] * _along(len(line))
    return _kernels(points, fitted.widening * lines.spreads_km[line], 1.0, evidence.depths_km, line)


def _on_earlier(evidence: Evidence, fitted: Spreading) -> Kernels:
    """Their depths are not taken, as a deep slab can lie under a shallow rupture."""
    earlier = evidence.earlier
    widths, weights = (
        np.hypot(earlier.distances_km, fitted.error_km),
        evidence.earlier_densities**fitted.earlier_focus,
    )
    return _kernels(earlier.events.points, widths, weights, evidence.depths_km)


def _on_aftershocks(evidence: Evidence, fitted: Spreading) -> Kernels:
    """Each is moved towards its neighbours, which undoes some of its error, and drawn out into a pair of kernels."""
    recent, events, end = evidence.recent, evidence.recent.events, evidence.end_days
    own, shared = np.hypot(recent.distances_km, fitted.error_km), np.median(evidence.lines.spreads_km)
    widths = fitted.scale * own ** (1 - fitted.pooling) * shared**fitted.pooling
    sizes = events.magnitudes - (np.median(events.magnitudes) if len(events) else 0)
    widths *= (_USUAL_EVENTS / (len(events) + 1)) ** fitted.narrowing * np.exp(fitted.growth * sizes)
    lining = (
        fitted.local_stretch * recent.linings + fitted.strike_stretch * (evidence.lines.directions**2).mean()
    )
    middles, halves = events.points + fitted.shift * recent.steps, widths * np.sqrt(lining)
    weights = (end - events.days + _YOUNGEST_SHARE * end) ** -fitted.recency * own**fitted.isolation
    weights *= np.exp(fitted.size * sizes) * np.where(events.days < 0, fitted.foreshocks, 1)
    return _kernels(
        np.append(middles - halves, middles + halves),
        np.tile(widths, 2),
        np.tile(weights, 2),
        events.depths_km,
    )


def _on_own_ruptures(evidence: Evidence, shares: np.ndarray) -> Kernels:
    """Events are taken in proportion to their shares. An epicentre may lie anywhere on its line."""
    events, total = evidence.recent.events, shares.cumsum()
    rows = np.searchsorted(
        total, (np.arange(_TRIGGER_POINTS * (len(total) > 0)) + 0.5) / _TRIGGER_POINTS * total[-1:]
    )
    lengths, spreads = evidence.ruptures_km(events.magnitudes[rows])
    along = _along(len(rows)) - ((math.sqrt(2) * np.arange(len(rows))) % 1 - 0.5)
    points = events.points[rows] + np.resize(evidence.lines.directions, len(rows)) * lengths * along
    return _kernels(points, spreads, 1.0, events.depths_km[rows])


def first_generation(evidence: Evidence, fitted: Spreading, horizon_days: float) -> Kernels:
    """The kernels, whose weights add up to 1."""
    plane, events = evidence.plane, evidence.recent.events
    # As the USGS weighs sources: ten times as much for a unit of magnitude, times Omori's integral over the window.
    days, sizes = (
        np.append(0.0, events.days),
        np.append(1.0, fitted.triggering * 10 ** (events.magnitudes - evidence.magnitude)),
    )
    shares = sizes * np.log1p(horizon_days / (evidence.end_days - days + _DELAY_DAYS))
    since = len(events) - np.searchsorted(events.days, days, side="right").astype(float)
    since[0] += fitted.foreshocks * (events.days < 0).sum()
    unseen = shares / shares.sum() * fitted.handover / (fitted.handover + since)
    earlier = (
        fitted.earlier_share * len(evidence.earlier.events) / (len(evidence.earlier.events) + _HALF_EARLIER)
    )
    even = plane.even_points(_EVEN_POINTS)
    parts = (
        (_on_rupture(evidence, fitted), unseen[0] * (1 - earlier)),
        (_on_earlier(evidence, fitted), unseen[0] * earlier),
        (_on_own_ruptures(evidence, unseen[1:]), unseen[1:].sum()),
        (_on_aftershocks(evidence, fitted), max(1 - unseen.sum(), 0.0)),
        (_kernels(even, math.sqrt(plane.area_km2 / _EVEN_POINTS), 1.0, evidence.depths_km), _EVEN_SHARE),
    )
    columns = []
    for kernels, share in parts:
        inside = plane.holds(kernels.points)
        points, widths, weights, depths, lines = (own[inside] for own in vars(kernels).values())
        columns.append((points, widths, share * weights / max(weights.sum(), 1e-300), depths, lines))
    points, widths, weights, depths, lines = map(np.concatenate, zip(*columns, strict=True))
    return Kernels(points, widths, weights / weights.sum(), depths, lines)
