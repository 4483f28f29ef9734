"""The track record of models over many sequences."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seiscore.catalog.read import read_catalog
from seiscore.errors import SeiscoreError
from seiscore.listing import Listed
from seiscore.parallel import Progress, silent
from seiscore.scoring.backtest import Row, step_tasks
from seiscore.scoring.consistency import REJECT_BELOW
from seiscore.scoring.tasks import run_in_order
from seiscore.scoring.thinning import thinned
from seiscore.settings import Settings

_RELIABILITY_EDGES = (0.0, 0.01, 0.05, 0.2, 0.5, 0.8, 1.0)


@dataclass(frozen=True, eq=False)
class Skill:
    """Every forecast, each model's summary, and what could not be forecast."""

    rows: list[Row]
    summary: dict[str, Row]
    errors: list[Row]


def crps(fractiles: ArrayLike, observed: int) -> float:
    """The continuous ranked probability score of ln(1 + count): E|X - y| - E|X - X'| / 2 over the fractiles."""
    values = np.log1p(fractiles)
    return float(np.abs(values - np.log1p(observed)).mean() - np.abs(values[:, None] - values).mean() / 2)


def reliability(chances: np.ndarray, happened: np.ndarray) -> list[Row]:
    """For each class of chance, its mean and how often the thing happened."""
    classes = np.digitize(chances, _RELIABILITY_EDGES[1:-1])
    return [
        {
            "from": low,
            "to": high,
            "forecasts": int(members.sum()),
            "mean_probability": float(chances[members].mean()),
            "observed_share": float(happened[members].mean()),
        }
        for index, (low, high) in enumerate(pairwise(_RELIABILITY_EDGES))
        if (members := classes == index).any()
    ]


def mean_or_none(values: Any) -> float | None:
    """The mean, if there is anything to take it of."""
    return float(np.mean(values)) if len(values) else None


def summarise(rows: list[Row]) -> Row:
    """Coverage of the 95% range and CRPS of the count; Brier score and reliability of M5+, M6+ and M7+.

    `miss_factor` is the geometric mean of the factor, up or down, between 1 + the median and 1 + the count.
    `place_gain` is the mean over the forecasts that any event followed.
    """
    scored = [row for row in rows if row["observed"] is not None]
    outcomes = [
        (chance, row["largest"] is not None and row["largest"] >= float(magnitude))
        for row in scored
        for magnitude, chance in row["exceedance"].items()
        if float(magnitude) >= row["m0"]
    ]
    chances, happened = np.array(outcomes, dtype=float).reshape(-1, 2).T
    placed = [row for row in scored if row["s_test"] is not None]
    counts = [(row["count"], row["observed"]) for row in scored]
    misses = [abs(np.log1p(np.median(own["fractiles"])) - np.log1p(observed)) for own, observed in counts]
    return {
        "forecasts": len(scored),
        "miss_factor": float(np.exp(np.mean(misses))) if misses else None,
        "coverage": mean_or_none([own["low"] <= observed <= own["high"] for own, observed in counts]),
        "crps": mean_or_none([crps(own["fractiles"], observed) for own, observed in counts]),
        "brier": mean_or_none((chances - happened) ** 2),
        "reliability": reliability(chances, happened),
        "place_gain": mean_or_none([row["place_gain"] for row in placed]),
        "s_test_passed": mean_or_none([row["s_test"] >= REJECT_BELOW for row in placed]),
    }


def by_model(summary: Callable[[list[Row]], Row], rows: list[Row], models: Iterable[str]) -> dict[str, Row]:
    """A summary of each model's own rows."""
    return {model: summary([row for row in rows if row["model"] == model]) for model in models}


def skill(
    sequences: Iterable[Listed],
    settings: Settings,
    ends: tuple[float, ...],
    models: tuple[str, ...],
    scheduler: str | None = None,
    progress: Progress = silent,
    thin: bool = False,
) -> Skill:
    """Forecast and score each sequence at each Te. One that fails is reported, and the rest go on.

    With `thin`, each catalogue is first made to look as it would have at Te.
    """
    names: list[str] = []
    tasks, errors = [], []
    for listed in sequences:
        try:
            catalog, chosen, own = read_catalog(listed.path), listed.settings(settings), []
            for end in ends:
                seen = thinned(catalog, replace(chosen, end_days=end)) if thin else catalog
                own += step_tasks(seen, chosen, {end: (settings.horizon_days,)}, models, full=False)
        except SeiscoreError as error:
            errors.append({"sequence": listed.name, "error": str(error)})
        else:
            names += [listed.name] * len(own)
            tasks += own
    rows = []
    for name, step in zip(names, run_in_order(tasks, scheduler, progress), strict=True):
        rows += [{"sequence": name} | row for row in step.rows]
        errors += [{"sequence": name} | error for error in step.errors]
    return Skill(rows, by_model(summarise, rows, models), errors)
