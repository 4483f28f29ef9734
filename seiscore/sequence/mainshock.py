"""Finding the mainshock in a catalogue."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from seiscore.catalog.table import Catalog, utc
from seiscore.errors import SettingsError, TooFewEventsError
from seiscore.neighbourhood import SHADOW_DAYS, aftershock_radius_km
from seiscore.sequence.ellipse import Ellipse, distances_km
from seiscore.sequence.magnitudes import TOLERANCE, bin_magnitudes

DAY = pd.Timedelta(days=1)
_MINUTE, _SECOND = pd.Timedelta(minutes=1), pd.Timedelta(seconds=1)
# An earthquake is large from this magnitude up, or within this much of its catalogue's largest.
_LARGE, _NEAR_LARGEST = 6.0, 0.5
# A large earthquake belongs to a larger one's sequence for this long, and this far beyond its aftershock radius.
_SEQUENCE_DAYS, _BEYOND_KM = 365.0, 100.0


@dataclass(frozen=True)
class Mainshock:
    """The event from which a sequence's days are counted.

    Attributes
    ----------
    time : pandas.Timestamp
        In UTC.
    latitude, longitude : float
        The epicentre, in degrees.
    depth_km : float
        NaN where the catalogue has none.
    magnitude : float
        Binned, by the settings' ``bin_width``.
    id, place : str
        As the catalogue has them, or "".
    row : int
        Its position in the catalogue's ``events``.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> print(sequence.mainshock.magnitude, sequence.mainshock.time.date())
    7.1 2019-07-06
    """

    row: int
    time: pd.Timestamp
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float
    id: str
    place: str

    @property
    def reference(self) -> str:
        """What finds this event again: its id, or its time where it has none."""
        return self.id or self.time.strftime("%Y-%m-%dT%H:%M:%S.%fZ")

    def instant(self, days: float) -> pd.Timestamp:
        """The UTC instant of a model time."""
        return self.time + pd.Timedelta(microseconds=round(days * 86_400e6)).as_unit("us")


def _instant(reference: str) -> pd.Timestamp | None:
    try:
        return utc(reference) if re.match(r"\d{4}[-/]\d\d?[-/]\d", reference) else None
    except (ValueError, OverflowError):
        return None


def _candidates(catalog: Catalog, reference: str) -> pd.DataFrame:
    events = catalog.events
    named = events[events["id"] == reference]
    if len(named):
        return named
    if (instant := _instant(reference)) is None:
        raise SettingsError(
            f"The mainshock {reference!r} is neither an id in {catalog.source} nor a time such as "
            "2019-07-06T03:19:53Z."
        )
    near = events[events["time"].between(instant - _MINUTE, instant + _MINUTE)]
    if near.empty:
        raise SettingsError(
            f"{catalog.source} has no event within a minute of {instant:%Y-%m-%d %H:%M:%S} UTC: "
            "check the mainshock's time and its time zone."
        )
    return near


def rows_named(catalog: Catalog, reference: str) -> np.ndarray:
    """The row of the event with that id, or of the nearest within a second of that time; none if there is none.

    Of several at one instant, TIME#2 is the second largest.
    """
    events = catalog.events
    text, _, rank = reference.partition("#")
    if (instant := _instant(text)) is None or not (rank or "1").isdecimal():
        return np.flatnonzero(events["id"] == reference)
    first, last = (events["time"].searchsorted(instant + sign * _SECOND) for sign in (-1, 1))
    nearest = np.argsort((events["time"].iloc[first:last] - instant).abs().to_numpy(), kind="stable")
    return first + nearest[max(int(rank or 1), 1) - 1 :][:1]


def reference_of(catalog: Catalog, row: int) -> str:
    """What `rows_named` finds a row by."""
    event = mainshock_at(catalog, row)
    rank = row - int(catalog.events["time"].searchsorted(event.time)) + 1
    return event.reference if event.id or rank == 1 else f"{event.reference}#{rank}"


def mainshock_at(catalog: Catalog, row: int, bin_width: float = 0.1) -> Mainshock:
    """One row of the catalogue, taken as the mainshock."""
    event = catalog.events.iloc[row]
    return Mainshock(
        row=row,
        time=event["time"],
        latitude=float(event["latitude"]),
        longitude=float(event["longitude"]),
        depth_km=float(event["depth_km"]),
        magnitude=float(bin_magnitudes(event["magnitude"], bin_width)),
        id=str(event["id"]),
        place=str(event["place"]),
    )


def _leading_rows(events: pd.DataFrame) -> Iterator[int]:
    """The large events that belong to no larger one's sequence, by their latest large event, latest first."""
    sizes = bin_magnitudes(events["magnitude"].to_numpy(), 0.1)
    large = events[sizes >= min(_LARGE, sizes.max() - _NEAR_LARGEST) - TOLERANCE]
    days = ((large["time"] - large["time"].iloc[0]) / DAY).to_numpy()
    latitudes, longitudes, sizes = (large[name].to_numpy() for name in ("latitude", "longitude", "magnitude"))
    radii_km, seen = np.array([aftershock_radius_km(own) + _BEYOND_KM for own in sizes]), set()

    def leader(index: int) -> int:
        near = distances_km(latitudes[index], longitudes[index], latitudes, longitudes) <= radii_km
        since = days[index] - days
        rivals = np.flatnonzero(near & (since >= -SHADOW_DAYS) & (since <= _SEQUENCE_DAYS))
        largest = int(rivals[sizes[rivals].argmax()])
        return index if largest == index else leader(largest)

    for index in map(leader, reversed(range(len(large)))):
        if index not in seen:
            seen.add(index)
            yield int(large.index[index])


