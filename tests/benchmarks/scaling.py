"""Time and peak memory from 1,000 to 100,000 simulated events: of a fit and a forecast, and of a forecast's map."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import seiscore.cli  # noqa: F401 - holds OpenBLAS to one thread, as the commands do
from seiscore import fit_sequence, forecast_sequence
from seiscore.forecast.synthetic import Truth
from seiscore.shaking.maps import map_forecast
from tests.benchmarks.timing import Figure, peak_memory_mb, seconds
from tests.sequences import simulated

SIZES = (1_000, 10_000, 100_000)


def sequence_of(events):
    """One sequence seen through ever better networks: ten times the events for each unit that m0 falls."""
    m0 = 7 - math.log10(events)
    truth = Truth(
        mu=events / 500,
        K=events / 12,
        A=1.0,
        c=0.01,
        p=1.15,
        alpha=2.0,
        b=1,
        m0=m0,
        mainshock_magnitude=8,
        max_magnitude=7.5,
    )
    long = next(simulated(truth, 90, 1, seed=1))
    end = float(long.aftershocks.days[events - 1])
    return next(simulated(truth, 90, 1, seed=1, end_days=end, background_rate=truth.mu, model="etas-bayes"))


def whole_map(sequence):
    """A forecast with every part of its map. A copy of the sequence shares no work with an earlier call."""
    chart = map_forecast(forecast_sequence(replace(sequence)))
    _ = chart.expected, chart.gridded, chart.places, chart.cautions
    return chart.forecast


def _one(events, mapped):
    def work(sequence):
        if mapped:
            return whole_map(sequence)
        fit_sequence(sequence)
        return forecast_sequence(sequence)

    work(sequence_of(200))
    sequence, done = sequence_of(events), []
    elapsed = seconds(lambda: done.append(work(sequence)), 3, warm=False)
    peak_mb = peak_memory_mb()
    print(json.dumps([elapsed, peak_mb, done[0].posterior.min_ess, done[0].count.median]))


def measure():
    command = [sys.executable, "-m", "tests.benchmarks.scaling"]
    runs = {size: json.loads(subprocess.check_output([*command, str(size)])) for size in SIZES}
    for small, large in pairwise(SIZES):
        (time_a, memory_a, *_), (time_b, memory_b, ess, _) = runs[small], runs[large]
        beside = f"{time_a:.2f} s to {time_b:.2f} s, effective sample size {ess:,.0f}"
        yield Figure(f"Time, {small:,} to {large:,} events", time_b / time_a, "times", 12, beside=beside)
        yield Figure(f"Peak memory, {small:,} to {large:,} events", memory_b / memory_a, "times", 12)
    yield Figure(f"Peak memory at {SIZES[-1]:,} events", runs[SIZES[-1]][1], "MB", 2_000)
    small, large = (json.loads(subprocess.check_output([*command, str(size), "map"])) for size in SIZES[1:])
    beside = f"{small[0]:.2f} s to {large[0]:.2f} s"
    yield Figure(
        "Forecast, map and shaking, 10,000 to 100,000 events", large[0] / small[0], "times", 12, beside=beside
    )
    yield Figure("The same, peak memory", large[1], "MB", 1_000)


if __name__ == "__main__":
    _one(int(sys.argv[1]), len(sys.argv) > 2)
