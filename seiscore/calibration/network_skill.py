"""A network's own constants and the shipped ones, scored on the same forecasts."""

from dataclasses import replace

import numpy as np
from scipy.special import stdtr

from seiscore.errors import TooFewEventsError
from seiscore.network_calibration import NetworkCalibration, verdict
from seiscore.parallel import Progress, part
from seiscore.scoring.backtest import Row
from seiscore.scoring.mainshocks import Case
from seiscore.scoring.skill import crps
from seiscore.scoring.survey import SIZES, Survey, score_cases, summarise_survey
from seiscore.settings import Settings

FEWEST_SCORED = 10
_SURVEY = Survey((1 / 24, 1.0, 3.0), ("recommended",))
_QUICK = Settings(live=False, steps=3_200, simulations=2_000)
# The weight of the CRPS beside the log scores is the one that the prior is fitted with.
_CRPS_WEIGHT, _LEAST_CHANCE = 3.0, 1e-6
_BEYOND_CHANCE = 0.05


def _score(row: Row) -> float:
    """One forecast's weighted CRPS and log scores; lower is better."""
    chances, came = row["circle"]["chance"], row["circle"]["came"]
    given = np.array([chances[size] if came[size] else 1 - chances[size] for size in SIZES])
    counted = 0.0 if row["observed"] is None else crps(row["count"]["fractiles"], row["observed"])
    return _CRPS_WEIGHT * counted - float(np.log(given.clip(_LEAST_CHANCE)).sum())


def difference(calibrated: list[Row], shipped: list[Row]) -> Row:
    """Which of two lists of the same forecasts scored better, by a paired t-test.

    A mainshock's forecasts share their outcome, so they are summed into one trial.
    """
    gains = [_score(theirs) - _score(ours) for ours, theirs in zip(calibrated, shipped, strict=True)]
    totals = np.bincount(np.unique([row["sequence"] for row in shipped], return_inverse=True)[1], gains)
    error = max(totals.std(ddof=1) / np.sqrt(len(totals)), 1e-12)
    p_value = float(2 * stdtr(len(totals) - 1, -abs(totals.mean()) / error))
    better = "neither" if p_value >= _BEYOND_CHANCE else "calibrated" if totals.mean() > 0 else "shipped"
    return {"mainshocks": len(totals), "forecasts": len(gains), "gain": float(np.mean(gains))} | {
        "p_value": p_value,
        "better": better,
    }


def _summary(rows: list[Row]) -> Row:
    whole = summarise_survey(rows)
    return {key: whole[key] for key in ("coverage", "crps", "log_score", "cases")} | {
        "score": float(np.mean([_score(row) for row in rows]))
    }


def compared_skill(
    cases: list[Case], m0: float, calibration: NetworkCalibration, scheduler: str | None, progress: Progress
) -> Row:
    """The scores of both, with proposed zones and one seed, over the forecasts that both could make."""
    made = []
    for done, own in enumerate((calibration, None)):
        settings, share = replace(_QUICK, m0=m0, calibration=own), part(progress, done / 2, (done + 1) / 2)
        rows = score_cases(cases, settings, _SURVEY, scheduler, share).rows
        made.append({(row["sequence"], row["end"]): row for row in rows})
    ours, theirs = ([rows[key] for key in made[0] if key in made[1]] for rows in made)
    if len({row["sequence"] for row in ours if row["observed"] is not None}) < FEWEST_SCORED:
        raise TooFewEventsError("Too few sequences of the later years can be forecast: give an earlier --to.")
    report = {"ends": list(_SURVEY.ends), "horizon": _QUICK.horizon_days} | difference(ours, theirs)
    return report | {"verdict": verdict(report), "calibrated": _summary(ours), "shipped": _summary(theirs)}
