"""Forecast skill in the years that no constant was fitted to.

`python -m tests.benchmarks.skill` scores every model, prints the summaries, and rewrites the track record.
"""

import json
from dataclasses import replace
from functools import cache

import pandas as pd

import seiscore.cli  # noqa: F401 - holds OpenBLAS to one thread, as the commands do
from seiscore import Settings, forecast_sequence, load_sample, read_catalog, select_sequence
from seiscore.fitted import constants
from seiscore.resources import asset_path
from seiscore.scoring.mainshocks import MainshockCriteria, find_cases
from seiscore.scoring.observation import events_in_window
from seiscore.scoring.survey import ENDS_DAYS, Survey, score_cases, summarise_survey
from seiscore.sequence.live import RIDGECREST
from tests.benchmarks.timing import Figure
from tests.conftest import SHARED
from tests.sequences import ALL_MODELS, listed, real

DENSE_ENDS, LIVE_ENDS = (1.0, 2.0, 3.0, 7.0, 14.0), tuple(days for days, _, _ in RIDGECREST)
DENSE_EVENTS = 30
WORLD, *REGIONAL = constants()["sources"]


def later_cases(source, days_after):
    catalog = read_catalog(next(SHARED.glob(f"*/{source['catalog']}")))
    return list(
        find_cases(
            catalog,
            MainshockCriteria(source["min_magnitude"], first_year=source["last_year"] + 1),
            days_after,
        )
    )


@cache
def dense_cases():
    """Each with its cut-off. None is among the 14 listed sequences, and one in two catalogues is taken once."""
    found = [
        (int((case.between(0.0, 1.0).magnitudes >= source["m0"] - 1e-6).sum()), case, source["m0"])
        for source in REGIONAL
        for case in later_cases(source, 21.0)
    ]
    seen, kept = [real(SHARED, name).mainshock.time for name in listed(SHARED)], []
    for count, case, m0 in sorted(found, key=lambda own: -own[0]):
        if count >= DENSE_EVENTS and all(
            abs(case.mainshock.time - time) > pd.Timedelta(minutes=1) for time in seen
        ):
            seen.append(case.mainshock.time)
            kept.append((case, m0))
    return kept


def world(models=("recommended",)):
    return score_cases(later_cases(WORLD, 8.0), Settings(), Survey(ENDS_DAYS, models)).summary


def dense(ends, models=("recommended",), thin=False):
    rows = []
    for m0 in sorted({m0 for _, m0 in dense_cases()}):
        cases = [case for case, own in dense_cases() if own == m0]
        rows += score_cases(cases, Settings(m0=m0, live=thin), Survey(ends, models, thin=thin)).rows
    return {model: summarise_survey([row for row in rows if row["model"] == model]) for model in models}


def preliminary_ridgecrest(live):
    """The sample's forecasts of M3+ in a week, as low, median and high, each with the final catalogue's count."""
    sample, found = load_sample(), {}
    for end in (*LIVE_ENDS, 3.0):
        sequence = select_sequence(
            sample.catalog, replace(sample.settings, end_days=end, horizon_days=7, live=live)
        )
        count, final = (
            forecast_sequence(sequence).count,
            real(SHARED, "ridgecrest", end_days=end, zone=sequence.zone),
        )
        found[round(end, 3)] = (count.low, count.median, count.high, len(events_in_window(final, 7.0)))
    return found


def measure():
    everywhere, busy = world()["recommended"], dense(DENSE_ENDS)["recommended"]
    small, live = everywhere["classes"][0], dense(LIVE_ENDS, thin=True)["recommended"]
    least = min(own["p_value"] for group in everywhere["classes"] for own in group["cases"].values())
    early = dense((10 / 1440,), ("recommended", "rj-generic"))
    yield Figure("Later aftershocks in the zone", 100 * everywhere["zone"]["share"], "%", 88, True)
    yield Figure("The same, under M6.5", 100 * small["zone"]["share"], "%", 88, True)
    yield Figure(
        "The zone's median area over the circle's", everywhere["zone"]["median_area_ratio"], "times", 1.5
    )
    yield Figure("Expected against observed cases, the least of nine p-values", least, "", 0.05 / 9, True)
    yield Figure(
        "Dense sequences, coverage", 100 * busy["coverage"], "%", 90, True, f"CRPS {busy['crps']:.3f}"
    )
    yield Figure(
        "The same at ten minutes, CRPS over rj-generic's",
        early["recommended"]["crps"] / early["rj-generic"]["crps"],
        "times",
        1,
    )
    yield Figure("Thinned and live, coverage", 100 * live["coverage"], "%", 85, True)
    yield Figure("The same, the median's miss", live["miss_factor"], "times", 1.6)


def main():
    models = tuple(ALL_MODELS)
    found = {"world": world(models), "dense": dense(DENSE_ENDS, models)}
    record = {
        model: {
            "mainshocks": found["world"][model]["sequences"],
            "cases": {size: found["world"][model]["cases"][size] for size in ("5.0", "6.0")},
            "dense": {
                key: found["dense"][model][key] for key in ("sequences", "forecasts", "coverage", "crps")
            },
        }
        for model in models
    }
    rounded = json.loads(json.dumps(record), parse_float=lambda text: round(float(text), 3))
    asset_path("track_record.json").write_text(json.dumps(rounded, indent=1) + "\n")
    first = ("recommended", "rj-bayes", "rj-generic")
    found |= {f"dense at {minutes} minutes": dense((minutes / 1440,), first) for minutes in (10, 60, 360)}
    found["thinned"] = dense(LIVE_ENDS, first, thin=True)
    found["preliminary Ridgecrest"] = {
        "live": preliminary_ridgecrest(True),
        "final": preliminary_ridgecrest(False),
    }
    print(json.dumps(found, indent=1))


if __name__ == "__main__":
    main()
