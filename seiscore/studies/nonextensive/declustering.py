"""Stochastic declustering (Zhuang et al. 2002): ETAS and a kernel background, each refitted on the other."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from seiscore.engine.jit import long_kernel
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.export.tables import csv_bytes
from seiscore.fields import Number, Options, setting
from seiscore.parallel import Progress, in_threads, part, silent
from seiscore.studies.events import elapsed_days
from seiscore.studies.nonextensive.etas import Etas, Events, draw_parents, fit_etas
from seiscore.studies.nonextensive.region import Region, flattened
from seiscore.studies.nonextensive.selection import LEAST_EVENTS, Selected

MOST_EVENTS = 200_000
# An event's kernel reaches to this neighbour, but is no narrower than locations are good.
_NEIGHBOUR, _LEAST_WIDTH_KM = 30, 2.0
# This share of the background is spread evenly, so that a lone event can still belong to it.
_EVEN_SHARE = 0.01
_KERNEL_REACH = 4.5
# It has converged when a round moves the probabilities by less than this on average.
_SETTLED, _MOST_ROUNDS = 3e-4, 40
_SLICES = 8


@dataclass(frozen=True, eq=False)
class Declustering:
    """Each selected event's probability of being background, and the model behind it."""

    selected: Selected
    probabilities: np.ndarray
    model: Etas
    region: Region
    points: np.ndarray
    widths_km: np.ndarray
    rounds: int
    converged: bool


@long_kernel
def _spread(
    sources: np.ndarray, east: np.ndarray, north: np.ndarray, widths: np.ndarray, peaks: np.ndarray
) -> np.ndarray:
    """The sum of some events' Gaussian kernels at every other event. Events are in order from west to east."""
    density = np.zeros(len(east))
    for i in sources:
        reach = _KERNEL_REACH * widths[i]
        for j in range(np.searchsorted(east, east[i] - reach), np.searchsorted(east, east[i] + reach)):
            squared = (east[j] - east[i]) ** 2 + (north[j] - north[i]) ** 2
            if squared < reach**2 and j != i:
                density[j] += peaks[i] * math.exp(-0.5 * squared / widths[i] ** 2)
    return density


def _background(events: Events, widths: np.ndarray, probabilities: np.ndarray, area_km2: float) -> np.ndarray:
    """u at each event, without its own kernel, which would vouch for it. Kernels are scaled to 1 within the region."""
    inside = -np.expm1(-0.5 * events.reaches / widths[:, None] ** 2).mean(axis=1)
    peaks = probabilities / probabilities.sum() / (2 * np.pi * widths**2 * inside)
    order, density = np.argsort(events.points[:, 0], kind="stable"), np.empty(len(widths))
    shared = [values[order] for values in (*events.points.T, widths, peaks)]
    slices = (np.arange(first, len(order), _SLICES) for first in range(_SLICES))
    density[order] = np.sum(in_threads(lambda sources: _spread(sources, *shared), slices), axis=0)
    return (1 - _EVEN_SHARE) * density + _EVEN_SHARE / area_km2


def decluster(selected: Selected, progress: Progress = silent) -> Declustering:
    """It takes time in proportion to the square of the number of events."""
    table, count = selected.events, len(selected.events)
    if count > MOST_EVENTS:
        raise SettingsError(
            f"Declustering takes up to {MOST_EVENTS:,} events, not {count:,}: raise the threshold."
        )
    (region, points), days = flattened(table), elapsed_days(table)
    if days[-1] <= 0:
        raise TooFewEventsError(f"All {count:,} events have one time, so they cannot be declustered.")
    events = Events(days, points, table["magnitude"].to_numpy() - selected.threshold, region.reaches(points))
    widths = np.maximum(KDTree(points).query(points, [_NEIGHBOUR + 1])[0][:, 0], _LEAST_WIDTH_KM)
    model = Etas(mu=0.4 * count / days[-1], K=0.02, c=0.005, D=2.0, alpha=1.2, p=1.1, q=1.6, gamma=0.8)
    probabilities, moved, rounds = np.full(count, 0.4), 1.0, 0
    while True:
        # The movement falls by about the same factor each round, so its logarithm tells how far there is to go.
        share = min(math.log(max(moved, _SETTLED)) / math.log(_SETTLED), 0.99)
        here = part(progress, share, share)
        parents, density = (
            draw_parents(events, model, here),
            _background(events, widths, probabilities, region.area_km2),
        )
        if moved < _SETTLED or rounds == _MOST_ROUNDS:
            break
        model, rates = fit_etas(model, events, parents, density, here)
        before, probabilities = probabilities, model.mu * density / (model.mu * density + rates)
        for _ in range(2):  # the background settles more slowly than the parameters, and costs less
            density = _background(events, widths, probabilities, region.area_km2)
            probabilities = model.mu * density / (model.mu * density + rates)
        moved, rounds = float(np.abs(probabilities - before).mean()), rounds + 1
    exact = model.mu * density / (model.mu * density + np.concatenate([own.rates for own in parents]))
    return Declustering(selected, exact, model, region, points, widths, rounds, moved < _SETTLED)


@dataclass(frozen=True)
class Cut(Options):
    """Keep the events whose probability reaches `level`; or with a `realisation`, each by its probability."""

    level: float = setting(0.7, "Level", Number(0, 1, 0.05), "The least probability of being background.")
    realisation: int | None = setting(
        None,
        "Realisation",
        Number(0, 2**53, 1, "N"),
        "With this seed, each event is kept by its probability.",
    )

    def keeps(self, probabilities: np.ndarray) -> np.ndarray:
        if self.realisation is None:
            return probabilities >= self.level
        return np.random.default_rng(self.realisation).random(len(probabilities)) < probabilities


def background_table(declustering: Declustering, cut: Cut) -> pd.DataFrame:
    """The events that are kept, with their `background_probability`."""
    events = declustering.selected.events.assign(background_probability=declustering.probabilities)
    return events[cut.keeps(declustering.probabilities)].reset_index(drop=True)


def background(declustering: Declustering, cut: Cut) -> Selected:
    """The same, where they are enough to study."""
    kept, whole = background_table(declustering, cut), declustering.selected
    if len(kept) < LEAST_EVENTS:
        raise TooFewEventsError(
            f"Too few events: declustering leaves {len(kept)} of {len(whole.events):,}, where {LEAST_EVENTS} are "
            "needed; take a longer catalogue or a lower level."
        )
    unsettled = (
        () if declustering.converged else (f"Declustering had not converged after {_MOST_ROUNDS} rounds.",)
    )
    return Selected(kept, whole.threshold, whole.warnings + unsettled)


def background_csv(declustering: Declustering, cut: Cut) -> bytes:
    """The same, as a catalogue file."""
    kept = background_table(declustering, cut).round({"background_probability": 5})
    return csv_bytes(kept.assign(time=kept["time"].dt.strftime("%Y-%m-%dT%H:%M:%S.%fZ")))
