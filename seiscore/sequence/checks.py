"""The cautions that a selection calls for, whatever the model."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import bdtrc

from seiscore.cautions import Caution, Kind, gravest_first
from seiscore.messages import said
from seiscore.neighbourhood import SHADOW_DAYS, aftershock_radius_km
from seiscore.sequence.ellipse import distances_km
from seiscore.sequence.foreshocks import foreshock_count, unrest
from seiscore.sequence.lost_rows import lost_rows_caution
from seiscore.sequence.magnitudes import LN10, TOLERANCE, Z95, beta_from_mean, lowest_bin
from seiscore.sequence.mainshock import DAY, mainshock_at
from seiscore.sequence.sequence import Sequence
from seiscore.sequence.usable import Usable
from seiscore.wording import duration

DEEP_KM = 70.0
# A catalogue file ends at its last event, so a short silence after that says nothing.
_QUIET_SHARE = 0.05
# Every network misses small events in the first hours. One that still misses these after that is below par.
_RECOVERED_DAYS, _STILL_MISSING = 0.25, 0.7
_JUDGED_EVENTS = 15
_USUAL_B = (0.5, 1.8)
# Our own limit, just under the least p of the USGS's regimes, 0.64.
_SLOWEST_DECAY = 0.6
_PEER_GAP, _PEERS = 0.45, 4
_LEAST_UNREST_DAYS = 5
# Smaller shocks are as likely to be part of the unrest as its cause.
_UNREST_EXPLAINED_FROM = 5.5


def _larger_event(sequence: Sequence, usable: Usable) -> Iterator[Caution]:
    """The largest event that outdoes the mainshock, and whose own aftershocks can reach the zone."""
    main, events = sequence.mainshock, usable.events
    in_time = (events.days >= -SHADOW_DAYS) & (events.days <= sequence.end_days)
    rivals = events[usable.kept & in_time & (events.magnitudes > main.magnitude + TOLERANCE)]
    rim = sequence.zone.outline(37)
    for row in rivals.rows[np.argsort(-rivals.magnitudes, kind="stable")]:
        place = usable.latitude[row], usable.longitude[row]
        inside = bool(sequence.zone.contains(*place))
        if not inside and distances_km(*place, *rim).min() > aftershock_radius_km(events.magnitudes[row]):
            continue
        rival = mainshock_at(sequence.catalog, int(row), sequence.settings.bin_width)
        days = float(events.days[row])
        where = "in the zone" if inside else "outside the zone"
        km = round(float(distances_km(main.latitude, main.longitude, *place)))
        side, sizes = (
            "after" if days > 0 else "before",
            {"magnitude": rival.magnitude, "mainshock": main.magnitude},
        )
        told = (
            f"An M{rival.magnitude:.1f} struck {km:,} km away on {rival.time.day} {rival.time:%b %Y, %H:%M} UTC, "
            f"{duration(abs(days))} {side} the M{main.magnitude:.1f}"
        )
        effect = (
            "The recommended model allows for it; the others' figures may be far off"
            if rival.row == sequence.basis.mainshock.row
            else "The figures may be far off"
        )
        yield Caution(
            Kind.LARGER_EVENT,
            f"{told} and {where}. {effect}: make it the mainshock ({rival.reference}).",
            said(f"caution.larger_{side}", km=km, time=rival.time, days=abs(days), **sizes),
            ("mainshock", rival.reference),
        )
        return


def _below_completeness(sequence: Sequence) -> Iterator[Caution]:
    recording, m0 = sequence.recording, sequence.m0
    cutoff, curve = recording.complete_from, recording.completeness_curve
    blind_to = float(curve.at_one_day[0] - curve.slope * math.log10(sequence.end_days))
    shown = len(sequence.aftershocks) >= _JUDGED_EVENTS and not sequence.live
    if shown and sequence.end_days >= _RECOVERED_DAYS and blind_to > m0 + _STILL_MISSING:
        cutoff = max(cutoff, lowest_bin(blind_to, sequence.settings.bin_width or 0.1))
    if cutoff > m0:
        yield Caution(
            Kind.BELOW_COMPLETENESS,
            f"The catalogue misses most events near m0 = {m0:g}, which distorts b and the chances of large events: "
            f"use m0 = {cutoff:g}.",
            said("caution.below_completeness", cutoff=cutoff, m0=m0),
            ("m0", cutoff),
        )


def _excess_magnitudes(sequence: Sequence) -> np.ndarray:
    """Of the aftershocks at or above the cut-off that held at their time, over that cut-off."""
    recording, events = sequence.recording, sequence.aftershocks
    width = sequence.settings.bin_width or 0.01
    least = max(recording.complete_from, recording.detection.floor(0.5) + 0.3 if sequence.live else -np.inf)
    above = np.maximum(recording.completeness_curve.magnitude(events.days), least) - sequence.m0
    excess_magnitudes = events.magnitudes - sequence.m0 - width * np.ceil(above / width - TOLERANCE)
    return excess_magnitudes[excess_magnitudes > -TOLERANCE]


def _fits_the_law(excess_magnitudes: np.ndarray, bin_width: float) -> bool:
    """Whether magnitudes have a usual b, and lie near the law of that b by Kolmogorov's distance."""
    count = len(excess_magnitudes)
    if count < _JUDGED_EVENTS:
        return True
    if excess_magnitudes.mean() < TOLERANCE:
        return False
    beta, error = beta_from_mean(float(excess_magnitudes.mean()), bin_width), math.exp(Z95 / math.sqrt(count))
    edges, ordered = np.unique(excess_magnitudes), np.sort(excess_magnitudes)
    below, up_to = (np.searchsorted(ordered, edges + sign * TOLERANCE) / count for sign in (-1, 1))
    gaps = np.append(below + np.expm1(-beta * edges), up_to + np.expm1(-beta * (edges + bin_width)))
    usual = _USUAL_B[0] / error < beta / LN10 < _USUAL_B[1] * error
    return usual and bool(np.abs(gaps).max() < max(0.2, 1.6 / math.sqrt(count)))


