"""What the studies' commands share: subcommands of their own, and reports of several tables."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

from seiscore.cli.output import note, print_json, print_table


def add_actions(
    parser: argparse.ArgumentParser, **actions: tuple[Callable[[argparse.Namespace], None], str]
) -> list[argparse.ArgumentParser]:
    """A parser for each function and its summary. The chosen function becomes the argument `action`."""
    group, parsers = parser.add_subparsers(required=True, metavar="ACTION"), []
    for name, (action, summary) in actions.items():
        parsers.append(own := group.add_parser(name, help=summary, description=summary, allow_abbrev=False))
        own.add_argument(
            "--json", action="store_true", default=argparse.SUPPRESS, help="print one JSON value"
        )
        own.set_defaults(action=action)
    return parsers


def print_tables(*tables: Iterable[dict[str, Any]]) -> None:
    """Each table that has rows, after an empty line."""
    for rows in filter(None, map(list, tables)):
        print()
        print_table(rows)


def print_report(args: argparse.Namespace, report: dict[str, Any], readable: Callable[[Any], None]) -> None:
    """Its warnings, and then the report as JSON or by `readable`."""
    for warning in report.get("warnings", ()):
        note(f"Warning: {warning}")
    (print_json if args.json else readable)(report)
