"""`seiscore bath`."""

import argparse
from pathlib import Path
from typing import Any

from seiscore.catalog.read import read_catalog
from seiscore.cli.output import note, print_json, print_table, progress_bar
from seiscore.cli.years import add_years
from seiscore.flags import add_read_flags, read_options
from seiscore.studies.bath.clusters import Windows
from seiscore.studies.bath.experiments import experiments
from seiscore.studies.bath.plates import CLASSES, read_heat_flow, read_steps
from seiscore.studies.bath.study import COVARIATES, bath_study
from seiscore.studies.bath.survival import FAMILIES

# Each field of `Windows`: its flag, and what it means.
_WINDOWS = {
    "days": ("--days", "how long after an event its aftershocks are sought"),
    "lengths": ("--lengths", "the radius of that search, in rupture lengths"),
    "lengths_at_m9": ("--lengths-at-m9", "let the radius change evenly from M6 to this at M9"),
    "max_depth_km": ("--max-depth", "use events under so many km deep"),
    "boundary_km": ("--boundary-distance", "with --plates, use events within so many km of a boundary"),
    "mc": ("--mc", "the magnitude from which the catalogue is complete"),
    "mainshocks_above": ("--mainshocks-above", "use clusters whose mainshock exceeds this"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="catalogues, which are merged without duplicates")
    add("--plates", type=Path, metavar="FILE", help="Bird's PB2002_steps.dat")
    add("--heat-flow", type=Path, metavar="FILE", help="Bird's Earth5R.feg, or longitude, latitude and W/m²")
    add_years(parser)
    for name, (flag, meaning) in _WINDOWS.items():
        default = getattr(Windows(), name)
        told = meaning if default is None else f"{meaning} (default {default:g})"
        add(flag, dest=name, type=float, default=default, metavar="X", help=told)
    add_read_flags(parser)


def _effect_rows(effects: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {"Covariate": COVARIATES[name], "At": at, "Mean gap": mean, "95% from": low, "to": high}
        for name, effect in effects.items()
        for at, mean, low, high in list(zip(*effect.values(), strict=True))[:: 1 if name == "class" else 10]
    ]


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
    classes = [
        {
            "Class": f"{name}, {CLASSES[name]}",
            "Clusters": count,
            "Censored": report["censored_by_class"][name],
        }
        for name, count in report["by_class"].items()
    ]
    for table in filter(None, (families, classes, _effect_rows(report["effects"]))):
        print()
        print_table(table)


def run(args: argparse.Namespace) -> None:
    windows = Windows(**{name: getattr(args, name) for name in _WINDOWS})
    steps = read_steps(args.plates) if args.plates else None
    heat = read_heat_flow(args.heat_flow) if args.heat_flow else None
    catalogs = [read_catalog(path, options=read_options(args)) for path in args.files]
    with progress_bar("Clustering and fitting") as progress:
        report = bath_study(
            catalogs, windows, (args.first_year, args.last_year), steps, heat, progress
        ).report
    for catalog in catalogs:
        for text in catalog.notes:
            note(f"Note: {catalog.source}: {text}")
    for warning in report["warnings"]:
        note(f"Warning: {warning}")
    if args.json:
        print_json(report | {"experiments": experiments()})
    else:
        _print(report)