def _magnitudes(sequence: Sequence) -> Iterator[Caution]:
    sizes, width = sequence.aftershocks.magnitudes, sequence.settings.bin_width
    all_equal = len(sizes) >= _JUDGED_EVENTS // 2 and np.ptp(sizes) < TOLERANCE and width <= 0.2
    if all_equal or not _fits_the_law(_excess_magnitudes(sequence), width):
        found = f"are all M{sizes[0]:g}" if all_equal else "fit no usual Gutenberg-Richter law"
        yield Caution(
            Kind.MAGNITUDES,
            f"The magnitudes from M{sequence.m0:g} up {found}, so the chances of large events cannot be trusted: "
            "check the magnitude column, or try a higher m0.",
            said("caution.magnitudes"),
        )


def _decays_too_slowly(sequence: Sequence) -> bool:
    """Whether the last two thirds of the time hold surely more events than the slowest usual decay leaves.

    Time runs from the latest large shock. Events are counted from a thirtieth of it, at a size recorded by then.
    """
    recording, events = sequence.recording, sequence.aftershocks
    start = (sequence.shocks[-1].time - sequence.mainshock.time) / DAY
    end, days = sequence.end_days - start, events.days - start
    least = max(float(recording.completeness_curve.magnitude([start + end / 30])[0]), recording.complete_from)
    days = days[(days > end / 30) & (events.magnitudes >= least - TOLERANCE)]
    late = int((days > end / 3).sum())
    power = 1 - _SLOWEST_DECAY
    share = (1 - 3**-power) / (1 - 30**-power)
    # Years on, a sequence is back at its background, which does not decay either.
    above_background = late > 5 * sequence.background_rate * end
    return len(days) >= _JUDGED_EVENTS and above_background and bdtrc(late - 1, len(days), share) < 0.002


def _unrest_days(sequence: Sequence) -> int:
    """The days of unrest before the mainshock, if it was long, far above the background and sizeable."""
    rate, days = unrest(sequence)
    sustained = days >= _LEAST_UNREST_DAYS and rate > 3 * sequence.background_rate
    return days if sustained and foreshock_count(sequence) >= _LEAST_UNREST_DAYS else 0


def _follows_a_large_shock(sequence: Sequence) -> bool:
    first = sequence.shocks[0]
    return first.time < sequence.mainshock.time and first.magnitude >= _UNREST_EXPLAINED_FROM


