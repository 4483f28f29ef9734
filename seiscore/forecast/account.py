"""What a forecast was given and what it assumed, in words."""

from dataclasses import astuple

from seiscore.registry import models
from seiscore.sequence.mainshock import Mainshock, other_mainshocks
from seiscore.sequence.sequence import Sequence
from seiscore.wording import measured

_OFFERED = 5


def _named(event: Mainshock) -> str:
    return f"{measured(event.magnitude)} at {event.time:%Y-%m-%dT%H:%M:%SZ}"


def _others(sequence: Sequence) -> str:
    """The other sequences of a catalogue whose mainshock was proposed, each with what names it."""
    others = other_mainshocks(sequence.catalog, sequence.mainshock, _OFFERED)
    listed = ", ".join(map(_named, others))
    return listed and f"{listed} (choose one by its time, with --mainshock)"


def describe_selection(sequence: Sequence) -> dict[str, str]:
    """Each choice behind a sequence in words, with its origin where it was left open."""

    def told(name: str, text: str) -> str:
        return f"{text} ({origins[name]})" if name in origins else text

    main, zone, settings = sequence.mainshock, sequence.zone, sequence.settings
    origins = sequence.origins
    times = f"T0 = {settings.origin_days:g}, Ts = {settings.start_days:g}, Te = {sequence.end_days:.5g} days"
    lines = {
        "Mainshock": told("mainshock", f"{measured(main.magnitude)} at {main.time:%Y-%m-%d %H:%M:%S} UTC"),
        "Shocks": ", ".join(map(_named, sequence.shocks)) * (len(sequence.shocks) > 1),
        "Others": _others(sequence) if "mainshock" in origins else "",
        "Zone": told("zone", ",".join(f"{number:g}" for number in astuple(zone))),
        "Cut-off": told("m0", f"m0 = {sequence.m0:g}"),
        "Times": told("end_days", times),
        "Background": told("background_rate", f"{sequence.background_rate:.2g} a day"),
        "Regime": told("regime", f"the USGS's regional parameters {sequence.regime}"),
        "Catalogue": told("live", "live" if sequence.live else "final")
        + f", from {'a regional' if sequence.recording.regional else 'the global'} network",
    }
    if assumed := models()[settings.model].assumed:
        lines["Prior"] = assumed(sequence)
    if settings.excluded:
        lines["Left out"] = ", ".join(settings.excluded)
    if settings.min_depth_km is not None or settings.max_depth_km is not None:
        lines["Depths"] = "{:g} to {:g} km".format(*settings.depth_range_km)
    return {name: text for name, text in lines.items() if text}
