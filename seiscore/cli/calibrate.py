"""`seiscore calibrate`."""

import argparse
import json
from pathlib import Path

from seiscore.calibration.run import ROUNDS, calibrate
from seiscore.calibration.shaking import calibrate_shaking
from seiscore.calibration.sources import Source
from seiscore.catalog.intensities import read_felt_intensities, read_station_intensities
from seiscore.catalog.options import ReadOptions
from seiscore.catalog.read import read_catalog
from seiscore.cli import calibrate_live, calibrate_network
from seiscore.cli.backtest import add_scheduler
from seiscore.cli.output import note, print_json, progress_bar, write_file
from seiscore.errors import SettingsError
from seiscore.fitted import CONSTANTS_FILE
from seiscore.shaking.model import MODELS_FILE, model_files

_FORM, _JMA_FORM = "FILE,M,FROM,TO[,M0]", "EVENTS,READINGS,STATIONS"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "world",
        nargs="?",
        metavar="CATALOGUE",
        help=f"one network's file; or before regional ones, as {_FORM}, a world catalogue with a column "
        "strec_region, its least mainshock, the years to fit, and a cut-off",
    )
    add("regional", nargs="*", metavar=_FORM, help="regional catalogues, likewise")
    add(
        "--out",
        type=Path,
        required=True,
        metavar="FILE_OR_DIR",
        help="FILE.json for one network; otherwise a folder, as the shipped files' assets/fitted",
    )
    add(
        "--rounds",
        type=int,
        choices=range(1, 21),
        default=ROUNDS,
        metavar="N",
        help=f"of the prior's fit (default {ROUNDS})",
    )
    add(
        "--to",
        dest="last_year",
        type=int,
        metavar="YEAR",
        help="the last year to fit, of one network, the readings or the feed",
    )
    add_scheduler(parser)
    calibrate_network.add_arguments(parser)
    calibrate_live.add_arguments(parser)
    add = parser.add_argument_group(
        "the intensity model", "it needs both files, and no other catalogue"
    ).add_argument
    add(
        "--jma",
        metavar=_JMA_FORM,
        help="a catalogue and its stations' readings, as `seiscore skill` takes them",
    )
    add("--dyfi", type=Path, metavar="FILE", help="felt reports in MMI, each with its earthquake")


def _source(text: str, options: ReadOptions | None = None) -> Source:
    try:
        name, magnitude, first, last, *m0 = text.split(",")
        numbers = (float(magnitude), int(first), int(last), float(",".join(m0)) if m0 else None)
    except ValueError:
        raise SettingsError(f"Write a catalogue as {_FORM}, not {text!r}.") from None
    return Source(read_catalog(name, options=options), *numbers)


def _counts(args: argparse.Namespace) -> dict[str, bytes]:
    world = _source(args.world, ReadOptions(columns=(("place", "strec_region"),)))
    with progress_bar("Calibrating") as progress:
        others = [_source(text) for text in args.regional]
        return calibrate(world, others, args.rounds, args.scheduler, progress).files()


def _shaking(args: argparse.Namespace) -> dict[str, bytes]:
    if not (args.jma and args.dyfi) or len(names := args.jma.split(",")) != 3:
        raise SettingsError(f"The intensity model needs both --jma {_JMA_FORM} and --dyfi FILE.")
    stations = read_station_intensities(read_catalog(names[0]), *map(Path, names[1:]))
    reports = read_felt_intensities(args.dyfi)
    with progress_bar("Fitting intensities") as progress:
        files = model_files(calibrate_shaking(stations.within(None, args.last_year), reports, progress))
    for text in (*stations.notes, *reports.notes):
        note(text)
    return files


def run(args: argparse.Namespace) -> None:
    if args.world and not (args.regional or args.jma or args.dyfi or args.feed):
        calibrate_network.run(args)
        return
    if calibrate_network.has_flags(args):
        raise SettingsError(
            "Some of these flags are for one network: seiscore calibrate CATALOGUE --out FILE.json."
        )
    if not args.out.is_dir():
        raise SettingsError(f"{args.out} is not a folder: give --out one that exists.")
    if args.feed is not None:
        calibrate_live.run(args)
        return
    shaking = args.jma or args.dyfi or args.last_year
    if not args.regional and (args.world or not shaking):
        raise SettingsError(
            "Give one network's catalogue; or a world catalogue and regional ones; "
            "or --jma and --dyfi, for the intensity model."
        )
    files = (_shaking(args) if shaking else {}) | (_counts(args) if args.world else {})
    for name, content in files.items():
        write_file(args.out / name, content)
    if args.json:
        intensity = {"intensity": json.loads(files[MODELS_FILE])} if shaking else {}
        print_json(json.loads(files.get(CONSTANTS_FILE, b"{}")) | intensity)
    else:
        print(f"Wrote {' and '.join(files)} to {args.out}.")