def _swarm(sequence: Sequence) -> Iterator[Caution]:
    """By the largest shock's sequence. A large shock explains the unrest after it, so a doublet is no swarm."""
    sizes = np.append(sequence.foreshocks.magnitudes, sequence.recorded.magnitudes)
    peers = int((sizes - sequence.mainshock.magnitude > -_PEER_GAP).sum())
    if _decays_too_slowly(sequence):
        sign = said("caution.sign_slow")
    elif peers >= _PEERS:
        sign = said("caution.sign_peers", count=peers)
    elif (days := _unrest_days(sequence)) and not _follows_a_large_shock(sequence):
        sign = said("caution.sign_unrest", count=days)
    else:
        return
    yield Caution(
        Kind.SWARM,
        f"{sign}, as in a swarm: expect the upper end of the range. Only the recommended model allows for that.",
        said("caution.swarm", sign=sign),
    )


def _deep(sequence: Sequence) -> Iterator[Caution]:
    if (depth := sequence.mainshock.depth_km) > DEEP_KM:
        yield Caution(
            Kind.DEEP,
            f"The mainshock is {depth:,.0f} km deep, where aftershocks are usually far fewer. The recommended and "
            "Reasenberg-Jones models allow for that; all are less tested there.",
            said("caution.deep", km=round(depth)),
        )


def _duplicates(sequence: Sequence, usable: Usable) -> Iterator[Caution]:
    duplicates, days = usable.duplicates, usable.events.days[usable.duplicates.rows]
    places = usable.latitude[duplicates.rows], usable.longitude[duplicates.rows]
    clear = int((sequence.zone.contains(*places) & (days > -1) & (days <= sequence.end_days)).sum())
    which = said("caution.mainshock_twice" if duplicates.of_mainshock else "caution.twice", count=clear)
    doubled = said("caution.doubled")
    if clear and sequence.settings.keep_duplicates:
        text = f"{which}. Both entries are counted as asked, which raises the counts and chances."
        yield Caution(Kind.DUPLICATES, text, doubled, ("keep_duplicates", False))
    elif clear:
        yield Caution(
            Kind.DUPLICATES,
            f"{which}. Each is counted once: keep duplicates if they are separate earthquakes.",
            said("caution.counted_once", which=which),
            ("keep_duplicates", True),
        )
    if count := duplicates.doubtful:
        text = f"About {count:,} events nearby may be listed twice, and count twice: leave out any that are."
        yield Caution(Kind.DUPLICATES, text, doubled)


def _selection(sequence: Sequence, usable: Usable) -> Iterator[Caution]:
    main = sequence.mainshock
    if (gap := sequence.end_days - sequence.covered_days) > _QUIET_SHARE * sequence.end_days:
        yield Caution(
            Kind.LATE_RECORDS,
            f"Te lies {duration(gap)} after the end of the catalogue, and that time counts as quiet.",
            said("caution.late_records", days=gap),
            routine=gap < sequence.covered_days,
        )
    if not sequence.zone.contains(main.latitude, main.longitude):
        yield Caution(
            Kind.ZONE,
            "The mainshock lies outside the zone; it still triggers.",
            said("caution.zone"),
        )
    if usable.unmatched:
        text = f"The catalogue has no event {', '.join(usable.unmatched[:5])} to leave out."
        yield Caution(Kind.METHOD, text, routine=True)


def notices_of(sequence: Sequence, usable: Usable) -> tuple[Caution, ...]:
    """All that is unusual about a sequence as it was known at Te, gravest first."""
    found = [
        *_below_completeness(sequence),
        *_magnitudes(sequence),
        *_swarm(sequence.basis),
        *_deep(sequence),
    ]
    found += [*_larger_event(sequence, usable), *_duplicates(sequence, usable), *_selection(sequence, usable)]
    return gravest_first([*found, *lost_rows_caution(sequence)])


def early_gap(sequence: Sequence) -> tuple[Caution, ...]:
    """For fits over [Ts, Te], if that begins before events at m0 were all being recorded."""
    start = sequence.settings.start_days
    complete_days = float(sequence.recording.completeness_curve.complete_from(sequence.m0))
    if complete_days <= start:
        return ()
    text = (
        f"The catalogue is incomplete at M{sequence.m0:g} until about day {complete_days:.2g}, but the fit "
        f"window starts at day {start:g}, which biases the fits: raise Ts or m0."
    )
    return (Caution(Kind.EARLY_GAP, text, said("caution.early_gap"), routine=True),)
