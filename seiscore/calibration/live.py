"""The constants of live catalogues, fitted to a record of a feed beside the final catalogue."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logsumexp

from seiscore.catalog.table import Catalog
from seiscore.errors import TooFewEventsError
from seiscore.fitted import network_name
from seiscore.geography.tectonics import californian_regime
from seiscore.parallel import Progress, silent
from seiscore.scoring.feed import SAME_DAYS, Feed, listed_near
from seiscore.scoring.mainshocks import Case, MainshockCriteria, find_cases
from seiscore.sequence.detection import is_regional
from seiscore.sequence.live import (
    LEAST_MAGNITUDE,
    LOAD_ABOVE,
    NORMAL_QUANTILES,
    PUERTO_RICO,
    RIDGECREST,
    Counts,
    Listing,
    Revision,
)
from seiscore.sequence.magnitudes import TOLERANCE, bin_magnitudes
from seiscore.sequence.mainshock import DAY

ENDS_DAYS = tuple(hours / 24 for hours in (0.5, 1, 2, 4, 9, 20))
# By whether the network is regional, the least mainshock to learn the lag from; then the least for revisions.
_LEAST_MAINSHOCK, _REVISED_FROM = {False: 5.0, True: 4.0}, 5.8
_FEWEST_SEQUENCES = 10
# Each constant's start and limits. Broader curves would thin all sizes and ages alike, which no catalogue can show.
_SEARCH = {
    "floor": (0.3, -1.0, 2.0),
    "by_load": (0.05, 0.0, 0.5),
    "by_time": (-0.05, -0.5, 0.0),
    "floor_sd": (0.2, 0.05, 0.45),
    "scale": (0.15, 0.1, 0.2),
    "delay_days": (0.02, 0.001, 0.2),
    "delay_spread": (0.4, 0.1, 0.6),
    "complete": (0.1, 0.001, 0.9),
    "stalled": (0.1, 0.001, 0.9),
}
# The chance that an event is listed, or missing, against all odds: one that was merged, split or moved.
_SLIP = 0.005
_MOST_COUNTED = 50


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One sequence at one Te. The arrays are of its aftershocks; `revision` is of a large mainshock's magnitude."""

    sequence: str
    regional: bool
    end_days: float
    magnitudes: np.ndarray
    ages_days: np.ndarray
    listed: np.ndarray
    revision: float | None = None


def _snapshots(case: Case, feed: Feed) -> list[Snapshot]:
    """An aftershock has the magnitude that the feed gave it, or if it was missing, its final one."""
    main, found = case.mainshock, []
    nearby = case.catalog.until(main.time).events["magnitude"].to_numpy()
    regional = is_regional(nearby, californian_regime(main.latitude, main.longitude) is not None)
    large = main.magnitude >= _LEAST_MAINSHOCK[False] - TOLERANCE
    if not (large or (regional and len(case.between(0, 1)))):
        return []
    for end in filter(case.stands_at, ENDS_DAYS):
        if (near := listed_near(case, feed, end)) is None:
            continue
        shown, name = near
        days, sizes = ((shown["time"] - main.time) / DAY).to_numpy(), bin_magnitudes(shown["magnitude"], 0.1)
        final, is_main = case.between(0.0, end), (shown["id"] == name).to_numpy()
        matched = np.abs(final.days[:, None] - days[~is_main]) <= SAME_DAYS
        missing = final[~matched.any(axis=1)]
        kept = case.circle.contains(shown["latitude"], shown["longitude"]) & (days > SAME_DAYS)
        listed = np.repeat([True, False], [kept.sum(), len(missing)])
        magnitudes, ages = (
            np.append(sizes[kept], missing.magnitudes),
            end - np.append(days[kept], missing.days),
        )
        size = float(sizes[is_main][0])
        revision = main.magnitude - size if size >= _REVISED_FROM - TOLERANCE else None
        found.append(Snapshot(main.id, regional, end, magnitudes, ages, listed, revision))
    return found


