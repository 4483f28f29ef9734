"""Forecast skill in the years that no constant was fitted to.

`python -m tests.benchmarks.skill` scores every model, prints the summaries, and rewrites the track record.
"""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import seiscore.cli  # noqa: F401 - holds OpenBLAS to one thread, as the commands do
from seiscore import Settings, forecast_sequence, load_sample, read_catalog, select_sequence
from seiscore.calibration.tails import ring_trials
from seiscore.fitted import constants
from seiscore.forecast.methods import infer
from seiscore.forecast.outside import RingConstants, log_chance_of_none
from seiscore.forecast.predictive import predict
from seiscore.resources import asset_path
from seiscore.scoring.mainshocks import MainshockCriteria, find_cases
from seiscore.scoring.observation import events_in_window
from seiscore.scoring.several import find_pairs, score_pairs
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


def several():
    catalog = read_catalog(next(SHARED.glob(f"*/{WORLD['catalog']}")))
    pairs = find_pairs(catalog, MainshockCriteria(first_year=WORLD["last_year"] + 1), 7.0)
    return score_pairs(pairs, Settings(), ("recommended",)).summary["recommended"]


def tails(least=6.8, end_days=1.0):
    """How often the counts of M6+ and M7+ were to top their 95% ranges, and how often they did."""
    found = {}
    for case in later_cases(WORLD, 366.0):
        if case.mainshock.magnitude >= least and case.stands_at(end_days):
            sequence = select_sequence(
                case.catalog, Settings(mainshock=case.mainshock.reference, end_days=end_days)
            )
            posterior = infer(sequence)
            for days in (7, 30, 365):
                runs, came = predict(posterior, days).runs, events_in_window(sequence, days).magnitudes
                for size in (6, 7):
                    counts, observed = (
                        runs.by_magnitude[:, runs.bin_of(size) :].sum(axis=1),
                        (came > size - 0.05).sum(),
                    )
                    top = np.quantile(counts, 0.975, method="inverted_cdf")
                    found.setdefault(f"M{size}+ in {days} days", []).append(
                        ((counts > top).mean(), top, observed)
                    )
    return {
        name: {"forecasts": len(top), "expected": chance.sum(), "observed": int((came > top).sum())}
        | {"highest top": top.max(), "highest count": came.max()}
        for name, rows in found.items()
        for chance, top, came in [np.transpose(rows)]
    }


def ring():
    """The forecasts that an M5+ and an M6+ in the ring should have followed, and those that one did."""
    trials, fitted = (
        [own for case in later_cases(WORLD, 8.0) for own in ring_trials(case)],
        constants()["ring"],
    )
    nones = [log_chance_of_none(own.counts, RingConstants(**fitted), *own.means) for own in trials]
    return {
        "expected": -np.expm1(nones).mean(axis=1).sum(axis=0),
        "observed": np.sum([own.came for own in trials], axis=0),
    }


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
    pairs = several()
    yield Figure("Several shocks, chances of M6+ that agree", 100 * pairs["agreement"], "%", 90, True)
    yield Figure("The same, later aftershocks in the zone", 100 * pairs["zone_share"], "%", 93, True)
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
    found |= {"several shocks": several(), "tails": tails(), "ring": ring()}
    found["thinned"] = dense(LIVE_ENDS, first, thin=True)
    found["preliminary Ridgecrest"] = {
        "live": preliminary_ridgecrest(True),
        "final": preliminary_ridgecrest(False),
    }
    print(json.dumps(found, indent=1, default=np.ndarray.tolist))


if __name__ == "__main__":
    main()
