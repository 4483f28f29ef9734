"""`seiscore skill --intensities`: the shaking scored on observed intensities."""

import argparse
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from seiscore.calibration.pairs import observed_pairs
from seiscore.calibration.shaking import fit_mmi
from seiscore.catalog.intensities import Intensities, read_felt_intensities, read_station_intensities
from seiscore.catalog.parsing.intensities import HIGHEST_JMA
from seiscore.catalog.read import read_catalog
from seiscore.cli.output import note, print_json, print_table, progress_bar
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.flags import add_flags, read_options
from seiscore.parallel import Progress
from seiscore.scoring.mainshocks import find_cases
from seiscore.scoring.shaking import (
    CRITERIA,
    ENDS_DAYS,
    Outcomes,
    ShakingSurvey,
    score_earthquakes,
    score_weeks,
)
from seiscore.scoring.shaking_summary import summarise_shaking, totals
from seiscore.settings import Settings
from seiscore.shaking.model import Models, read_models, shipped_models
from seiscore.shaking.scales import SCALES, Scale, scale_at

FLAGS = ("stations", "learning", "leave_out", "intensity_model", "scale")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for the shaking")
    add = group.add_argument
    add(
        "--intensities",
        type=Path,
        metavar="FILE",
        help="with --stations, readings (id, station, intensity) of the catalogue's events; or else felt reports, "
        "each with its earthquake, and no catalogue",
    )
    add(
        "--stations",
        type=Path,
        metavar="FILE",
        help="station, latitude, longitude, and perhaps first and last",
    )
    add("--felt", dest="learning", action="store_true", help="give each forecast its mainshock's readings")
    add(
        "--leave-out", action="store_true", help="for felt reports, fit the model again without each sequence"
    )
    add(
        "--intensity-model",
        type=Path,
        metavar="DIR",
        help="one that `seiscore calibrate` wrote (default: the shipped)",
    )
    add_flags(group, Settings, "scale")


def _check_scale(observed: Intensities, scale: Scale, name: str) -> None:
    """Refuse intensities that cannot be on the scale that they would be scored on."""
    values = observed.readings["intensity"]
    if scale.model == "mmi" and values.between(0, 1, "neither").any():
        raise SettingsError(
            f"{name} has intensities under 1, which {scale.name} lacks: if they are on JMA's scale, give --scale jma."
        )
    if scale.model == "jma" and values.max() > HIGHEST_JMA:
        raise SettingsError(
            f"{name} has intensities up to {values.max():g}, beyond JMA's scale: if they are MMI, give --scale mmi."
        )


def _scale_doubts(observed: Intensities, scale: Scale) -> list[str]:
    """A sentence if the intensities are taken on another scale than that of the sites' country."""
    usual = scale_at(observed.sites["latitude"].median(), observed.sites["longitude"].median())
    told = f"The intensities are taken to be on the {scale.name} scale, but the sites' country uses {usual.name}."
    return [told] * (usual.model != scale.model)


def _weeks(
    args: argparse.Namespace, settings: Settings, rule: dict[str, Any], models: Models, progress: Progress
) -> tuple[Outcomes, Scale, Intensities]:
    if not args.list or args.leave_out or len(args.models) > 1:
        raise SettingsError("--stations needs the catalogue as FILE, and takes one model and no --leave-out.")
    catalog, ends = read_catalog(args.list, options=read_options(args)), args.ends or ENDS_DAYS
    observed = read_station_intensities(catalog, args.intensities, args.stations)
    scale = scale_at(observed.sites["latitude"].median(), observed.sites["longitude"].median(), args.scale)
    _check_scale(observed, scale, args.intensities.name)
    settings = replace(settings, model=args.models[0], end_days=max(ends))
    cases = find_cases(catalog, replace(CRITERIA, **rule), max(ends) + settings.horizon_days)
    survey = ShakingSurvey(settings, ends, scale, models[scale.model], args.learning)
    return score_weeks(cases, observed, survey, args.scheduler, progress), scale, observed


def _earthquakes(
    args: argparse.Namespace, models: Models, progress: Progress
) -> tuple[Outcomes, Scale, Intensities]:
    if args.list or args.learning or (args.leave_out and args.scale == "jma"):
        raise SettingsError(
            "Felt reports take no FILE or --felt, and --leave-out only in MMI; readings need --stations."
        )
    observed, scale = read_felt_intensities(args.intensities), SCALES[args.scale or "mmi"]
    _check_scale(observed, scale, args.intensities.name)
    pairs = observed_pairs(observed.within(args.first_year, args.last_year))

    @cache
    def model_for(sequence: int) -> Any:
        return (
            fit_mmi(pairs[pairs["sequence"] != sequence], models["jma"])
            if args.leave_out
            else models[scale.model]
        )

    return score_earthquakes(pairs, scale, model_for, progress), scale, observed


def _print(summary: dict[str, Any], scale: Scale) -> None:
    print(
        f"{summary['forecasts']:,} forecasts of {summary['sequences']:,} sequences, on the {scale.name} scale."
    )
    print("For each level or more: the sites expected / observed (the log score).\n")
    print_table(
        [
            {"Class": row.get("class", "all"), "Sites": row["sites"]}
            | {
                key: "{expected:,.0f} / {observed:,} ({log_score:.4f})".format(**own)
                for key, own in row["levels"].items()
            }
            | ({"Median less observed": f"{row['bias']:+.2f}"} if "bias" in row else {})
            for row in (*summary["by_distance"], *summary["by_magnitude"], summary)
        ]
    )
    print("\nReliability\n")
    print_table(
        [
            {"Level": key, "Chance": f"{row['from']:g} to {row['to']:g}", "Sites": row["forecasts"]}
            | {"Mean chance": row["mean_probability"], "Share observed": row["observed_share"]}
            for key, rows in summary["reliability"].items()
            for row in rows
        ]
    )


def run(args: argparse.Namespace, settings: Settings, rule: dict[str, Any]) -> None:
    """Score the shaking. `rule` holds the flags that change which events are mainshocks."""
    if args.thin or args.circle or args.min_events:
        raise SettingsError("--thin, --circle and --min-events do not go with --intensities.")
    models = read_models(args.intensity_model) if args.intensity_model else shipped_models()
    with progress_bar("Scoring") as progress:
        found = (
            _weeks(args, settings, rule, models, progress)
            if args.stations
            else _earthquakes(args, models, progress)
        )
    outcomes, scale, observed = found
    if (table := outcomes.table).empty:
        nothing = f"{args.intensities.name} has no earthquake with enough intensities near it to be scored."
        raise SeiscoreError(outcomes.errors[0]["error"] if outcomes.errors else nothing)
    first, last = models[scale.model].years
    for text in observed.notes:
        note(text)
    for text in _scale_doubts(observed, scale):
        note(f"Warning: {text}")
    for error in outcomes.errors:
        note(f"Warning: {error['sequence']} (Te = {error['end']:g}) is left out. {error['error']}")
    if table["year"].between(first, last).any() and not args.leave_out:
        note(
            f"Warning: The model was fitted to {first} to {last}, so on its own data this is no independent test."
        )
    summary = summarise_shaking(table)
    if args.json:
        named = [name for name in ("forecast", "sequence", "end", "magnitude") if name in table]
        rows = [
            dict(zip(named, key, strict=True)) | totals(own) for key, own in table.groupby(named, sort=False)
        ]
        print_json({"scale": scale.key, "rows": rows, "summary": summary, "errors": outcomes.errors})
    else:
        _print(summary, scale)
