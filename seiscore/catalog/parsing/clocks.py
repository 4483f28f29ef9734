"""Times of day in any spelling, and instants written as one number."""

from datetime import UTC, datetime

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from seiscore.catalog.parsing.cells import each_distinct, numbers, plain, shown
from seiscore.catalog.parsing.dates import civil_days
from seiscore.errors import CatalogError

DAY_S = 86_400

# Each rewrites one family of spellings with colons in the time of day.
_REWRITES = (
    (r"^(\d{4})(\d\d)(\d\d)[T _-]?(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
    (r"^(\d{4})(\d\d)(\d\d)[T _-]?(\d\d)(\d\d)(Z?)$", r"\1-\2-\3 \4:\5\6"),
    (r"^(\d{4}\D\d\d?\D\d\d?)[T _](\d\d) ?(\d\d) ?(\d\d)", r"\1 \2:\3:\4"),
    (
        r"^(\d{4}\D\d\d?\D\d\d?)[T _:/,.-]+(\d\d?)[ _:/,.-](\d\d?)[ _/,.-](\d\d?)($|[.,]\d|Z)",
        r"\1 \2:\3:\4\5",
    ),
    (r"^(\d{4}\D\d\d?\D\d\d?)[:/.日](\d\d?[:時时])", r"\1 \2"),
    (r"(\d\d?) ?[h時时] ?(\d\d?) ?[m分] ?([\d.,]+) ?[s秒]?", r"\1:\2:\3"),
    (r"(\d\d?) ?[h時时] ?(\d\d?) ?[m分]?$", r"\1:\2"),
    (r"^(\S+[./-]\d+[T ])(\d\d?)\.(\d\d)\.(\d\d)", r"\1\2:\3:\4"),
    (r"^(\D+ \d\d?) (\d\d?:[\d:.]+(?: [A-Z]+)?) (\d{4})$", r"\1 \3 \2"),
)
_STAMP = (
    r"^(?:(?P<date>.*?[^ _,-])(?:[ _,-]+| ?[Tt]))??(?P<hour>\d\d?):(?P<minute>\d\d?)"
    r"(?::(?P<second>\d\d?(?:[.,]\d*)?))? ?(?P<half>[AaPp]\.? ?[Mm](?:\.|\b))? ?(?P<zone>.*)$"
)


def ascii_digits(cells: pd.Series) -> pd.Series:
    """Trimmed cells with ordinary digits, spaces and minus signs."""
    cells = cells.str.strip().str.removeprefix("'").str.replace(r"(\d)\.$", r"\1", regex=True)
    odd = cells.str.contains(r"[^ -~]|  ")
    if odd.any():
        cells[odd] = each_distinct(cells[odd], plain).astype("str")
    return cells


def seconds_of_day(hour: pd.Series, minute: pd.Series, second: pd.Series) -> pd.Series:
    """NaN for a time that does not exist.

    Bulletins round up to minute 60 and hour 24, and a relocation shifts the second without carrying it.
    """
    seconds = 3600 * hour + 60 * minute + second
    valid = (hour >= 0) & minute.between(0, 60) & (second > -9) & (second < 90)
    return seconds.where(valid & ((hour < 24) | (seconds == DAY_S)))


def split_stamps(cells: pd.Series) -> pd.DataFrame:
    """Each cell's `date` and `zone` as text, and its `seconds` of the day (0 where it has none)."""
    text = pa.array(cells)
    for pattern, replacement in _REWRITES:
        if pc.any(pc.match_substring_regex(text, pattern)).as_py():
            text = pc.replace_substring_regex(text, pattern, replacement)
    found = pc.extract_regex(text, _STAMP)
    date, hour, minute, second, half, zone = (
        pd.Series(part.fill_null(""), dtype="str").set_axis(cells.index) for part in found.flatten()
    )
    timed, hours, half = hour != "", numbers(hour), half.str[:1].str.lower()
    hours = hours.where(half == "", (hours % 12 + 12 * (half == "p")).where((hours <= 12) | (half == "p")))
    hours = hours.where(numbers(hour) <= 24)
    seconds = seconds_of_day(hours, numbers(minute), numbers(second).fillna(0)).where(timed, 0.0)
    return pd.DataFrame({"date": date.where(timed, cells), "seconds": seconds, "zone": zone, "timed": timed})


def read_clocks(cells: pd.Series) -> pd.DataFrame:
    """The `seconds` and `zone` of a column of times of day."""
    values = numbers(cells)
    if values.notna().sum() <= (cells != "").sum() / 2:
        parts = split_stamps(cells.str.replace(r"^(\d\d?)[. -](\d\d?)[. -](\d\d?)", r"\1:\2:\3", regex=True))
        return parts.assign(seconds=parts["seconds"].where(parts["timed"]))
    digits = cells[values.notna()].str.replace(r"[.,].*", "", regex=True).str.len().max()
    if digits <= 1 and values.max() < 1:
        seconds = (values * DAY_S).round(3).where(values >= 0)
    else:
        packed = values if digits > 4 else (values * 100).where(values % 1 == 0)
        seconds = seconds_of_day(packed // 10_000, packed // 100 % 100, packed % 100)
        if digits < 3 or seconds.count() < 0.9 * values.count():
            raise CatalogError(
                f"A time of day such as {shown(cells.max())} is unclear; write it as hh:mm:ss."
            )
    return pd.DataFrame({"seconds": seconds, "zone": ""})


def counted_seconds(values: pd.Series, notes: list[str]) -> tuple[pd.Series, bool]:
    """Seconds since 1970 from instants written as numbers, and whether those are UTC by definition."""
    now_s = datetime.now(UTC).timestamp() + 366 * DAY_S
    low, high = values.quantile(0.02, "higher"), values.quantile(0.98, "lower")
    if low >= 1000 and high < 2200 and (values % 1 > 0).any():
        notes.append("Times were read as decimal years.")
        # The fraction is a share of that year's own length.
        start, end = civil_days(values // 1), civil_days(values // 1 + 1)
        return ((start + values % 1 * (end - start)) * DAY_S).round(3), False
    day_counts = (
        ("a spreadsheet's serial numbers", 25_569, 3_000),
        ("MATLAB's serial numbers", 719_529, 690_000),
        ("Julian dates", 2_440_587.5, 2_400_000),
    )
    for label, epoch, floor in day_counts:
        if low >= floor and (high - epoch) * DAY_S < now_s:
            notes.append(f"Dates were read as {label}.")
            return ((values - epoch) * DAY_S).round(3), False
    size = max(abs(low), abs(high))
    for per_second in (1, 1e3, 1e6, 1e9):
        # Seconds counted from a mainshock start near zero, and must not pass for 1970.
        if 1e8 < size / per_second < 1e10 and high / per_second < now_s and not 0 <= low / per_second < 1e7:
            return values / per_second, True
    raise CatalogError(
        f"Times from {values.min():g} to {values.max():g} are not dates; give each a date and a time."
    )
