"""The shaking on earthquakes that it was not fitted to. Run as a program, it also remakes the shipped record."""

import json
import tempfile

from seiscore.resources import asset_path
from seiscore.shaking.record import RECORD_FILE
from tests.benchmarks.timing import Figure
from tests.commands import command_json
from tests.conftest import SHARED

EVENTS, READINGS, STATIONS, REPORTS = (
    SHARED / "intensity" / f"{name}.csv.gz"
    for name in ("jma_events_1997-2015", "jma_readings_1997-2015", "jma_stations", "dyfi")
)
LAST_FITTED_YEAR = 2008
WIDEST_RATIOS = {"3": 1.3, "4": 1.3, "5-": 1.5}


def held_out():
    """The summaries of the weeks after the fitted years, without and with felt reports, and of single earthquakes."""
    with tempfile.TemporaryDirectory() as folder:
        sources = ("--jma", f"{EVENTS},{READINGS},{STATIONS}", "--dyfi", REPORTS)
        command_json("calibrate", *sources, "--to", LAST_FITTED_YEAR, "--out", folder)
        weeks = (EVENTS, "--intensities", READINGS, "--stations", STATIONS, "--from", LAST_FITTED_YEAR + 1)
        lines = {"jma": weeks, "felt": (*weeks, "--felt"), "mmi": ("--intensities", REPORTS, "--leave-out")}
        return {
            name: command_json("skill", *own, "--intensity-model", folder)["summary"]
            for name, own in lines.items()
        }


def _ratio(label, own, widest):
    ratio, beside = (
        own["expected"] / own["observed"],
        "{expected:.0f} and {observed}, p = {p_value:.2f}".format(**own),
    )
    return Figure(f"{label}: expected and observed", max(ratio, 1 / ratio), "times", widest, beside=beside)


def figures(found):
    for key, widest in WIDEST_RATIOS.items():
        plain, learnt = (found[name]["levels"][key] for name in ("jma", "felt"))
        yield _ratio(f"A week at JMA {key}", plain, widest)
        beside = f"{plain['log_score']:.4f} to {learnt['log_score']:.4f}"
        yield Figure(
            "The same, log score with felt reports over that without",
            learnt["log_score"] / plain["log_score"],
            "times",
            1,
            beside=beside,
        )
    for own in found["mmi"]["by_magnitude"]:
        yield _ratio(f"One earthquake {own['class']} at MMI VI", own["levels"]["6"], 1.5)
        yield Figure("The same, the median's miss", abs(own["bias"]), "units", 0.2)


def measure():
    yield from figures(held_out())


if __name__ == "__main__":
    found = held_out()
    record = {
        name: {key: found[name][key] for key in ("sequences", "forecasts", "sites", "levels")}
        for name in ("mmi", "jma")
    }
    rounded = json.loads(json.dumps(record), parse_float=lambda text: round(float(text), 4))
    asset_path(RECORD_FILE).write_text(json.dumps(rounded, indent=1) + "\n")
    print(json.dumps(found), *figures(found), sep="\n")
