"""The sampler's draws. Each plot packs its panels into one frame, a unit square apiece, to stay quick."""

from dataclasses import dataclass

import holoviews as hv
import numpy as np

from dashboard.plots.elements import boxes, curve, dots, joined, notes, thinned
from dashboard.plots.style import PALE, plot, ticks
from seiscore.engine.posterior import Posterior
from seiscore.errors import SeiscoreError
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


def _names(posterior: Posterior) -> list[str]:
    if not posterior.chains:
        raise SeiscoreError(f"The model {posterior.model} has no draws to plot: choose one that is sampled.")
    return [SYMBOLS.get(name, name) for name in posterior.chains]


def posterior_pairs(posterior: Posterior) -> hv.Overlay:
    """Plot each parameter's distribution on the diagonal, and each pair's draws below it.

    Parameters
    ----------
    posterior : Posterior
        The `posterior` of a forecast by a sampled model, such as "recommended" or "etas-bayes".

    Returns
    -------
    holoviews.Overlay
        A unit square for each panel. The text in a histogram gives the range of its row and its column.

    Raises
    ------
    SeiscoreError
        If the model is not sampled.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> posterior = seiscore.forecast_sequence(sequence, "omori-bayes").posterior
    >>> len(plots.posterior_pairs(posterior).Labels.I) == len(posterior.chains)
    True
    """
    names, colour = _names(posterior), models()[posterior.model].colour
    scaled = [_scaled(chain.draws) for chain in posterior.chains.values()]
    places, edges = np.array([own.places.ravel() for own in scaled]), np.linspace(0.05, 0.95, 25)
    counts = np.array([np.histogram(own, edges)[0] for own in places])
    top, diagonal = len(names) - 1, np.arange(len(names))[:, None]
    floor, heights = top - diagonal + 0.03, 0.7 * counts / counts.max(axis=1, keepdims=True)
    histograms = boxes(
        diagonal + edges[:-1], floor, diagonal + edges[1:], floor + heights, colour, alpha=0.75
    )
    rows, columns = np.tril_indices(len(names))
    panels = boxes(columns + 0.02, top - rows + 0.03, columns + 0.98, top - rows + 0.97, PALE, alpha=0.15)
    rows, columns = np.tril_indices(len(names), -1)
    drawn = places[:, thinned(places.shape[1], _PAIR_POINTS)]
    x, y = (diagonal + drawn)[columns], (top - diagonal + drawn)[rows]
    layers = [
        panels,
        histograms,
        dots(x.ravel(), y.ravel(), colour, size=2.5, fill_alpha=0.35, line_alpha=0),
        notes(*((row + 0.04, top - row + 0.97, own.span) for row, own in enumerate(scaled))),
    ]
    title = "The text in each histogram gives the range of its row and its column."
    return plot(layers, "", "", title=title, xticks=ticks(names), yticks=ticks(names[::-1]), show_grid=False)


def posterior_traces(posterior: Posterior) -> hv.Overlay:
    """Plot the kept steps of every chain. Chains that have mixed lie over one another, without drift.

    Parameters
    ----------
    posterior : Posterior
        The `posterior` of a forecast by a sampled model, such as "recommended" or "etas-bayes".

    Returns
    -------
    holoviews.Overlay
        A curve for each chain, in a row for each parameter. Each row is scaled to its own draws.

    Raises
    ------
    SeiscoreError
        If the model is not sampled.

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> posterior = seiscore.forecast_sequence(sequence, "omori-bayes").posterior
    >>> len(plots.posterior_traces(posterior))
    4
    """
    names, colour = _names(posterior), models()[posterior.model].colour
    places = np.array([_scaled(chain.draws).places for chain in posterior.chains.values()])[::-1]
    shown, layers = thinned(places.shape[2], _TRACE_POINTS), []
    for chain, alpha in zip(places.swapaxes(0, 1), _CHAIN_OPACITIES, strict=False):
        x, y = joined((shown, row + 0.1 + 0.8 * own[shown]) for row, own in enumerate(chain))
        layers.append(curve(x, y, colour, width=0.8, alpha=alpha))
    return plot(
        layers, "Kept step of each of the four chains", "", yticks=ticks(names[::-1]), show_grid=False
    )
