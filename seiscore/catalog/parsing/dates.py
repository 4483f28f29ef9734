"""Calendar dates in any spelling, and the order of their day and month."""

import json
import re
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from seiscore.catalog.options import DATE_ORDERS, AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing.cells import plain, shown
from seiscore.catalog.parsing.names import key
from seiscore.resources import asset_path

# From the Unicode CLDR. Only whole names and their shortenings count: Finnish "marraskuuta" is November.
_MONTHS = json.loads(asset_path("month_names.json").read_bytes())
_FILLER = re.compile(
    r"(?i)\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|\b(?:de|of|at)\b"
)
TWO_DIGIT_YEARS = "Two-digit years were read as falling within the last hundred years."
VAGUE_DATES = "Events with a year alone, or with no day, were put at the start of their year or month."
_VAGUE = re.compile(r"(1\d{3}|20\d\d)(?:[-/](?:00?|(0[1-9]|1[0-2]))(?:[-/]00?)?)?")
_EPOCH = date(1970, 1, 1)
# This many rows out of order, all mended by one swap of day and month, are no accident.
_CONVINCING_BREAKS = 5


def month_number(text: str) -> float:
    """The month that a name stands for, or NaN."""
    return _MONTHS.get(key(text), np.nan)


def full_year(year: int) -> int:
    """A two-digit year as the latest that is not in the future."""
    now = datetime.now(UTC).year
    return now - (now - year) % 100


def _day(year: str, month: str, day: str) -> float:
    """Days since 1970, or NaN for a date that does not exist."""
    if len(year) not in (2, 3, 4) or len(day) > 2:
        return np.nan
    try:
        number = int(month if month.isdecimal() else month_number(month))
        return (date(full_year(int(year)) if len(year) == 2 else int(year), number, int(day)) - _EPOCH).days
    except (ValueError, OverflowError):
        return np.nan


def _parts(text: str) -> list[str]:
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|[年月日년월일]", " ", _FILLER.sub(" ", plain(text)))
    if not re.fullmatch(r"\d{6}|\d{8}", text):
        return re.findall(r"\d+|[^\W\d_]+", text)
    long_year = [text[:4], text[4:6], text[6:]]
    return long_year if text < "2200" and np.isfinite(_day(*long_year)) else [text[:2], text[2:4], text[4:]]


def readings(text: str) -> tuple[float, ...]:
    """The days since 1970 that a date gives in each order of `DATE_ORDERS`; NaN where it cannot."""
    vague = _VAGUE.fullmatch(text)
    parts = [vague[1], vague[2] or "1", "1"] if vague else _parts(text)
    if len(parts) != 3 or text.startswith("-"):
        return (np.nan,) * 3
    one, two, three = parts
    found = (_day(three, two, one), _day(three, one, two), _day(one, two, three))
    if one.isdecimal() and len(one) > 2:
        return (found[2],) * 3
    if not (one + two).isdecimal():
        # A month's name settles it; "30-Nov-18" is how spreadsheets write day, month, year.
        return (found[0 if one.isdecimal() else 1],) * 3
    return found


def are_vague(cells: pd.Series) -> pd.Series:
    """Which dates have a year alone, or no day."""
    return cells.str.strip().str.fullmatch(_VAGUE.pattern)


def read_days(cells: pd.Series, options: ReadOptions, notes: list[str]) -> np.ndarray:
    """Days since 1970. Raises where the column leaves the order of day and month open."""
    codes, distinct = pd.factorize(cells)
    days = np.array([readings(text) for text in distinct]).reshape(-1, 3)
    valid = ~np.isnan(days)
    two_ways = np.fmax.reduce(days, axis=1) > np.fmin.reduce(days, axis=1)
    if any(max(map(len, _parts(text))) == 2 for text in distinct[valid.any(axis=1)][:50]):
        notes.append(TWO_DIGIT_YEARS)
    if any(map(_VAGUE.fullmatch, distinct)):
        notes.append(VAGUE_DATES)
    fits = np.flatnonzero(valid[valid.any(axis=1)].all(axis=0))
    if options.date_order:
        order = list(DATE_ORDERS).index(options.date_order)
    elif two_ways.any() and (len(fits) == 0 or np.nanmax(np.ptp(days[two_ways][:, fits], axis=1)) > 0):
        offered = fits if len(fits) else np.flatnonzero(valid[two_ways].any(axis=0))
        cause = (
            "can be read in more than one way" if len(fits) else "is open, as the dates mix several orders"
        )
        raise _ask_order(min(distinct[two_ways]), cause, offered, options)
    else:
        order = fits[0] if len(fits) else 0
    other = ~valid[:, order] & valid.any(axis=1) & ~two_ways
    if other.any():
        notes.append(
            f"{other[codes].sum():,} dates such as {shown(min(distinct[other]))} do not fit the order "
            f"{list(DATE_ORDERS.values())[order].lower()} and were read in the only way possible."
        )
    chosen = np.where(other, np.fmax.reduce(days, axis=1), days[:, order])[codes]
    if options.date_order or valid[valid.any(axis=1)].all():
        return chosen
    return _unswapped(chosen, min(distinct[two_ways], default=""), options, notes)


def _ask_order(example: str, cause: str, orders: np.ndarray, options: ReadOptions) -> AmbiguousCatalogError:
    names = [list(DATE_ORDERS)[order] for order in orders]
    return AmbiguousCatalogError(
        f"The order of day and month in {shown(example)} {cause}; "
        f"say which with --date-order {' or '.join(names)}.",
        f"How is the date {shown(example)} to be read?",
        {DATE_ORDERS[name]: replace(options, date_order=name) for name in names},
    )


def _breaks(days: np.ndarray) -> int:
    steps = np.diff(days[~np.isnan(days)])
    return int(min((steps < 0).sum(), (steps > 0).sum()))


def _unswapped(days: np.ndarray, example: str, options: ReadOptions, notes: list[str]) -> np.ndarray:
    """Undo what a spreadsheet set for the other order does: it swaps day and month wherever it can.

    The dates that it could not swap then prove the wrong order for the rest, and only the order of
    the rows gives it away.
    """
    stamps = pd.DatetimeIndex(days.astype("datetime64[D]"))
    mended = np.where(stamps.day <= 12, civil_days(stamps.year, stamps.day, stamps.month), days)
    before, after = _breaks(days), _breaks(mended)
    if before >= _CONVINCING_BREAKS and after <= before / 20:
        notes.append(
            f"The dates mix day-first and month-first spellings: day and month were exchanged in "
            f"{(np.abs(mended - days) > 0).sum():,} rows, which puts the file in order of time."
        )
        return mended
    if before and not after and example:
        cause = "is open, as the rows are in order of time only if it differs from that of the other dates"
        raise _ask_order(example, cause, np.arange(2), options)
    return days


def civil_days(year: ArrayLike, month: ArrayLike = 1, day: ArrayLike = 1) -> np.ndarray:
    """Days since 1970 from columns of numbers; NaN for a date that does not exist."""
    parts = np.column_stack(np.broadcast_arrays(year, month, day))
    valid = ((parts >= 1) & (parts <= (9999, 12, 31)) & (parts == np.floor(parts))).all(axis=1)
    years, months, days = np.where(valid[:, None], parts, 1).astype(int).T
    first = ((years - 1970) * 12 + months - 1).astype("datetime64[M]")
    found = first.astype("datetime64[D]") + (days - 1)
    return np.where(valid & (found.astype("datetime64[M]") == first), found.astype(int), np.nan)
