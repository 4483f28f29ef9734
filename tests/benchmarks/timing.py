"""Timing, and how a figure is printed."""

import json
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seiscore.engine.direct import direct_log_likelihood
from seiscore.engine.fit import fit_rate


class Figure(NamedTuple):
    label: str
    value: float
    unit: str
    target: float
    at_least: bool = False
    beside: str = ""

    def __str__(self):
        met = self.value >= self.target if self.at_least else self.value <= self.target
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        target = f"{'≥' if self.at_least else '≤'} {self.target:,g}"
        return f"{self.label:<66}{value:>7} {self.unit:<6} {target:<9}{'met' if met else 'MISSED':<8}{self.beside}"


def seconds(work, repeats=5, warm=True):
    """The median time of `work`, after one run that is not counted."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def peak_memory_mb(pid="self"):
    """A process's own high-water mark; `getrusage` would include that of the process which started it."""
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def timed_command(*words):
    """The JSON of a `seiscore` command in a process of its own, its seconds, and its peak memory in MB."""
    code = (
        "import sys; from seiscore.cli import main; status = main(); "
        "from tests.benchmarks.timing import peak_memory_mb; print(peak_memory_mb()); sys.exit(status)"
    )
    began, words = time.perf_counter(), [sys.executable, "-c", code, *map(str, words), "--json"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    report, peak = done.stdout.splitlines()
    return json.loads(report), time.perf_counter() - began, float(peak)


def best_theta(sequence):
    return np.array(list(fit_rate(sequence, "etas").parameters.values()))


def unit_seconds(sequence):
    """One direct O(N²) ETAS likelihood on the sequence's events."""
    theta = best_theta(sequence)
    return seconds(lambda: direct_log_likelihood(sequence, theta), 41)
