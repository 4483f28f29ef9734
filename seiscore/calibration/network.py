"""The recommended model's prior for one network: fitted to its earlier years, and scored on its later ones."""

import math
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from seiscore.calibration import prior
from seiscore.calibration.network_skill import FEWEST_SCORED, compared_skill
from seiscore.calibration.sources import TrainingCase, mapped
from seiscore.catalog.table import Catalog
from seiscore.catalog.years import Years
from seiscore.errors import SeiscoreError, TooFewEventsError
from seiscore.fields import Number, setting
from seiscore.fitted import network_name
from seiscore.models.recommended.expectation import fitted_expectation
from seiscore.models.recommended.place import Place, own_regime, place_of
from seiscore.network_calibration import NetworkCalibration, Region
from seiscore.parallel import Progress, part, silent
from seiscore.scoring.mainshocks import SHALLOW_KM, Case, MainshockCriteria, find_cases
from seiscore.sequence.magnitudes import bin_magnitudes, lowest_bin
from seiscore.sequence.sequence import Sequence
from seiscore.settings import LOWEST_M0
from seiscore.wording import one_line

FEWEST_FITTED = 20
# A network's older years say little of how it records today.
_MOST_YEARS, _FITTED_SHARE = 30, 0.6
# The least mainshock is lowered until so many are fitted, but stays this large and this far above m0.
_ENOUGH_FITTED, _LEAST_MAINSHOCK, _LEAST_GAP = 100, 4.5, 1.0
# Maximum curvature lies this far under completeness (Woessner and Wiemer, 2005).
_ABOVE_MODE = 0.2
# Smaller events would cost much time, and say little more of damaging ones.
_LEAST_M0 = 2.5
# The region leaves out this share of the events on each side, such as distant ones, and then has a margin.
_STRAY_SHARE, _MARGIN_DEG = 0.005, 0.5
_FOLLOWED_DAYS = 21.0


@dataclass(frozen=True, kw_only=True)
class Plan(Years):
    """Which mainshocks are fitted. Those after `last_year` are scored, and what is None is proposed."""

    min_magnitude: float | None = setting(None, "Least mainshock", Number(0, 10, 0.1, "M"), empty="proposed")
    m0: float | None = setting(None, "Cut-off, m0", Number(LOWEST_M0, 9, 0.1, "M"), empty="proposed")
    max_depth_km: float | None = setting(
        None, "Deepest mainshock", Number(0, 800, 5.0, "KM"), unit="km", empty="50", flag="--max-depth"
    )


def _years(catalog: Catalog, plan: Plan) -> tuple[int, int]:
    """The years to fit: by default the first three fifths of the catalogue's last thirty."""
    end = catalog.end.year
    first = (plan.last_year or end) - _MOST_YEARS + 1 if plan.first_year is None else plan.first_year
    first = max(first, catalog.start.year)
    last = first + round(_FITTED_SHARE * (end - first + 1)) - 1 if plan.last_year is None else plan.last_year
    if not first <= last < end:
        raise TooFewEventsError(
            f"{catalog.source} covers {catalog.start.year} to {end}, which leaves no years to fit or no later ones "
            "to score: give a longer catalogue, or other years with --from and --to."
        )
    return first, last


def region_of(events: pd.DataFrame) -> Region:
    """The box, in half degrees, that holds nearly all the events."""
    middle = np.angle(np.exp(1j * np.radians(events["longitude"].to_numpy())).sum(), deg=True)
    longitudes = (events["longitude"] - middle + 180) % 360 - 180 + middle
    low, high = np.quantile([events["latitude"], longitudes], [_STRAY_SHARE, 1 - _STRAY_SHARE], axis=1).round(
        6
    )
    south, west = (math.floor(2 * (own - _MARGIN_DEG)) / 2 for own in low)
    north, east = (math.ceil(2 * (own + _MARGIN_DEG)) / 2 for own in high)
    turned = (west + 180) % 360 - 180
    return Region(max(south, -90.0), min(north, 90.0), turned, turned + min(east - west, 360))


def _proposed_m0(events: pd.DataFrame) -> float:
    """Maximum curvature's completeness, which three years in four reach."""
    sizes = pd.Series(bin_magnitudes(events["magnitude"], 0.1))
    modes = sizes.groupby(events["time"].dt.year.to_numpy()).agg(lambda own: own.mode().iloc[0])
    return max(round(float(modes.quantile(0.75, interpolation="higher")) + _ABOVE_MODE, 1), _LEAST_M0)


def _cases(
    catalog: Catalog, criteria: MainshockCriteria, region: Region, most: int | None = None
) -> list[Case]:
    found = find_cases(catalog, criteria, _FOLLOWED_DAYS)
    return list(
        islice(
            (own for own in found if region.contains(own.mainshock.latitude, own.mainshock.longitude)), most
        )
    )


