"""Origin times from one, two or six columns, brought to UTC."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, tzinfo

import numpy as np
import pandas as pd
import pyarrow as pa

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import clocks, dates, zones
from seiscore.catalog.parsing.cells import cast, keywords, numbers, shown, unreadable
from seiscore.catalog.screening import TIME_DTYPE

TIME_FIELDS = (
    *("time", "date", "decimal_year", "year", "month", "day", "day_of_year"),
    *("hour", "minute", "second", "millisecond", "microsecond", "half_day", "time_zone"),
)
_PACKED_DATE = r"(?:1[89]|2[01])\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[0-2]\d[0-5]\d(?:[0-6]\d(?:\.\d+)?)?)?"
_LIMIT_S = (-62_135_000_000, 253_402_000_000)  # Years 1 to 9999.


@dataclass(frozen=True)
class TimeContext:
    """What helps to tell the zone: the columns' names, the text above them and where the events lie."""

    names: tuple[str, ...] = ()
    preamble: str = ""
    near: tuple[float, float] = (np.nan, np.nan)


def read_times(
    cells: Mapping[str, pd.Series], context: TimeContext, options: ReadOptions, notes: list[str]
) -> pd.Series:
    """Instants in UTC, NaT where unreadable. Beside a date, the field `time` is the time of day."""
    if "date" in cells or "year" in cells:
        wall, zone = _from_parts(cells, options, notes)
    elif "time" in cells and (zoned := cast(cells["time"], pa.timestamp("us", "UTC"))) is not None:
        return zoned.astype(TIME_DTYPE)
    else:
        wall, zone = _from_stamps(cells["time" if "time" in cells else "decimal_year"], options, notes)
    if "half_day" in cells:
        half, hour = cells["half_day"].str.strip().str[:1].str.lower(), wall.dt.hour
        shift = ((half == "p") & (hour < 12)).astype(int) - ((half == "a") & (hour == 12)).astype(int)
        wall = wall + shift * pd.Timedelta(hours=12)
    if wall.notna().any() and (wall.dropna() == wall.dropna().dt.normalize()).all():
        notes.append("No event has a time of day, so each was put at midnight.")
    if "time_zone" in cells and not any(map(zones.zone_in_name, context.names)):
        zone = _with_zone_column(zone, cells["time_zone"], notes)
    return _in_utc(wall, zone, context, options, notes)


def _wall(days: np.ndarray | float, seconds: pd.Series) -> pd.Series:
    whole = np.floor(seconds.to_numpy(float))
    total = days * clocks.DAY_S + whole
    valid = (total > _LIMIT_S[0]) & (total < _LIMIT_S[1])
    micro = np.where(valid, total, 0).astype("int64") * 1_000_000
    micro += np.where(valid, ((seconds - whole) * 1e6).round(), 0).astype("int64")
    return pd.Series(micro.astype("datetime64[us]"), index=seconds.index).where(valid)


def _from_stamps(cells: pd.Series, options: ReadOptions, notes: list[str]) -> tuple[pd.Series, pd.Series]:
    """Wall-clock times, and the zone that each is written with."""
    no_zone = pd.Series("", index=cells.index, dtype="str")
    if (wall := cast(cells, pa.timestamp("us"))) is not None:
        return wall, no_zone
    cells = clocks.ascii_digits(cells)
    bare = cells[cells.str.fullmatch(r"[+-]?[\d.,]*\d(?:[eE][+-]?\d+)?") & ~cells.str.contains(r"\..*\.")]
    if len(bare) > (cells != "").sum() / 2 and not _packed(bare, options):
        grouped = cells.str.fullmatch(r"\d{1,3}(?:,\d{3}){2,}")
        seconds, is_utc = clocks.counted_seconds(
            numbers(cells.mask(grouped, cells.str.replace(",", ""))), notes
        )
        return _wall(0, pd.Series(seconds, index=cells.index)), no_zone + ("Z" if is_utc else "")
    parts = clocks.split_stamps(cells)
    return _wall(dates.read_days(parts["date"], options, notes), parts["seconds"]), parts["zone"]


def _packed(bare: pd.Series, options: ReadOptions) -> bool:
    """Whether numbers are calendar dates without separators, such as 20181130."""
    if bare.str.fullmatch(_PACKED_DATE).mean() > 0.95:
        return True
    days_only = bare.str.fullmatch(r"\d{6}|\d{8}").all()
    return days_only and all(np.isfinite(dates.readings(text)).any() for text in bare.unique()[:500])


