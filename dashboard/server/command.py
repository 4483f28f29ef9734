"""The `seiscore-dashboard` command."""

import argparse
import contextlib
import gc
import os
import signal
import sys
import threading
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from dashboard.server.starting import starting_page
from seiscore.catalog.options import AmbiguousCatalogError
from seiscore.errors import SeiscoreError
from seiscore.flags import Parser, add_read_flags, guarded, read_options
from seiscore.memory import share_one_heap

if TYPE_CHECKING:
    from dashboard.state.library import Library


def _parser() -> Parser:
    parser = Parser(prog="seiscore-dashboard", description="Serve the aftershock forecasting dashboard.")
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="catalogues or saved analyses to offer")
    add(
        "--data",
        type=Path,
        metavar="DIR",
        help="offer a folder's files; its sequences.csv gives their settings",
    )
    add("--archive", type=Path, metavar="DIR", help="show the forecasts that `seiscore watch` issues there")
    add("--allow-issuing", action="store_true", help="let visitors issue reviewed forecasts into the archive")
    add("--port", type=int, default=5006, metavar="N", help="default 5006; 0 takes any free port")
    add("--address", default="127.0.0.1", metavar="HOST", help="where to listen (default: this machine only)")
    add(
        "--allow-origin",
        action="append",
        default=[],
        metavar="HOST:PORT",
        help="a further name that visitors use",
    )
    add(
        "--password",
        default=os.environ.get("SEISCORE_PASSWORD"),
        help="ask visitors for it (or set SEISCORE_PASSWORD)",
    )
    add("--calibration", type=Path, metavar="FILE", help="open sequences with a network's own constants")
    add("--offline", action="store_true", help="take downloads from the cache only")
    add("--no-browser", action="store_true", help="do not open a browser")
    add_read_flags(parser)
    return parser


def _library(args: argparse.Namespace) -> "Library":
    if args.allow_issuing and not args.archive:
        raise SeiscoreError("--allow-issuing needs --archive.")
    if args.archive and not args.archive.is_dir():
        raise SeiscoreError(f"{args.archive} is not a folder: start the watch first, or make it.")
    from dashboard.state.library import Library
    from seiscore.network_calibration import read_calibration
    from seiscore.watch.archive import Archive

    archive = args.archive and Archive(args.archive)
    calibration = args.calibration and read_calibration(args.calibration)
    library = Library(
        args.files, args.data, read_options(args), args.offline, archive, args.allow_issuing, calibration
    )
    # A file that cannot be read is better told of here than on the page; an ambiguous one gets its picker there.
    for key in list(library.titles)[: len(args.files)]:
        with contextlib.suppress(AmbiguousCatalogError):
            library.open(key)
    return library


def _serve(args: argparse.Namespace) -> None:
    # What is made before the first visitor lives for good: searching it for garbage would add most of a second.
    gc.disable()
    share_one_heap()
    with starting_page(args.address, args.port) as port:
        host = "localhost" if args.address in ("0.0.0.0", "::", "::1") else args.address
        url = f"http://{host}:{port}/"
        if not args.no_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        library = _library(args)
        from dashboard.server.warmup import start_warm_up, wait_until_warm

        start_warm_up(library)
        from dashboard.server.routes import build_server

    server = build_server(library, args.address, port, args.allow_origin, args.password)
    wait_until_warm()
    gc.freeze()
    gc.set_threshold(20_000, 10, 10)
    gc.enable()
    server.start()
    print(f"Seiscore is at {url} (Ctrl-C stops it)", flush=True)
    if args.allow_issuing and not args.password and args.address not in ("127.0.0.1", "::1", "localhost"):
        print("Warning: Anyone who reaches this server can issue forecasts; set a password.", file=sys.stderr)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: server.io_loop.asyncio_loop.call_soon_threadsafe(server.io_loop.stop))
    server.io_loop.start()
    print("Seiscore has stopped.", flush=True)
    # Nothing is left to save, and a kernel that is still compiling or running must not hold up the exit.
    os._exit(0)


def main(argv: Sequence[str] | None = None) -> int:
    """Serve until interrupted."""
    args = _parser().parse_args(argv)
    return guarded("seiscore-dashboard", lambda: _serve(args))


if __name__ == "__main__":
    raise SystemExit(main())
