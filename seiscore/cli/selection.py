"""The flags that open a file and select a sequence from it, and the account of what was used."""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from seiscore.analysis import Analysis, open_analysis
from seiscore.catalog.parsing.intensities import HIGHEST_JMA
from seiscore.cautions import Kind
from seiscore.cli.output import note
from seiscore.fields import described
from seiscore.flags import add_flags, add_read_flags, parsed, read_options, with_flags
from seiscore.forecast.account import describe_selection
from seiscore.network_calibration import NetworkCalibration
from seiscore.samples import SAMPLES, load_sample
from seiscore.scoring.backtest import Row, parse_days
from seiscore.sequence.mainshock import find_mainshock
from seiscore.sequence.select import select_sequence
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings
from seiscore.shaking.scales import scale_at

day_list = parsed("days such as 1,2,7", parse_days)


def model_list(text: str) -> tuple[str, ...]:
    """Model names between commas, without repeats."""
    return tuple(dict.fromkeys(word.strip() for word in text.split(",")))


def add_file(parser: argparse.ArgumentParser, flag: str | None = None, optional: bool = False) -> None:
    """Add FILE, which `open_file` opens. With a `flag` it is always optional."""
    meaning = f"a catalogue, a saved analysis, or {' or '.join(SAMPLES)}"
    if flag:
        parser.add_argument(flag, dest="file", metavar="FILE", help=meaning)
    else:
        parser.add_argument("file", nargs="?" if optional else None, metavar="FILE", help=meaning)


class _Depths(argparse.Action):
    def __call__(self, parser: Any, args: argparse.Namespace, values: Any, flag: str | None = None) -> None:
        args.min_depth_km, args.max_depth_km = values


def _two_numbers(text: str) -> tuple[float, float]:
    first, second = text.split(",")
    return float(first), float(second)


def add_depths(parser: argparse._ActionsContainer) -> None:
    """Add --depth, which gives `min_depth_km` and `max_depth_km`."""
    both = parsed("MIN,MAX", _two_numbers)
    parser.add_argument("--depth", action=_Depths, type=both, metavar="MIN,MAX", help="depths, in km")
    parser.set_defaults(min_depth_km=None, max_depth_km=None)


def add_settings(
    parser: argparse.ArgumentParser, group: str, about: str | None = None
) -> argparse._ArgumentGroup:
    """Add the flags of one group of the settings."""
    own = parser.add_argument_group(group, about)
    add_flags(own, Settings, *(name for name, field in described(Settings).items() if field.group == group))
    return own


def add_selection(parser: argparse.ArgumentParser, flag: str | None = None, optional: bool = False) -> None:
    """Add FILE and the flags that choose its sequence."""
    add_file(parser, flag, optional)
    add_depths(
        add_settings(parser, "selection", "what is left out is proposed; times are days after the mainshock")
    )
    add_read_flags(parser)


def add_model(parser: argparse.ArgumentParser) -> None:
    """Add the flags that choose one forecast."""
    add_settings(parser, "forecast")
    add_settings(parser, "sampling")


def open_file(args: argparse.Namespace) -> Analysis:
    """FILE, with its own settings."""
    if args.file in SAMPLES and not Path(args.file).is_file():
        return load_sample(args.file)
    return open_analysis(args.file, options=read_options(args))


def open_selected(args: argparse.Namespace) -> Analysis:
    """The analysis that FILE and the flags describe."""
    analysis = open_file(args)
    saved, settings = analysis.settings, with_flags(analysis.settings, args)
    if (felt := settings.felt) and felt is saved.felt and not felt.scale and settings.scale != saved.scale:
        # The saved reports stay on the scale that they were saved on, whichever is shown.
        main = find_mainshock(analysis.catalog, saved.mainshock, saved.bin_width, saved.excluded, saved.zone)
        scale = scale_at(main.latitude, main.longitude, saved.scale)
        if scale.model != "jma" or all(own.intensity <= HIGHEST_JMA for own in felt.reports):
            settings = replace(settings, felt=replace(felt, scale=scale.model))
    return replace(analysis, settings=settings)


def note_catalog(analysis: Analysis) -> None:
    """Say what the reader left out or noticed. It is said once the work has succeeded, so an error stays one line."""
    if dropped := analysis.catalog.dropped:
        note("Rows left out: " + ", ".join(f"{count:,} {reason}" for reason, count in dropped.items()) + ".")
    for text in (*analysis.notes, *analysis.catalog.notes):
        note(text)


def selected_sequence(args: argparse.Namespace) -> tuple[Analysis, Sequence]:
    """The analysis, and its sequence."""
    analysis = open_selected(args)
    return analysis, select_sequence(analysis.catalog, analysis.settings)


def note_results(analysis: Analysis, warnings: tuple[str, ...]) -> None:
    """The notes and warnings of a finished piece of work."""
    note_catalog(analysis)
    for text in warnings:
        note(f"Warning: {text}")


def note_calibration(calibration: NetworkCalibration | None, rows: list[Row]) -> None:
    """Say that scored forecasts were given a calibration, and what they cautioned of it."""
    if calibration is None or not any(row["model"] == "recommended" for row in rows):
        return
    note(f"The recommended model was given a calibration ({calibration}); those years are no test of it.")
    told = Counter(own["text"] for row in rows for own in row["cautions"] if own["kind"] == Kind.CALIBRATION)
    for text, count in told.items():
        note(f"Warning, for {count:,} of the forecasts: {text}")


def print_selection(sequence: Sequence) -> None:
    """What was used, and where each open choice came from."""
    for label, text in describe_selection(sequence).items():
        print(f"{label + ':':<13}{text}")
    print()
