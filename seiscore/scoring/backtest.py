"""Forecasts of one sequence from many values of Te and ΔT, each scored against what came."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from seiscore import registry
from seiscore.catalog.table import Catalog
from seiscore.cautions import as_json
from seiscore.engine.fit import fit_sequence
from seiscore.engine.posterior import Posterior
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.fields import require_name
from seiscore.forecast.methods import infer
from seiscore.forecast.predictive import Forecast, predict
from seiscore.parallel import Progress, part, silent
from seiscore.scoring.comparison import Comparison, compare
from seiscore.scoring.consistency import score_forecast
from seiscore.scoring.observation import NotApplicable
from seiscore.scoring.tasks import Task, run_in_order, run_tasks
from seiscore.sequence.select import select_sequence
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings

PAPER_ENDS = (1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 10.0, 14.0, 21.0, 30.0)
PAPER_HORIZONS = (1.0, 2.0, 5.0, 7.0, 10.0, 14.0)
REPORTED_MAGNITUDES = (5.0, 6.0, 7.0)
MAX_LIST_LENGTH = 40

Row = dict[str, Any]
Plan = Mapping[float, Iterable[float]]
"""For each Te, its values of ΔT."""


@dataclass(frozen=True, eq=False)
class Backtest:
    """Forecasts from many values of Te and ΔT, each scored against what came.

    The lists hold plain values, in order of Te. ``end`` is Te and ``horizon`` is ΔT, in days. None stands for a
    test that does not apply.

    Attributes
    ----------
    table : pandas.DataFrame
        One row a forecast: ``model``, ``end``, ``horizon``, ``m0``; the ``observed`` count and the ``largest``
        magnitude; the count's ``mean``, ``median``, ``low`` and ``high``; the chances ``p_m5``, ``p_m6`` and
        ``p_m7``; the N-test's ``delta1`` and ``delta2``, the M-test's ``kappa`` and the Bayesian ``p_value``;
        the S-test's ``zeta`` and the map's ``place_gain`` over an even spread, in nats an event;
        and why a test is ``not_applicable``. The rows of ETAS also compare it with Omori: the R-test's ``alpha``
        and ``alpha_reverse``, and the ``gain`` in nats an event, from ``gain_low`` to ``gain_high``.
    rows, comparisons : list of dict
        The same in full, with fractiles and cautions, as ``seiscore backtest --json`` prints them.
    parameters : list of dict
        The best fits: ``end``, a ``name`` such as ``"etas.p"``, its ``value`` and its ``ci95``.
    errors : list of dict
        The forecasts that could not be made: ``model``, ``end``, and the ``error`` as a sentence.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> result = seiscore.backtest_sequence(sample.catalog, sample.settings, [0.05, 2], models=["omori-evd"])
    >>> [row["end"] for row in result.rows], [error["end"] for error in result.errors]
    ([2.0], [0.05])
    """

    rows: list[Row] = field(default_factory=list)
    comparisons: list[Row] = field(default_factory=list)
    parameters: list[Row] = field(default_factory=list)
    errors: list[Row] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        """One row of numbers for each forecast."""
        return pd.DataFrame(flat_rows([self]))


@dataclass(frozen=True, eq=False)
class Step(Backtest):
    """All that came of one Te."""

    end_days: float = 0.0


def joined(parts: list[Backtest]) -> Backtest:
    """Several as one, in their order."""
    return Backtest(*([row for own in parts for row in getattr(own, name)] for name in vars(Backtest())))


def parse_days(text: str) -> tuple[float, ...]:
    """A list such as "1, 2, 7", in rising order without repeats."""
    try:
        days = tuple(sorted({float(word) for word in text.replace(",", " ").split()}))
    except ValueError:
        days = ()
    if not 0 < len(days) <= MAX_LIST_LENGTH or not all(0 < day < float("inf") for day in days):
        raise SettingsError(f"Give 1 to {MAX_LIST_LENGTH} numbers of days above zero, such as 1,2,7.")
    return days


def _value(test: Any, name: str) -> Any:
    return None if isinstance(test, NotApplicable) else getattr(test, name)


def _reason(*tests: Any) -> str | None:
    return next((test.reason for test in tests if isinstance(test, NotApplicable)), None)


def forecast_row(forecast: Forecast) -> Row:
    """A forecast and its scores as plain values."""
    scores = score_forecast(forecast)
    number = scores.number
    return {
        "model": forecast.model,
        "end": forecast.sequence.end_days,
        "horizon": forecast.horizon_days,
        "m0": forecast.sequence.m0,
        "observed": _value(number, "observed"),
        "largest": _value(scores.largest, "observed"),
        "count": forecast.count.summary(),
        "exceedance": {
            f"{magnitude:.1f}": forecast.probability(magnitude) for magnitude in REPORTED_MAGNITUDES
        },
        "n_test": None if isinstance(number, NotApplicable) else [number.at_least, number.at_most],
        "m_test": _value(scores.magnitude, "quantile"),
        "p_value": _value(scores.largest, "p_value"),
        "s_test": _value(scores.spatial, "quantile"),
        "place_gain": _value(scores.spatial, "gain"),
        "not_applicable": _reason(number, scores.magnitude, scores.spatial),
        "cautions": as_json(forecast.cautions),
        "warnings": list(forecast.warnings),
    }


def _comparison_row(comparison: Comparison, end_days: float, horizon_days: float) -> Row:
    return {
        "end": end_days,
        "horizon": horizon_days,
        "r_test": _value(comparison.ratio, "quantile"),
        "r_test_reverse": _value(comparison.reverse_ratio, "quantile"),
        "information_gain": _value(comparison.gain, "gain"),
        "information_gain_ci95": _value(comparison.gain, "ci95"),
        "not_applicable": _reason(comparison.ratio, comparison.gain),
    }


def _parameter_rows(sequence: Sequence) -> list[Row]:
    try:
        fit = fit_sequence(sequence)
    except SeiscoreError:
        return []
    law = fit.gutenberg_richter
    values = [("b", law.b, law.ci95["b"])] + [
        (f"{key}.{name}", value, rate.ci95[name])
        for key, rate in fit.rates.items()
        for name, value in rate.parameters.items()
    ]
    return [
        {"end": sequence.end_days, "name": name, "value": value, "ci95": ci95} for name, value, ci95 in values
    ]


def run_step(
    catalog: Catalog,
    settings: Settings,
    horizons: tuple[float, ...],
    models: tuple[str, ...],
    full: bool,
    progress: Progress,
) -> Step:
    """Every model at the settings' Te; one posterior serves all horizons. `full` adds fits and comparisons."""
    step = Step(end_days=settings.end_days or 0.0)
    posteriors: list[Posterior] = []
    for index, model in enumerate(models):
        try:
            sequence = posteriors[0].sequence if posteriors else select_sequence(catalog, settings)
            share = part(progress, index / len(models) / 2, (index + 1) / len(models) / 2)
            posteriors.append(infer(sequence, model, share))
        except SeiscoreError as error:
            step.errors.append({"model": model, "end": step.end_days, "error": str(error)})
    for index, horizon in enumerate(horizons):
        report = part(progress, *[0.5 + index / len(horizons) / 2] * 2)
        forecasts = {posterior.model: predict(posterior, horizon, report) for posterior in posteriors}
        step.rows.extend(map(forecast_row, forecasts.values()))
        etas, omori = forecasts.get("etas-bayes"), forecasts.get("omori-bayes") or forecasts.get("omori-evd")
        if full and etas and omori:
            step.comparisons.append(_comparison_row(compare(etas, omori, report), step.end_days, horizon))
    if full and posteriors:
        step.parameters.extend(_parameter_rows(posteriors[0].sequence))
    return step


