"""A million-row ComCat CSV: the time against bare pandas, and the peak memory."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.catalog.fdsn_formats import COMCAT

ROWS = 1_000_000
_REPEATS = 3
_REGIONS = ("Alaska", "CA", "Chile", "Japan", "Indonesia", "Fiji", "Tonga", "Greece", "Nevada", "Michoacán")

# Each reader runs in a process of its own, so that the peak is its own. Imports are not timed.
_CHILD = """
import resource, sys, time
from pathlib import Path
{setup}
start = time.perf_counter()
rows = len({call})
seconds, status = time.perf_counter() - start, Path("/proc/self/status")
if status.exists():  # On Linux ru_maxrss starts from the parent's peak.
    peak = 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(rows, seconds, peak)
"""
_PANDAS = _CHILD.format(setup="import pandas", call="pandas.read_csv(sys.argv[1], parse_dates=['time'])")
_SEISCORE = _CHILD.format(
    setup="from seiscore.catalog.read import read_catalog", call="read_catalog(sys.argv[1])"
)


def write_comcat(path, rows=ROWS):
    """Made-up events, newest first as USGS lists them."""
    rng = np.random.default_rng(0)
    instants = np.datetime64("2000-01-01", "ms") + np.sort(rng.integers(0, 7 * 10**11, rows))[::-1]
    with path.open("w", encoding="utf-8") as stream:
        stream.write(COMCAT + "\n")
        for first in range(0, rows, 50_000):
            times = instants[first : first + 50_000].astype(str).tolist()
            values = rng.uniform((-60, -180, 0, 1), (70, 179, 200, 6), (len(times), 4)).tolist()
            stream.writelines(
                f"{time}Z,{north:.4f},{east:.4f},{depth:.2f},{size:.2f},{'mb' if size > 4 else 'ml'},{at % 90},"
                f'{at % 300},0.105,0.9,us,us{at:010x},{time}Z,"{at % 200} km N of Town {at % 97}, {_REGIONS[at % 10]}",'
                "earthquake,7.9,6.8,0.08,15,reviewed,us,us\n"
                for at, (time, (north, east, depth, size)) in enumerate(
                    zip(times, values, strict=True), first
                )
            )


def _run(program, path):
    done = subprocess.run(
        [sys.executable, "-c", program, str(path)], capture_output=True, text=True, check=True
    )
    rows, seconds, peak_bytes = map(float, done.stdout.split())
    assert rows == ROWS
    return seconds, peak_bytes


def measure() -> list[tuple[str, float, str, float]]:
    """(label, value, unit, upper limit) for the time ratio and the peak memory."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "million.csv"
        write_comcat(path)
        runs = np.array([[_run(program, path) for program in (_PANDAS, _SEISCORE)] for _ in range(_REPEATS)])
    bare_s, ours_s = runs[:, :, 0].min(axis=0)
    return [
        ("Load a million-row ComCat CSV, against pandas.read_csv", float(ours_s / bare_s), "×", 2.0),
        ("Load a million-row ComCat CSV, peak memory", float(runs[:, 1, 1].max() / 1e6), "MB", 750.0),
    ]
