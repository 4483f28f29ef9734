"""forecast.json, in the layout of the USGS's aftershock forecast product."""

import json
import math
from typing import Any

import numpy as np
import pandas as pd

from seiscore.briefing.briefing import Briefing
from seiscore.briefing.front import paragraphs
from seiscore.briefing.outlook import COUNT_CLASSES, WINDOWS, Cell, Outlook
from seiscore.engine.posterior import Posterior
from seiscore.forecast.counts import FRACTILE_LEVELS
from seiscore.geography.box import unwrapped
from seiscore.registry import models
from seiscore.sequence.detection import rule_of
from seiscore.sequence.ellipse import KM_PER_DEGREE
from seiscore.sequence.magnitudes import LN10
from seiscore.sequence.sequence import Sequence

_DAY_MS = 86_400_000


def _four_digits(value: float) -> float:
    return float(f"{value:.4g}")


def _label(days: float) -> str:
    return f"1 {WINDOWS[days].title()}"


def _stressed_days(age_days: float) -> float:
    """The window that the USGS stresses so long after a mainshock."""
    return 7.0 if age_days < 26 else 30.0 if age_days < 343 else 365.0


def _milliseconds(instant: pd.Timestamp) -> int:
    return int(instant.tz_localize(None).to_datetime64().astype("datetime64[ms]").astype(np.int64))


def _region(sequence: Sequence) -> dict[str, Any]:
    """The layout has no ellipse, so this is the circle that bounds it."""
    zone = sequence.zone
    return {
        "regionType": "circle",
        "regionCenterLat": float(zone.latitude),
        "regionCenterLon": round(float(unwrapped(zone.longitude, 0)), 6),
        "regionRadius": math.ceil(max(zone.major_deg, zone.minor_deg) * KM_PER_DEGREE * 10) / 10,
    }


def _completeness(posterior: Posterior) -> dict[str, float]:
    """Mc, or for the model that uses it Mc(t) = max(Mcat, F Mm - G - H log10 t)."""
    m0 = float(posterior.sequence.m0)
    if not models()[posterior.model].counts_above_rule:
        return {"Mc": m0}
    rule = rule_of(posterior.sequence.recording.regional)
    return {"Mcat": m0, "F": rule.F, "G": rule.G, "H": rule.H}


def _rate(posterior: Posterior) -> dict[str, float]:
    """Posterior means in the USGS's terms, where the mainshock gives 10^(a + b (Mm - M)) (t + c)^-p a day.

    Where aftershocks trigger too, the mainshock's productivity is `ams`, and `a` is that of an event at m0.
    """
    process, sequence = posterior.process, posterior.basis

    def mean(values: np.ndarray) -> float:
        return float(np.average(values, weights=posterior.weights))

    def spread(values: np.ndarray) -> float:
        return round(math.sqrt(mean((values - mean(values)) ** 2)), 8)

    b = process.beta / LN10
    a = np.log10(process.K) - b * (sequence.mainshock.magnitude - sequence.m0)
    values = {"b": mean(b), "p": mean(process.p), "c": mean(process.c)}
    if (process.A > 0).all():
        values |= {"ams": mean(a), "alpha": mean(process.alpha) / LN10}
        a = np.log10(process.A) + process.p * np.log10(process.c)
    values |= {"a": mean(a), "aSigma": spread(a), "pSigma": spread(process.p)}
    return {name: _four_digits(value) for name, value in values.items()}


def _bars(cell: Cell) -> list[int]:
    """Whole percentages for each class of count. The first follows the USGS's rounding of the chance."""
    some = (
        100
        if cell.probability > 0.99
        else 0
        if cell.probability < 0.01
        else int(100 * cell.probability + 0.5)
    )
    shares = -np.diff(cell.reaching, append=0.0)
    return [100 - some, *(int(100 * share + 0.5) for share in shares[1:])]


def _entry(magnitude: float, cell: Cell) -> dict[str, Any]:
    return {
        "magnitude": magnitude,
        "probability": _four_digits(cell.probability),
        "fractileValues": cell.fractiles.tolist(),
        "barPercentages": _bars(cell),
    }


def _window(briefing: Briefing, outlook: Outlook, start_ms: int) -> dict[str, Any]:
    main, bins = briefing.sequence.mainshock.magnitude, []
    for magnitude in briefing.so_far:
        cell = outlook.cells[magnitude]
        low, high = cell.likely
        bins.append(
            _entry(magnitude, cell) | {"p95minimum": low, "p95maximum": high, "median": cell.fractile(0.5)}
        )
    return {
        "timeStart": start_ms,
        "timeEnd": start_ms + round(outlook.days * _DAY_MS),
        "label": _label(outlook.days),
        "bins": bins,
        "aboveMainshockMag": _entry(main, outlook.cells[main]),
    }


def forecast_json(briefing: Briefing) -> bytes:
    """Every window starts at the data's cut-off itself, so that the figures are those of the briefing."""
    posterior, sequence, own_days = briefing.forecast.posterior, briefing.sequence, briefing.own.days
    start_ms, occasion = _milliseconds(briefing.cut_off), briefing.occasion
    windows = [_window(briefing, briefing.outlooks[days], start_ms) for days in WINDOWS]
    exercise = [f"{briefing.exercise}."] * bool(briefing.exercise)
    parameters = {"magMain": sequence.mainshock.magnitude} | _rate(posterior) | _completeness(posterior)
    document = {
        "creationTime": _milliseconds(occasion.made) if occasion.archived else start_ms,
        "expireTime": windows[-1]["timeEnd"],
        "nextForecastTime": _milliseconds(briefing.next_update) if briefing.next_update else -1,
        "advisoryTimeFrame": _label(own_days if own_days in WINDOWS else _stressed_days(sequence.end_days)),
        "template": "Swarm" if briefing.swarm else "Mainshock",
        "injectableText": "\n".join([*exercise, *paragraphs(briefing.remarks.note)]),
        "observations": [
            {"magnitude": m, "count": recorded.count} for m, recorded in briefing.so_far.items()
        ],
        "model": {
            "name": " ".join([*exercise, f"Seiscore aftershock model ({models()[posterior.model].label})"]),
            "reference": "#url",
            "parameters": parameters | _region(sequence),
        },
        "fractileProbabilities": FRACTILE_LEVELS.tolist(),
        "barLabels": COUNT_CLASSES,
        "forecast": windows,
    }
    return json.dumps(document, allow_nan=False, separators=(",", ":")).encode()
