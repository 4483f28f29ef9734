"""What a live catalogue's lag costs: forecasts from the USGS's feed as it stood, beside those from the final one.

`python -m tests.benchmarks.live` prints the tables of docs/skill.md, "Live catalogues".
"""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd

import seiscore.cli  # noqa: F401 - holds OpenBLAS to one thread, as the commands do
from seiscore import Settings, forecast_sequence, read_catalog, select_sequence
from seiscore.calibration.live import calibrate_live, snapshots_of
from seiscore.scoring.feed import as_it_stood, read_feed
from seiscore.scoring.mainshocks import MainshockCriteria, find_cases
from seiscore.scoring.skill import crps
from seiscore.scoring.thinning import thinned
from seiscore.sequence.live import live_constants
from tests.benchmarks.skill import LIVE_ENDS, dense_cases
from tests.benchmarks.timing import Figure
from tests.conftest import SHARED

FEED, FINAL = (
    SHARED / "live/usgs_feed_2022-04_2023-06.csv.gz",
    SHARED / "live/comcat_final_2022-01_2023-06.csv.gz",
)
FITTED_TO, HOURS, SIZES = 2022, (1, 4, 20), (4.6, 5.0)
QUICK = Settings(steps=1_600, simulations=800)


def _forecast(catalog, mainshock, end_days, **settings):
    own = replace(QUICK, mainshock=mainshock.reference, end_days=end_days, **settings)
    return forecast_sequence(select_sequence(catalog, own))


def on_feed(feed, final, year):
    """A row for each M5.8+, Te, catalogue and size. The truth is the final catalogue's next week in the circle."""
    rows = []
    for case in find_cases(final, MainshockCriteria(5.8, first_year=year, last_year=year), 8.0):
        for hours in HOURS:
            if not case.stands_at(end := hours / 24) or (stood := as_it_stood(case, feed, end)) is None:
                continue
            later = case.between(end, end + 7).magnitudes
            for name, own in (("final", case), ("feed", stood)):
                forecast = _forecast(own.catalog, own.mainshock, end, live=own is stood)
                for size in SIZES:
                    count, observed = forecast.count_above(size), int((later >= size - 1e-6).sum())
                    rows.append(
                        {"mainshock": case.mainshock.id, "hours": hours, "catalog": name, "size": size}
                        | {
                            "crps": crps(count.fractiles, observed),
                            "covered": count.low <= observed <= count.high,
                        }
                        | {"expected": forecast.probability(size), "observed": observed > 0}
                    )
    return pd.DataFrame(rows)


def cost(rows, size):
    """The feed's CRPS over the final catalogue's, less 1, and its standard error over mainshocks; in percent."""
    sums = rows[rows["size"] == size].pivot_table("crps", "mainshock", "catalog", "sum")
    ratio = sums["feed"].sum() / sums["final"].sum()
    return 100 * (ratio - 1), 100 * np.linalg.norm(sums["feed"] - ratio * sums["final"]) / sums["final"].sum()


def on_dense():
    """A row for each dense sequence and Te: the median count as final, as live though whole, and thinned."""
    rows = []
    for case, m0 in dense_cases():
        for end in filter(case.stands_at, LIVE_ENDS):
            thin = thinned(case.catalog, Settings(mainshock=case.mainshock.reference, end_days=end, m0=m0))
            kinds = {"final": (case.catalog, False), "whole": (case.catalog, True), "thinned": (thin, True)}
            for name, (catalog, live) in kinds.items():
                forecast = _forecast(catalog, case.mainshock, end, m0=m0, live=live)
                count, observed = forecast.count, int((forecast.sequence.later.days <= end + 7).sum())
                rows.append(
                    {"hours": round(24 * end, 2), "catalog": name, "crps": crps(count.fractiles, observed)}
                    | {"covered": count.low <= observed <= count.high}
                    | {"log_ratio": np.log1p(count.median) - np.log1p(observed)}
                )
    return pd.DataFrame(rows)


def measure():
    feed, final = read_feed(FEED), read_catalog(FINAL)
    with patch.dict(live_constants(), calibrate_live(snapshots_of(feed, final, FITTED_TO))):
        rows = on_feed(feed, final, FITTED_TO + 1)
    for size in SIZES:
        percent, error = cost(rows, size)
        yield Figure(
            f"The lag's cost in CRPS of M{size:g}+, held out", percent, "%", 3, beside=f"± {error:.1f}"
        )
    ratios = np.exp(on_dense().groupby("catalog")["log_ratio"].mean())
    yield Figure(
        "A whole catalogue's counts as live, over as final", ratios["whole"] / ratios["final"], "times", 1.3
    )


def print_feed(rows):
    scores = rows.drop(columns="mainshock")
    print(scores.pivot_table("crps", ["size", "catalog"], "hours", margins=True).round(3))
    print(
        scores.groupby(["size", "catalog"]).agg(
            {"hours": "size", "covered": "mean", "expected": "sum", "observed": "sum"}
        )
    )
    print({size: np.round(cost(rows, size), 1).tolist() for size in SIZES})


def print_dense(rows):
    table = rows.pivot_table(["crps", "covered", "log_ratio"], "catalog", "hours", margins=True)
    print(table["crps"].round(2), table["covered"].round(2), np.exp(table["log_ratio"]).round(2), sep="\n")


def main():
    feed, final = read_feed(FEED), read_catalog(FINAL)
    with patch.dict(live_constants(), calibrate_live(snapshots_of(feed, final, FITTED_TO))):
        for year in (FITTED_TO, FITTED_TO + 1):
            print_feed(on_feed(feed, final, year))
    print_dense(on_dense())


if __name__ == "__main__":
    main()
