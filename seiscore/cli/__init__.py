"""The `seiscore` command. A subcommand's module is imported only when it is chosen."""

import importlib
import sys
from collections.abc import Sequence

from seiscore.flags import Parser, guarded

COMMANDS = {
    "info": "say what a catalogue file holds, and what was left out",
    "download": "fetch an earthquake's sequence from an FDSN service",
    "fit": "fit Gutenberg-Richter, Omori-Utsu and ETAS to a sequence",
    "forecast": "forecast the number of aftershocks and the largest one",
    "map": "forecast where aftershocks will strike, and how hard each town may shake",
    "shake": "estimate the shaking of one earthquake: a mainshock, or an imagined one",
    "watch": "follow a service or a file, and issue forecasts and briefings on a schedule",
    "archive": "list the forecasts that a watch has issued, and their scores",
    "backtest": "score forecasts of one sequence against what came",
    "skill": "score models over a list of sequences, or every mainshock of a long catalogue, or the shaking",
    "calibrate": "fit the recommended model to one network's catalogue, or remake the shipped constants and maps",
    "bath": "fit Båth's law, the gap between a sequence's two largest events, to long catalogues",
    "nonextensive": "test whether a catalogue's background is random, and decluster it",
    "trends": "fit trends in the release of energy, and test their precedents (experimental)",
    "rupture": "fit fault planes, measure a slip model, or invert records for one",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand."""
    return guarded("seiscore", lambda: _run(list(sys.argv[1:] if argv is None else argv)))


def _run(words: list[str]) -> None:
    parser = Parser(prog="seiscore", description="Forecast aftershocks, and test the forecasts.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:
            module = importlib.import_module(f"seiscore.cli.{name}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print one JSON value")
            command.set_defaults(run=module.run)
    args = parser.parse_args(words)
    args.run(args)
