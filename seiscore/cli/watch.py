"""`seiscore watch`: follow a service or a file, and issue forecasts on a schedule."""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from seiscore.analysis import Remarks
from seiscore.catalog.fdsn.services import SERVICES
from seiscore.catalog.table import utc
from seiscore.cli.output import note, print_json
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.fields import Number, Options, setting
from seiscore.flags import add_flags, add_read_flags, parsed, read_options, with_flags
from seiscore.kinds import Zone
from seiscore.memory import release, share_one_heap
from seiscore.sequence.ellipse import Ellipse
from seiscore.settings import Settings
from seiscore.watch.archive import Archive, BusyError
from seiscore.watch.feed import FileFeed, feed_of
from seiscore.watch.schedule import LAGS, WAIT_MINUTES, Schedule
from seiscore.watch.watcher import Report, Watcher, present

_EVERY_SECONDS, _LEAST_SERVICE_SECONDS = 60.0, 10.0


@dataclass(frozen=True)
class Watching(Options):
    """What is watched, and how often."""

    min_magnitude: float = setting(6.0, "Smallest mainshock", Number(0, 10, 0.1, "M"))
    region: Ellipse | None = setting(
        None, "Region", Zone(), "Mainshocks in this ellipse are taken up.", empty="everywhere", flag="--zone"
    )
    follow: float = setting(LAGS[-1], "How long a sequence is followed", Number(0.01, LAGS[-1], 1.0, "DAYS"))
    wait: float = setting(
        WAIT_MINUTES, "Time for the catalogue to catch up", Number(0, 1_440, 1.0, "MINUTES")
    )
    every: float | None = setting(
        None,
        "Time between rounds",
        Number(0.1, 1e8, 1.0, "SECONDS"),
        empty="60; in a drill, to whatever is next",
    )
    pace: float | None = setting(
        None, "A drill's speed against the clock", Number(0.01, 1e9, 1.0, "TIMES"), empty="as fast as it can"
    )


def _instant(text: str) -> pd.Timestamp:
    if not text[:4].isdecimal() or not 1900 <= (instant := utc(text)).year <= 2200:
        raise ValueError(text)
    return instant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add, instant = parser.add_argument, parsed("a UTC time such as 2018-11-30T18:00Z", _instant)
    add("source", metavar="SERVICE_OR_FILE", help=f"a catalogue file, or one of {', '.join(SERVICES)}")
    add("--archive", type=Path, required=True, metavar="DIR", help="the folder of issued forecasts")
    add("--once", action="store_true", help="do one round and stop")
    add("--now", type=instant, metavar="TIME", help="run a drill from this past time")
    add(
        "--until",
        type=instant,
        metavar="TIME",
        help="where a drill ends (default: the last event, or the present)",
    )
    add_flags(parser, Watching)
    forecasts = parser.add_argument_group("forecasts")
    # A list of the models would load them all, which a round with nothing due should not pay for.
    forecasts.add_argument(
        "--model", metavar="NAME", help="as for `seiscore forecast` (default: recommended)"
    )
    add_flags(
        forecasts, Settings, "horizon_days", "steps", "simulations", "seed", "sites", "site_list", "scale"
    )
    add_flags(forecasts, Settings, "calibration")
    add_flags(
        parser.add_argument_group("briefings"),
        Remarks,
        "title",
        "organisation",
        "note",
        "contact",
        "local_zone",
        "language",
    )
    add_read_flags(parser)


def _live(watcher: Watcher, every: float) -> Iterator[Report]:
    """For ever. A source that fails is tried again in the next round."""
    while True:
        try:
            yield watcher.round()
        except SeiscoreError as error:
            yield Report(failures=[str(error)])
        time.sleep(every)


def _drill(watcher: Watcher, now: pd.Timestamp, until: pd.Timestamp, watching: Watching) -> Iterator[Report]:
    """The clock jumps to the next scheduled forecast, or to a minute after the next large event."""
    query = replace(watcher.query(until, []), start=now.floor("D"))
    events = (watcher.feed.listed(query).events["time"] + pd.Timedelta(minutes=1)).dt.ceil("s").array
    while True:
        started = time.monotonic()
        yield (report := watcher.round(now))
        if now >= until:
            return
        coming = [until, *events[events.searchsorted(now, side="right") :][:1], report.next_due or until]
        before, now = (
            now,
            min(max(min(coming).ceil("s"), now + pd.Timedelta(seconds=watching.every or 1)), until),
        )
        if watching.pace:
            time.sleep(max((now - before).total_seconds() / watching.pace - (time.monotonic() - started), 0))


def _rounds(watcher: Watcher, watching: Watching, args: argparse.Namespace) -> Iterator[Report]:
    if args.now is None and (args.until or watching.pace):
        raise SettingsError("--until and --pace belong to a drill: give --now too.")
    if args.now and not args.now <= (args.until or args.now) <= present():
        raise SettingsError("A drill must lie in the past, and --until after --now.")
    if args.once:
        return iter([watcher.round(args.now)])
    if args.now:
        end = watcher.feed.last_event if isinstance(watcher.feed, FileFeed) else present()
        return _drill(watcher, args.now, args.until or max(end, args.now), watching)
    if not isinstance(watcher.feed, FileFeed) and (watching.every or _EVERY_SECONDS) < _LEAST_SERVICE_SECONDS:
        raise SettingsError(
            f"A service is not asked more often than every {_LEAST_SERVICE_SECONDS:g} seconds."
        )
    watcher.archive.prepare(exercise=False)
    return _live(watcher, watching.every or _EVERY_SECONDS)


def run(args: argparse.Namespace) -> None:
    """Print each issued folder, and each failure once for as long as it lasts. With any failure the status is 1."""
    share_one_heap()
    watching, issued, failures, lasting = (
        with_flags(Watching(), args),
        list[str](),
        dict[str, None](),
        list[str](),
    )
    watcher = Watcher(
        feed_of(args.source, read_options(args), drill=args.now is not None),
        Archive(args.archive),
        watching.min_magnitude,
        watching.region,
        Schedule(watching.wait, watching.follow),
        with_flags(Settings(), args),
        with_flags(Remarks(), args),
        on_issue=lambda folder: (note if args.json else _tell)(f"Issued {args.archive / folder}"),
    )
    try:
        for report in _rounds(watcher, watching, args):
            for failure in report.failures:
                if failure not in lasting:
                    note(f"Failed: {failure}")
            lasting = report.failures
            if args.once or args.now:
                issued += report.issued
                failures |= dict.fromkeys(lasting)
            if report.issued:
                release()
    except BusyError as error:
        note(f"{error} This round is left to it.")
    if args.json:
        print_json({"issued": issued, "failures": list(failures)})
    elif not (issued or failures):
        note("Nothing was due.")
    if failures:
        raise SystemExit(1)


def _tell(text: str) -> None:
    print(text, flush=True)
