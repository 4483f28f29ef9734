"""Which of two forecasts of one window did better: the R-test and the T-test."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from seiscore.engine.simulation import Catalogs, simulated_catalogs
from seiscore.errors import SettingsError
from seiscore.forecast.predictive import Forecast
from seiscore.parallel import Progress, part, silent
from seiscore.scoring.consistency import NO_EVENT, QuantileTest
from seiscore.scoring.observation import NotApplicable, as_catalogs, log_likelihoods, log_rates, observe
from seiscore.sequence.events import Events

# The R-test scores this many runs, or as many batches as first pass this many events.
_RUNS, _EVENTS = 1_000, 400_000


@dataclass(frozen=True, eq=False)
class GainTest:
    """Information gain per earthquake in nats, each event's part in it, and its interval (none from one event)."""

    gain: float
    ci95: tuple[float, float] | None
    per_event: np.ndarray


def paired_gain(log_ratios: np.ndarray, count_difference: float) -> GainTest:
    """I = (Σ x - (N1 - N2)) / N with Student's interval (Rhoades et al., 2011), for x = ln(rate 1 / rate 2)."""
    count = len(log_ratios)
    per_event = log_ratios - count_difference / count
    gain = float(per_event.mean())
    if count < 2:
        return GainTest(gain, None, per_event)
    half = float(stdtrit(count - 1, 0.975) * per_event.std(ddof=1) / math.sqrt(count))
    return GainTest(gain, (gain - half, gain + half), per_event)


def gain_test(first: Forecast, second: Forecast, observed: Events) -> GainTest | NotApplicable:
    """The T-test. A positive gain favours `first`."""
    if len(observed) == 0:
        return NO_EVENT
    rates, expected = log_rates(first, as_catalogs(observed))
    rival_rates, rival_expected = log_rates(second, as_catalogs(observed))
    return paired_gain(rates - rival_rates, float(expected[0] - rival_expected[0]))


def ratio_test(
    base: Forecast, rival: Forecast, observed: Events, progress: Progress = silent
) -> QuantileTest | NotApplicable:
    """The R-test, α: ln L(base) - ln L(rival) among its values on the base's own runs. Small α rejects the base."""

    def ratios(catalogs: Catalogs) -> np.ndarray:
        return log_likelihoods(base, catalogs) - log_likelihoods(rival, catalogs)

    simulated, events = np.empty(0), 0
    try:
        for catalogs in simulated_catalogs(base.sequence, base.runs):
            simulated, events = np.append(simulated, ratios(catalogs)), events + len(catalogs.days)
            progress(done := min(max(len(simulated) / _RUNS, events / _EVENTS), 1.0))
            if done == 1:
                break
    except SettingsError as error:
        return NotApplicable(str(error))
    return QuantileTest(float(ratios(as_catalogs(observed))[0]), simulated)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Two models by name: the R-test with each as the base, and the first's gain over the second."""

    first: str
    second: str
    ratio: QuantileTest | NotApplicable
    reverse_ratio: QuantileTest | NotApplicable
    gain: GainTest | NotApplicable


def compare(first: Forecast, second: Forecast, progress: Progress = silent) -> Comparison:
    """Set two forecasts of the same window against what came."""
    observed = observe(first.sequence, first.horizon_days)
    if isinstance(observed, NotApplicable):
        return Comparison(first.model, second.model, observed, observed, observed)
    ratio = ratio_test(first, second, observed, part(progress, 0.0, 0.5))
    reverse = ratio_test(second, first, observed, part(progress, 0.5, 1.0))
    return Comparison(first.model, second.model, ratio, reverse, gain_test(first, second, observed))