class _Likelihood:
    """Of one kind of network's snapshots, each with a floor of its own. Those of one sequence count as one."""

    def __init__(self, snapshots: list[Snapshot], counts: list[Counts], least: float) -> None:
        self.owner = np.repeat(np.arange(len(snapshots)), [len(own.listed) for own in snapshots])
        self.excess = np.concatenate([own.magnitudes for own in snapshots]) - least
        self.ages_days = np.concatenate([own.ages_days for own in snapshots])
        self.listed = np.concatenate([own.listed for own in snapshots])
        self.starts = np.searchsorted(self.owner, np.arange(len(snapshots)))
        self.counts = np.array([row for own in counts for row in own]).reshape(-1, 3)
        heavy = self.excess >= LOAD_ABOVE - TOLERANCE
        self.loads = np.append(np.bincount(self.owner, heavy), self.counts[:, 2])
        self.empty = np.append(np.bincount(self.owner, self.listed), self.counts[:, 1]) == 0
        self.ends = np.append([own.end_days for own in snapshots], self.counts[:, 0])
        names = [own.sequence for own in snapshots] + [str(own) for own in counts for _ in own]
        _, sequence, times = np.unique(names, return_inverse=True, return_counts=True)
        self.weights = 1 / times[sequence]

    def _of_counts(self, listing: Listing, floors: np.ndarray) -> np.ndarray:
        """No count is taken to tell its share better than `_MOST_COUNTED` events."""
        shares = listing.share(floors).clip(_SLIP, 1 - _SLIP)
        _, listed, final = self.counts.T[..., None]
        return np.minimum(_MOST_COUNTED / final, 1) * (
            listed * np.log(shares) + (final - listed) * np.log1p(-shares)
        )

    def __call__(self, listing: Listing) -> float:
        floors = listing.usual_floor(self.loads, self.ends)[:, None] + listing.floor_sd * NORMAL_QUANTILES
        floors = np.column_stack([floors, np.full(len(floors), -np.inf)])
        chances = expit((self.excess[:, None] - floors[self.owner]) / listing.scale)
        chances = _SLIP + (1 - 2 * _SLIP) * chances * listing.in_time(self.ages_days)[:, None]
        by_floor = np.vstack(
            [
                np.add.reduceat(np.log(np.where(self.listed[:, None], chances, 1 - chances)), self.starts),
                self._of_counts(listing, floors[len(self.starts) :]),
            ]
        )
        prior = np.append(
            np.full(len(NORMAL_QUANTILES), (1 - listing.complete) / len(NORMAL_QUANTILES)), listing.complete
        )
        stalled = listing.stalled_at(self.ends)
        working = logsumexp(by_floor, b=prior, axis=1) + np.log1p(-stalled)
        return float(self.weights @ np.logaddexp(working, np.where(self.empty, np.log(stalled), -np.inf)))


def _too_few(snapshots: list[Snapshot], what: str) -> None:
    if len({own.sequence for own in snapshots}) < _FEWEST_SEQUENCES:
        raise TooFewEventsError(f"The feed and the final catalogue share too few {what}: give more months.")


def fit_listing(snapshots: list[Snapshot], regional: bool) -> Listing:
    """By maximum likelihood, with one more sequence that is complete, one that is stalled, and one that is neither.

    A regional network's fit takes in Ridgecrest and Puerto Rico too, as a feed seldom holds so dense a sequence.
    """
    own = [one for one in snapshots if one.regional == regional and len(one.listed)]
    _too_few(own, f"sequences from a {network_name(regional)} network")
    likelihood = _Likelihood(own, [RIDGECREST, PUERTO_RICO] if regional else [], LEAST_MAGNITUDE[regional])
    start, low, high = np.array(list(_SEARCH.values())).T

    def listing(shares: np.ndarray) -> Listing:
        return Listing(**dict(zip(_SEARCH, (low + (high - low) * shares).tolist(), strict=True)))

    def cost(shares: np.ndarray) -> float:
        tried = listing(shares)
        chances = np.array([tried.complete, tried.stalled])
        return -likelihood(tried) - float(np.log(chances * (1 - chances)).sum())

    return listing(minimize(cost, (start - low) / (high - low), bounds=[(0, 1)] * len(start)).x)


def fit_revision(snapshots: list[Snapshot]) -> Revision:
    """By the likelihood of normal revisions."""
    _too_few(
        own := [one for one in snapshots if one.revision is not None], f"mainshocks of M{_REVISED_FROM}+"
    )
    hours, revisions = np.array([(24 * one.end_days, one.revision) for one in own]).T

    def cost(power: float) -> float:
        return float(np.log((revisions / hours**power).var() + 1e-9) / 2 + power * np.log(hours).mean())

    power = min(np.linspace(-1, 0, 101).tolist(), key=cost)
    scaled = revisions / hours**power
    return Revision(float(scaled.mean()), float(scaled.std()), power)


def snapshots_of(
    feed: Feed, final: Catalog, last_year: int | None, progress: Progress = silent
) -> list[Snapshot]:
    """Every mainshock of the final catalogue up to a year, at each Te at which the feed had it."""
    criteria = MainshockCriteria(min(_LEAST_MAINSHOCK.values()), last_year=last_year)
    found = []
    for case in find_cases(final, criteria, 1.0):
        progress((case.mainshock.time - final.start) / (final.end - final.start))
        found += _snapshots(case, feed)
    return found


def calibrate_live(snapshots: list[Snapshot]) -> dict[str, Any]:
    """What `seiscore.sequence.live` reads."""
    fitted = {
        "listing": {network_name(own): asdict(fit_listing(snapshots, own)) for own in (False, True)},
        "revision": asdict(fit_revision(snapshots)),
        "sequences": {
            network_name(own): len(
                {one.sequence for one in snapshots if one.regional == own and len(one.listed)}
            )
            for own in (False, True)
        },
    }
    return json.loads(json.dumps(fitted), parse_float=lambda text: round(float(text), 4))
