"""The sampler's draws. Each plot packs its panels into one frame, a unit square apiece, to stay quick."""

from dataclasses import dataclass

import numpy as np

from dashboard.plots.layers import PALE, Axes, Figure, areas, bars, labels, lines, points, thinned
from seiscore.engine.posterior import Posterior
from seiscore.registry import models

SYMBOLS = {"beta": "β", "mu": "μ", "alpha": "α"}
_PAIR_POINTS, _TRACE_POINTS = 350, 150
_CHAIN_OPACITIES = (0.9, 0.6, 0.4, 0.25)


@dataclass(frozen=True, eq=False)
class _Scaled:
    """One parameter's draws, placed within [0.05, 0.95], and its range in words."""

    places: np.ndarray
    span: str


def _scaled(draws: np.ndarray) -> _Scaled:
    low, high = np.quantile(draws, [0.002, 0.998])
    log = high > 20 * low > 0
    values, (first, last) = (np.log(draws), np.log([low, high])) if log else (draws, (low, high))
    places = 0.05 + 0.9 * np.clip((values - first) / max(last - first, 1e-12), 0, 1)
    ends = (
        np.format_float_positional(end, 2 if log else 3, fractional=False, trim="-") for end in (low, high)
    )
    return _Scaled(places, " to ".join(ends) + (" (log)" if log else ""))


def _names(posterior: Posterior) -> tuple[str, ...]:
    return tuple(SYMBOLS.get(name, name) for name in posterior.chains)


def pairs(posterior: Posterior) -> Figure:
    """Each parameter's distribution on the diagonal, and each pair's draws below it."""
    scaled, colour = (
        [_scaled(chain.draws) for chain in posterior.chains.values()],
        models()[posterior.model].colour,
    )
    size, shown = len(scaled), thinned(scaled[0].places.size, _PAIR_POINTS)
    fills, dots, texts = [], [], []
    for row, own in enumerate(scaled):
        base = size - 1 - row
        counts, edges = np.histogram(own.places, 24, (0.05, 0.95))
        fills.append(bars(row + edges, 0.7 * counts / counts.max(), colour, 0.75, base + 0.03))
        texts.append((row + 0.04, base + 0.97, own.span))
        for column in range(row + 1):
            fills.append(
                (
                    column + np.array([0.02, 0.98, 0.98, 0.02]),
                    base + np.array([0.03, 0.03, 0.97, 0.97]),
                    PALE,
                    0.15,
                )
            )
        for column, other in enumerate(scaled[:row]):
            x, y = column + other.places.ravel()[shown], base + own.places.ravel()[shown]
            dots.append({"x": x, "y": y, "colour": colour, "size": 2.5, "fill": 0.35, "edge": 0.0})
    names = _names(posterior)
    return Figure(
        areas(*fills) * points(*dots, tips=None) * labels(*texts),
        Axes("", "", x_names=names, y_names=names[::-1]),
        caption="The text in each histogram gives the range of its row and its column.",
    )


def traces(posterior: Posterior) -> Figure:
    """The kept steps of every chain. Chains that have mixed lie over one another, without drift."""
    curves = []
    for base, chain in enumerate(reversed(list(posterior.chains.values()))):
        places = _scaled(chain.draws).places
        shown = thinned(places.shape[1], _TRACE_POINTS)
        for own, opacity in zip(places, _CHAIN_OPACITIES, strict=False):
            curves.append((shown, base + 0.1 + 0.8 * own[shown], models()[posterior.model].colour, opacity))
    return Figure(
        lines(*curves, width=0.8),
        Axes("Kept step of each of the four chains", "", y_names=_names(posterior)[::-1]),
    )
