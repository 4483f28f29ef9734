"""A place and a depth for each simulated event: by the sources, or else along its parent's rupture."""

import math
from typing import Any, NamedTuple

import numpy as np

from seiscore.engine.jit import kernel, long_kernel
from seiscore.engine.spatial import beyond, distance_km
from seiscore.forecast.place.sources import Evidence, Kernels

_TRIES = 100
# This share of an event's offspring first try so many of the sources for one that lies on its rupture.
_KNOWN_SHARE, _KNOWN_TRIES = 0.85, 3
# An aftershock's rupture is assumed to run within about this angle of the mainshock's.
TURN = math.radians(10)
# A run settles on its own sources after about so many events. With this, the S-test's ζ is even on training sequences.
_STEADINESS = 10.0
_BLUR = 0.25


class Ground(NamedTuple):
    """The sources as the kernel takes them. Those on the rupture come first, line by line."""

    axes_km: complex
    points: np.ndarray
    squared_widths: np.ndarray
    depths_km: np.ndarray
    cumulative: np.ndarray
    line_starts: np.ndarray  # and the end of the last
    lines: np.ndarray
    directions: np.ndarray
    bins: np.ndarray  # the magnitudes of the next two
    lengths_km: np.ndarray
    squared_spreads: np.ndarray


class Places(NamedTuple):
    """Of some events, each drawn from a kernel round its foothold.

    The widths are those kernels', and a little more for one that has strayed, so that a map of few strays is smooth.
    """

    points: np.ndarray
    depths_km: np.ndarray
    footholds: np.ndarray
    widths_km: np.ndarray


def ground_of(evidence: Evidence, sources: Kernels, magnitudes: np.ndarray) -> Ground:
    """For events of these magnitudes."""
    directions, (lengths, spreads) = evidence.lines.directions, evidence.ruptures_km(magnitudes)
    starts = np.searchsorted(sources.lines[sources.lines >= 0], np.arange(len(directions) + 1))
    return Ground(
        evidence.plane.axes_km,
        sources.points,
        sources.widths_km**2,
        sources.depths_km,
        sources.weights.cumsum(),
        starts,
        sources.lines,
        directions,
        magnitudes,
        lengths,
        spreads**2,
    )


@kernel
def _inside(point: complex, axes_km: complex) -> bool:
    return (point.real / axes_km.real) ** 2 + (point.imag / axes_km.imag) ** 2 <= 1


@kernel
def _scattered(rng: Any, foothold: complex, S: float, axes_km: complex) -> complex:
    """A draw from the kernel that lies in the zone."""
    least = beyond(4 * max(axes_km.real, axes_km.imag) ** 2, S)
    for _ in range(_TRIES):
        angle = 2 * math.pi * rng.random()
        point = foothold + distance_km(1 - (1 - least) * rng.random(), S) * complex(
            math.cos(angle), math.sin(angle)
        )
        if _inside(point, axes_km):
            return point
    return foothold


@kernel
def _on_line(rng: Any, epicentre: complex, span: complex, start: float, axes_km: complex) -> complex:
    """A point in the zone of a rupture that begins a share `start` of its `span` before the epicentre."""
    for _ in range(_TRIES):
        point = epicentre + span * (rng.random() - start)
        if _inside(point, axes_km):
            return point
    return epicentre


@kernel
def _any_source(rng: Any, cumulative: np.ndarray) -> int:
    return min(np.searchsorted(cumulative, rng.random()), len(cumulative) - 1)


@kernel
def _known_source(
    rng: Any, points: np.ndarray, cumulative: np.ndarray, middle: complex, span: complex, S: float
) -> int:
    """A source that lies on a rupture, or -1. A long rupture mostly finds one, and a short one seldom does."""
    length, spread = abs(span), math.sqrt(S)
    for _ in range(_KNOWN_TRIES if length > spread and rng.random() < _KNOWN_SHARE else 0):
        source = _any_source(rng, cumulative)
        offset = (points[source] - middle) * span.conjugate() / length
        if abs(offset.real) <= length / 2 + spread and abs(offset.imag) <= 2 * spread:
            return source
    return -1


@kernel
def _first_source(rng: Any, ground: Ground, line: int, taken: np.ndarray, count: int) -> int:
    """By Pólya's urn, a source that a run has `taken` is likelier again. That clumps a run, and moves no mean."""
    pick, starts = (_STEADINESS + count) * rng.random(), ground.line_starts
    if pick < count:
        return taken[int(pick)]
    source = _any_source(rng, ground.cumulative)
    return (
        source
        if source >= starts[-1]
        else starts[line] + int((starts[line + 1] - starts[line]) * rng.random())
    )


@long_kernel
def _place(
    ground: Ground,
    rng: Any,
    sizes: np.ndarray,
    parents: np.ndarray,
    bins: np.ndarray,
    wanted: np.ndarray,
    out: Places,
) -> None:
    points, depths, footholds, widths = out
    on_lines, first, longest = ground.line_starts[-1], 0, sizes.max()
    spans, shares, taken = np.empty(longest, np.complex128), np.empty(longest), np.empty(longest, np.int64)
    for size in sizes:
        for i in range(first + size - 1, first - 1, -1):
            if wanted[i] and parents[i] >= 0:
                wanted[first + parents[i]] = True
        # One rupture holds for a whole run. A line is as likely as its part in the zone.
        line = int((on_lines or len(ground.directions)) * rng.random())
        line = ground.lines[line] if on_lines else line
        spans[:size], count = 0, 0
        for i in range(first, first + size):
            if not wanted[i]:
                continue
            parent, row, strayed = parents[i], first + parents[i], 0.0
            if parent < 0:
                source = taken[count] = _first_source(rng, ground, line, taken, count)
                count += 1
            else:
                if spans[parent] == 0:
                    turn = np.exp(1j * TURN * rng.standard_normal())
                    spans[parent] = ground.lengths_km[bins[row]] * ground.directions[line] * turn
                    shares[parent] = rng.random()
                S, span, share = ground.squared_spreads[bins[row]], spans[parent], shares[parent]
                source = _known_source(
                    rng, ground.points, ground.cumulative, points[row] + span * (0.5 - share), span, S
                )
            if source >= 0:
                footholds[i], depths[i], S = (
                    ground.points[source],
                    ground.depths_km[source],
                    ground.squared_widths[source],
                )
            else:
                footholds[i], depths[i] = _on_line(rng, points[row], span, share, ground.axes_km), depths[row]
                strayed = abs(footholds[i] - footholds[row])
            points[i], widths[i] = (
                _scattered(rng, footholds[i], S, ground.axes_km),
                math.sqrt(S + (_BLUR * strayed) ** 2),
            )
        first += size


def place(
    ground: Ground,
    rng: np.random.Generator,
    sizes: np.ndarray,
    parents: np.ndarray,
    magnitudes: np.ndarray,
    wanted: np.ndarray | None = None,
) -> Places:
    """The places of runs of so many events, given as `Cascades` has them; or only of those that are `wanted`."""
    count = len(parents)
    out = Places(np.empty(count, complex), np.empty(count), np.empty(count, complex), np.empty(count))
    step = ground.bins[1] - ground.bins[0] if len(ground.bins) > 1 else 1.0
    bins = ((magnitudes - ground.bins[0]) / step + 0.5).astype(np.int64)
    _place(
        ground,
        rng,
        sizes.astype(np.int64),
        parents,
        bins,
        np.ones(count, bool) if wanted is None else wanted.copy(),
        out,
    )
    return out if wanted is None else Places(*(own[wanted] for own in out))
