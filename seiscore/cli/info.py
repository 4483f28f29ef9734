"""`seiscore info`: what a catalogue file holds, and what was left out."""

import argparse
import sys
from typing import Any

import pandas as pd

from seiscore.analysis import open_analysis
from seiscore.catalog.table import Catalog
from seiscore.cli.output import note, print_json, print_table
from seiscore.flags import add_read_flags, read_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the subcommand's arguments."""
    parser.add_argument("file", metavar="FILE", help="a catalogue in any format, or a saved analysis")
    parser.add_argument(
        "--left-out", action="store_true", help="list the rows left out, each with its reason"
    )
    add_read_flags(parser)


def run(args: argparse.Namespace) -> None:
    """Read the file and describe it."""
    catalog = open_analysis(args.file, options=read_options(args)).catalog
    for text in catalog.notes:
        note(text)
    left_out = as_records(catalog.left_out) if args.left_out else []
    if args.json:
        print_json(summary(catalog) | ({"left_out": left_out} if args.left_out else {}))
        return
    print_summary(catalog, {})
    if left_out:
        print()
        print_table([{name: _in_full(value) for name, value in row.items()} for row in left_out])


def summary(catalog: Catalog) -> dict[str, Any]:
    """A catalogue's counts, first event and limits, for JSON."""
    first = as_records(catalog.events.head(1)[["time", "latitude", "longitude", "depth_km", "magnitude"]])
    counts = {"events": len(catalog), "dropped": catalog.dropped, "first": first[0] if first else None}
    return counts | {"start": iso(catalog.start), "end": iso(catalog.end)}


def print_summary(catalog: Catalog, more: dict[str, str]) -> None:
    """Print the same for a reader, followed by `more`."""
    events = catalog.events
    lines = {"Catalogue": catalog.source, "Events": f"{len(catalog):,}"}
    lines["Covers"] = f"{iso(catalog.start)} to {iso(catalog.end)}"
    if len(catalog):
        lines["Magnitudes"] = f"{events['magnitude'].min():g} to {events['magnitude'].max():g}"
        lines["First"] = _event(events.iloc[0])
        lines["Largest"] = _event(events.iloc[events["magnitude"].argmax()])
    if catalog.dropped:
        lines["Left out"] = ", ".join(f"{count:,} {reason}" for reason, count in catalog.dropped.items())
    for label, text in (lines | more).items():
        print(f"{label:<12}{_printable(text)}")


def iso(instant: pd.Timestamp) -> str:
    """An instant as ISO 8601, to the millisecond where that is exact."""
    digits = "microseconds" if instant.microsecond % 1000 else "milliseconds"
    return instant.isoformat(timespec=digits).replace("+00:00", "Z")


def as_records(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows for JSON or a table."""
    return [
        row | {"time": None if pd.isna(row["time"]) else iso(row["time"])} for row in rows.to_dict("records")
    ]


def _in_full(value: object) -> object:
    if isinstance(value, str):
        return _printable(value)
    return f"{value:.8g}" if isinstance(value, float) and not pd.isna(value) else value


def _printable(text: str) -> str:
    """A file's text, without what would steer the terminal or what it cannot show."""
    encoding = sys.stdout.encoding or "utf-8"
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text.encode(encoding, errors="replace").decode(encoding)


def _event(row: pd.Series) -> str:
    where = f"{row['latitude']:g}, {row['longitude']:g}" + (
        "" if pd.isna(row["depth_km"]) else f", {row['depth_km']:g} km deep"
    )
    return "  ".join(
        filter(None, (f"M{row['magnitude']:g}", iso(row["time"]), where, row["id"], row["place"]))
    )
