"""`seiscore map`."""

import argparse
import time
from pathlib import Path
from typing import Any

import numpy as np

from seiscore.cautions import as_json, texts
from seiscore.cli.output import note, print_json, print_table, progress_bar, write_file
from seiscore.cli.selection import (
    add_model,
    add_selection,
    add_settings,
    note_results,
    print_selection,
    selected_sequence,
)
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.fields import to_json
from seiscore.forecast.maps import ForecastMap, map_forecast
from seiscore.forecast.methods import forecast_sequence
from seiscore.forecast.place.rupture import rupture_sentence
from seiscore.forecast.shaking.intensity import (
    LARGEST_MAGNITUDE,
    REPORTED_LEVELS,
    SMALLEST_MAGNITUDE,
    WORDS,
    in_words,
)
from seiscore.forecast.shaking.limits import basis
from seiscore.forecast.shaking.sites import Exposure
from seiscore.parallel import part
from seiscore.studies.rupture.fsp import read_fsp
from seiscore.wording import duration, percent


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    add_model(parser)
    add = add_settings(parser, "map").add_argument
    add("--slip", type=Path, metavar="FILE.fsp", help="a slip model, whose outline stands for --rupture")
    add(
        "--out",
        type=Path,
        metavar="DIR",
        help="write a picture, contours, grids, the towns and a forecast for pyCSEP",
    )


def _figures(values: np.ndarray, digits: int) -> np.ndarray:
    """Rounded to so many significant figures, which halves the JSON."""
    unit = 10.0 ** (digits - 1 - np.floor(np.log10(values.clip(1e-15))))
    return np.rint(values * unit) / unit


def _as_json(chart: ForecastMap, sites: list[Exposure]) -> dict[str, Any]:
    forecast, evidence = chart.forecast, chart.where.evidence
    return {
        "settings": to_json(forecast.sequence.settings),
        "model": forecast.model,
        "count": forecast.count.summary(),
        "grid": {
            "latitudes": chart.grid.latitudes,
            "longitudes": chart.grid.longitudes,
            "expected": _figures(chart.expected, 7),
            "shaking": {level: _figures(own, 4).clip(max=0.9999) for level, own in chart.shaking.items()},
            "intensity": chart.intensity.round(2),
        },
        "sites": [vars(site) | {"words": in_words(site.intensity)} for site in sites],
        "rupture": evidence.lines.summary(evidence.plane),
        "equation": {
            "name": chart.futures.equation.name,
            "magnitudes": [SMALLEST_MAGNITUDE, LARGEST_MAGNITUDE],
        },
        "cautions": as_json(chart.cautions),
        "warnings": [*forecast.warnings, *texts(chart.own_cautions), basis(chart.futures)],
    }


def _print(chart: ForecastMap, sites: list[Exposure]) -> None:
    evidence = chart.where.evidence
    print_selection(chart.forecast.sequence)
    print(rupture_sentence(evidence.lines.summary(evidence.plane)))
    print(f"\nChance of shaking in the next {duration(chart.forecast.horizon_days)}\n")
    print_table(
        [
            {"Town or site": site.name, "People": None if site.population is None else f"{site.population:,}"}
            | {
                f"{WORDS[level][1].title()} ({WORDS[level][0]}+)": percent(site.chance[level])
                for level in REPORTED_LEVELS
            }
            | {"10% chance of": in_words(site.intensity)}
            for site in sites
        ]
    )
    print("" if sites else "No town is within reach of the shaking: add a place with --site.\n")
    print(*("{}, {}: {}.".format(*WORDS[level]) for level in REPORTED_LEVELS), basis(chart.futures), sep="\n")


def _write(folder: Path, chart: ForecastMap, sites: list[Exposure]) -> None:
    from seiscore.export.maps import map_files  # Matplotlib is slow to import

    files = map_files(chart, sites)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SeiscoreError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    for name, content in files.items():
        write_file(folder / name, content)
    note(f"Wrote {len(files)} files to {folder}; about.txt says what they are.")


def run(args: argparse.Namespace) -> None:
    if args.slip and args.rupture:
        raise SettingsError("Give either --slip or --rupture, not both.")
    args.rupture = read_fsp(args.slip, args.slip.name).outline if args.slip else args.rupture
    analysis, sequence = selected_sequence(args)
    began = time.perf_counter()
    with progress_bar("Mapping") as progress:
        chart = map_forecast(
            forecast_sequence(sequence, progress=part(progress, 0.0, 0.5)), part(progress, 0.5, 1.0)
        )
    sites = chart.sites(sequence.settings.sites)
    result = (_as_json(chart, sites) if args.json else {}) | {"seconds": time.perf_counter() - began}
    if args.out:
        _write(args.out, chart, sites)
    note_results(analysis, (*chart.forecast.warnings, *texts(chart.own_cautions)))
    if args.json:
        print_json(result)
    else:
        _print(chart, sites)