def _proposed_least(catalog: Catalog, criteria: MainshockCriteria, region: Region, m0: float) -> float:
    """The largest size from which there are enough mainshocks, or else the lowest that is worth fitting."""
    lowest = round(max(_LEAST_MAINSHOCK, m0 + _LEAST_GAP), 1)
    for tenths in range(70, round(10 * lowest), -1):
        own = replace(criteria, min_magnitude=tenths / 10)
        if len(_cases(catalog, own, region, _ENOUGH_FITTED)) == _ENOUGH_FITTED:
            return own.min_magnitude
    return lowest


def _training(m0: float, case: Case) -> list[tuple[Sequence, Place]]:
    """What is forecast of one mainshock, each with the shipped map's productivity there."""
    try:
        sequences = prior.sequences_of(TrainingCase(case, m0, early=True, full=True))
    except SeiscoreError:
        return []
    return [(own, place_of(replace(own, regime=own_regime(own.mainshock)))) for own in sequences]


def _by_network(training: list[list[tuple[Sequence, Place]]]) -> dict[bool, list[tuple[Sequence, Place]]]:
    """By whether the recording is regional, for each kind with enough mainshocks."""
    kinds = {
        regional: [item for own in training for item in own if item[0].recording.regional == regional]
        for regional in (False, True)
    }
    return {regional: own for regional, own in kinds.items() if _mainshocks(own) >= FEWEST_FITTED}


def _mainshocks(items: list[tuple[Sequence, Place]]) -> int:
    return len({sequence.mainshock.reference for sequence, _ in items})


def _fitted_prior(
    regional: bool,
    items: list[tuple[Sequence, Place]],
    rounds: int,
    scheduler: str | None,
    progress: Progress,
) -> dict[str, Any]:
    expectation = shipped = fitted_expectation(regional)
    for done in range(rounds):
        share = part(progress, done / rounds, (done + 1) / rounds)
        trials = mapped(partial(prior.trial, expectation), items, scheduler, share)
        expectation = prior.improve(expectation, shipped, trials)
    return asdict(expectation)


def calibrate_network(
    catalog: Catalog, plan: Plan, rounds: int, scheduler: str | None = None, progress: Progress = silent
) -> NetworkCalibration:
    """Fit the prior, drawn towards the shipped constants. The later years decide nothing but the report."""
    first, last = _years(catalog, plan)
    events = Years(first_year=first, last_year=last).within_years(catalog.events)
    if events.empty:
        raise TooFewEventsError(f"{catalog.source} has no event in {first} to {last}: choose other years.")
    region, m0 = region_of(events), _proposed_m0(events) if plan.m0 is None else lowest_bin(plan.m0, 0.1)
    deepest_km = SHALLOW_KM if plan.max_depth_km is None else plan.max_depth_km
    criteria = MainshockCriteria(max_depth_km=deepest_km, first_year=first, last_year=last)
    least = (
        _proposed_least(catalog, criteria, region, m0) if plan.min_magnitude is None else plan.min_magnitude
    )
    criteria = replace(criteria, min_magnitude=least)
    early = _cases(catalog, criteria, region)
    later = _cases(catalog, replace(criteria, first_year=last + 1, last_year=None), region)
    if len(early) < FEWEST_FITTED or len(later) < FEWEST_SCORED:
        raise TooFewEventsError(
            f"Too few sequences: {catalog.source} has {len(early)} mainshocks of M{least:g}+ in {first} to {last} "
            f"and {len(later)} later, where {FEWEST_FITTED} and {FEWEST_SCORED} are needed, so give more years, "
            "another --to or a lower --min-magnitude."
        )
    training = _by_network(mapped(partial(_training, m0), early, scheduler, part(progress, 0.0, 0.05)))
    if not training:
        raise TooFewEventsError(
            f"Too few sequences: under {FEWEST_FITTED} in {first} to {last} are recorded from m0 = {m0:g}, "
            "so give a higher --m0, a lower --min-magnitude or more years."
        )
    fitted = {}
    for done, (regional, items) in enumerate(training.items()):
        share = part(part(progress, 0.05, 0.6), done / len(training), (done + 1) / len(training))
        fitted[network_name(regional)] = _fitted_prior(regional, items, rounds, scheduler, share)
    name = one_line(catalog.source, 255) or "catalogue"
    unscored = NetworkCalibration(name, (first, last), region, fitted, {"better": "neither"})
    report = {
        "min_magnitude": least,
        "max_depth_km": deepest_km,
        "m0": m0,
        "fitted_mainshocks": _mainshocks([item for own in training.values() for item in own]),
        "years": [last + 1, catalog.end.year],
    }
    skill = compared_skill(later, m0, unscored, scheduler, part(progress, 0.6, 1.0))
    return replace(unscored, report=report | skill)
