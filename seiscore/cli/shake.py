"""`seiscore shake`."""

import argparse
from dataclasses import replace

from seiscore.analysis import Analysis
from seiscore.cautions import Caution, as_json, texts
from seiscore.cli.output import note, print_json
from seiscore.cli.selection import add_selection, add_settings, note_catalog, open_selected
from seiscore.cli.shaking import print_places, scale_json, site_json
from seiscore.errors import SettingsError
from seiscore.flags import parsed, with_flags
from seiscore.forecast.place.sources import evidence_of, shipped_constants
from seiscore.kinds import HYPOCENTRE
from seiscore.sequence.mainshock import find_mainshock
from seiscore.sequence.select import select_sequence
from seiscore.settings import Settings
from seiscore.shaking.earthquake import Earthquake, imagined, mainshock_of
from seiscore.shaking.felt import residuals_of
from seiscore.shaking.limits import basis, input_notes, rupture_cautions, single_cautions
from seiscore.shaking.model import shipped_models
from seiscore.shaking.scales import scale_at
from seiscore.shaking.single import SingleShaking
from seiscore.shaking.sites import Exposure, added_sites, with_towns

# Te for a catalogue that ends at its mainshock, whose own shaking does not depend on it.
_FIRST_MINUTE_DAYS = 1 / 1440


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--event",
        type=parsed(HYPOCENTRE.form, lambda text: HYPOCENTRE.checked(HYPOCENTRE.from_flag(text), "--event")),
        metavar=HYPOCENTRE.form,
        help="an earthquake, real or imagined, in place of FILE's mainshock",
    )
    add_settings(parser, "map")
    add_selection(parser, optional=True)


def _earthquake(args: argparse.Namespace) -> tuple[Earthquake, Settings, Analysis | None, list[Caution]]:
    """The earthquake of --event, or else FILE's mainshock on the rupture that its aftershocks show."""
    if bool(args.event) == bool(args.file):
        raise SettingsError("Give either --event=M,LAT,LON,DEPTH_KM, or a FILE whose mainshock is meant.")
    if args.event:
        settings = with_flags(Settings(), args)
        if settings.rupture or settings.mechanism:
            raise SettingsError(
                "--rupture and --mechanism are of a FILE's mainshock, and do not go with --event."
            )
        return imagined(*args.event, settings.regime), settings, None, []  # type: ignore[call-arg]
    analysis = open_selected(args)
    catalog, settings = analysis.catalog, analysis.settings
    main = find_mainshock(catalog, settings.mainshock, settings.bin_width, settings.excluded, settings.zone)
    if settings.end_days is None and catalog.end <= main.time:
        settings = replace(settings, end_days=_FIRST_MINUTE_DAYS)
    sequence = select_sequence(catalog, settings)
    evidence = evidence_of(sequence, shipped_constants(sequence.recording.regional)[0])
    return mainshock_of(sequence, evidence), sequence.settings, analysis, rupture_cautions(sequence)


def run(args: argparse.Namespace) -> None:
    quake, settings, analysis, cautions = _earthquake(args)
    scale = scale_at(quake.latitude, quake.longitude, settings.scale)
    model = shipped_models()[scale.model]
    shaking = SingleShaking(
        quake, scale, model, residuals_of(settings.felt, quake, model) if settings.felt else None
    )
    places = with_towns(shaking.exposures(added_sites(settings)), shaking.towns)
    cautions += single_cautions(shaking, settings)
    if analysis:
        note_catalog(analysis)
    for text in (
        *input_notes(settings, shaking.residuals, scale),
        *(f"Warning: {own}" for own in texts(cautions)),
    ):
        note(text)

    def median(site: Exposure) -> dict[str, str]:
        return {"Median": f"{site.intensity:.1f}  {scale.in_words(site.intensity)}"}

    if args.json:
        print_json(
            {"event": {name: value for name, value in vars(quake).items() if name != "ruptures"}}
            | scale_json(scale)
            | {"sites": [site_json(site, scale) for site in places], "cautions": as_json(cautions)}
            | {"warnings": [*texts(cautions), basis(shaking, summed=False)]}
        )
    else:
        where = f"{quake.latitude:g}, {quake.longitude:g}, {quake.depth_km:g} km deep"
        print(f"Shaking ({scale.name}) of an M{quake.magnitude:g} at {where}\n")
        print_places(places, shaking, median, summed=False)
