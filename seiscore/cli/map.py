"""`seiscore map`."""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from seiscore.cautions import as_json, texts
from seiscore.cli.output import note, print_json, progress_bar, write_file
from seiscore.cli.selection import (
    add_model,
    add_selection,
    add_settings,
    note_results,
    print_selection,
    selected_sequence,
)
from seiscore.cli.shaking import print_curve, print_places, scale_json, site_json
from seiscore.errors import SeiscoreError, SettingsError
from seiscore.fields import to_json
from seiscore.forecast.methods import forecast_sequence
from seiscore.forecast.place.rupture import rupture_sentence
from seiscore.parallel import part
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings
from seiscore.shaking.limits import basis, input_notes, model_name
from seiscore.shaking.maps import ShakingMap, map_forecast
from seiscore.shaking.model import SMALLEST_MAGNITUDE
from seiscore.shaking.scales import MMI, scale_at
from seiscore.shaking.sites import Exposure
from seiscore.studies.rupture.fsp import read_fsp
from seiscore.wording import duration, percent


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)
    add_model(parser)
    add = add_settings(parser, "map").add_argument
    add("--slip", type=Path, metavar="FILE.fsp", help="a slip model, whose outline stands for --rupture")
    add("--curve", metavar="NAME", help="print the hazard curve of a listed town or site")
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


def _as_json(chart: ShakingMap) -> dict[str, Any]:
    forecast, scale = chart.forecast, chart.scale
    return {
        "settings": to_json(chart.settings),
        "model": forecast.model,
        "count": forecast.count.summary(),
        "grid": {
            "latitudes": chart.grid.latitudes,
            "longitudes": chart.grid.longitudes,
            "expected": _figures(chart.expected, 7),
            "shaking": {key: _figures(own, 4).clip(max=0.9999) for key, own in chart.gridded.chances.items()},
            "intensity": chart.gridded.intensity.round(2),
        },
        "sites": [
            site_json(site, scale)
            | {"mainshock_intensity": site.mainshock_intensity, "as_mainshock": site.as_mainshock}
            for site in chart.places
        ],
        "rupture": chart.where.rupture,
        "equation": {
            "name": model_name(chart.single),
            "magnitudes": [SMALLEST_MAGNITUDE, chart.settings.max_magnitude],
        },
        "cautions": as_json(chart.cautions),
        "warnings": [*forecast.warnings, *texts(chart.own_cautions), basis(chart.single)],
    } | scale_json(scale)


def _print(chart: ShakingMap) -> None:
    def more_columns(site: Exposure) -> dict[str, str]:
        again = "-" if site.as_mainshock is None else percent(site.as_mainshock)
        return {"As the mainshock": again, "10% chance of": chart.scale.in_words(site.intensity)}

    print_selection(chart.forecast.sequence)
    print(rupture_sentence(chart.where.rupture))
    print(f"\nChance of shaking ({chart.scale.name}) in the next {duration(chart.forecast.horizon_days)}\n")
    print_places(chart.places, chart.single, more_columns, summed=True)


def _write(folder: Path, chart: ShakingMap) -> None:
    from seiscore.export.maps import map_files  # Matplotlib is slow to import

    files = map_files(chart)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SeiscoreError(f"The folder {folder} cannot be made: {error.strerror}.") from None
    for name, content in files.items():
        write_file(folder / name, content)
    note(f"Wrote {len(files)} files to {folder}; about.txt says what they are.")


def _with_scale(sequence: Sequence, args: argparse.Namespace) -> tuple[Settings, list[str]]:
    """The settings with their scale decided, and any note on that.

    Programs written when there was only MMI read its keys and file names, and pass none of --scale, --sites and
    --felt. So a proposal that would change those names is only told.
    """
    main, settings = sequence.mainshock, sequence.settings
    scale = scale_at(main.latitude, main.longitude, settings.scale)
    renames = scale is not MMI and (args.out or (args.json and scale.reported_keys != MMI.reported_keys))
    if renames and not (settings.scale or settings.site_list or settings.felt):
        told = f"The shaking is in MMI, as scripts expect. This country uses {scale.name}: add --scale {scale.key}."
        return replace(settings, scale=MMI.key), [told]
    return replace(settings, scale=scale.key), []


def _named(chart: ShakingMap, name: str) -> Exposure:
    if site := next((own for own in chart.places if own.name.casefold() == name.strip().casefold()), None):
        return site
    raise SettingsError(f"No listed town or site is called {name!r}: add it with --site NAME,LAT,LON.")


def run(args: argparse.Namespace) -> None:
    if args.slip and args.rupture:
        raise SettingsError("Give either --slip or --rupture, not both.")
    args.rupture = read_fsp(args.slip, args.slip.name).outline if args.slip else args.rupture
    analysis, sequence = selected_sequence(args)
    (settings, notes), began = _with_scale(sequence, args), time.perf_counter()
    with progress_bar("Mapping") as progress:
        forecast = forecast_sequence(sequence, progress=part(progress, 0.0, 0.5))
        chart = map_forecast(forecast, part(progress, 0.5, 1.0), settings)
    curved = _named(chart, args.curve) if args.curve else None
    result = (_as_json(chart) if args.json else {}) | {"seconds": time.perf_counter() - began}
    if args.out:
        _write(args.out, chart)
    for text in (*notes, *input_notes(settings, chart.hazard.residuals, chart.scale)):
        note(text)
    note_results(analysis, (*forecast.warnings, *texts(chart.own_cautions)))
    if args.json:
        print_json(result)
    else:
        _print(chart)
        if curved:
            print_curve(curved, chart.scale)
