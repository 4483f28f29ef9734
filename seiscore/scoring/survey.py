"""The whole default path, scored on every mainshock of a long catalogue."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np
from scipy.special import ndtr

from seiscore.errors import SeiscoreError
from seiscore.forecast.methods import forecast_sequence
from seiscore.forecast.predictive import Forecast
from seiscore.parallel import Progress, silent
from seiscore.scoring.backtest import Backtest, Row, forecast_row, joined, known_models
from seiscore.scoring.mainshocks import Case
from seiscore.scoring.skill import Skill, by_model, mean_or_none, reliability, summarise
from seiscore.scoring.tasks import run_in_order
from seiscore.scoring.thinning import thinned
from seiscore.sequence.cutoff import SAFE_M0
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.select import select_sequence
from seiscore.settings import Settings

ENDS_DAYS = (1 / 24, 1.0)
SIZES = ("5.0", "6.0", "mainshock")
_CLASSES = {"under M6.5": (-math.inf, 6.5), "M6.5 to 7.4": (6.5, 7.5), "M7.5 and up": (7.5, math.inf)}
# No chance is told as longer odds than this, so none is scored as such.
_LEAST_CHANCE = 1e-6


@dataclass(frozen=True)
class Survey:
    """When and how mainshocks are forecast.

    `circle` hands the scoring circle to the models as their zone, and `thin` makes the catalogue a live one.
    """

    ends: tuple[float, ...]
    models: tuple[str, ...]
    circle: bool = False
    thin: bool = False


def _in_circle(forecast: Forecast, case: Case, least: float) -> Row:
    """The forecast against what came in the mainshock's circle, and how much of that its zone holds."""
    sequence, main = forecast.sequence, case.mainshock
    observed = case.between(sequence.end_days, sequence.end_days + forecast.horizon_days)
    counted = case.catalog.events.iloc[observed.rows[observed.magnitudes >= least - TOLERANCE]]
    sizes = dict(zip(SIZES, (5.0, 6.0, main.magnitude), strict=True))
    return {
        "chance": {name: forecast.probability(size) for name, size in sizes.items()},
        "came": {name: int((observed.magnitudes >= size - TOLERANCE).sum()) for name, size in sizes.items()},
        "aftershocks": len(counted),
        "in_zone": int(sequence.zone.contains(counted["latitude"], counted["longitude"]).sum()),
        "area_ratio": sequence.zone.major_deg * sequence.zone.minor_deg / case.circle.major_deg**2,
    }


def _run(case: Case, settings: Settings, survey: Survey, progress: Progress) -> Backtest:
    main, step = case.mainshock, Backtest()
    name = {"sequence": main.reference, "mainshock_magnitude": main.magnitude}
    for end in filter(case.stands_at, survey.ends):
        zone, sequence = case.circle if survey.circle else None, None
        own = replace(settings, mainshock=main.reference, end_days=end, zone=zone)
        for model in survey.models:
            progress(0.0)
            try:
                sequence = sequence or select_sequence(
                    thinned(case.catalog, own) if survey.thin else case.catalog, own
                )
                forecast = forecast_sequence(sequence, model)
            except SeiscoreError as error:
                step.errors.append(name | {"model": model, "end": end, "error": str(error)})
            else:
                circle = _in_circle(forecast, case, SAFE_M0 if settings.m0 is None else settings.m0)
                step.rows.append(name | forecast_row(forecast) | {"circle": circle})
    return step


def _outcomes(rows: list[Row], size: str) -> tuple[np.ndarray, np.ndarray]:
    chances = np.array([row["circle"]["chance"][size] for row in rows])
    happened = np.array([row["circle"]["came"][size] > 0 for row in rows])
    return chances.clip(_LEAST_CHANCE, 1 - _LEAST_CHANCE), happened


def _cases(rows: list[Row], size: str) -> Row:
    """How many forecasts were to be followed by an event of a size, how many were, and the two-sided p of the gap.

    A mainshock's forecasts share their outcome, so their spreads are added before squaring.
    """
    chances, happened = _outcomes(rows, size)
    owner = np.unique([row["sequence"] for row in rows], return_inverse=True)[1]
    spread = np.linalg.norm(np.bincount(owner, np.sqrt(chances * (1 - chances))))
    expected, observed = float(chances.sum()), int(happened.sum())
    p_value = float(2 * ndtr(-max(abs(observed - expected) - 0.5, 0) / spread))
    return {"expected": expected, "observed": observed, "p_value": p_value}


def _zone(rows: list[Row]) -> Row:
    circles = [row["circle"] for row in rows]
    total = sum(circle["aftershocks"] for circle in circles)
    return {
        "share": sum(circle["in_zone"] for circle in circles) / total if total else None,
        "median_area_ratio": float(np.median([circle["area_ratio"] for circle in circles])),
    }


def _totals(rows: list[Row]) -> Row:
    return {"zone": _zone(rows), "cases": {size: _cases(rows, size) for size in SIZES}}


def _class(name: str, rows: list[Row]) -> Row:
    counts = {key: value for key, value in summarise(rows).items() if key in ("coverage", "crps")}
    return {"mainshocks": name, "forecasts": len(rows)} | counts | _totals(rows)


def summarise_survey(rows: list[Row]) -> Row:
    """The counts' scores in the zone; and in the circle the chances' log scores, reliability and totals by class."""
    if not rows:
        return summarise(rows)
    outcomes = {size: _outcomes(rows, size) for size in SIZES}
    classes = {
        name: [row for row in rows if low <= row["mainshock_magnitude"] + TOLERANCE < high]
        for name, (low, high) in _CLASSES.items()
    }
    return summarise(rows) | {
        "sequences": len(list(groupby(row["sequence"] for row in rows))),
        "log_score": {
            size: mean_or_none(-np.log(np.where(y, p, 1 - p))) for size, (p, y) in outcomes.items()
        },
        "reliability": reliability(*np.hstack([outcomes["5.0"], outcomes["6.0"]])),
        **_totals(rows),
        "classes": [_class(name, own) for name, own in classes.items() if own],
    }


def score_cases(
    cases: Iterable[Case],
    settings: Settings,
    survey: Survey,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Skill:
    """Forecast each mainshock at each Te at which it is still the largest event in its circle."""
    models, tasks = known_models(survey.models), [partial(_run, case, settings, survey) for case in cases]
    whole = joined(run_in_order(tasks, scheduler, progress))
    return Skill(whole.rows, by_model(summarise_survey, whole.rows, models), whole.errors)
