"""The `seiscore-briefing` command: the Briefing tab's files, with no browser."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from seiscore.analysis import Remarks
from seiscore.briefing.briefing import Briefing, brief
from seiscore.briefing.occasion import Occasion, Previous
from seiscore.cautions import texts
from seiscore.cli.output import note, progress_bar, write_file
from seiscore.cli.selection import add_model, add_selection, add_settings, note_results, selected_sequence
from seiscore.errors import SeiscoreError
from seiscore.export.csep import runs_written
from seiscore.export.files import DOWNLOADS
from seiscore.flags import Parser, add_flags, guarded, with_flags
from seiscore.forecast.account import describe_selection
from seiscore.forecast.methods import forecast_sequence
from seiscore.parallel import part
from seiscore.shaking.limits import input_notes

PROGRAM = "seiscore-briefing"


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SeiscoreError(f"{folder} cannot be used as a folder: {error.strerror}.") from None


def _write(briefing: Briefing, folder: Path) -> None:
    written, total = runs_written(briefing.forecast), len(briefing.forecast.runs.counts)
    paths = []
    for kind, download in DOWNLOADS.items():
        if kind != "catalogues" or written:
            paths.append(folder / download.file_name(briefing))
            write_file(paths[-1], download.content(briefing))
    if written < total:
        note(
            f"Warning: The simulated catalogues are large, so {written:,} of the {total:,} runs were written: "
            "raise m0 or shorten the window to get them all."
        )
    print(*paths, sep="\n")


def _previous(path: Path) -> Previous:
    try:
        return Previous.read(path.read_bytes(), path.name)
    except OSError as error:
        raise SeiscoreError(f"{path} cannot be opened: {error.strerror}.") from None


def _run(args: argparse.Namespace) -> None:
    analysis, sequence = selected_sequence(args)
    analysis = replace(analysis, remarks=with_flags(analysis.remarks, args))
    occasion = Occasion(previous=args.previous and _previous(args.previous))
    with progress_bar("Forecasting") as progress:
        forecast = forecast_sequence(sequence, progress=part(progress, 0.0, 0.4))
        briefing = brief(forecast, analysis.remarks, occasion, progress=part(progress, 0.4, 1.0))
    _make_folder(args.out)
    _write(briefing, args.out)
    for label, told in describe_selection(sequence).items():
        note(f"{label}: {told}")
    if chart := briefing.chart:
        for text in input_notes(chart.settings, chart.hazard.residuals, chart.scale):
            note(text)
    note_results(analysis, (*forecast.warnings, *texts(chart.own_cautions if chart else ())))


def main(argv: Sequence[str] | None = None) -> int:
    """Write every download of the briefing, and print the paths."""
    summary = "Write an aftershock briefing as PDF and HTML, with its data and pictures."
    parser = Parser(prog=PROGRAM, description=summary, allow_abbrev=False)
    add_selection(parser)
    add_model(parser)
    add_settings(parser, "map")
    add_flags(parser.add_argument_group("briefing"), Remarks)
    add = parser.add_argument
    add(
        "--previous",
        type=Path,
        metavar="FILE",
        help="the last briefing's forecast.json, to say what has changed",
    )
    add("--out", type=Path, default=Path(), metavar="DIR", help="the folder to write to (default: this one)")
    args = parser.parse_args(argv)
    return guarded(PROGRAM, lambda: _run(args))