def known_models(names: Iterable[str]) -> tuple[str, ...]:
    """Without repeats. A name that is no model's is refused."""
    for name in (names := tuple(dict.fromkeys(names))):
        require_name(name, registry.models(), "model")
    return names


def step_tasks(
    catalog: Catalog, settings: Settings, plan: Plan, models: Iterable[str], full: bool
) -> list[Task]:
    """One task for each Te. Bad values are refused at once."""
    models, tasks = known_models(models), list[Task]()
    for end, horizons in plan.items():
        checked = tuple(replace(settings, horizon_days=horizon).horizon_days for horizon in horizons)
        tasks.append(partial(run_step, catalog, replace(settings, end_days=end), checked, models, full))
    return tasks


def backtest(
    catalog: Catalog, settings: Settings, plan: Plan, models: Iterable[str], progress: Progress = silent
) -> Iterator[Step]:
    """The steps as they finish, for a page that draws them one by one."""
    return (step for _, step in run_tasks(step_tasks(catalog, settings, plan, models, True), None, progress))


def backtest_sequence(
    catalog: Catalog,
    settings: Settings,
    ends_days: Iterable[float],
    horizons_days: Iterable[float] | None = None,
    models: Iterable[str] | None = None,
    *,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Backtest:
    """Forecast one sequence from several values of Te, and score each forecast against what came.

    Parameters
    ----------
    catalog : Catalog
        A window that runs past its end is forecast, but not scored.
    settings : Settings
        Its own Te is not used. A zone or m0 that it leaves open is proposed anew at each Te.
    ends_days : iterable of float
        The values of Te, in days after the mainshock.
    horizons_days : iterable of float, optional
        The values of ΔT, in days. By default, that of the settings.
    models : iterable of str, optional
        By default ``"recommended"``, ``"etas-bayes"``, ``"omori-bayes"`` and ``"omori-evd"``.
    scheduler : str, optional
        The address of a Dask scheduler, which needs the extra ``cluster``. By default the local cores do the work.
    progress : callable, optional
        Called with the share done, from 0 to 1. An exception that it raises stops the work.

    Returns
    -------
    Backtest
        A forecast that cannot be made is among its ``errors``, and the others go on.

    Raises
    ------
    SettingsError
        If a Te or a ΔT is out of range, or a model does not exist.
    SeiscoreError
        If the scheduler does not answer, or has no worker.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> result = seiscore.backtest_sequence(sample.catalog, sample.settings, [1, 2], [1], ["rj-bayes"])
    >>> result.table[["end", "observed", "low", "high"]]
       end  observed  low  high
    0  1.0        58   84   131
    1  2.0        31   44    77
    """
    horizons = (settings.horizon_days,) if horizons_days is None else tuple(horizons_days)
    models = registry.compared_models() if models is None else models
    tasks = step_tasks(catalog, settings, dict.fromkeys(sorted(ends_days), horizons), models, True)
    return joined(run_in_order(tasks, scheduler, progress))


def flat_rows(parts: Iterable[Backtest]) -> list[Row]:
    """One row of numbers for each forecast, in order of Te, with ETAS's comparison on its own row."""
    whole, flat = joined(list(parts)), []
    compared = {("etas-bayes", own["end"], own["horizon"]): own for own in whole.comparisons}
    for row in sorted(whole.rows, key=lambda row: row["end"]):
        versus = compared.get((row["model"], row["end"], row["horizon"]), {})
        delta1, delta2 = row["n_test"] or (None, None)
        low, high = versus.get("information_gain_ci95") or (None, None)
        flat.append(
            {key: row[key] for key in ("model", "end", "horizon", "m0", "observed", "largest")}
            | {key: row["count"][key] for key in ("mean", "median", "low", "high")}
            | {f"p_m{key[0]}": chance for key, chance in row["exceedance"].items()}
            | {"delta1": delta1, "delta2": delta2, "kappa": row["m_test"], "p_value": row["p_value"]}
            | {"zeta": row["s_test"], "place_gain": row["place_gain"]}
            | {"alpha": versus.get("r_test"), "alpha_reverse": versus.get("r_test_reverse")}
            | {"gain": versus.get("information_gain"), "gain_low": low, "gain_high": high}
            | {"not_applicable": row["not_applicable"]}
        )
    return flat
