"""`seiscore calibrate --feed`."""

import argparse
import json
from pathlib import Path

from seiscore.calibration.live import calibrate_live, snapshots_of
from seiscore.catalog.read import read_catalog
from seiscore.cli.output import print_json, progress_bar, write_file
from seiscore.errors import SettingsError
from seiscore.scoring.feed import read_feed
from seiscore.sequence.live import LIVE_FILE

_FORM = "FEED,FINAL"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument_group("the lag of live catalogues", "it needs no other catalogue").add_argument(
        "--feed",
        metavar=_FORM,
        help="each version that a feed showed, with its first_seen and last_seen; and the final catalogue",
    )


def run(args: argparse.Namespace) -> None:
    if args.world or args.jma or args.dyfi:
        raise SettingsError("The lag is fitted by itself: give --feed no other catalogue.")
    if len(names := args.feed.split(",")) != 2 or not all(names):
        raise SettingsError(f"Write --feed as {_FORM}, not {args.feed!r}.")
    feed, final = read_feed(Path(names[0])), read_catalog(names[1])
    with progress_bar("Fitting the lag") as progress:
        fitted = calibrate_live(snapshots_of(feed, final, args.last_year, progress))
    write_file(args.out / LIVE_FILE, (json.dumps(fitted, indent=1) + "\n").encode())
    if args.json:
        print_json(fitted)
    else:
        print(f"Wrote {LIVE_FILE} to {args.out}.")
