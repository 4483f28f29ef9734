"""`make csep-check`: pyCSEP loads the exported catalogues and grid, and repeats our N-test and S-test.

Each side runs in its own environment, so each imports its libraries inside its function.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

# Ridgecrest's first week: a busy window, one with many empty runs, and one in which nothing came.
CASES = [
    {"model": "recommended", "m0": 3.0, "end_days": 3.0, "horizon_days": 3.0},
    {"model": "etas-bayes", "m0": 3.5, "end_days": 1.0, "horizon_days": 1.0},
    {"model": "recommended", "m0": 4.5, "end_days": 3.0, "horizon_days": 3.0},
    {"model": "omori-bayes", "m0": 4.0, "end_days": 3.0, "horizon_days": 0.1},
]
# Where the real catalogues are at hand. The last crosses 180°.
LISTED = ("anchorage", "kaikoura", "rat_islands")


def theirs(folder):
    import csep
    from csep.core import catalog_evaluations, catalogs

    gridded = csep.load_gridded_forecast(str(folder / "csep_grid.dat"))
    events = [tuple(event) for event in json.loads((folder / "observed.json").read_text())]
    observed = catalogs.CSEPCatalog(data=events, region=gridded.region)
    runs = csep.load_catalog_forecast(str(folder / "runs.csv"), region=gridded.region, store=True)
    number = catalog_evaluations.number_test(runs, observed, verbose=False)
    found = {
        "counts": [int(count) for count in number.test_distribution],
        "deltas": [float(own) for own in number.quantile],
        "mean": float(gridded.event_count),
    }
    if events:
        found["zeta_from_runs"] = float(
            catalog_evaluations.spatial_test(runs, observed, verbose=False).quantile[1]
        )
        # The same test, given the map in place of a histogram of the runs.
        runs.expected_rates = gridded
        spatial = catalog_evaluations.spatial_test(runs, observed, verbose=False)
        found |= {"statistic": float(spatial.observed_statistic), "zeta": float(spatial.quantile[1])}
    print(json.dumps(found))


def agrees(python, folder, name, sequence):
    from seiscore import forecast_sequence, score_forecast
    from seiscore.export.csep import csep_catalogs, csep_grid
    from seiscore.scoring.consistency import number_test
    from seiscore.scoring.observation import observe
    from seiscore.shaking.maps import map_forecast

    forecast = forecast_sequence(sequence)
    came = sequence.catalog.events.iloc[observe(sequence, forecast.horizon_days).rows]
    came = came.assign(time=came["time"].astype("int64") // 1000)
    # An event on an edge belongs to the cell above, and pyCSEP's rounding can put it in the one below.
    came[["latitude", "longitude"]] += 1e-8
    events = came[["id", "time", "latitude", "longitude", "depth_km", "magnitude"]].to_numpy().tolist()
    (folder / "runs.csv").write_bytes(csep_catalogs(forecast))
    (folder / "csep_grid.dat").write_bytes(csep_grid(map_forecast(forecast)))
    (folder / "observed.json").write_text(json.dumps(events))
    found = json.loads(subprocess.check_output([python, __file__, "--theirs", folder]).splitlines()[-1])
    number, spatial = number_test(forecast.count, len(events)), score_forecast(forecast).spatial
    same = found.pop("counts") == forecast.runs.counts.tolist()
    same &= abs(found["deltas"][0] - number.at_least) + abs(found["deltas"][1] - number.at_most) < 1e-12
    same &= abs(found["mean"] / forecast.count.mean - 1) < 1e-4
    ours = f"δ {number.at_least:.4f} {number.at_most:.4f}"
    if events:
        # The file rounds places to 10 m, and holds more runs than our test places.
        same &= (
            abs(found["statistic"] - spatial.observed) < 1e-4 and abs(found["zeta"] - spatial.quantile) < 0.02
        )
        ours += f", statistic {spatial.observed:.5f}, ζ {spatial.quantile:.3f}"
    print(f"{name}, {len(events)} observed\n  Seiscore {ours}\n  pyCSEP {found}", flush=True)
    return same


def main(python):
    from tests.conftest import SHARED
    from tests.sequences import real, ridgecrest

    sequences = {str(case): ridgecrest(simulations=1_000, **case) for case in CASES}
    if SHARED.is_dir():
        sequences |= {name: real(SHARED, name, end_days=3, simulations=1_000) for name in LISTED}
    with tempfile.TemporaryDirectory() as scratch:
        results = [agrees(python, Path(scratch), *case) for case in sequences.items()]
    sys.exit(0 if all(results) else "pyCSEP and Seiscore disagree.")


if __name__ == "__main__":
    if sys.argv[1] == "--theirs":
        theirs(Path(sys.argv[2]))
    else:
        main(sys.argv[1])
