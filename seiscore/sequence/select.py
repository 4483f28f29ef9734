"""From a catalogue and settings to a sequence: what is left open is proposed from the data up to Te."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from seiscore.catalog.table import Catalog
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.geography.tectonics import californian_regime, regime_at
from seiscore.neighbourhood import SHADOW_DAYS, large_aftershock_from
from seiscore.sequence.checks import notices_of
from seiscore.sequence.completeness import completeness
from seiscore.sequence.completeness_curve import usgs_curve
from seiscore.sequence.cutoff import detection_sample, propose_m0, recorded_from
from seiscore.sequence.detection import estimate_detection, is_regional, rule_of
from seiscore.sequence.ellipse import Ellipse
from seiscore.sequence.events import Events
from seiscore.sequence.magnitudes import TOLERANCE, lowest_bin
from seiscore.sequence.mainshock import DAY, Mainshock, find_mainshock, mainshock_at
from seiscore.sequence.plane_ellipse import offsets_km
from seiscore.sequence.presets import Preset, preset_for
from seiscore.sequence.ring import ring_round
from seiscore.sequence.sequence import FORESHOCK_DAYS, BackgroundBasis, Recording, Sequence
from seiscore.sequence.shocks import large_shocks, principal_row
from seiscore.sequence.usable import Usable, usable_events
from seiscore.sequence.zone import propose_zone, shipped_constants
from seiscore.settings import MAX_DAYS, Settings

MAX_EVENTS = 300_000
# Events a day from M3 up, where the catalogue has no past to count them in.
DEFAULT_BACKGROUND_RATE = 0.1
_PAST_EVENTS = 400
# A forecast is made no sooner than this after a shock.
_SOONEST_DAYS = 1e-6
_LIVE_WITHIN = pd.Timedelta(days=1)


def _end(catalog: Catalog, mainshock: Mainshock, settings: Settings, origins: dict[str, str]) -> float:
    if settings.end_days is not None:
        return settings.end_days
    if catalog.end <= mainshock.time:
        raise SettingsError("The catalogue ends at the mainshock: set Te to the days that have passed since.")
    origins["end_days"] = "the catalogue's end"
    return (catalog.end - mainshock.time) / DAY


def _live(catalog: Catalog, now: pd.Timestamp) -> tuple[bool, str]:
    if catalog.fetched_at is None:
        return False, "assumed for a file"
    live = bool(catalog.fetched_at - now <= _LIVE_WITHIN)
    return live, f"fetched {'within' if live else 'over'} a day {'of' if live else 'after'} Te"


def _background(days: np.ndarray, first_day: float, m0: float) -> tuple[float, BackgroundBasis, str]:
    """From the days of the counted events and of the catalogue's start, after the first large shock."""
    span = -FORESHOCK_DAYS - first_day
    if span < FORESHOCK_DAYS:
        return (
            DEFAULT_BACKGROUND_RATE * 10 ** min(3 - m0, 0),
            "assumed",
            "the default, as the catalogue has no past",
        )
    count = int((days <= -FORESHOCK_DAYS).sum())
    # No event seen does not mean a rate of zero; half an event is the usual (Jeffreys) allowance.
    origin = f"from {count} events in {span:,.0f} days, to 30 days before the mainshock"
    return max(count, 0.5) / span, "known" if count else "none seen", origin


def _preset_background(preset: Preset | None, zone: Ellipse, m0: float, settings: Settings) -> float | None:
    """The published rate, which holds only for the published selection."""
    all_depths = settings.min_depth_km is None and settings.max_depth_km is None
    published = preset and all_depths and (zone, m0) == (preset.zone, preset.m0)
    return preset.background_rate if preset and published else None


def _check_selection(sequence: Sequence) -> None:
    mainshock = sequence.mainshock
    if not sequence.zone.contains(mainshock.latitude, mainshock.longitude) and len(sequence.recorded) == 0:
        raise TooFewEventsError("The zone is empty: move or widen it to take in the aftershocks.")
    if sequence.m0 > mainshock.magnitude and len(sequence.aftershocks) == 0:
        raise TooFewEventsError(f"Too few events: 0 in the zone reach m0 = {sequence.m0:g}; lower m0.")
    if len(sequence.history) > MAX_EVENTS:
        raise SettingsError(
            f"The selection holds {len(sequence.history):,} events, over the limit of {MAX_EVENTS:,}: raise m0."
        )


