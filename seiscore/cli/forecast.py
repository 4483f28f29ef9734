"""`seiscore forecast`."""

import argparse
import math
import time
from pathlib import Path
from typing import Any

from seiscore.analysis import saved_form
from seiscore.cautions import as_json
from seiscore.cli.output import print_json, print_table, progress_bar, write_file
from seiscore.cli.selection import add_model, add_selection, note_results, print_selection, selected_sequence
from seiscore.fields import to_json
from seiscore.forecast.methods import forecast_sequence
from seiscore.forecast.predictive import Forecast
from seiscore.registry import models
from seiscore.wording import chance, duration, magnitude_label


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    add_model(parser)
    parser.add_argument("--save", type=Path, metavar="FILE", help="also save the analysis, events included")


def _by_tenth(exceedance: dict[float, float]) -> dict[str, float]:
    return {f"{magnitude:.1f}": value for magnitude, value in exceedance.items()}


def _as_json(forecast: Forecast) -> dict[str, Any]:
    posterior = forecast.posterior
    return {
        "settings": to_json(forecast.sequence.settings),
        "model": forecast.model,
        "count": forecast.count.summary(),
        "exceedance": _by_tenth(forecast.exceedance),
        "outside": _by_tenth(forecast.outside.exceedance),
        "outside_km": forecast.outside.width_km,
        "shocks": [
            {"id": own.reference, "time": own.time.isoformat(), "magnitude": own.magnitude}
            for own in forecast.sequence.shocks
        ],
        "diagnostics": {
            "min_ess": posterior.min_ess,
            "max_rhat": posterior.max_rhat,
            "capped_share": forecast.capped_share,
        },
        "cautions": as_json(forecast.cautions),
        "warnings": forecast.warnings,
    }


def _print(forecast: Forecast) -> None:
    sequence, main = forecast.sequence, forecast.sequence.mainshock.magnitude
    print_selection(sequence)
    print(f"{models()[forecast.model].label} forecast for the next {duration(forecast.horizon_days)}\n")
    rows = []
    for magnitude in sorted({sequence.m0, main, *range(math.ceil(sequence.m0), math.ceil(main))}):
        count = forecast.count_above(magnitude)
        rows.append(
            {
                "Magnitude": f"{magnitude_label(magnitude)}+" + (" (mainshock)" if magnitude == main else ""),
                "Chance of one or more": chance(forecast.probability(magnitude)),
                "Median count": count.median,
                "95% range": f"{count.low:,} to {count.high:,}",
                f"Within {forecast.outside.width_km:g} km outside": chance(
                    forecast.outside.probability(magnitude)
                ),
            }
        )
    print_table(rows)


def run(args: argparse.Namespace) -> None:
    analysis, sequence = selected_sequence(args)
    began = time.perf_counter()
    with progress_bar("Forecasting") as progress:
        forecast = forecast_sequence(sequence, progress=progress)
    result = _as_json(forecast) | {"seconds": time.perf_counter() - began}
    if args.save:
        write_file(args.save, saved_form(analysis, sequence))
    note_results(analysis, forecast.warnings)
    if args.json:
        print_json(result)
    else:
        _print(forecast)
