"""The flags that open a file and select a sequence from it, and the account of what was used."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from seiscore.analysis import Analysis, open_analysis
from seiscore.cli.output import note
from seiscore.cli.reading import add_read_flags, read_options
from seiscore.errors import SettingsError
from seiscore.forecast.account import describe_selection
from seiscore.regimes import REGIMES
from seiscore.registry import models
from seiscore.samples import SAMPLES, load_sample
from seiscore.scoring.backtest import parse_days
from seiscore.sequence.ellipse import Ellipse
from seiscore.sequence.select import select_sequence
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Prior, Settings

_PLAIN = (
    "mainshock",
    "zone",
    "m0",
    "origin_days",
    "start_days",
    "end_days",
    "horizon_days",
    "bin_width",
    "max_magnitude",
    "background_rate",
    "regime",
    "model",
    "steps",
    "simulations",
    "seed",
    "live",
    "keep_duplicates",
)


def _parsed(form: str, parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """An argparse type whose complaint shows the form that is wanted."""

    def convert(text: str) -> Any:
        try:
            return parse(text)
        except SettingsError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        except (ValueError, TypeError):
            raise argparse.ArgumentTypeError(f"write {form}, not {text!r}") from None

    return convert


def _numbers(text: str, count: int) -> list[float]:
    numbers = [float(word) for word in text.split(",")]
    if len(numbers) != count:
        raise ValueError(text)
    return numbers


def _named(text: str, count: int) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    return name.strip(), _numbers(values, count)


day_list = _parsed("days such as 1,2,7", parse_days)


def model_list(text: str) -> tuple[str, ...]:
    """Model names between commas, without repeats."""
    return tuple(dict.fromkeys(word.strip() for word in text.split(",")))


def add_file(parser: argparse.ArgumentParser, flag: str | None = None) -> None:
    """Add FILE, which `open_file` opens. With a `flag` it is optional."""
    meaning = f"a catalogue, a saved analysis, or {' or '.join(SAMPLES)}"
    if flag:
        parser.add_argument(flag, dest="file", metavar="FILE", help=meaning)
    else:
        parser.add_argument("file", metavar="FILE", help=meaning)


def add_region(add: Callable[..., Any]) -> None:
    """Add --zone and --depth, by the `add_argument` of a parser or a group."""
    zone = "LAT,LON,AZIMUTH,MAJOR,MINOR"
    ellipse = _parsed(zone, lambda text: Ellipse(*_numbers(text, 5)))
    add(
        "--zone",
        type=ellipse,
        metavar=zone,
        help="the ellipse, in degrees; write --zone=... for a negative latitude",
    )
    add(
        "--depth",
        type=_parsed("MIN,MAX", lambda text: _numbers(text, 2)),
        metavar="MIN,MAX",
        help="depths, in km",
    )


def add_live(add: Callable[..., Any]) -> None:
    """Add --live and --no-live."""
    meaning = "the catalogue is still being filled in (default: if it was downloaded within a day of Te)"
    add("--live", action=argparse.BooleanOptionalAction, help=meaning)


def add_selection(parser: argparse.ArgumentParser, flag: str | None = None) -> None:
    """Add FILE and the flags that choose its sequence."""
    add_file(parser, flag)
    group = parser.add_argument_group(
        "selection", "what is left out is proposed; times are days after the mainshock"
    )
    add = group.add_argument
    add(
        "--mainshock",
        metavar="TIME_OR_ID",
        help="an id, or a UTC time: the largest event within a minute of it",
    )
    add_region(add)
    add("--m0", type=float, metavar="M", help="the smallest magnitude used")
    add(
        "--origin",
        dest="origin_days",
        type=float,
        metavar="T0",
        help="events from here on trigger (default 0)",
    )
    add("--start", dest="start_days", type=float, metavar="TS", help="start of the fit window (default 0.06)")
    add("--end", dest="end_days", type=float, metavar="TE", help='"now" (default: the end of the catalogue)')
    add("--regime", type=str.upper, metavar="NAME", help=f"{', '.join(REGIMES)} (default: looked up)")
    add_live(add)
    add("--exclude", action="append", metavar="TIME_OR_ID", help="leave one event out; may be repeated")
    add(
        "--keep-duplicates",
        action=argparse.BooleanOptionalAction,
        help="count both entries of an event listed twice",
    )
    add("--bin-width", type=float, metavar="WIDTH", help="of magnitudes (default 0.1; 0 for none)")
    add(
        "--background-rate",
        type=float,
        metavar="RATE",
        help="events a day at or above m0, before the mainshock",
    )
    fixed = _parsed("NAME=VALUE", lambda text: _named(text, 1))
    add(
        "--fix",
        type=fixed,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="hold a parameter, as omori.p=1",
    )
    add_read_flags(parser)


def add_sampling(parser: argparse.ArgumentParser) -> None:
    """Add the flags that steer sampling and simulation."""
    add = parser.add_argument_group("sampling").add_argument
    add("--seed", type=int, metavar="N", help="one seed gives one result (default 0)")
    add(
        "--steps",
        type=int,
        metavar="N",
        help="sampler steps, half of them discarded (default: until converged)",
    )
    add("--simulations", type=int, metavar="N", help="default 10000")
    add("--max-magnitude", type=float, metavar="M", help="the largest that is simulated (default 9.5)")
    prior = _parsed("NAME=MEAN,SD", lambda text: _named(text, 2))
    add("--prior", type=prior, action="append", default=[], metavar="NAME=MEAN,SD", help="as etas.p=1.1,0.2")


def add_model(parser: argparse.ArgumentParser) -> None:
    """Add the flags that choose one forecast."""
    parser.add_argument("--horizon", dest="horizon_days", type=float, metavar="DAYS", help="ΔT (default 7)")
    parser.add_argument("--model", metavar="NAME", help=f"{', '.join(models())} (default recommended)")
    add_sampling(parser)


def with_flags(settings: Settings, args: argparse.Namespace) -> Settings:
    """The settings, overruled by every flag that was given."""
    given = {name: value for name in _PLAIN if (value := getattr(args, name, None)) is not None}
    if depth := getattr(args, "depth", None):
        given["min_depth_km"], given["max_depth_km"] = depth
    given["excluded"] = (*settings.excluded, *(getattr(args, "exclude", None) or ()))
    fixed = dict(settings.fixed) | {name: value for name, (value,) in getattr(args, "fix", ())}
    priors = dict(settings.priors) | {name: Prior(*values) for name, values in getattr(args, "prior", ())}
    return replace(settings, **given, fixed=fixed, priors=priors)


def open_file(args: argparse.Namespace) -> Analysis:
    """FILE, with its own settings."""
    if args.file in SAMPLES and not Path(args.file).is_file():
        return load_sample(args.file)
    return open_analysis(args.file, options=read_options(args))


def open_selected(args: argparse.Namespace) -> Analysis:
    """The analysis that FILE and the flags describe."""
    analysis = open_file(args)
    return replace(analysis, settings=with_flags(analysis.settings, args))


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


def print_selection(sequence: Sequence) -> None:
    """What was used, and where each open choice came from."""
    for label, text in describe_selection(sequence).items():
        print(f"{label + ':':<13}{text}")
    print()