def select_sequence(catalog: Catalog, settings: Settings | None = None) -> Sequence:
    """Pick one mainshock's sequence out of a catalogue.

    A zone or a cut-off that the settings leave open is proposed from the events up to Te. Clear duplicates are
    counted once.

    Parameters
    ----------
    catalog : Catalog
        It may hold other earthquakes too. Those before the mainshock give the background rate.
    settings : Settings, optional
        By default everything is proposed, and Te is the end of the catalogue.

    Returns
    -------
    Sequence
        Its own settings have every open choice filled in.

    Raises
    ------
    SettingsError
        If the mainshock is not in the catalogue, if the catalogue ends at it and Te is not given, or if more
        than 300,000 events are selected.
    TooFewEventsError
        If the catalogue is empty, or the zone or m0 leaves out the mainshock and all its aftershocks.

    Examples
    --------
    >>> import seiscore
    >>> sequence = seiscore.select_sequence(seiscore.load_sample().catalog, seiscore.Settings(end_days=3))
    >>> sequence.m0, sequence.origins["m0"]
    (2.9, 'proposed by maximum curvature, as no cut-off fits at 95%')
    """
    return selected(catalog, settings or Settings(), hindsight=True)


def _counted_from(
    catalog: Catalog, row: int, mainshock: Mainshock, settings: Settings
) -> tuple[Mainshock, Settings]:
    """Another shock as the mainshock, and the settings of the same instant on its clock."""
    other = mainshock_at(catalog, row, settings.bin_width)
    end_days = (mainshock.instant(settings.end_days or 0.0) - other.time) / DAY
    own = replace(settings, end_days=min(max(end_days, _SOONEST_DAYS), MAX_DAYS), mechanism=None)
    return other, settings if row == mainshock.row else own


def _proposed_zone(mainshock: Mainshock, usable: Usable, end_days: float) -> tuple[Ellipse, str]:
    events = usable.events
    nearby = events[usable.near & (events.days <= end_days)]
    others = nearby[(nearby.days >= -SHADOW_DAYS) & (nearby.rows != mainshock.row)]
    points = offsets_km(mainshock, usable.latitude[others.rows], usable.longitude[others.rows])
    return propose_zone(mainshock, others, points, shipped_constants(_regional(mainshock, nearby)))


def _regional(mainshock: Mainshock, nearby: Events) -> bool:
    californian = californian_regime(mainshock.latitude, mainshock.longitude) is not None
    return is_regional(nearby.last(_PAST_EVENTS).magnitudes, californian)


def _zone(catalog: Catalog, mainshock: Mainshock, usable: Usable, settings: Settings) -> tuple[Ellipse, str]:
    """The zone of the sequence's largest shock, if that holds the mainshock.

    One that is only a small aftershock of the largest keeps a zone of its own, as it was named for its own place.
    """
    end_days = settings.end_days or 0.0
    row = principal_row(usable, mainshock.row, end_days)
    least = large_aftershock_from(usable.events.magnitudes[row]) - TOLERANCE
    if row > mainshock.row or (row < mainshock.row and mainshock.magnitude >= least):
        largest, own = _counted_from(catalog, row, mainshock, settings)
        own_end = own.end_days or 0.0
        zone, origin = _proposed_zone(largest, usable_events(catalog, largest, own, own_end), own_end)
        if zone.contains(mainshock.latitude, mainshock.longitude):
            return zone, origin
    return _proposed_zone(mainshock, usable, end_days)


def selected(catalog: Catalog, settings: Settings, *, hindsight: bool) -> Sequence:
    """Without `hindsight`, a published zone and cut-off are not used: they were chosen after the event.

    What is left open is proposed for the sequence's largest shock, so that it does not depend on which is named.
    """
    mainshock = find_mainshock(
        catalog, settings.mainshock, settings.bin_width, settings.excluded, settings.zone
    )
    preset = preset_for(mainshock) if hindsight else None
    origins = {}
    if not (settings.mainshock or catalog.mainshock_id):
        sizes = catalog.events["magnitude"]
        latest = sizes[mainshock.row] < sizes.max()
        origins["mainshock"] = "the largest of the latest large sequence" if latest else "the largest event"
    end_days = _end(catalog, mainshock, settings, origins)
    if (live := settings.live) is None:
        live, origins["live"] = _live(catalog, mainshock.instant(end_days))
    settings = replace(settings, end_days=end_days, live=live)
    usable = usable_events(catalog, mainshock, settings, end_days)
    if (zone := settings.zone) is None:
        zone, origins["zone"] = (
            (preset.zone, f"the {preset.name} preset")
            if preset
            else _zone(catalog, mainshock, usable, settings)
        )
    if settings.m0 is None and preset:
        settings, origins["m0"] = replace(settings, m0=preset.m0), f"the {preset.name} preset"
    settings = replace(settings, zone=zone)

    inside = usable.kept & zone.contains(usable.latitude, usable.longitude)
    row = principal_row(usable, mainshock.row, end_days, inside)
    rows = large_shocks(usable, row, end_days, inside).rows
    shocks = tuple(
        mainshock_at(catalog, int(own), settings.bin_width) for own in np.union1d(rows, mainshock.row)
    )
    first, principal = mainshock_at(catalog, int(rows[0])), None
    largest, own = _counted_from(catalog, row, mainshock, settings)
    if row != mainshock.row or first.row != row:
        own = replace(
            own, origin_days=min(own.origin_days, (first.time - largest.time) / DAY - _SOONEST_DAYS)
        )
        seen = usable if row == mainshock.row else usable_events(catalog, largest, own, own.end_days or 0.0)
        principal = _sequence(catalog, largest, shocks, first, seen, own, {})
        published = {"background_rate", "regime"} if preset else set()
        taken = {name: text for name, text in principal.origins.items() if name not in published}
        settings = replace(settings, **{name: getattr(principal, name) for name in taken})
        origins |= taken
    sequence = _sequence(catalog, mainshock, shocks, first, usable, settings, origins)
    if principal:
        basis = principal.background_basis if "background_rate" in taken else sequence.background_basis
        sequence = replace(sequence, principal=principal, background_basis=basis)
    _check_selection(sequence)
    return replace(sequence, notices=notices_of(sequence, usable))


