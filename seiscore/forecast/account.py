"""What a forecast was given and what it assumed, in words."""

import math

from seiscore.forecast.expectation import facts_of, fitted_expectation
from seiscore.forecast.place import place_of
from seiscore.regimes import REGIMES
from seiscore.sequence.foreshocks import foreshock_count
from seiscore.sequence.sequence import Sequence


def _times(offset: float) -> str:
    factor = math.exp(offset)
    return "about" if 0.85 < factor < 1.15 else f"{factor:.2g} times"


def prior_sentence(sequence: Sequence) -> str:
    """What the recommended model expected before any aftershock, against an average sequence, and why."""
    place = place_of(sequence)
    facts, by = (
        facts_of(sequence, place),
        fitted_expectation(sequence.recording.regional).means["productivity"],
    )
    reasons = [
        "the chosen setting" if place.mapped_to is None else f"sequences nearby up to {place.mapped_to}"
    ]
    if abs(place.depth_offset) > 0.1:
        reasons.append(f"a depth of {sequence.mainshock.depth_km:,.0f} km")
    if (count := round(foreshock_count(sequence))) > 0:
        reasons.append(f"{count:,} foreshock{'s' * (count > 1)}")
    offset = sum(facts[name] * by[name] for name in ("place", "depth", "foreshocks"))
    told = " and ".join(filter(None, (", ".join(reasons[:-1]), reasons[-1])))
    return f"Expected at the outset: {_times(offset)} the usual number of aftershocks for its size, going by {told}."


def describe_selection(sequence: Sequence) -> dict[str, str]:
    """Each choice behind a sequence in words, with its origin where it was left open."""

    def told(name: str, text: str) -> str:
        return f"{text} ({sequence.origins[name]})" if name in sequence.origins else text

    main, zone, settings = sequence.mainshock, sequence.zone, sequence.settings
    numbers = (zone.latitude, zone.longitude, zone.azimuth_deg, zone.major_deg, zone.minor_deg)
    lines = {
        "Mainshock": told("mainshock", f"M{main.magnitude:g} at {main.time:%Y-%m-%d %H:%M:%S} UTC"),
        "Zone": told("zone", ",".join(f"{number:g}" for number in numbers)),
        "Cut-off": told("m0", f"m0 = {sequence.m0:g}"),
        "Times": told(
            "end_days",
            f"T0 = {settings.origin_days:g}, Ts = {settings.start_days:g}, Te = {sequence.end_days:.5g} days",
        ),
        "Background": told("background_rate", f"{sequence.background_rate:.2g} a day"),
        "Regime": told("regime", f"{REGIMES[sequence.regime].label}, {sequence.regime}"),
        "Catalogue": told("live", f"{'live' if sequence.live else 'final'}")
        + f", from {'a regional' if sequence.recording.regional else 'the global'} network",
    }
    if settings.model == "recommended":
        lines["Prior"] = prior_sentence(sequence)
    if settings.excluded:
        lines["Left out"] = ", ".join(settings.excluded)
    if settings.min_depth_km is not None or settings.max_depth_km is not None:
        lines["Depths"] = "{:g} to {:g} km".format(*settings.depth_range_km)
    return lines
