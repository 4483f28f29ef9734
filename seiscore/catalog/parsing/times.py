"""Origin times from one, two or six columns."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing import clocks, dates, zones
from seiscore.catalog.parsing.cells import cast, numbers, unreadable
from seiscore.catalog.screening import TIME_DTYPE

TIME_FIELDS = (
    *("time", "date", "decimal_year", "year", "month", "day", "day_of_year"),
    *("hour", "minute", "second", "millisecond", "microsecond", "half_day", "time_zone"),
)
_PACKED_DATE = r"(?:1[89]|2[01])\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[0-2]\d[0-5]\d(?:[0-6]\d(?:\.\d+)?)?)?"
_LIMIT_S = (-62_135_000_000, 253_402_000_000)  # Years 1 to 9999.

# Times as a clock showed them, and the zone that each is written with, or all are.
WallTimes = tuple[pd.Series, pd.Series | str]


def read_times(
    cells: Mapping[str, pd.Series], hints: zones.ZoneHints, options: ReadOptions, notes: list[str]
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
    zone = pd.Series(zone, index=wall.index, dtype="str")
    if "time_zone" in cells and not any(map(zones.zone_in_name, hints.names)):
        zone = zones.with_zone_column(zone, cells["time_zone"], notes)
    return zones.in_utc(wall, zone, hints, options, notes)


def _wall_clock(days: np.ndarray | float, seconds: pd.Series) -> pd.Series:
    """Times without a zone. The fraction of a second is added apart, since a float would lose microseconds."""
    whole = days * clocks.DAY_S + seconds // 1
    whole = whole.where(whole.between(*_LIMIT_S)).to_numpy().astype("datetime64[s]")
    return whole + (seconds % 1 * 1e6).round().astype("timedelta64[us]")


def _from_stamps(cells: pd.Series, options: ReadOptions, notes: list[str]) -> WallTimes:
    if (wall := cast(cells, pa.timestamp("us"))) is not None:
        return wall, ""
    cells = clocks.ascii_digits(cells)
    bare = cells[cells.str.fullmatch(r"[+-]?[\d.,]*\d(?:[eE][+-]?\d+)?") & ~cells.str.contains(r"\..*\.")]
    if len(bare) > (cells != "").sum() / 2 and not _are_packed_dates(bare):
        cells = cells.mask(cells.str.fullmatch(r"\d{1,3}(?:,\d{3}){2,}"), cells.str.replace(",", ""))
        seconds, is_utc = clocks.counted_seconds(numbers(cells), notes)
        return _wall_clock(0, seconds), "Z" if is_utc else ""
    parts = clocks.split_stamps(cells)
    return _wall_clock(dates.read_days(parts["date"], options, notes), parts["seconds"]), parts["zone"]


def _are_packed_dates(bare: pd.Series) -> bool:
    """Whether numbers are calendar dates without separators, such as 20181130."""
    if bare.str.fullmatch(_PACKED_DATE).mean() > 0.95:
        return True
    days_only = bare.str.fullmatch(r"\d{6}|\d{8}").all()
    return days_only and all(np.isfinite(dates.readings(text)).any() for text in bare.unique()[:500])


def _from_parts(cells: Mapping[str, pd.Series], options: ReadOptions, notes: list[str]) -> WallTimes:
    if "date" in cells:
        wall, zone = _from_stamps(cells["date"], options, notes)
    else:
        wall, zone = _wall_clock(0, _calendar_seconds(cells, notes)), ""
    if "time" in cells:
        clock = clocks.read_clocks(clocks.ascii_digits(cells["time"]))
        untimed = (cells["time"].str.strip() == "") & dates.are_vague(cells.get("date", cells["time"]))
        seconds, zone = clock["seconds"].mask(untimed, 0), clock["zone"].mask(clock["zone"] == "", zone)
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
    return _wall_clock(days.to_numpy(), seconds), zone


def _count(cells: pd.Series) -> pd.Series:
    """Old events have no second, or no minute: a blank is zero, but a misprint is not."""
    values = numbers(cells)
    return values.fillna(0).mask(cells.index.isin(unreadable(cells, values).index))


def _calendar_seconds(cells: Mapping[str, pd.Series], notes: list[str]) -> pd.Series:
    """Seconds since 1970, from a year with a month and a day, or with a day of the year."""
    year = numbers(cells["year"])
    year = year.where(np.isfinite(year))
    if year.between(0, 99).sum() > year.count() / 2:
        notes.append(dates.TWO_DIGIT_YEARS)
        year = year.where(~year.between(0, 99), year.map(dates.full_year))
    if "day_of_year" in cells and "month" not in cells:
        day = numbers(cells["day_of_year"])
        days = dates.civil_days(year // 1) + day - 1
        return days.where((day >= 1) & (days < dates.civil_days(year // 1 + 1))) * clocks.DAY_S
    month, day = numbers(cells["month"], dates.month_number), numbers(cells["day"])
    if (year % 1 > 0).sum() >= year.count() / 2:
        if "hour" not in cells and "time" not in cells:
            return clocks.counted_seconds(year, notes)[0]
        # A decimal year late on 31 December may have been rounded up into the next.
        year = (year - (month - 0.5) / 12).round()
    no_day = _count(cells["day"]) == 0
    if (no_day & year.notna()).any():
        notes.append(dates.VAGUE_DATES)
        no_month = no_day & month.fillna(_count(cells["month"])).eq(0)
        month, day = month.mask(no_month, 1), day.mask(no_day, 1)
    return pd.Series(dates.civil_days(year // 1, month, day) * clocks.DAY_S, index=year.index)
