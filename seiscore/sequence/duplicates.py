"""One earthquake listed twice, as when two agencies' catalogues are joined."""

from dataclasses import dataclass

import numpy as np

from seiscore.sequence.ellipse import positions_km
from seiscore.sequence.events import Events

# Two agencies' solutions of one earthquake agree this well.
_SAME_SECONDS, _SAME_KM, _SAME_MAGNITUDE = 10.0, 50.0, 0.65
_NEIGHBOURS = 4
# Duplicates are systematic where this share of its events, or of its largest, has one.
_SYSTEMATIC_SHARE, _LARGEST = 0.3, (10, 30, 100)
# Fewer stray duplicates than this change no forecast.
_DOUBTFUL_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Duplicates:
    """Rows that clearly repeat another, the mainshock's duplicate among them, and a count of doubtful pairs."""

    rows: np.ndarray
    of_mainshock: bool
    doubtful: int


def _pairs(events: Events, places: np.ndarray, lag_seconds: float) -> tuple[np.ndarray, np.ndarray]:
    """Rows of two positions, for events that are alike but for a lag; and how unlike each two are."""
    seconds, positions = events.days * 86_400, np.arange(len(events))
    first = np.maximum(np.searchsorted(seconds, seconds + lag_seconds), positions + 1)
    last = np.searchsorted(seconds, seconds + lag_seconds + _SAME_SECONDS, side="right")
    one, step = np.nonzero(first[:, None] + np.arange(_NEIGHBOURS) < last[:, None])
    two = first[one] + step
    in_place = np.linalg.norm(positions_km(*places[one].T) - positions_km(*places[two].T), axis=1) / _SAME_KM
    in_time = (seconds[two] - seconds[one] - lag_seconds) / _SAME_SECONDS
    in_size = np.abs(events.magnitudes[two] - events.magnitudes[one]) / _SAME_MAGNITUDE
    alike = np.maximum(in_place, in_size) <= 1
    return np.column_stack([one, two])[alike], (in_time + in_place + in_size)[alike]


def _one_to_one(pairs: np.ndarray) -> np.ndarray:
    """The pairs that remain when each, in its turn, takes two events that are still free."""
    taken: set[int] = set()
    kept = []
    for index, pair in enumerate(pairs.tolist()):
        if taken.isdisjoint(pair):
            taken.update(pair)
            kept.append(index)
    return pairs[kept]


def _systematic_from(sizes: np.ndarray, duplicates: np.ndarray, by_chance: np.ndarray) -> float:
    """The magnitude from which duplicates are systematic, given those of the events and of each pair's larger one."""
    best, most = np.inf, 0
    for least in (*(np.sort(sizes)[-count] for count in _LARGEST if count < len(sizes)), -np.inf):
        found, expected, events = (int((own >= least).sum()) for own in (duplicates, by_chance, sizes))
        if (
            found >= 3 + 2 * expected
            and 2 * found >= _SYSTEMATIC_SHARE * events
            and found - 2 * expected > most
        ):
            best, most = least, found - 2 * expected
    return best


def find_duplicates(
    events: Events, places: np.ndarray, mainshock_row: int, judged_days: tuple[float, float]
) -> Duplicates:
    """Clear are the mainshock's duplicate, exact copies, and all pairs where they are systematic.

    `places` has rows of latitude and longitude. Real earthquakes pair up by chance too, and as often a
    little further apart in time, which is the control. The verdict rests on the events between
    `judged_days`, and then holds for all.
    """
    judged = (events.days >= judged_days[0]) & (events.days <= judged_days[1])
    (pairs, unlike), (lagged, _) = (_pairs(events, places, lag) for lag in (0.0, _SAME_SECONDS))
    exact = pairs[unlike == 0]
    pairs = _one_to_one(pairs[np.lexsort((unlike, ~judged[pairs].all(axis=1)))])
    known, control = (own[judged[own].all(axis=1)] for own in (pairs, lagged))
    sizes, chance_sizes = (events.magnitudes[own].max(axis=1) for own in (known, _one_to_one(control)))
    cutoff = _systematic_from(events.magnitudes[judged], sizes, chance_sizes)
    clear = ((events.rows[pairs] == mainshock_row) | (events.magnitudes[pairs] >= cutoff)).any(axis=1)
    rows = events.rows[np.concatenate([pairs[clear], exact])]
    # The earlier of two is kept, unless the later is the mainshock.
    repeats = np.unique(np.where(rows[:, 1] == mainshock_row, rows[:, 0], rows[:, 1]))
    of_mainshock = bool((events.rows[known] == mainshock_row).any())
    if cutoff < np.inf:  # there may be a third agency
        left = ~np.isin(events.rows, repeats)
        more = find_duplicates(events[left], places[left], mainshock_row, judged_days)
        return Duplicates(np.union1d(repeats, more.rows), of_mainshock or more.of_mainshock, more.doubtful)
    found = len(known) - int(np.isin(events.rows[known], repeats).any(axis=1).sum())
    expected = len(chance_sizes)
    suspect = found >= 5 + 3 * expected and found - expected >= _DOUBTFUL_SHARE * judged.sum()
    return Duplicates(repeats, of_mainshock, (found - expected) * suspect)
