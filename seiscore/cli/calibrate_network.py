"""`seiscore calibrate CATALOGUE --out FILE.json`: one network's own constants."""

import argparse
import json
import os
from pathlib import Path

from seiscore.analysis import Analysis
from seiscore.calibration.network import Plan, calibrate_network
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.read import read_catalog
from seiscore.cli.output import print_json, print_table, progress_bar, write_file
from seiscore.cli.selection import note_catalog
from seiscore.errors import SettingsError
from seiscore.fields import described
from seiscore.flags import add_flags, add_read_flags, read_options, with_flags
from seiscore.network_calibration import NetworkCalibration, verdict

_FIELDS = ("first_year", "min_magnitude", "m0", "max_depth_km")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags of this form alone."""
    about = (
        "the years from --from to --to are fitted, and the later ones scored; what is left out is proposed"
    )
    add_flags(parser.add_argument_group("one network's catalogue", about), Plan, *_FIELDS)
    add_read_flags(parser)


def has_flags(args: argparse.Namespace) -> bool:
    """Whether any flag of this form alone was given."""
    return any(getattr(args, name, None) is not None for name in (*_FIELDS, *described(ReadOptions)))


def _print(calibration: NetworkCalibration, plan: Plan) -> None:
    chosen = {"Mainshocks": plan.min_magnitude, "Cut-off": plan.m0, "Fitted": plan.last_year}
    for label, text in calibration.facts().items():
        print(f"{label + ':':<13}{text}" + " (proposed)" * (chosen.get(label, "") is None))
    print()
    headings, *rows = calibration.skill_table()
    print_table([dict(zip(headings, row, strict=True)) for row in rows])
    print(f"\n{verdict(calibration.report)}")


def _check_out(out: Path, catalogue: Path) -> None:
    """Refuse now what would otherwise fail, or do harm, after minutes of work."""
    if out.suffix.lower() != ".json" or out.is_dir():
        raise SettingsError(
            "For one network's catalogue give --out FILE.json; a folder needs a world catalogue and regional ones."
        )
    if not out.parent.is_dir() or not os.access(out.parent, os.W_OK):
        raise SettingsError(f"{out.parent} is not a folder that can be written in: change --out.")
    if out.resolve() == catalogue.resolve():
        raise SettingsError(f"{out} is the catalogue itself: give --out another name.")


def run(args: argparse.Namespace) -> None:
    """Write the file whatever the verdict, which it holds."""
    _check_out(args.out, Path(args.world))
    plan, catalog = with_flags(Plan(), args), read_catalog(args.world, options=read_options(args))
    with progress_bar("Calibrating") as progress:
        calibration = calibrate_network(catalog, plan, args.rounds, args.scheduler, progress)
    write_file(args.out, (json.dumps(calibration.to_json(), indent=1) + "\n").encode())
    note_catalog(Analysis(catalog))
    if args.json:
        print_json(calibration.to_json())
    else:
        _print(calibration, plan)
        print(f"Wrote {args.out}, for --calibration.")
