"""Time zones: which one a file's times are in, and those times in UTC."""

import math
import re
from dataclasses import dataclass, replace
from datetime import UTC, timedelta, timezone, tzinfo
from importlib.resources import files
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from seiscore.catalog.options import AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing.cells import keywords, plain, shown
from seiscore.catalog.parsing.names import key, words
from seiscore.catalog.screening import TIME_DTYPE
from seiscore.errors import SettingsError

# PST, CST, IST, BST and AST are missing because each names several zones with earthquakes in them.
_HOURS = {
    **{"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "TRT": 3},
    **{"MSK": 3, "NPT": 5.75, "WIB": 7, "WITA": 8, "PHT": 8, "WIT": 9, "JST": 9, "KST": 9, "AEST": 10},
    **{"AEDT": 11, "NZST": 12, "NZDT": 13, "HST": -10, "AKST": -9, "AKDT": -8, "PDT": -7, "MST": -7},
    **{"MDT": -6, "EST": -5, "EDT": -4},
}
_LOCAL = re.compile(r"lo[ck]al.*|lt|(?!last|best)[a-z]{1,3}[sd]t")
_FORMAT = re.compile(
    r"[ymdhsftz]+|(?:date|time|text|str|origin|dec|epoch|unix|serial|year|day|hour|min|sec|milli).*"
)
_OFFSET = r"([+-]) ?(\d{1,2})(?::?([0-5]\d))?"


@dataclass(frozen=True)
class ZoneHints:
    """What helps to tell the zone: the columns' names, the text above them and where the events lie."""

    names: tuple[str, ...]
    preamble: str
    near: tuple[float, float]


def parse_zone(text: str) -> tzinfo | None:
    """The zone that an offset, an abbreviation or a name such as "Asia/Tokyo" stands for."""
    text = plain(text).strip("()[] ")
    if found := re.fullmatch(rf"(?:UTC?|GMT)? ?{_OFFSET}(?: ?[(\[A-Z].*)?", text.upper()):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == "-" else offset) if offset <= timedelta(hours=14) else None
    if text.upper() in _HOURS:
        return timezone(timedelta(hours=_HOURS[text.upper()]))
    if re.fullmatch(r"[A-Za-z]+/[\w/+-]+", text):
        return next((ZoneInfo(name) for name in available_timezones() if name.lower() == text.lower()), None)
    return None


def chosen_zone(options: ReadOptions) -> tzinfo | None:
    """The zone of the options, if they give one."""
    if options.time_zone is None:
        return None
    if (zone := parse_zone(options.time_zone)) is None:
        raise SettingsError(
            f"{options.time_zone!r} is not a time zone; give a name or an offset, such as Asia/Tokyo or UTC+9."
        )
    return zone


def zone_in_name(name: str) -> tzinfo | None:
    """The zone in a column's name, such as "Time (UTC+8)" or "time_jst"."""
    if found := re.search(rf"(?:UTC?|GMT|\() ?{_OFFSET}(?!\d)", plain(name).upper()):
        return parse_zone(found[0])
    if "北京时间" in name:
        return parse_zone("UTC+8")
    known = [word.upper() for word in words(name) if word.upper() in _HOURS]
    return parse_zone(known[0]) if known else UTC if "utc" in key(name) else None


def says_local(name: str) -> bool:
    """Whether a column's name speaks of a zone that it does not pin down, as "Time (Tokyo)" does."""
    aside = re.findall(r"[^\W\d_]{4,}", " ".join(re.findall(r"\((.*?)\)", name.lower())))
    hinted = any(_LOCAL.fullmatch(word) for word in words(name)) or not all(map(_FORMAT.fullmatch, aside))
    return hinted and zone_in_name(name) is None


def _ask_zone(cause: str, near: tuple[float, float], options: ReadOptions) -> AmbiguousCatalogError:
    """The question of the time zone, offering those nearest to a latitude and longitude."""
    names = [*_nearest_zones(*near), "UTC"]
    return AmbiguousCatalogError(
        f"{cause}; name the zone with --time-zone, such as --time-zone {names[0]}.",
        "Which time zone are the times in?",
        {name.replace("_", " "): replace(options, time_zone=name) for name in names},
    )


def _nearest_zones(latitude: float, longitude: float) -> list[str]:
    if not math.isfinite(latitude + longitude):
        return []
    table = (files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    distances = {}
    for north, east, name in re.findall(r"(?m)^\w\w\t([+-]\d\d)\d+([+-]\d{3})\d+\t(\S+)", table):
        across = ((int(east) - longitude + 180) % 360 - 180) * math.cos(math.radians(latitude))
        distances[name] = math.hypot(across, int(north) - latitude)
    return sorted(distances, key=distances.__getitem__)[:8]


def with_zone_column(zone: pd.Series, cells: pd.Series, notes: list[str]) -> pd.Series:
    """The zones written with the times, and where there is none, that of a column of zones."""
    named = keywords(cells).astype("str")
    # Hours east of Greenwich are a zone; USGS's `tz`, in minutes, describes the epicentre instead.
    named = named.mask(named.str.fullmatch(r"\d\d?(?::\d\d)?"), "+" + named)
    if named.str.fullmatch(r"-?\d{3}(?:\.0)?").any() or not ((zone == "") & (named != "")).any():
        return zone
    notes.append("Times were converted to UTC by the file's time zone column.")
    return zone.where(zone != "", named)


def in_utc(
    wall: pd.Series, zone: pd.Series, hints: ZoneHints, options: ReadOptions, notes: list[str]
) -> pd.Series:
    """Wall-clock times as instants, each by the zone that it is written with."""
    instants = pd.Series(pd.NaT, index=wall.index, dtype=TIME_DTYPE)
    spelt = zone[wall.notna()]
    # Past a few hundred spellings these are not zones, and the rows count as having no time.
    for text in spelt.value_counts().sort_index().nlargest(200).index:
        found = _default_zone(hints, options, notes) if text == "" else parse_zone(text)
        if found is None and re.fullmatch(r"\(?(?:[A-Za-z]{1,3}[Tt]|[Ll]ocal)\)?", text):
            found = chosen_zone(options)
            if found is None:
                raise _ask_zone(f"The time zone {shown(text)} is unclear", hints.near, options)
        if found is not None:
            rows = spelt.index[spelt == text]
            instants[rows] = _localized(wall[rows], found, notes)
    return instants


def _default_zone(hints: ZoneHints, options: ReadOptions, notes: list[str]) -> tzinfo:
    zone = chosen_zone(options) or next(filter(None, map(zone_in_name, hints.names)), None)
    if zone is None:
        local = [name for name in hints.names if says_local(name)]
        local += re.findall(r"(?i)\blocal time\b", hints.preamble)
        if local:
            raise _ask_zone(f"The times are marked as local ({shown(local[0])})", hints.near, options)
        notes.append("Times without a time zone were read as UTC.")
        return UTC
    if zone != UTC:
        notes.append(f"Times without a time zone were read as {zone} and converted to UTC.")
    return zone


def _localized(wall: pd.Series, zone: tzinfo, notes: list[str]) -> pd.Series:
    summer = np.ones(len(wall), dtype=bool)
    local = wall.dt.tz_localize(zone, ambiguous=summer, nonexistent=pd.Timedelta(hours=1))
    if unsure := int(wall.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT").isna().sum()):
        notes.append(f"The clocks were changing at {unsure:,} of the times, which may be an hour out.")
    return local.dt.tz_convert("UTC")