def _from_parts(
    cells: Mapping[str, pd.Series], options: ReadOptions, notes: list[str]
) -> tuple[pd.Series, pd.Series]:
    if "date" in cells:
        wall, zone = _from_stamps(cells["date"], options, notes)
    else:
        wall = _from_calendar(cells, notes)
        zone = pd.Series("", index=wall.index, dtype="str")
    if "time" in cells:
        clock = clocks.read_clocks(clocks.ascii_digits(cells["time"]))
        seconds, zone = clock["seconds"], zone.where(clock["zone"] == "", clock["zone"])
    elif "hour" in cells:
        hour, minute, second, milli, micro = (
            _count(cells[field]) if field in cells else pd.Series(0.0, index=wall.index)
            for field in ("hour", "minute", "second", "millisecond", "microsecond")
        )
        seconds = clocks.seconds_of_day(hour, minute, second + milli / 1e3 + micro / 1e6)
        if "minute" not in cells and not (hour % 1).any():
            notes.append("No column of minutes was recognised, so times are to the hour.")
        if blank := int((wall.notna() & numbers(cells["hour"]).isna() & seconds.notna()).sum()):
            notes.append(f"A blank hour was read as midnight in {blank:,} of the rows.")
    else:
        return wall, zone
    days = (wall.dt.normalize() - pd.Timestamp(0).as_unit("us")) / pd.Timedelta(days=1)
    return _wall(days.to_numpy(), seconds), zone


def _count(cells: pd.Series) -> pd.Series:
    """Old events have no second, or no minute: a blank is zero, but a misprint is not."""
    values = numbers(cells)
    return values.fillna(0).mask(cells.index.isin(unreadable(cells, values).index))


def _from_calendar(cells: Mapping[str, pd.Series], notes: list[str]) -> pd.Series:
    year = numbers(cells["year"])
    year = year.where(np.isfinite(year))
    zero = pd.Series(0.0, index=year.index)
    if year.between(0, 99).sum() > year.count() / 2:
        notes.append("Two-digit years were read as falling within the last hundred years.")
        year = year.where(~year.between(0, 99), year.map(dates.full_year))
    if "day_of_year" in cells and "month" not in cells:
        day = numbers(cells["day_of_year"])
        days = dates.civil_days(np.floor(year), zero + 1, zero + 1) + day - 1
        valid = (day >= 1) & (days < dates.civil_days(np.floor(year) + 1, zero + 1, zero + 1))
        return _wall(0, (days * clocks.DAY_S).where(valid))
    month, day = numbers(cells["month"], dates.month_number), numbers(cells["day"])
    if (year % 1 > 0).sum() < year.count() / 2:
        return _wall(dates.civil_days(np.floor(year), month, day), zero)
    if "hour" not in cells and "time" not in cells:
        return _wall(0, pd.Series(clocks.counted_seconds(year, notes)[0], index=year.index))
    # A decimal year late on 31 December may have been rounded up into the next.
    return _wall(dates.civil_days((year - (month - 0.5) / 12).round(), month, day), zero)


def _with_zone_column(zone: pd.Series, cells: pd.Series, notes: list[str]) -> pd.Series:
    named = keywords(cells).astype("str")
    # Hours east of Greenwich are a zone; USGS's `tz`, in minutes, describes the epicentre instead.
    named = named.mask(named.str.fullmatch(r"\d\d?(?::\d\d)?"), "+" + named)
    if named.str.fullmatch(r"-?\d{3}(?:\.0)?").any() or not ((zone == "") & (named != "")).any():
        return zone
    notes.append("Times were converted to UTC by the file's time zone column.")
    return zone.where(zone != "", named)


def _in_utc(
    wall: pd.Series, zone: pd.Series, context: TimeContext, options: ReadOptions, notes: list[str]
) -> pd.Series:
    instants = pd.Series(pd.NaT, index=wall.index, dtype=TIME_DTYPE)
    spelt = zone[wall.notna()]
    # Past a few hundred spellings these are not zones, and the rows count as having no time.
    for text in spelt.value_counts().sort_index().nlargest(200).index:
        found = _default_zone(context, options, notes) if text == "" else zones.parse_zone(text)
        if found is None and re.fullmatch(r"\(?(?:[A-Za-z]{1,3}[Tt]|[Ll]ocal)\)?", text):
            found = zones.chosen_zone(options)
            if found is None:
                raise zones.ask_zone(f"The time zone {shown(text)} is unclear", context.near, options)
        if found is not None:
            rows = spelt.index[spelt == text]
            instants[rows] = _localized(wall[rows], found, notes)
    return instants


def _default_zone(context: TimeContext, options: ReadOptions, notes: list[str]) -> tzinfo:
    zone = zones.chosen_zone(options) or next(filter(None, map(zones.zone_in_name, context.names)), None)
    if zone is None:
        local = [name for name in context.names if zones.says_local(name)]
        local += re.findall(r"(?i)\blocal time\b", context.preamble)
        if local:
            raise zones.ask_zone(f"The times are marked as local ({shown(local[0])})", context.near, options)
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
