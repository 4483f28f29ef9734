"""How `seiscore map` and `seiscore shake` print the shaking at places."""

from collections.abc import Callable
from typing import Any

from seiscore.cli.output import print_table
from seiscore.shaking.ground_motion import CONVERTED, curve_levels
from seiscore.shaking.limits import basis
from seiscore.shaking.model import DEEPEST_KM
from seiscore.shaking.record import record_sentence, shaking_record
from seiscore.shaking.scales import Scale
from seiscore.shaking.single import SingleShaking
from seiscore.shaking.sites import Exposure, foremost
from seiscore.wording import chance, percent

_MOST_PRINTED = 40


def site_json(site: Exposure, scale: Scale) -> dict[str, Any]:
    """One place. Its `hazard_curve` has the chance of every level, and its `chance` those of the reported ones."""
    return {
        name: getattr(site, name) for name in ("name", "latitude", "longitude", "population", "amplification")
    } | {
        "chance": {key: site.chances[key] for key in scale.reported_keys},
        "hazard_curve": site.chances,
        "intensity": site.intensity,
        "words": scale.in_words(site.intensity),
    }


def scale_json(scale: Scale) -> dict[str, Any]:
    """The scale, the levels of a hazard curve, and the model's track record."""
    record = shaking_record()[scale.model] | {"text": record_sentence(scale)}
    return {
        "scale": scale.key,
        "curve_levels": curve_levels(scale),
        "conversion": CONVERTED,
        "record": record,
    }


def print_places(
    places: list[Exposure],
    shaking: SingleShaking,
    more_columns: Callable[[Exposure], dict[str, str]],
    summed: bool,
) -> None:
    """A table of the foremost places, and what its levels mean and rest on."""
    scale = shaking.scale
    if shaking.earthquake.depth_km > DEEPEST_KM:
        print(
            f"No shaking is listed, as the model can be several degrees too low below {DEEPEST_KM:g} km. "
            "So deep an earthquake can be felt strongly 1,000 km away."
        )
        return
    listed, more = foremost(places, scale.damaging_key, _MOST_PRINTED)
    print_table(
        [
            {"Town or site": site.name, "People": None if site.population is None else f"{site.population:,}"}
            | {scale.heading(level): percent(site.chances[level.key]) for level in scale.reported}
            | more_columns(site)
            for site in listed
        ]
    )
    if more:
        print(
            f"{more:,} more {'site has' if more == 1 else 'sites have'} lower chances; --json lists them all."
        )
    print("" if listed else "No town is expected to be shaken noticeably: add a place with --site.\n")
    print(*scale.meanings, basis(shaking, summed), record_sentence(scale), sep="\n")


def print_curve(site: Exposure, scale: Scale) -> None:
    """A site's hazard curve."""
    print(f"\nHazard curve of {site.name}\n")
    print_table(
        [
            {f"{scale.name} or more": level.numeral, "Chance": chance(site.chances[level.key])}
            | {
                "PGA (g), converted": own["converted_pga_g"],
                "PGV (cm/s), converted": own["converted_pgv_cm_s"],
            }
            for level, own in zip(scale.levels, curve_levels(scale), strict=True)
        ]
    )
    print(f"\n{CONVERTED}")
