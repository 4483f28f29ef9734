"""Where a sequence is heading: its trend so far, how far above normal it is, and how long that may last."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import bdtr

from seiscore.engine.exponentials import decay_factors, decay_grid, term_weights
from seiscore.engine.process import Process, memory_at_end
from seiscore.forecast.predictive import Forecast
from seiscore.neighbourhood import large_aftershock_from
from seiscore.sequence.magnitudes import TOLERANCE, lowest_bin
from seiscore.sequence.sequence import Sequence

DAMAGING, QUIET_WEEK = 5.0, 0.1
LONGEST_DAYS = 30 * 365.0
_ROUND_DAYS = np.array([1 / 24, 3 / 24, 0.25, 0.5, 1, 2, 3, 7, 14, 30, 90, 180, 365])
_EARLY_DAYS, _DRAWS = 0.25, 400
# With no event in a catalogue's past, the rate is under that of -ln 0.1 events at 90%; the background takes 0.5.
_NONE_SEEN = -math.log(0.1) / 0.5


@dataclass(frozen=True)
class Trend:
    """The count from `magnitude` up in the last `days`, and the mean of an equal time `earlier`.

    Where it is "renewed", `magnitude` and `days` are the size and the model time of the event that did it.
    """

    kind: Literal["early", "unknown", "renewed", "rising", "falling", "steady"]
    magnitude: float = 0.0
    days: float = 0.0
    recent: int = 0
    earlier: float = 0.0


def _compared(sequence: Sequence, start_days: float, most_days: float) -> tuple[Trend, float, float, int]:
    """A round span up to Te against the time from `start_days` to it, at a size that was recorded throughout.

    With it come the chances, at a steady rate, of so few recent events and of so many; and the number in all.
    """
    recording, end, events = sequence.recording, sequence.end_days, sequence.aftershocks
    span = float(_ROUND_DAYS[most_days >= _ROUND_DAYS].max(initial=min(most_days, _ROUND_DAYS[0])))
    floor = recording.detection.floor(0.5) + 0.3 if sequence.live else -math.inf
    blind = recording.completeness_curve.at_one_day[0] - recording.rule.slope * math.log10(start_days)
    least = lowest_bin(max(sequence.m0, recording.complete_from, floor, blind), 0.1)
    days = events.days[(events.days > start_days) & (events.magnitudes >= least - TOLERANCE)]
    count, recent, share = len(days), int((days > end - span).sum()), span / (end - start_days)
    trend = Trend("steady", least, span, recent, (count - recent) * share / (1 - share))
    return trend, bdtr(recent, count, share), bdtr(count - recent, count, 1 - share), count


def trend_of(sequence: Sequence) -> Trend:
    """By the records alone, since a model of aftershocks would say "falling" of anything."""
    end, events = sequence.end_days, sequence.recorded
    least = large_aftershock_from(sequence.mainshock.magnitude) - TOLERANCE
    if end < _EARLY_DAYS:
        return Trend("early")
    if len(large := events[(events.days > 0.9 * end) & (events.magnitudes >= least)]):
        return Trend("renewed", float(large.magnitudes.max()), float(large.days[large.magnitudes.argmax()]))
    if sequence.covered_days < 0.75 * end:
        return Trend("unknown")
    lately, _, so_many, _ = _compared(sequence, end / 2, end / 6)
    if so_many < 0.005 and lately.recent > 2 * lately.earlier:
        return replace(lately, kind="rising")
    trend, so_few, so_many, count = _compared(sequence, end / 10, end / 2)
    if min(so_few, so_many) < 0.05:
        return replace(trend, kind="falling" if so_few < so_many else "rising")
    # It is steady only if it has surely more recent events than a decay as 1 / t would leave.
    decayed_share = -math.log10(1 - trend.days / end)
    return trend if bdtr(count - trend.recent, count, 1 - decayed_share) < 0.05 else Trend("unknown")


def _normal_rate(sequence: Sequence) -> float:
    """Where none was seen it is an upper bound, so that what is said against it is a lower one."""
    return sequence.background_rate * (_NONE_SEEN if sequence.background_basis == "none seen" else 1)


def times_normal(forecast: Forecast) -> float | None:
    """The window's median rate over the zone's rate before the mainshock; None where that is not known."""
    if forecast.sequence.background_basis == "assumed":
        return None
    runs, normal = forecast.runs, _normal_rate(forecast.sequence) * forecast.horizon_days
    # A model with no background of its own forecasts only what comes on top of it.
    return float(np.median(runs.expected / normal + (runs.process.mu == 0)))


@dataclass(frozen=True)
class Duration:
    """Days after Te; infinite beyond `LONGEST_DAYS`.

    `above_normal` has the 10% and 90% points of the time until aftershocks come no faster than the background.
    After `quiet_from`, a week's chance of a damaging earthquake is under `QUIET_WEEK`.
    """

    above_normal: tuple[float, float]
    quiet_from: float


def _direct_rates(process: Process, sequence: Sequence, lags: np.ndarray) -> np.ndarray:
    """Sets by lags after Te: the daily rate that the events so far and a swarm's drive give."""
    K, c, p, S, decay = (getattr(process, name)[:, None] for name in ("K", "c", "p", "S", "swarm_decay"))
    rates = K * (sequence.end_days + lags + c) ** -p + S * np.exp(-decay * lags)
    grid = decay_grid(sequence.end_days + lags[-1] - sequence.history.days[0])
    (memory, excess_magnitudes), fading = memory_at_end(sequence, grid), decay_factors(lags, grid)
    for index in np.flatnonzero(process.A > 0).tolist():
        weights = term_weights(grid, process.c[index], process.p[index])
        left = process.left_at_end(index, memory, excess_magnitudes)
        rates[index] += fading[:, : len(weights)] @ (weights * left[: len(weights)])
    return rates


def aftershock_rates(year: Forecast, lags: np.ndarray) -> np.ndarray:
    """Runs by lags: the direct rate, times the factor by which later generations raised that run's year."""
    runs = year.runs
    growth = runs.expected[:_DRAWS] / np.maximum(runs.direct[:_DRAWS], 1e-300)
    return _direct_rates(runs.process[:_DRAWS], year.posterior.basis, lags) * np.maximum(growth, 1)[:, None]


def duration_of(year: Forecast) -> Duration:
    """From a forecast of 365 days, extended."""
    sequence, lags = year.sequence, np.append(0.0, np.geomspace(1e-4, LONGEST_DAYS, 200))
    rates = aftershock_rates(year, lags)
    ends = np.append(lags, np.inf)[(rates > _normal_rate(sequence)).sum(axis=1)]
    low, high = np.quantile(ends, (0.1, 0.9), method="inverted_cdf")
    totals = cumulative_trapezoid(rates + sequence.background_rate, lags, initial=0)
    weeks = np.array([np.interp(lags + 7, lags, own, right=np.inf) - own for own in totals])
    share = np.exp(-year.runs.process.beta[:_DRAWS, None] * (DAMAGING - sequence.m0))
    quiet = lags[-np.expm1(-weeks * share).mean(axis=0) < QUIET_WEEK]
    return Duration((float(low), float(high)), float(quiet.min(initial=np.inf)))
