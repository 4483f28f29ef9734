"""Running a posterior forward. Runs come in batches with their own random numbers, so threads change nothing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seiscore.engine.branching import Tally, Window, run_batch
from seiscore.engine.exponentials import decay_grid
from seiscore.engine.posterior import Posterior, Stream, generator
from seiscore.engine.process import Process, memory_at_end
from seiscore.errors import SettingsError
from seiscore.parallel import Progress, in_threads
from seiscore.sequence.magnitudes import LN10, TOLERANCE
from seiscore.sequence.sequence import Sequence

BATCH = 250
_SLICES = 24
# Runs are listed in parts of about the first size, and a run of more than the second is not listed.
_LISTED_AT_ONCE, _MOST_LISTED = 500_000, 8_000_000
# Unbinned magnitudes are simulated this finely.
_FINEST_STEP = 0.01


@dataclass(frozen=True, eq=False)
class Runs:
    """What is kept of the simulated catalogues: counts for each run, never their events.

    `chances` is P(largest ≥ m) at `magnitudes`. It averages each run's exact chance given its smaller
    events, which is far less noisy than the share of runs that reach m, and never zero for want of runs.
    `by_parent` counts, over all runs, the events whose parent was itself simulated, by that parent's magnitude.
    """

    process: Process
    window: Window
    magnitudes: np.ndarray
    by_magnitude: np.ndarray
    slice_ends_days: np.ndarray
    by_time: np.ndarray
    expected: np.ndarray
    direct: np.ndarray
    capped: np.ndarray
    chances: np.ndarray
    by_parent: np.ndarray

    @property
    def counts(self) -> np.ndarray:
        """The number of events in each run."""
        return self.by_time.sum(axis=1)

    def bin_of(self, magnitude: float) -> int:
        """The first bin at or above a magnitude, counted from m0; it may lie outside the simulated ones."""
        return math.ceil((magnitude - self.magnitudes[0] - TOLERANCE) / self.window.step)

    def shares_above(self, magnitudes: np.ndarray, count: int | None = None) -> np.ndarray:
        """The first so many runs by magnitudes: the events from that size up for each one from m0 up, by its law."""
        bins, least = np.array([self.bin_of(own) for own in magnitudes], int), self.window.least_falls
        fall = self.process.beta[:count, None] * self.window.step
        exponents = fall * bins
        for own in np.unique(least[least > 0]):
            exponents += np.maximum(own - fall, 0) * np.searchsorted(np.flatnonzero(least == own), bins)
        return np.exp(-exponents) * (bins < len(least))


def _window(posterior: Posterior, horizon_days: float) -> Window:
    sequence = posterior.basis
    grid = decay_grid(sequence.end_days + horizon_days - sequence.history.days[0])
    step = sequence.settings.bin_width or _FINEST_STEP
    least_falls = np.zeros(math.floor((sequence.settings.max_magnitude - sequence.m0 + TOLERANCE) / step) + 1)
    for magnitude, b in posterior.least_b:
        least_falls[max(math.ceil((magnitude - sequence.m0 - TOLERANCE) / step), 0) :] = b * LN10 * step
    memory = memory_at_end(sequence, grid)
    return Window(float(sequence.end_days), float(horizon_days), step, least_falls, grid, *memory)


def _generators(sequence: Sequence, batch: int) -> list[np.random.Generator]:
    return generator(sequence, Stream.SIMULATION, batch + 1).spawn(2)


def _tally(
    window: Window, rows: np.ndarray, bins: int, rngs: list[np.random.Generator], log: np.ndarray
) -> Tally:
    tally = Tally(
        by_magnitude=np.zeros((len(rows), bins), np.int32),
        by_time=np.zeros((len(rows), _SLICES), np.int32),
        expected=np.zeros(len(rows)),
        direct=np.zeros(len(rows)),
        capped=np.zeros(len(rows), bool),
        chances=np.zeros(bins),
        by_parent=np.zeros(bins),
    )
    run_batch(window, rows, rngs[0], tally, rngs[1], log)
    return tally


def drawn_sets(posterior: Posterior, count: int) -> np.ndarray:
    """Which of the posterior's sets of parameters each of `count` runs takes."""
    rng, sets = generator(posterior.sequence, Stream.SIMULATION), len(posterior.process)
    if posterior.weights is None:
        return np.resize(rng.permutation(sets), count)
    return rng.choice(sets, count, p=posterior.weights)


