"""`seiscore calibrate`."""

import argparse
from pathlib import Path

from seiscore.calibration.run import ROUNDS, calibrate
from seiscore.calibration.sources import Source
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.read import read_catalog
from seiscore.cli.backtest import add_scheduler
from seiscore.cli.output import print_json, progress_bar, write_file
from seiscore.errors import SettingsError

_FORM = "FILE,M,FROM,TO[,M0]"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "world",
        metavar=_FORM,
        help="a world catalogue with a column strec_region, its least mainshock, the years to fit, and a cut-off",
    )
    add("regional", nargs="+", metavar=_FORM, help="regional catalogues, likewise")
    add(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="where to write; the shipped files are in assets/fitted",
    )
    add(
        "--rounds",
        type=int,
        choices=range(1, 21),
        default=ROUNDS,
        metavar="N",
        help=f"of the prior's fit (default {ROUNDS})",
    )
    add_scheduler(parser)


def _source(text: str, options: ReadOptions | None = None) -> Source:
    try:
        name, magnitude, first, last, *m0 = text.split(",")
        numbers = (float(magnitude), int(first), int(last), float(",".join(m0)) if m0 else None)
    except ValueError:
        raise SettingsError(f"Write a catalogue as {_FORM}, not {text!r}.") from None
    return Source(read_catalog(name, options=options), *numbers)


def run(args: argparse.Namespace) -> None:
    if not args.out.is_dir():
        raise SettingsError(f"{args.out} is not a folder: give --out one that exists.")
    world = _source(args.world, ReadOptions(columns=(("place", "strec_region"),)))
    with progress_bar("Calibrating") as progress:
        result = calibrate(
            world, [_source(text) for text in args.regional], args.rounds, args.scheduler, progress
        )
    for name, content in result.files().items():
        write_file(args.out / name, content)
    if args.json:
        print_json(result.constants)
    else:
        print(f"Wrote {' and '.join(result.files())} to {args.out}.")