def _sequence(
    catalog: Catalog,
    mainshock: Mainshock,
    shocks: tuple[Mainshock, ...],
    first: Mainshock,
    usable: Usable,
    settings: Settings,
    origins: dict[str, str],
) -> Sequence:
    """The sequence of settings whose zone, Te and `live` are decided. The background ends before the `first` shock."""
    zone, end_days, live, width = settings.zone, settings.end_days, bool(settings.live), settings.bin_width
    assert zone is not None and end_days is not None
    preset, place = preset_for(mainshock), (mainshock.latitude, mainshock.longitude)
    events, known = usable.events, usable.events.days <= end_days
    nearby = events[usable.near & known]
    past, regional = nearby[nearby.days < 0].last(_PAST_EVENTS), _regional(mainshock, nearby)
    inside = usable.kept & zone.contains(usable.latitude, usable.longitude)
    recorded = events[inside & known & (events.days > 0)]
    estimate = completeness(recorded.magnitudes[recorded.days >= settings.start_days], width)
    rule = usgs_curve(rule_of(regional), mainshock.magnitude, recorded)
    seen = detection_sample(past, recorded, live)

    if (m0 := settings.m0) is None:
        m0, origins["m0"] = propose_m0(estimate, seen, rule, mainshock.magnitude, width)
        sizes = np.sort(events.magnitudes[inside & known & (events.days >= settings.origin_days)])
        if len(sizes) >= MAX_EVENTS and sizes[-MAX_EVENTS] >= m0 - TOLERANCE:
            m0, origins["m0"] = (
                sizes[-MAX_EVENTS] + (width or 0.01),
                f"proposed to keep under {MAX_EVENTS:,} events",
            )
    m0 = lowest_bin(m0, width)
    counted = inside & (events.magnitudes >= m0 - TOLERANCE)
    detection = estimate_detection(detection_sample(past, recorded, False), rule, m0, width)
    lasting = estimate_detection(seen, rule, m0, width) if live else detection
    # With no past to go by, a regional network's missing small events are put down to the catalogue being live.
    complete_from = m0 if live and regional and len(seen) > 1 else recorded_from(lasting, m0, width)

    basis: BackgroundBasis = "known"
    if (rate := settings.background_rate) is None:
        if (rate := _preset_background(preset, zone, m0, settings)) is not None:
            origins["background_rate"] = "the paper's Table 3"
        else:
            days, first_day = (
                events.days[counted] - events.days[first.row],
                (catalog.start - first.time) / DAY,
            )
            rate, basis, origins["background_rate"] = _background(days, first_day, m0)

    if (regime := settings.regime) is None:
        regime = preset.regime if preset else regime_at(*place)
        origins["regime"] = f"the {preset.name} preset" if preset else "looked up from the epicentre"

    decided: dict[str, Any] = {
        "zone": zone,
        "m0": m0,
        "end_days": end_days,
        "background_rate": rate,
        "regime": regime,
        "live": live,
    }
    triggers = counted & known & (events.days >= settings.origin_days)
    return Sequence(
        settings=replace(settings, mainshock=mainshock.reference, **decided),
        mainshock=mainshock,
        shocks=shocks,
        background_basis=basis,
        history=events[triggers | (events.rows == mainshock.row)],
        recorded=recorded,
        foreshocks=events[inside & (events.days < 0) & (events.days > -FORESHOCK_DAYS)],
        past=past,
        later=events[counted & ~known],
        ring=ring_round(zone, max(own.magnitude for own in shocks), usable, m0),
        covered_days=(catalog.end - mainshock.time) / DAY,
        completeness=estimate,
        recording=Recording(regional, rule, detection, complete_from),
        origins=origins,
        catalog=catalog,
        **decided,
    )
