"""`seiscore backtest`."""

import argparse
from dataclasses import replace

from seiscore.analysis import Analysis
from seiscore.cli.output import note, print_json, print_table, progress_bar
from seiscore.cli.selection import (
    add_selection,
    add_settings,
    day_list,
    model_list,
    note_calibration,
    note_catalog,
    open_selected,
)
from seiscore.errors import SeiscoreError
from seiscore.fields import to_json
from seiscore.registry import compared_models
from seiscore.scoring.backtest import PAPER_ENDS, Backtest, backtest_sequence, flat_rows
from seiscore.sequence.mainshock import DAY, find_mainshock
from seiscore.wording import chance


def add_scheduler(parser: argparse.ArgumentParser) -> None:
    """Add the flag that moves the work to a cluster."""
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler (default: the local cores)")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    add = parser.add_argument
    add(
        "--ends", type=day_list, metavar="1,2,3", help="values of Te (default: --end, or the paper's 1 to 30)"
    )
    add("--horizons", type=day_list, metavar="7", help="values of ΔT (default 7)")
    add(
        "--models",
        type=model_list,
        default=compared_models(),
        metavar="A,B",
        help=f"default {','.join(compared_models())}",
    )
    add_scheduler(parser)
    add_settings(parser, "sampling")


def _covered_days(analysis: Analysis) -> float:
    catalog, settings = analysis.catalog, analysis.settings
    return (catalog.end - find_mainshock(catalog, settings.mainshock, zone=settings.zone).time) / DAY


def _print(result: Backtest) -> None:
    print_table(
        [
            {
                "Model": row["model"],
                "Te": row["end"],
                "ΔT": row["horizon"],
                "m0": row["m0"],
                "Observed": row["observed"],
            }
            | {"Median": row["median"], "95% range": f"{row['low']} to {row['high']}"}
            | {f"M{size}+": chance(row[f"p_m{size}"]) for size in (5, 6, 7)}
            | {"δ1": row["delta1"], "δ2": row["delta2"], "κ": row["kappa"], "p-value": row["p_value"]}
            | {"ζ": row["zeta"], "Place": row["place_gain"]}
            | {"α": row["alpha"], "Gain": row["gain"]}
            for row in flat_rows([result])
        ]
    )


def run(args: argparse.Namespace) -> None:
    analysis = open_selected(args)
    settings, covered = analysis.settings, _covered_days(analysis)
    default_ends = [args.end_days] if args.end_days else [end for end in PAPER_ENDS if end <= max(covered, 1)]
    ends = args.ends or default_ends
    with progress_bar("Backtesting") as progress:
        result = backtest_sequence(
            analysis.catalog,
            settings,
            ends,
            args.horizons,
            args.models,
            scheduler=args.scheduler,
            progress=progress,
        )
    rows, errors = result.rows, result.errors
    if not rows:
        raise SeiscoreError(errors[0]["error"])
    note_catalog(analysis)
    note_calibration(settings.calibration, rows)
    for error in errors:
        note(f"Warning: no {error['model']} forecast at Te = {error['end']:g}. {error['error']}")
    if unscored := sum(row["observed"] is None for row in rows):
        note(
            f"{unscored} of the forecasts run past the end of the catalogue on day {covered:.4g}, and are not scored."
        )
    if max(ends) > covered:
        note("Warning: where Te lies after the end of the catalogue, the time between counts as quiet.")
    if args.json:
        used = to_json(replace(settings, end_days=None))
        print_json({"settings": used, "rows": rows, "comparisons": result.comparisons, "errors": errors})
    else:
        _print(result)
