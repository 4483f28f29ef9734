"""The record on sequences of several large shocks: each is forecast twice, once with either shock named."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from seiscore.catalog.table import Catalog
from seiscore.errors import SeiscoreError
from seiscore.forecast.methods import forecast_sequence
from seiscore.neighbourhood import aftershock_radius_km
from seiscore.parallel import Progress, silent
from seiscore.scoring.backtest import Backtest, Row, joined, known_models
from seiscore.scoring.mainshocks import Case, MainshockCriteria, cases_of, mainshock_rows
from seiscore.scoring.skill import Skill, by_model, crps
from seiscore.scoring.tasks import run_in_order
from seiscore.sequence.cutoff import SAFE_M0
from seiscore.sequence.ellipse import distances_km
from seiscore.sequence.magnitudes import TOLERANCE, bin_magnitudes
from seiscore.sequence.mainshock import DAY
from seiscore.sequence.select import selected
from seiscore.settings import Settings

# A second shock comes within so many days and is no more than so much smaller. Forecasts are so long after it.
_WITHIN_DAYS, _GAP, _ENDS_DAYS = 85.0, 0.4, (0.25, 3.0)
_STRONG, AGREEMENT = 6.0, 1.5
Pair = tuple[Case, Case]


def find_pairs(catalog: Catalog, criteria: MainshockCriteria, horizon_days: float) -> Iterator[Pair]:
    """Every mainshock that a shock of nearly its size or more followed inside its circle, with the first such."""
    events, days_after = catalog.events, max(_ENDS_DAYS) + horizon_days
    days, sizes = (
        ((events["time"] - catalog.start) / DAY).to_numpy(),
        bin_magnitudes(events["magnitude"], 0.1),
    )
    latitude, longitude, depth_km = (
        events[name].to_numpy() for name in ("latitude", "longitude", "depth_km")
    )
    for row in mainshock_rows(catalog, criteria, _WITHIN_DAYS + days_after):
        later = np.arange(*np.searchsorted(days, [days[row], days[row] + _WITHIN_DAYS], side="right"))
        later = later[
            (sizes[later] >= sizes[row] - _GAP - TOLERANCE) & ~(depth_km[later] > criteria.max_depth_km)
        ]
        apart = distances_km(latitude[row], longitude[row], latitude[later], longitude[later])
        if len(seconds := later[apart <= aftershock_radius_km(sizes[row])]):
            first, second = cases_of(catalog, [row, int(seconds[0])], criteria, days_after)
            yield first, second


def _named(pair: Pair, case: Case, after_days: float, settings: Settings) -> Row:
    """One forecast, against what came inside either shock's circle."""
    ends = [(pair[1].mainshock.instant(after_days) - own.mainshock.time) / DAY for own in (case, *pair)]
    settings = replace(settings, mainshock=case.mainshock.reference, end_days=ends[0])
    sequence = selected(case.catalog, settings, hindsight=False)
    forecast = forecast_sequence(sequence)
    rows = [
        own.between(end, end + forecast.horizon_days).rows for own, end in zip(pair, ends[1:], strict=True)
    ]
    came = case.catalog.events.iloc[np.union1d(*rows)]
    sizes = bin_magnitudes(came["magnitude"], 0.1) + TOLERANCE
    counted = came[sizes >= (SAFE_M0 if settings.m0 is None else settings.m0)]
    count, observed = forecast.count.summary(), int((sizes >= sequence.m0).sum())
    return {
        "chance": forecast.probability(_STRONG),
        "came": bool((sizes >= _STRONG).any()),
        "crps": crps(count["fractiles"], observed),
        "covered": bool(count["low"] <= observed <= count["high"]),
        "aftershocks": len(counted),
        "in_zone": int(sequence.zone.contains(counted["latitude"], counted["longitude"]).sum()),
    }


def _run(pair: Pair, settings: Settings, models: tuple[str, ...], progress: Progress) -> Backtest:
    step = Backtest()
    for after_days in _ENDS_DAYS:
        for model in models:
            progress(0.0)
            name = {"sequence": pair[0].mainshock.reference, "model": model, "end": after_days}
            try:
                named = [_named(pair, case, after_days, replace(settings, model=model)) for case in pair]
            except SeiscoreError as error:
                step.errors.append(name | {"error": str(error)})
            else:
                step.rows.append(name | {"second": pair[1].mainshock.reference, "named": named})
    return step


def summarise_pairs(rows: list[Row]) -> Row:
    """How often the two chances of M6+ agree within 1.5 times, and the scores of all the forecasts."""
    if not rows:
        return {"cases": 0}
    of = {key: np.array([[own[key] for own in row["named"]] for row in rows]) for key in rows[0]["named"][0]}
    return {
        "cases": len(rows),
        "agreement": float(np.mean(of["chance"].max(axis=1) <= AGREEMENT * of["chance"].min(axis=1))),
        "crps": float(of["crps"].mean()),
        "coverage": float(of["covered"].mean()),
        "zone_share": float(of["in_zone"].sum() / total) if (total := of["aftershocks"].sum()) else None,
        "expected": float(of["chance"].mean(axis=1).sum()),
        "observed": int(of["came"][:, 0].sum()),
    }


def score_pairs(
    pairs: Iterable[Pair],
    settings: Settings,
    models: tuple[str, ...],
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Skill:
    """Forecast each pair 6 hours and 3 days after its second shock."""
    tasks = [partial(_run, pair, settings, known_models(models)) for pair in pairs]
    whole = joined(run_in_order(tasks, scheduler, progress))
    return Skill(whole.rows, by_model(summarise_pairs, whole.rows, known_models(models)), whole.errors)
