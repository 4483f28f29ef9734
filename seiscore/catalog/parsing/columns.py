"""Which column holds which field, from the names, a sample of the rows and the user's word."""

import re
from collections import defaultdict
from collections.abc import Sequence

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.parsing.cells import SCALE
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.magnitudes import OTHER_MAGNITUDE
from seiscore.catalog.parsing.names import field_of, key, likely_field
from seiscore.catalog.parsing.time_columns import Candidates, time_columns, time_run
from seiscore.catalog.parsing.times import TIME_FIELDS
from seiscore.errors import CatalogError

_MEASURES = ("latitude", "longitude", "magnitude", "depth")
# These give way to a column whose name says more, and the higher number to the lower.
_VAGUE = {"type": 1, "id": 1, "location": 1, "z": 1, "cd": 2}


def assign(heading: Heading, options: ReadOptions) -> dict[str, int]:
    """The column of each field. Raises where a needed one is missing or open."""
    chosen = {field: heading.column(column) for field, column in options.columns}
    found: Candidates = defaultdict(list)
    for column, name in enumerate(heading.names):
        if column not in chosen.values() and (field := field_of(name)):
            found[field].append(column)
    _place_short_names(heading, found, chosen)
    _add_likely_names(heading, found, chosen)
    scales = [*found["magnitude"], *found["scaled_magnitude"]]
    _sort_by_content(heading, found)
    if not chosen and not any(found[field] for field in _MEASURES):
        _check_could_be_events(heading)
    fields = {
        field: min(columns, key=lambda column: key(heading.names[column]))
        for field, columns in found.items()
        if columns and field not in _MEASURES
    } | chosen
    if not any(field_of(heading.names[at]) for at in found["depth"][:1]) and len(found["depth"]) > 1:
        found["depth"] = []  # It is not needed, so a doubtful one is not worth a question.
    # The sixth stays on offer, as a time may have no seconds.
    clock = list(time_run(heading, found, chosen, set(chosen.values())).values())[:5]
    for field in _MEASURES:
        if field not in chosen and (found[field] or field != "depth"):
            fields[field] = heading.one_of(field, found[field], [*fields.values(), *clock], options)
    fields = {field: column for field, column in fields.items() if field not in TIME_FIELDS}
    fields |= hemisphere_columns(heading, fields)
    taken = set(fields.values())
    fields |= time_run(heading, found, chosen, taken) or time_columns(heading, found, chosen, taken, options)
    others = (at for at in scales if at not in fields.values())
    return fields | {f"{OTHER_MAGNITUDE}{at}": at for at in others}


def _check_could_be_events(heading: Heading) -> None:
    if sum(heading.mostly(column, r".{0,3}\d.*") for column in range(len(heading.names))) < 4:
        raise CatalogError("The file is no catalogue: it needs a time, latitude, longitude and magnitude.")


def _place_short_names(heading: Heading, found: Candidates, chosen: dict[str, int]) -> None:
    """Names such as "MM", "M", "S" and "Y" take their meaning from their neighbours."""
    keys = ["" if column in chosen.values() else key(name) for column, name in enumerate(heading.names)]

    def claim(field: str, names: tuple[str, ...], beside: Sequence[int], reach: int = 1) -> None:
        gaps = [(abs(at - by), -at) for at, name in enumerate(keys) if name in names for by in beside]
        if not found[field] and gaps and min(gaps)[0] <= reach:
            column = -min(gaps)[1]
            for columns in found.values():
                columns[:] = [each for each in columns if each != column]
            found[field], keys[column] = [column], ""

    far = len(keys)
    if "x" in keys and "y" in keys:
        claim("longitude", ("x",), [0], far)
        claim("latitude", ("y",), [0], far)
    for field in ("latitude", "longitude"):
        after = [at + 1 for at in found[field] if at + 1 < far and found["hour"] != [at + 2]]
        claim(f"{field}_minutes", ("min", "minutes"), after, 0)
    if not found["date"] and not found["time"]:
        claim("year", ("y",), [0], far)
    claim("day", ("d",), found["year"], 2)
    claim("month", ("mm", "m", "mn"), found["year"] * bool(found["day"]))
    claim("month", ("mm", "m", "mn"), found["day"] * bool(found["year"]))
    claim("hour", ("h",), found["day"] + found["date"] + found["year"] * bool(found["day"]))
    claim("minute", ("mm", "mn"), found["hour"], far)
    if "s" in keys or found["second"] or keys.count("m") > 1 or found["scaled_magnitude"] or "mag" in keys:
        claim("minute", ("m",), found["hour"])
    claim("second", ("s",), found["minute"])
    if "ms" in keys and heading.mostly(keys.index("ms"), r"\d+"):
        claim("millisecond", ("ms",), found["second"])


def _add_likely_names(heading: Heading, found: Candidates, chosen: dict[str, int]) -> None:
    """A name with an unknown word in it counts only where no other column has its field."""
    free = [at for at, name in enumerate(heading.names) if at not in chosen.values() and not field_of(name)]
    times = ("time", "date", "year", "decimal_year")
    for fields in (("latitude",), ("longitude",), ("depth",), ("magnitude", "scaled_magnitude"), times):
        if not any(found[field] or field in chosen for field in fields):
            for column in free:
                if (field := likely_field(heading.names[column])) in fields and heading.mostly(
                    column, r".*\d.*"
                ):
                    found[str(field)].append(column)


def _sort_by_content(heading: Heading, found: Candidates) -> None:
    """Some bulletins head a magnitude's scale "M" or "Type"; a bare "Mag" goes before an "Mw"."""
    scaled = found.pop("scaled_magnitude", [])
    for field, pattern in (("magnitude", r"\D+"), ("event_type", rf"{SCALE}|m")):
        scales = [column for column in found[field] if heading.mostly(column, pattern)]
        if field == "event_type" or len(found[field] + scaled) > len(scales):
            found[field] = [column for column in found[field] if column not in scales]
            found["magnitude_type"] += scales
    # "Magnitude (ML)" beside "Mw" is one scale among others, not the preferred one.
    general = [column for column in found["magnitude"] if "(" not in heading.names[column]]
    found["magnitude"] = general or sorted(found["magnitude"] + scaled)
    for field in ("event_type", "id", "place", "depth"):
        ranks = {at: _VAGUE.get(key(heading.names[at]), 0) for at in found[field]}
        found[field] = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    for field in ("latitude", "longitude", "depth"):
        if all(heading.values(at) == heading.values(found[field][0]) for at in found[field]):
            del found[field][1:]


def hemisphere_columns(heading: Heading, fields: dict[str, int]) -> dict[str, int]:
    """Columns of N and S, or E and W, that carry a coordinate's sign."""
    sides = {}
    for field, letters in (("latitude", "n|s|north|south"), ("longitude", "e|w|east|west")):
        last = max(fields.get(field + part, 0) for part in ("", "_minutes", "_seconds"))
        for column, name in enumerate(heading.names):
            named = re.fullmatch(
                rf"ns|ew|({field[:3]}\w*)?(?:dir|direction|hem|hemi|hemisphere|ns|ew)", key(name)
            )
            beside = column == last + 1 and field_of(name) is None
            if (beside or named) and column not in fields.values() and heading.mostly(column, letters):
                sides[f"{field}_side"] = column
    return sides