def _proposed_row(events: pd.DataFrame, zone: Ellipse | None) -> int:
    """The mainshock of the latest large sequence; but the largest event of all until 90 days after it, or if a
    zone is drawn round that one and not round the latest."""
    largest, latest = int(events["magnitude"].idxmax()), next(_leading_rows(events))
    places = events.loc[[largest, latest], ["latitude", "longitude"]].to_numpy().T
    if zone and zone.contains(*places).tolist() == [True, False]:
        return largest
    return latest if (events["time"][latest] - events["time"][largest]) / DAY > SHADOW_DAYS else largest


def other_mainshocks(catalog: Catalog, mainshock: Mainshock, count: int) -> list[Mainshock]:
    """The mainshocks of the catalogue's other large sequences: the latest first, and always its largest."""
    rows = list(islice((row for row in _leading_rows(catalog.events) if row != mainshock.row), count))
    if (largest := int(catalog.events["magnitude"].idxmax())) not in (*rows, mainshock.row):
        rows = [*rows[: count - 1], largest]
    return [mainshock_at(catalog, row) for row in rows]


def find_mainshock(
    catalog: Catalog,
    reference: str | None,
    bin_width: float = 0.1,
    excluded: Iterable[str] = (),
    zone: Ellipse | None = None,
) -> Mainshock:
    """The event with that id, the largest within a minute of that time, or else the one that the
    catalogue was downloaded for, or that of its latest large sequence. It is never one of the `excluded`."""
    if len(catalog) == 0:
        raise TooFewEventsError(f"{catalog.source} holds no earthquake with a time, a place and a magnitude.")
    reference = (reference or "").strip() or catalog.mainshock_id
    events = _candidates(catalog, reference) if reference else catalog.events
    if rows := [row for own in excluded for row in rows_named(catalog, own)]:
        events = events.drop(rows, errors="ignore")
    if events.empty:
        raise SettingsError("The mainshock cannot be left out: choose another mainshock first.")
    row = int(events["magnitude"].idxmax()) if reference else _proposed_row(events, zone)
    return mainshock_at(catalog, row, bin_width)


def largest_events(catalog: Catalog, count: int) -> list[Mainshock]:
    """The events that a user may want as the mainshock, largest first."""
    rows = np.argsort(-catalog.events["magnitude"].to_numpy(), kind="stable")[:count]
    return [mainshock_at(catalog, int(row)) for row in rows]
