"""Which columns make up the origin time. "Date" and "Time" mean many things, so the cells decide."""

import re
from collections import defaultdict
from datetime import UTC

import numpy as np
import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.cells import is_number, shown
from seiscore.catalog.parsing.clocks import split_stamps
from seiscore.catalog.parsing.dates import readings
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.names import field_of
from seiscore.catalog.parsing.zones import says_local, zone_in_name
from seiscore.errors import CatalogError

Candidates = dict[str, list[int]]

_CALENDAR = ("year", "month", "day", "day_of_year")
_CLOCK = ("hour", "minute", "second", "millisecond", "microsecond")
_PARTS = (*_CALENDAR, *_CLOCK, "decimal_year", "half_day", "time_zone")
_SIX_COLUMNS = {
    "year": r"[12]\d{3}",
    "month": r"0?[1-9]|1[0-2]",
    "day": r"[0-3]?\d",
    "hour": r"[0-2]?\d",
    "minute": r"[0-6]?\d",
    "second": r"-?[0-6]?\d(?:[.,]\d*)?",
}


def time_columns(
    heading: Heading, found: Candidates, chosen: dict[str, int], taken: set[int], options: ReadOptions
) -> dict[str, int]:
    """The columns that `read_times` needs, by field."""
    parts = {field: found[field][0] for field in _PARTS if found[field]}
    parts |= {field: chosen[field] for field in _PARTS if field in chosen}
    kinds = _kinds(heading, found, chosen, parts)
    parts = {field: at for field, at in parts.items() if not any(at in each for each in kinds.values())}

    def some(*fields: str) -> dict[str, int]:
        return {field: parts[field] for field in (*fields, "half_day", "time_zone") if field in parts}

    def pick(field: str, columns: list[int]) -> dict[str, int]:
        return {field: heading.one_of(field, _surest_zone(heading, columns), taken, options)} | some()

    if kinds["stamp"]:
        return pick("time", kinds["stamp"])
    clock = some(*_CLOCK) if "hour" in parts and "time" not in chosen else {}
    if kinds["clock"] and "minute" not in clock:
        clock = pick("time", kinds["clock"])
    calendar = "year" in parts and ("day_of_year" in parts or {"month", "day"} <= set(parts))
    if "date" in chosen or (kinds["date"] and not calendar):
        return _same_zone(heading, pick("date", kinds["date"]) | clock)
    if calendar and (clock or not (kinds["count"] or "decimal_year" in parts)):
        return some(*_CALENDAR) | clock
    if "decimal_year" in parts:
        return some("decimal_year")
    if kinds["count"]:
        return pick("time", kinds["count"])
    if "year" in parts and heading.mostly(parts["year"], r"\d+[.,]\d*[1-9].*"):
        return {"decimal_year": parts["year"]}
    # A date with an unknown month's name is taken all the same, so that the refusal quotes it.
    named = found["time"] + found["date"]
    worded = [column for column in named if heading.mostly(column, r".{0,4}[^\W\d]{3,}[\W\d]+\d{4}\b.*")]
    return pick("date", []) if clock and not worded else pick("time", worded or named)


def _same_zone(heading: Heading, columns: dict[str, int]) -> dict[str, int]:
    """A local date and a time in UTC disagree by a day for part of every day."""
    names = [heading.names[columns[field]] for field in ("date", "time") if field in columns]
    if any(map(says_local, names)) and UTC in map(zone_in_name, names):
        raise CatalogError(
            f"{shown(names[0])} and {shown(names[1])} are in different time zones; give both in one."
        )
    return columns


def time_run(heading: Heading, found: Candidates, chosen: dict[str, int], taken: set[int]) -> dict[str, int]:
    """Columns from a year to a minute or a second, of which at most the first is named or given as the time."""
    given = [at for field, at in chosen.items() if field in ("time", "date", *_PARTS)]
    named = given or [at for field in ("time", "date", *_CALENDAR, *_CLOCK) for at in found[field]]
    if len(named) > 1:
        return {}
    runs = (
        _run_from(heading, first, taken - set(named)) for first in named or range(len(heading.names[:60]))
    )
    return next(filter(None, runs), {})


def _run_from(heading: Heading, first: int, taken: set[int]) -> dict[str, int]:
    run = {}
    for column, (field, pattern) in enumerate(_SIX_COLUMNS.items(), first):
        if column in taken or not heading.mostly(column, pattern):
            break
        run[field] = column
    return run if "minute" in run else {}


def _kind(heading: Heading, column: int) -> str:
    """What a column holds: "stamp" (date and time), "date", "clock", "count" (a number) or ""."""
    values = heading.values(column)
    if not values:
        return ""
    if all(re.match(r"[12]\d{3}-\d\d-\d\d[T ]\d\d:\d\d", cell) for cell in values):
        days, clocks = {cell[:10] for cell in values}, {cell[11:16] for cell in values}
        if len(days) > 1 and len(clocks) > 1:
            return "stamp"
    if sum(map(is_number, values)) > len(values) / 2:
        return "count"
    parts = split_stamps(pd.Series(values, dtype="str"))
    dated = np.mean([np.isfinite(readings(text)).any() for text in parts["date"]]) > 0.5
    # Spreadsheets and databases hang a lone time of day on their day zero.
    if dated and not parts["date"].str.fullmatch(r"1899-12-3[01]|1900-01-01|1970-01-01").all():
        return "stamp" if (parts["seconds"] > 0).any() else "date"
    timed = parts["timed"].mean() > 0.5 or heading.mostly(column, r"\d\d?[. ]\d\d[. ]\d\d.*")
    return "clock" if timed else ""


def _kinds(heading: Heading, found: Candidates, chosen: dict[str, int], parts: dict[str, int]) -> Candidates:
    dated = bool(found["date"] or "date" in chosen or "day" in parts or "day_of_year" in parts)

    def kind_of(field: str, column: int) -> str:
        kind = _kind(heading, column)
        if kind != "count":
            return kind
        if field == "time":
            return "clock" if dated and heading.mostly(column, r"\d{1,6}(?:[.,].*)?") else "count"
        if field == "hour" and "minute" not in parts and heading.mostly(column, r"\d{3,}.*"):
            return "clock"
        return "date" if field == "date" else ""

    kinds: Candidates = defaultdict(list)
    for field in ("date", "time", "hour", "day"):
        for column in found[field]:
            if kind := kind_of(field, column):
                kinds[kind].append(column)
    if set(chosen) & {"date", *_CALENDAR, *_CLOCK}:
        kinds["date"] = [chosen["date"]] if "date" in chosen else kinds["date"] or kinds["stamp"]
        kinds["stamp"] = []
    if "time" in chosen:
        kind = kind_of("time", chosen["time"])
        kinds["date"], kinds["stamp"] = kinds["date"] or kinds["stamp"], []
        kinds[kind if kind in ("clock", "date") else "stamp"] = [chosen["time"]]
    if not kinds["stamp"] and not kinds["clock"] and "hour" not in parts and (kinds["date"] or dated):
        unnamed = (at for at, name in enumerate(heading.names[:60]) if field_of(name) is None)
        kinds["clock"] = [at for at in unnamed if _kind(heading, at) == "clock"]
    return kinds


def _surest_zone(heading: Heading, columns: list[int]) -> list[int]:
    """Of several times for one event, those in UTC, or else those not marked as local."""

    def doubt(column: int) -> int:
        name = heading.names[column]
        return 0 if zone_in_name(name) == UTC else 2 if says_local(name) else 1

    return [column for column in columns if doubt(column) == min(map(doubt, columns))]
