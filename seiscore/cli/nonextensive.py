"""`seiscore nonextensive`."""

import argparse
from pathlib import Path
from typing import Any

from seiscore.cli.actions import print_report, print_tables
from seiscore.cli.output import progress_bar, write_file
from seiscore.cli.selection import add_depths, add_file, note_catalog, open_file
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.flags import add_flags, add_read_flags, with_flags
from seiscore.settings import Settings
from seiscore.studies.nonextensive.control import STAGES, control
from seiscore.studies.nonextensive.declustering import Cut, background, background_csv, decluster
from seiscore.studies.nonextensive.distribution import BINNINGS
from seiscore.studies.nonextensive.indices import entropic_indices
from seiscore.studies.nonextensive.selection import Method, Selection, select
from seiscore.studies.nonextensive.verdict import verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_file(parser)
    add_flags(parser, Selection)
    add_depths(parser)
    add_flags(parser, Method)
    # One flag is both the switch and the level.
    meaning = f"study the events with at least this probability of being background (default {Cut.level})"
    add("--decluster", dest="level", type=float, nargs="?", const=Cut.level, help=meaning)
    add_flags(parser, Cut, "realisation")
    add("--no-control", action="store_true", help="skip the simulated catalogue, which doubles the time")
    add("--out", type=Path, metavar="FILE.csv", help="write the declustered events, with their probabilities")
    add_flags(parser, Settings, "seed")
    add_read_flags(parser)


def _row(label: str, value: Any, own: dict[str, Any]) -> dict[str, Any]:
    row = {label: value} | ({"Events": own["events"]} if "events" in own else {})
    row |= {"q_M": f"{own['q_m']:.3f}", "b_q": f"{own['b_q']:.2f}", "q_T": f"{own['q_t']:.3f}"}
    if "ci95" in own:
        row["95%"] = "{:.2f} to {:.2f}".format(*own["ci95"]["q_t"])
        row["Chance"] = f"{own['randomness_threshold']:.2f}"
    return row | {"R²": f"{own['r_squared']:.3f}" + ("" if own["valid"] else " not valid")}


def _print(report: dict[str, Any]) -> None:
    found = report["declustering"]
    print(f"{report['events']:,} events at or above M{report['threshold']:g}", end="")
    print(f", of {found['events']:,} before declustering" if found else "")
    print(f"Relaxation time {report['relaxation_days']:.3g} days; {BINNINGS[report['binning']][0]}")
    print(report["verdict"])
    distances = {"{from_km:g} to {to_km:g}".format(**own): own for own in report["by_distance"]}
    print_tables(
        (_row("Threshold", own["threshold"], own) for own in report["by_threshold"]),
        (_row("Distance (km)", name, own) for name, own in distances.items()),
        (_row("Binning", name, own) for name, own in report["by_binning"].items()),
        (_row("Control", STAGES[name], own) for name, own in (report["control"] or {}).items() if own),
    )
    print(
        "\nChance is the q_T that Poisson catalogues stay under. The paper takes 1.15, and 1.2 by distance."
    )


def run(args: argparse.Namespace) -> None:
    cut = None if args.level is None and args.realisation is None else with_flags(Cut(), args)
    if args.out and not cut:
        raise SettingsError("--out writes the declustered events, so it needs --decluster or --realisation.")
    selection, binning = with_flags(Selection(), args), with_flags(Method(), args).binning
    seed, analysis = Settings(seed=args.seed or 0).seed, open_file(args)
    selected, about, simulated, warnings = select(analysis.catalog, selection), None, None, []
    if cut:
        with progress_bar("Declustering") as progress:
            found = decluster(selected, progress)
        if args.out:
            write_file(args.out, background_csv(found, cut))
        about = vars(cut) | {"events": len(selected.events), "expected_background": found.probabilities.sum()}
        about |= {"etas": found.model._asdict(), "rounds": found.rounds, "converged": found.converged}
        selected = background(found, cut)
    with progress_bar("Fitting") as progress:
        report = entropic_indices(selected, binning, seed, progress).report
    if cut and not args.no_control:
        try:
            with progress_bar("The control") as progress:
                simulated = control(found, cut, binning, seed, progress)
        except TooFewEventsError as error:
            warnings.append(str(error))
    report |= {"declustering": about, "control": simulated, "verdict": verdict(report, bool(cut), simulated)}
    report["warnings"] = [*selected.warnings, *warnings]
    note_catalog(analysis)
    print_report(args, report, _print)
