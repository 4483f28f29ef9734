"""`seiscore skill`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from seiscore.catalog.read import read_catalog
from seiscore.catalog.years import Years
from seiscore.cli import skill_shaking
from seiscore.cli.backtest import add_scheduler
from seiscore.cli.output import note, print_json, print_table, progress_bar
from seiscore.cli.selection import add_settings, day_list, model_list, note_calibration
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.flags import add_flags, add_read_flags, read_options, with_flags
from seiscore.listing import is_listing, read_listing
from seiscore.parallel import Progress, part
from seiscore.scoring.mainshocks import MainshockCriteria, find_cases
from seiscore.scoring.several import AGREEMENT, find_pairs, score_pairs
from seiscore.scoring.skill import Skill, skill
from seiscore.scoring.survey import ENDS_DAYS, Survey, score_cases
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.settings import LOWEST_M0, Settings

_LIST_ENDS_DAYS = (1.0, 2.0, 3.0, 7.0, 14.0)
_RULE_FLAGS = ("min_magnitude", "max_depth_km", "first_year", "last_year")
_NO_MAINSHOCK = (
    "has no column named file, as a list has, and no mainshock to score: try a lower --min-magnitude"
)
_SIZE_LABELS = {"5.0": "M5+", "6.0": "M6+", "mainshock": "Mainshock's size"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "list",
        type=Path,
        nargs="?",
        metavar="FILE",
        help="a list of sequences, with a column `file`; or one long catalogue",
    )
    add(
        "--ends",
        type=day_list,
        metavar="1,2,3",
        help="values of Te (default 1,2,3,7,14; for a catalogue 1 hour, 1 day)",
    )
    add("--models", type=model_list, default=("recommended",), metavar="A,B", help="default recommended")
    add_flags(parser, Settings, "horizon_days", "live")
    add(
        "--thin",
        action="store_true",
        help="keep as few aftershocks up to Te as Ridgecrest's live catalogue had",
    )
    group = parser.add_argument_group("for a long catalogue")
    add = group.add_argument
    add("--min-magnitude", type=float, metavar="M", help="of a mainshock (default 6)")
    add("--max-depth", dest="max_depth", type=float, metavar="KM", help="of a mainshock (default 50)")
    add_flags(group, Years)
    add("--m0", type=float, metavar="M", help="one cut-off for all (default: proposed for each)")
    add(
        "--min-events",
        type=int,
        metavar="N",
        help="only sequences with so many aftershocks on their first day",
    )
    add("--circle", action="store_true", default=None, help="use the scoring circle, not the proposed zone")
    skill_shaking.add_arguments(parser)
    add_read_flags(parser)
    add_scheduler(parser)
    add_settings(parser, "sampling")


def _print_survey(model: str, own: dict[str, Any]) -> None:
    scores = ", ".join(f"{_SIZE_LABELS[size]} {score:.3f}" for size, score in own["log_score"].items())
    print(f"\n{model} on {own['sequences']:,} mainshocks. Log scores: {scores}.")
    print("For each size, the forecasts that one should have followed, and those that one did follow.\n")
    print_table(
        [
            {
                "Mainshocks": row.get("mainshocks", "all"),
                "Forecasts": row["forecasts"],
                "Coverage": row["coverage"],
            }
            | {"Share in zone": row["zone"]["share"], "Zone / circle": row["zone"]["median_area_ratio"]}
            | {
                _SIZE_LABELS[size]: "{expected:.1f} / {observed} (p = {p_value:.2f})".format(**cases)
                for size, cases in row["cases"].items()
            }
            for row in (*own["classes"], own)
        ]
    )


def _print_several(own: dict[str, Any]) -> None:
    print(
        "\nSeveral large shocks: 6 hours and 3 days after the second, with either named as the mainshock.\n"
    )
    row = {"Cases": own["cases"], f"M6+ within {AGREEMENT:g} times": own["agreement"], "CRPS": own["crps"]}
    row |= {"Coverage": own["coverage"], "Share in zone": own["zone_share"]}
    print_table([row | {"M6+": "{expected:.1f} / {observed}".format(**own)}])


def _print(result: Skill, sizes: str) -> None:
    print_table(
        [
            {"Model": model, "Forecasts": own["forecasts"], "Coverage": own["coverage"], "CRPS": own["crps"]}
            | {"Median off by": own["miss_factor"], "Brier": own["brier"]}
            | {"Place gain": own["place_gain"], "S-test passed": own["s_test_passed"]}
            for model, own in result.summary.items()
        ]
    )
    for model, own in result.summary.items():
        if "classes" in own:
            _print_survey(model, own)
        if own.get("several_shocks", {}).get("cases"):
            _print_several(own["several_shocks"])
    print(f"\nReliability of the chances given for {sizes}\n")
    print_table(
        [
            {"Model": model, "Chance": f"{row['from']:g} to {row['to']:g}", "Forecasts": row["forecasts"]}
            | {"Mean chance": row["mean_probability"], "Share that came": row["observed_share"]}
            for model, own in result.summary.items()
            for row in own["reliability"]
        ]
    )


def _rule(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of `MainshockCriteria` that flags give."""
    values = (args.min_magnitude, args.max_depth, args.first_year, args.last_year)
    return {name: value for name, value in zip(_RULE_FLAGS, values, strict=True) if value is not None}


