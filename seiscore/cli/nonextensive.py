"""`seiscore nonextensive`."""

import argparse
from pathlib import Path
from typing import Any

from seiscore.cli.output import note, print_json, print_table, progress_bar, write_file
from seiscore.cli.selection import add_depths, add_file, note_catalog, open_file
from seiscore.cli.years import add_years
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.flags import add_flags, add_read_flags
from seiscore.settings import Settings
from seiscore.studies.nonextensive.control import STAGES, control
from seiscore.studies.nonextensive.declustering import (
    DEFAULT_LEVEL,
    Cut,
    background,
    background_csv,
    decluster,
)
from seiscore.studies.nonextensive.distribution import BINNINGS, DEFAULT_BINNING
from seiscore.studies.nonextensive.indices import entropic_indices
from seiscore.studies.nonextensive.selection import (
    CONVERSIONS,
    Selection,
    parse_conversions,
    parse_polygon,
    select,
)
from seiscore.studies.nonextensive.verdict import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_file(parser)
    add("--threshold", type=float, metavar="M", help="the smallest magnitude used (default: proposed)")
    add_years(parser)
    add_flags(parser, Settings, "zone")
    add_depths(parser)
    add("--polygon", default="", metavar='"LAT,LON LAT,LON ..."', help="use the events inside these corners")
    add(
        "--convert",
        action="append",
        default=[],
        metavar="RULE",
        help=f"convert magnitudes by TYPE=SLOPE,INTERCEPT, or by the paper's {' or '.join(CONVERSIONS)}",
    )
    add(
        "--binning",
        choices=BINNINGS,
        default=DEFAULT_BINNING,
        help=f"of waiting times (default {DEFAULT_BINNING})",
    )
    add(
        "--decluster",
        type=float,
        nargs="?",
        const=DEFAULT_LEVEL,
        metavar="LEVEL",
        help=f"study the events with at least this probability of being background (default {DEFAULT_LEVEL})",
    )
    add("--realisation", type=int, metavar="N", help="decluster, and keep each event by its probability")
    add("--no-control", action="store_true", help="skip the simulated catalogue, which doubles the time")
    add("--out", type=Path, metavar="FILE.csv", help="write the declustered events, with their probabilities")
    add("--seed", type=int, default=0, metavar="N", help="of the intervals, thresholds and control")
    add_read_flags(parser)


def _row(label: str, value: Any, own: dict[str, Any]) -> dict[str, Any]:
    row = {label: value} | ({"Events": own["events"]} if "events" in own else {})
    row |= {"q_M": f"{own['q_m']:.3f}", "b_q": f"{own['b_q']:.2f}", "q_T": f"{own['q_t']:.3f}"}
    if "ci95" in own:
        row |= {
            "95%": "{:.2f} to {:.2f}".format(*own["ci95"]["q_t"]),
            "Chance": f"{own['randomness_threshold']:.2f}",
        }
    return row | {"R²": f"{own['r_squared']:.3f}" + ("" if own["valid"] else " not valid")}


def _print(report: dict[str, Any]) -> None:
    found = report["declustering"]
    print(f"{report['events']:,} events at or above M{report['threshold']:g}", end="")
    print(f", of {found['events']:,} before declustering" if found else "")
    print(f"Relaxation time {report['relaxation_days']:.3g} days; {BINNINGS[report['binning']][0]}")
    print(report["verdict"])
    twin = report["control"] or {}
    for rows in (
        [_row("Threshold", own["threshold"], own) for own in report["by_threshold"]],
        [
            _row("Distance (km)", f"{own['from_km']:g} to {own['to_km']:g}", own)
            for own in report["by_distance"]
        ],
        [_row("Binning", name, own) for name, own in report["by_binning"].items()],
        [_row("Control", STAGES[name], own) for name, own in twin.items() if own],
    ):
        if rows:
            print()
            print_table(rows)
    print(
        "\nChance is the q_T that Poisson catalogues stay under. The paper takes 1.15, and 1.2 by distance."
    )


def _cut(args: argparse.Namespace) -> Cut | None:
    if args.decluster is not None or args.realisation is not None:
        return Cut(DEFAULT_LEVEL if args.decluster is None else args.decluster, args.realisation)
    if args.out:
        raise SettingsError("--out writes the declustered events, so it needs --decluster or --realisation.")
    return None


def run(args: argparse.Namespace) -> None:
    if args.seed < 0:
        raise SettingsError("The seed must be 0 or more.")
    cut, analysis = _cut(args), open_file(args)
    least_km, most_km = args.min_depth_km, args.max_depth_km
    selection = Selection(
        args.threshold,
        args.first_year,
        args.last_year,
        least_km,
        most_km,
        zone=args.zone,
        polygon=parse_polygon(args.polygon),
        conversions=parse_conversions(" ".join(args.convert)),
    )
    selected, about, twin, warnings = select(analysis.catalog, selection), None, None, []
    if cut:
        with progress_bar("Declustering") as progress:
            found = decluster(selected, progress)
        if args.out:
            write_file(args.out, background_csv(found, cut))
        about = vars(cut) | {"events": len(selected.events), "expected_background": found.probabilities.sum()}
        about |= {"etas": found.model._asdict(), "rounds": found.rounds, "converged": found.converged}
        selected = background(found, cut)
    with progress_bar("Fitting") as progress:
        report = entropic_indices(selected, args.binning, args.seed, progress).report
    if cut and not args.no_control:
        try:
            with progress_bar("The control") as progress:
                twin = control(found, cut, args.binning, args.seed, progress)
        except TooFewEventsError as error:
            warnings.append(str(error))
    report |= {"declustering": about, "control": twin, "verdict": verdict(report, bool(cut), twin)}
    report["warnings"] = [*selected.warnings, *warnings]
    note_catalog(analysis)
    for warning in report["warnings"]:
        note(f"Warning: {warning}")
    (print_json if args.json else _print)(report)
