"""`seiscore bath`."""

import argparse
from pathlib import Path
from typing import Any

from seiscore.catalog.read import read_catalog
from seiscore.cli.actions import print_report, print_tables
from seiscore.cli.output import note, progress_bar
from seiscore.flags import add_flags, add_read_flags, read_options, with_flags
from seiscore.studies.bath.clusters import Windows
from seiscore.studies.bath.experiments import experiments
from seiscore.studies.bath.plates import CLASSES, read_heat_flow, read_steps
from seiscore.studies.bath.study import COVARIATES, bath_study
from seiscore.studies.bath.survival import FAMILIES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="catalogues, which are merged without duplicates")
    add("--plates", type=Path, metavar="FILE", help="Bird's PB2002_steps.dat")
    add("--heat-flow", type=Path, metavar="FILE", help="Bird's Earth5R.feg, or longitude, latitude and W/m²")
    add_flags(parser, Windows)
    add_read_flags(parser)


def _print(report: dict[str, Any]) -> None:
    law, (first, last) = report["gompertz"], report["years"]
    print(f"{report['clusters']:,} clusters from {first} to {last}, {report['censored']:,} of them censored")
    print(f"Mean gap ΔM {law['mean']:.3f} (Gompertz, shape {law['shape']:.3f}, rate {law['rate']:.3f})")
    print(f"Naive mean, of the gaps that were seen, {report['naive_mean']:.3f}")
    print(f"Error {report['rmse']:.3f}, and with the covariates {report['regression']['rmse']:.3f}")
    families = [
        {"Law": FAMILIES[name][0], "AIC": f"{fit['aic']:.1f}", "Mean gap": fit["mean"]}
        for name, fit in report["families"].items()
    ]
    censored = report["censored_by_class"]
    classes = [
        {"Class": f"{name}, {CLASSES[name]}", "Clusters": count, "Censored": censored[name]}
        for name, count in report["by_class"].items()
    ]
    effects = [
        {"Covariate": COVARIATES[name], "At": at, "Mean gap": mean, "95% from": low, "to": high}
        for name, effect in report["effects"].items()
        for at, mean, low, high in list(zip(*effect.values(), strict=True))[:: 1 if name == "class" else 10]
    ]
    print_tables(families, classes, effects)


def run(args: argparse.Namespace) -> None:
    windows = with_flags(Windows(), args)
    steps = read_steps(args.plates) if args.plates else None
    heat = read_heat_flow(args.heat_flow) if args.heat_flow else None
    catalogs = [read_catalog(path, options=read_options(args)) for path in args.files]
    with progress_bar("Clustering and fitting") as progress:
        report = bath_study(catalogs, windows, steps, heat, progress).report
    for catalog in catalogs:
        for text in catalog.notes:
            note(f"Note: {catalog.source}: {text}")
    print_report(args, report | {"experiments": experiments()} if args.json else report, _print)
