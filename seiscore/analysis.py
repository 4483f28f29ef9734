"""An analysis: a catalogue with settings. It opens from a catalogue file, or from its own saved form."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from seiscore.catalog.lost import lost_records, with_lost_records
from seiscore.catalog.parsing.zones import chosen_zone
from seiscore.catalog.read import ReadOptions, read_catalog
from seiscore.catalog.table import COLUMNS, Catalog, Mechanism, from_frame, utc
from seiscore.errors import CatalogError, SeiscoreError
from seiscore.fields import Choice, Options, Text, from_json, setting, to_json
from seiscore.messages import DEFAULT_LANGUAGE, languages
from seiscore.neighbourhood import neighbourhood_km
from seiscore.sequence.ellipse import distances_km
from seiscore.sequence.mainshock import rows_named
from seiscore.settings import SHAKING_SETTINGS, Settings

if TYPE_CHECKING:
    from seiscore.sequence.sequence import Sequence

FORMAT = "seiscore-analysis"
VERSION = 3
# What a reader is told of an analysis that was saved before each version.
REVISED = {
    2: "This analysis was saved before the recommended model was revised. Its settings are unchanged, but that "
    "model's figures will differ from those of the time.",
    3: "The shaking has been revised since this analysis was saved: it is now fitted to observed intensities, and "
    "numerals round to nearest, so that VI starts at 5.5. Its chances will differ from those of the time.",
}
MAX_SAVED_BYTES = 200 * 2**20
# Of a longer catalogue than this, only the events near the mainshock or within three times the zone are saved.
_SAVED_WHOLE = 50_000
_SAVED_LOST_ROWS = 5_000
_NUMBERS = ("latitude", "longitude", "depth_km", "magnitude")


class _TimeZone(Text):
    def checked(self, value: Any, title: str) -> str:
        chosen_zone(ReadOptions(time_zone=super().checked(value, title)))
        return value


@dataclass(frozen=True)
class Remarks(Options):
    """The analyst's own words on a briefing, and its language and time zone.

    Parameters
    ----------
    {parameters}

    Raises
    ------
    SeiscoreError
        If a text is too long, or the time zone or the language is not known.

    Examples
    --------
    >>> from seiscore import Remarks
    >>> Remarks(organisation="State survey").organisation
    'State survey'
    """

    title: str = setting("", "Title", Text(longest=150))
    organisation: str = setting("", "Organisation", Text(longest=150))
    note: str = setting("", "Note", Text(longest=1_500))
    next_update: str = setting(
        "",
        "Next update",
        Text("TIME_OR_TEXT", 100),
        "Any words; or a time with its zone, as 2024-02-01T09:00Z.",
    )
    contact: str = setting("", "Contact", Text(longest=150))
    reviewer: str = setting("", "Reviewed by", Text(longest=100))
    local_zone: str | None = setting(
        None,
        "Local time",
        _TimeZone("NAME", 100),
        "As America/Anchorage or UTC-9.",
        empty="the nearest town's",
    )
    language: str = setting(DEFAULT_LANGUAGE, "Language", Choice(languages, "CODE"))


@dataclass(frozen=True, eq=False)
class Analysis:
    """A catalogue, and what it opens with.

    Attributes
    ----------
    catalog : Catalog
        The events.
    settings : Settings
        Those that were saved with it, or the defaults.
    remarks : Remarks
        The analyst's words for the briefing.
    notes : tuple of str
        Sentences to be told on opening.
    studies : mapping of str to str
        The studies' controls that were changed, as the page's address has them: {"bath.days": "365"}.

    Examples
    --------
    >>> import seiscore
    >>> analysis = seiscore.load_sample("ridgecrest")
    >>> seiscore.select_sequence(analysis.catalog, analysis.settings).mainshock.magnitude
    7.1
    """

    catalog: Catalog
    settings: Settings = field(default_factory=Settings)
    remarks: Remarks = field(default_factory=Remarks)
    notes: tuple[str, ...] = ()
    studies: Mapping[str, str] = field(default_factory=dict)


def saved_form(analysis: Analysis, sequence: "Sequence") -> bytes:
    """The analysis as JSON, with the choices that were proposed for its `sequence` written in."""
    catalog, events = analysis.catalog, analysis.catalog.events
    if len(events) > _SAVED_WHOLE:
        main, places = sequence.mainshock, (events["latitude"], events["longitude"])
        near = distances_km(main.latitude, main.longitude, *places) <= neighbourhood_km(main.magnitude)
        near[[row for name in sequence.settings.excluded for row in rows_named(catalog, name)]] = True
        events = events[near | (sequence.zone.reach(*places) <= 9)]
    columns = {
        name: events[name].astype(object).where(events[name].notna(), None).tolist() for name in COLUMNS[1:]
    }
    times = np.datetime_as_string(events["time"].dt.tz_localize(None).to_numpy(), unit="us", timezone="UTC")
    # These two stay open if they were: the catalogue gives them again, and they must follow a new zone, m0 or Te.
    # The settings of the shaking may have changed since the sequence was selected.
    own = {name: getattr(analysis.settings, name) for name in ("background_rate", "live", *SHAKING_SETTINGS)}
    settings = replace(sequence.settings, **own)
    typed = {sequence.mainshock.reference: Mechanism(*settings.mechanism)} if settings.mechanism else {}
    document = {
        "format": FORMAT,
        "version": VERSION,
        "settings": to_json(settings),
        "remarks": to_json(analysis.remarks),
        "studies": dict(analysis.studies),
        "catalog": {
            "source": catalog.source,
            "start": catalog.start.isoformat(),
            "end": catalog.end.isoformat(),
            "fetched_at": catalog.fetched_at and catalog.fetched_at.isoformat(),
            "dropped": dict(catalog.dropped),
            "lost_rows": lost_records(catalog, _SAVED_LOST_ROWS),
            "notes": catalog.notes,
            "mechanisms": {
                key: asdict(mechanism) for key, mechanism in {**catalog.mechanisms, **typed}.items()
            },
            "events": {"time": times.tolist()} | columns,
        },
    }
    return json.dumps(document, allow_nan=False).encode()


def _saved_catalog(saved: dict[str, Any]) -> Catalog:
    frame = pd.DataFrame({name: saved["events"][name] for name in COLUMNS}).astype(
        dict.fromkeys(_NUMBERS, float)
    )
    frame["time"] = pd.to_datetime(frame["time"], utc=True, format="ISO8601")
    start, end = (pd.Timestamp(str(saved[key])).tz_convert("UTC") for key in ("start", "end"))
    required = frame[["latitude", "longitude", "magnitude"]].abs()
    if (
        frame["time"].isna().any()
        or pd.isna(start)
        or pd.isna(end)
        or not (required <= [90, 180, 10]).all(axis=None)
    ):
        raise ValueError("an event is out of range")
    return replace(
        with_lost_records(
            from_frame(frame, str(saved["source"]), start=start, end=end), saved.get("lost_rows", [])
        ),
        dropped={str(reason): int(count) for reason, count in saved["dropped"].items()},
        fetched_at=utc(str(saved["fetched_at"])) if saved.get("fetched_at") else None,
        notes=tuple(map(str, saved["notes"])),
        mechanisms={
            key: Mechanism(**{name: float(angle) for name, angle in plane.items()})
            for key, plane in saved["mechanisms"].items()
        },
    )


def _from_saved(data: bytes, name: str) -> Analysis:
    if len(data) > MAX_SAVED_BYTES:
        raise CatalogError(f"{name} is larger than a saved analysis may be, {MAX_SAVED_BYTES // 2**20} MB.")
    try:
        document = json.loads(data)
        if (version := int(document["version"])) > VERSION:
            raise CatalogError(
                f"{name} was saved in format version {version}, and this Seiscore reads up to version "
                f"{VERSION}: upgrade Seiscore to open it."
            )
        return Analysis(
            _saved_catalog(document["catalog"]),
            from_json(Settings, document["settings"]),
            from_json(Remarks, document["remarks"]),
            tuple(text for since, text in REVISED.items() if version < since),
            {name: str(text) for name, text in document.get("studies", {}).items()},
        )
    except SeiscoreError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise CatalogError(f"{name} is a saved analysis, but a damaged one: save it again.") from None


def _saved_bytes(source: str | Path | bytes) -> bytes | None:
    """The content, if it is a saved analysis. An editor may have re-encoded it, or sorted its keys."""
    try:
        if not isinstance(source, bytes):
            with Path(source).open("rb") as file:
                head = file.read(64)
                source = head + file.read(MAX_SAVED_BYTES) if b"{" in head else b""
    except (OSError, ValueError):
        return None
    marks = (f'"{FORMAT}"'.encode(encoding) for encoding in ("utf-8", "utf-16-le"))
    return source if b"{" in source[:64] and any(mark in source for mark in marks) else None


def open_analysis(
    source: str | Path | bytes, *, name: str | None = None, options: ReadOptions | None = None
) -> Analysis:
    """Open a saved analysis, or any catalogue file with default settings.

    Parameters
    ----------
    source : str, Path or bytes
        A file's path, or its content.
    name : str, optional
        What messages call content that is given as bytes.
    options : ReadOptions, optional
        Answers to what a catalogue file leaves open.

    Returns
    -------
    Analysis
        The catalogue, with any settings and remarks that were saved.

    Raises
    ------
    SeiscoreError
        If the file cannot be read, or was saved by a later release.

    Examples
    --------
    >>> import seiscore
    >>> rows = b"time,latitude,longitude,depth,mag\\n2024-02-13T10:00:00Z,61.3,-150.0,40,5.1\\n"
    >>> len(seiscore.open_analysis(rows).catalog)
    1
    """
    if (data := _saved_bytes(source)) is None:
        return Analysis(read_catalog(source, name=name, options=options))
    return _from_saved(data, name or ("The upload" if isinstance(source, bytes) else Path(source).name))