def simulate(posterior: Posterior, horizon_days: float, count: int, progress: Progress) -> Runs:
    """`count` runs over (Te, Te + ΔT], each with its own draw of the parameters."""
    process, window = posterior.process[drawn_sets(posterior, count)], _window(posterior, horizon_days)
    sequence, bins = posterior.sequence, len(window.least_falls)
    table = process.table()

    def batch(index: int) -> Tally:
        rows = table[index * BATCH : (index + 1) * BATCH]
        return _tally(window, rows, bins, _generators(sequence, index), np.empty((0, 3)))

    tallies = in_threads(batch, range(math.ceil(len(table) / BATCH)), progress)
    return Runs(
        process=process,
        window=window,
        magnitudes=np.round(sequence.m0 + window.step * np.arange(bins), 6),
        by_magnitude=np.concatenate([tally.by_magnitude for tally in tallies]),
        slice_ends_days=sequence.end_days + horizon_days * (np.arange(1, _SLICES + 1) / _SLICES) ** 2,
        by_time=np.concatenate([tally.by_time for tally in tallies]),
        expected=np.concatenate([tally.expected for tally in tallies]),
        direct=np.concatenate([tally.direct for tally in tallies]),
        capped=np.concatenate([tally.capped for tally in tallies]),
        chances=np.minimum.accumulate(sum(tally.chances for tally in tallies) / len(table)),
        by_parent=np.sum([tally.by_parent for tally in tallies], axis=0),
    )


@dataclass(frozen=True, eq=False)
class Catalogs:
    """The events of some runs, run after run and each run in order of time."""

    days: np.ndarray
    magnitudes: np.ndarray
    sizes: np.ndarray

    @property
    def run(self) -> np.ndarray:
        """Which of the runs each event belongs to."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)


@dataclass(frozen=True, eq=False)
class Cascades(Catalogs):
    """The same with each parent before its offspring, from the run `first` on.

    `parents` are positions within the run, and -1 for an event that the past gave.
    """

    first: int
    parents: np.ndarray

    def time_order(self) -> np.ndarray:
        """The positions that put each run in order of time."""
        starts = np.cumsum(self.sizes) - self.sizes
        runs = np.split(self.days, starts[1:])
        return np.concatenate([start + np.argsort(days) for start, days in zip(starts, runs, strict=True)])


def cascades(sequence: Sequence, runs: Runs, batch: int, count: int) -> Iterator[Cascades]:
    """The events of one batch of the first `count` runs, in parts, by simulating the very same runs again."""
    first, rngs = batch * BATCH, _generators(sequence, batch)
    own = slice(first, min(first + BATCH, count))
    table = np.column_stack([column[own] for column in vars(runs.process).values()])
    counts = runs.by_time[own].sum(axis=1)
    if counts.max() > _MOST_LISTED:
        raise SettingsError("The simulated catalogues are too large to list: raise m0 or shorten the window.")
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _LISTED_AT_ONCE)) + 1
    for rows, sizes in zip(np.split(table, cuts), np.split(counts, cuts), strict=True):
        log = np.empty((sizes.sum(), 3))
        _tally(runs.window, rows, len(runs.magnitudes), rngs, log)
        magnitudes = runs.magnitudes[log[:, 1].astype(int)]
        yield Cascades(sequence.end_days + log[:, 0], magnitudes, sizes, first, log[:, 2].astype(np.int64))
        first += len(sizes)


def simulated_catalogs(sequence: Sequence, runs: Runs) -> Iterator[Catalogs]:
    """The events behind `runs`, some runs at a time."""
    for batch in range(math.ceil(len(runs.expected) / BATCH)):
        for part in cascades(sequence, runs, batch, len(runs.expected)):
            order = part.time_order()
            yield Catalogs(part.days[order], part.magnitudes[order], part.sizes)