def _scored(args: argparse.Namespace, listed: bool, progress: Progress) -> Skill:
    settings = with_flags(Settings(), args)
    settings = replace(settings, live=True) if args.thin and args.live is None else settings
    rule = _rule(args)
    if not listed:
        survey = Survey(args.ends or ENDS_DAYS, args.models, bool(args.circle), args.thin)
        replace(settings, end_days=max(survey.ends))  # refuses a Te out of range at once
        catalog = read_catalog(args.list, options=read_options(args))
        least = LOWEST_M0 if settings.m0 is None else settings.m0
        cases = [
            case
            for case in find_cases(
                catalog, MainshockCriteria(**rule), max(survey.ends) + settings.horizon_days
            )
            if (case.between(0.0, 1.0).magnitudes >= least - TOLERANCE).sum() >= (args.min_events or 0)
        ]
        result = score_cases(cases, settings, survey, args.scheduler, part(progress, 0.0, 0.75))
        named = {case.mainshock.reference for case in cases}
        pairs = find_pairs(catalog, MainshockCriteria(**rule), settings.horizon_days)
        taken = [pair for pair in pairs if pair[0].mainshock.reference in named]
        if not (args.circle or args.thin):
            several = score_pairs(taken, settings, args.models, args.scheduler, part(progress, 0.75, 1.0))
            for model, own in result.summary.items():
                own["several_shocks"] = several.summary[model]
        return result
    if rule or (args.m0, args.min_events, args.circle) != (None, None, None):
        raise SettingsError(
            f"{args.list.name} is a list of sequences, and some of these flags are for a long catalogue."
        )
    ends = args.ends or _LIST_ENDS_DAYS
    return skill(read_listing(args.list), settings, ends, args.models, args.scheduler, progress, args.thin)


def run(args: argparse.Namespace) -> None:
    if args.intensities:
        skill_shaking.run(args, with_flags(Settings(), args), _rule(args))
        return
    if not args.list or any(getattr(args, name) for name in skill_shaking.FLAGS):
        raise SettingsError(
            "Give a FILE to score the counts on; the flags for the shaking need --intensities."
        )
    listed = is_listing(args.list)
    with progress_bar("Scoring") as progress:
        result = _scored(args, listed, progress)
    if not result.rows:
        nothing = "lists no sequence" if listed else _NO_MAINSHOCK
        raise SeiscoreError(result.errors[0]["error"] if result.errors else f"{args.list.name} {nothing}.")
    note_calibration(args.calibration, result.rows)
    for error in result.errors:
        which = f" ({error['model']}, Te = {error['end']:g})" if "model" in error else ""
        note(f"Warning: {error['sequence']}{which} is left out. {error['error']}")
    if args.json:
        print_json({"rows": result.rows, "summary": result.summary, "errors": result.errors})
    else:
        _print(result, "M5+, M6+ and M7+" if listed else "M5+ and M6+")
