"""`seiscore download`: fetch an earthquake's sequence from an FDSN service into a file."""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path

from seiscore.catalog import fdsn
from seiscore.catalog.fdsn.check import check_service
from seiscore.catalog.fdsn.extent import DEFAULT_DAYS
from seiscore.catalog.write import declared_facts, write_catalog
from seiscore.cli.info import as_records, iso, print_summary, summary
from seiscore.cli.output import note, print_json, print_table, progress_bar
from seiscore.errors import SettingsError

SHORTEST_INTERVAL_S = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    add = parser.add_argument
    add(
        "event",
        nargs="?",
        metavar="EVENT",
        help="an id or a USGS event page; without it, list recent large events",
    )
    add("-o", "--output", type=Path, metavar="FILE", help="the CSV file to write (default: EVENT.csv)")
    add("--service", type=str.lower, choices=fdsn.SERVICES, help="whom to ask (default: usgs)")
    add("--days", type=float, default=DEFAULT_DAYS, help="days after the mainshock (default: %(default)g)")
    add(
        "--past-days",
        type=float,
        default=DEFAULT_DAYS,
        metavar="DAYS",
        help="days before it (default: %(default)g)",
    )
    add("--radius-km", type=float, metavar="KM", help="how far to search (default: from the magnitude)")
    add(
        "--min-magnitude",
        type=float,
        metavar="M",
        help="the smallest magnitude (default: 2.5, or less below M6.5)",
    )
    mode = parser.add_mutually_exclusive_group().add_argument
    mode(
        "--check", action="store_true", help="make one small request of each kind to each service, or to one"
    )
    mode("--offline", action="store_true", help="use only the cache")
    mode("--refresh", action="store_true", help="ask the service even for a finished sequence in the cache")
    mode(
        "--follow",
        type=float,
        metavar="SECONDS",
        help="write the file again at this interval, until interrupted",
    )


def run(args: argparse.Namespace) -> None:
    """Download once, or again and again, or list the events to choose from."""
    if args.check:
        _check(args)
        return
    args.service = args.service or "usgs"
    if args.event is None:
        _list_recent(args)
        return
    if args.follow is not None and (args.json or not SHORTEST_INTERVAL_S <= args.follow <= 86_400):
        raise SettingsError(
            f"--follow takes from {SHORTEST_INTERVAL_S} to 86,400 seconds, and does not go with --json."
        )
    path = _destination(args)
    download = _fetch(args, path, refresh=args.refresh)
    for text in download.catalog.notes:
        note(text)
    facts = {"file": str(path), "mainshock": download.mainshock_id, "fetched_at": iso(download.fetched_at)}
    if args.json:
        print_json(summary(download.catalog) | facts | {"from_cache": download.from_cache})
    else:
        print_summary(download.catalog, {"Fetched": facts["fetched_at"], "Written to": facts["file"]})
    while args.follow is not None:
        time.sleep(args.follow)
        try:
            download = _fetch(args, path, refresh=True)
        except fdsn.UnknownEventError:
            raise
        except fdsn.ServiceError as error:
            note(f"{error} The file stays as fetched at {iso(download.fetched_at)}.")
        else:
            print(f"{iso(download.fetched_at)}  {len(download.catalog):,} events", flush=True)


def _destination(args: argparse.Namespace) -> Path:
    path = args.output or Path(f"{fdsn.parse_event_reference(args.event)}.csv")
    try:
        if path.is_dir() or not path.parent.is_dir():
            raise SettingsError(f"{path} cannot be written; give --output a file in a folder that exists.")
        if args.output is None and path.exists() and not declared_facts(path.read_bytes()):
            raise SettingsError(f"{path} exists and is not an earlier download; name a file with --output.")
    except OSError as error:
        raise SettingsError(f"{path} cannot be written ({error.strerror}).") from error
    return path


def _fetch(args: argparse.Namespace, path: Path, *, refresh: bool) -> fdsn.Download:
    with progress_bar("Downloading") as progress:
        download = fdsn.fetch_sequence(
            args.event,
            service=args.service,
            offline=args.offline,
            refresh=refresh,
            progress=progress,
            days=args.days,
            past_days=args.past_days,
            radius_km=args.radius_km,
            min_magnitude=args.min_magnitude,
        )
    write_catalog(download.catalog, path)
    return download


def _check(args: argparse.Namespace) -> None:
    if args.event or args.output:
        raise SettingsError("--check downloads nothing, so it takes no event and no output.")
    services = [fdsn.SERVICES[args.service]] if args.service else fdsn.SERVICES.values()
    with ThreadPoolExecutor(len(services)) as pool:
        trials = [
            asdict(own) for found in pool.map(lambda own: list(check_service(own)), services) for own in found
        ]
    if args.json:
        print_json({"rows": trials})
    else:
        print_table(
            [own | {"works": {True: "yes", False: "NO", None: "unknown"}[own["works"]]} for own in trials]
        )
    if failed := dict.fromkeys(own["service"] for own in trials if own["works"] is False):
        raise fdsn.ServiceError(f"Not every request works at {', '.join(failed)}.")


def _list_recent(args: argparse.Namespace) -> None:
    if args.output or args.follow is not None:
        raise SettingsError("Name the event to download; `seiscore download` alone lists recent ones.")
    catalog = fdsn.recent_large_events(args.service, args.offline)
    for text in catalog.notes:
        note(text)
    rows = as_records(
        catalog.events.iloc[::-1][["id", "time", "magnitude", "latitude", "longitude", "place"]]
    )
    if args.json:
        print_json({"rows": rows})
    elif rows:
        print_table(rows)
    else:
        print(f"{catalog.source} lists no large earthquake in the last 30 days.")
