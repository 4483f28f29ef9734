"""From columns of text to the rows that `from_frame` takes."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd
import pyarrow as pa

from seiscore.catalog.options import FIELDS, AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing import cells as spelling
from seiscore.catalog.parsing.cells import each_distinct, keywords, numbers, shown, tidy, unreadable
from seiscore.catalog.parsing.depths import depths_km, in_metres, ungrouped_depths
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.limits import check_count
from seiscore.catalog.parsing.magnitudes import known_magnitudes, with_hinted_magnitudes
from seiscore.catalog.parsing.names import field_of, likely_field, scale_in, words
from seiscore.catalog.parsing.times import TIME_FIELDS, read_times
from seiscore.catalog.parsing.zones import ZoneHints
from seiscore.errors import CatalogError

_BATCH_ROWS = 50_000
_DELETED = [spelt for word in ("deleted", "rejected") for spelt in (word, word.title(), word.upper())]
_NO_ID = [spelt for word in (*spelling.BLANKS, "NaN") for spelt in (word, word.title(), word.upper())]


def collect_columns(rows: Iterable[Sequence[str]], fields: Mapping[str, int] | Sequence[str]) -> pd.DataFrame:
    """The cells of many rows by field, packed batch by batch to spare memory.

    `fields` gives the column of each, or lists them in the order of the columns.
    """
    columns = fields if isinstance(fields, Mapping) else _positions(fields)
    batches: list[pd.DataFrame] = []
    source, count = iter(rows), 0
    while (batch := list(islice(source, _BATCH_ROWS))) or not batches:
        check_count(count := count + len(batch))
        cells = {field: [row[at] for row in batch] for field, at in columns.items()}
        batches.append(pd.DataFrame(cells, dtype="str"))
    return pd.concat(batches, ignore_index=True)


def _positions(fields: Iterable[str]) -> dict[str, int]:
    return {field: column for column, field in enumerate(fields)}


def named_rows(cells: pd.DataFrame, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """As `event_rows`, for a format that fixes its fields."""
    names = list(cells.columns)
    return event_rows(cells, Heading(names, []), _positions(names), options, notes)


def standard_rows(cells: pd.DataFrame, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """As `named_rows`, for a format that also has its times in UTC."""
    return named_rows(cells, replace(options, time_zone="UTC"), notes)


def with_damaged(rows: pd.DataFrame, lines: Sequence[str], reason: str = "damaged row") -> pd.DataFrame:
    """The rows, and after them lines that could not be read, as text with a `reason`."""
    damaged = pd.DataFrame({"place": [line[:300] for line in lines], "reason": reason})
    return pd.concat([rows, damaged], ignore_index=True) if lines else rows


def event_rows(
    cells: pd.DataFrame, heading: Heading, fields: Mapping[str, int], options: ReadOptions, notes: list[str]
) -> pd.DataFrame:
    """Read each field of `cells`, whose columns are named by field."""
    names = {field: heading.names[column] or field for field, column in fields.items()}
    cells = _without_text_rows(cells)

    def read(field: str, other_spelling: Callable[[str], float] | None = None) -> pd.Series:
        values = numbers(cells[field], other_spelling)
        _report(cells[field], values, field, names[field], notes)
        return values

    latitude = signed_coordinate(
        read("latitude", partial(spelling.angle, hemispheres="NS")), "latitude", cells, names
    )
    longitude = signed_coordinate(
        read("longitude", partial(spelling.angle, hemispheres="EWO")), "longitude", cells, names
    )
    _check_not_exchanged(latitude, longitude, heading, fields, options)
    hints = ZoneHints(
        tuple(names[field] for field in ("time", "hour", "date") if field in names),
        heading.preamble,
        (latitude.head(999).dropna().median(), longitude.head(999).dropna().median()),
    )
    clock = {field: cells[field] for field in TIME_FIELDS if field in cells}
    time = read_times(clock, hints, options, notes)
    if time.isna().any():
        spelt = cells.loc[time.isna(), list(clock)]
        spelt = spelt.iloc[:, 0].str.cat(spelt.iloc[:, 1:], sep=" ") if len(clock) > 1 else spelt.iloc[:, 0]
        _report(spelt.reindex(cells.index, fill_value=""), time, "time", names[next(iter(clock))], notes)
    for field in (*clock, "longitude"):
        del cells[field]  # What follows takes the room of their text.
    del clock
    rows = pd.DataFrame({"time": time, "latitude": latitude, "longitude": longitude}, copy=False)
    rows["magnitude_type"] = _scales(cells, names["magnitude"])
    rows["magnitude"] = known_magnitudes(read("magnitude", spelling.magnitude), rows["magnitude_type"], notes)
    if "depth" in cells:
        cells["depth"] = ungrouped_depths(cells, names["depth"])
        metres = (options.depth_unit or in_metres(names["depth"])) in ("m", True)
        depths = read("depth", lambda text: spelling.depth(text) * (1000 if metres else 1))
        rows["depth_km"] = depths_km(depths, names["depth"], options, notes)
    guessed = [(field, name) for field, name in names.items() if likely_field(name) and not field_of(name)]
    notes += [
        f"The column {shown(name)} was read as the {field}." for field, name in guessed if field in FIELDS
    ]
    return with_hinted_magnitudes(rows.assign(**_labels(cells, notes)), cells)


def _without_text_rows(cells: pd.DataFrame) -> pd.DataFrame:
    """Empty rows, rules and repeated headers are no events, so they are not counted as left out."""
    latitudes = spelling.cast(cells["latitude"], pa.float64())
    text = cells.index if latitudes is None else cells.index[latitudes.isna()]
    for field in ("latitude", "longitude", "magnitude", "time", "date", "year", "id"):
        if field in cells:
            column = cells[field] if len(text) == len(cells) else cells.loc[text, field]
            text = text[~column.str.contains(r"[0-9０-９]").to_numpy()]
    if not len(text):
        return cells
    for field in ("latitude", "longitude", "magnitude"):
        for name in cells.loc[text, field].unique()[:50]:
            if (
                field_of(name) in {"latitude", "longitude", "magnitude", "depth", "time"} - {field}
                and len(name) > 2
            ):
                raise CatalogError(
                    "A second header has its columns in another order; give each table its own file."
                )
    return cells.drop(text).reset_index(drop=True)


def _report(cells: pd.Series, values: pd.Series, field: str, name: str, notes: list[str]) -> None:
    failed = unreadable(cells, values)
    if len(failed) > values.count() and field != "depth":
        raise CatalogError(
            f"The column {shown(name)} cannot be read as a {field}: it holds {shown(failed.min())}."
        )
    if len(failed):
        notes.append(
            f"The {field} could not be read in {len(failed):,} of the rows, such as {shown(failed.min())}."
        )


def signed_coordinate(
    degrees: pd.Series, field: str, cells: pd.DataFrame, names: Mapping[str, str]
) -> pd.Series:
    """Add minutes and seconds, and take the sign from a hemisphere in another column or in the name."""
    for part, per_degree in ((f"{field}_minutes", 60), (f"{field}_seconds", 3600)):
        if part in cells:
            degrees = np.copysign(degrees.abs() + numbers(cells[part]).abs() / per_degree, degrees)
    negative = ("s", "south") if field == "latitude" else ("w", "west")
    if f"{field}_side" in cells:
        return degrees.mask(keywords(cells[f"{field}_side"]).str.lower().isin(negative), -degrees.abs())
    name = re.sub(r"(?i)^(lat|long?)(?:itude)?(?=[sw]$)", r"\1 ", names[field])
    sides = {"n", "s", "e", "w", "north", "south", "east", "west"} & set(words(name))
    # "Longitude (W)" over signed values only says where they lie.
    if (
        sides
        and sides <= set(negative)
        and (degrees > 0).sum() > (degrees < 0).sum()
        and "negative" not in words(name)
    ):
        return (-degrees).mask(cells[field].str.contains(r"[NSEWnsew]\s*$"), degrees)
    return degrees


def _check_not_exchanged(
    latitude: pd.Series,
    longitude: pd.Series,
    heading: Heading,
    fields: Mapping[str, int],
    options: ReadOptions,
) -> None:
    beyond = int(latitude.abs().between(90, 360, inclusive="right").sum())
    if (
        beyond > max(latitude.count() / 10, latitude.count() > 1)
        and (longitude.abs() <= 90).sum() == longitude.count()
    ):
        one, other = heading.handle(fields["latitude"]), heading.handle(fields["longitude"])
        raise AmbiguousCatalogError(
            f"The latitudes run past 90°, so the two columns seem exchanged; "
            f"if so, give --column latitude={other} --column longitude={one}.",
            "The latitudes run past 90°. Are latitude and longitude exchanged?",
            {"Yes, exchange them": options.with_column("latitude", other).with_column("longitude", one)},
        )


def _scales(cells: pd.DataFrame, name: str) -> pd.Series:
    if "magnitude_type" in cells:
        return keywords(cells["magnitude_type"])
    if cells["magnitude"].str.contains("[Mm]").any():
        return each_distinct(cells["magnitude"], spelling.magnitude_scale).astype("str")
    return pd.Series(scale_in(name), index=cells.index, dtype="str")


def _labels(cells: pd.DataFrame, notes: list[str]) -> dict[str, pd.Series]:
    labels = {field: numbers(cells[field]) for field in ("strike", "dip", "rake") if field in cells}
    if "id" in cells:
        labels["id"] = _ids(tidy(cells["id"]), notes)
    if "place" in cells:
        labels["place"] = tidy(cells["place"])
    if "event_type" in cells:
        labels["event_type"] = keywords(cells["event_type"])
    if "updated" in cells:
        labels["updated"] = cells["updated"]
    if "status" in cells and (gone := keywords(cells["status"]).isin(_DELETED)).any():
        labels["reason"] = gone.map({True: "deleted", False: ""})
    if "catalog_id" in cells and (runs := cells["catalog_id"].nunique()) > 1:
        notes.append(
            f"The file holds {runs:,} catalogues, such as a forecast's runs, and they were read as one."
        )
        labels.pop("id", None)
    return labels


def _ids(ids: pd.Series, notes: list[str]) -> pd.Series:
    """Ids as they were before a spreadsheet took them for numbers, or "" where they are lost."""
    if (blank := ids.isin(_NO_ID)).any():
        ids = ids.mask(blank, "")
    if not ids.str.slice(0, 1).str.isdigit().any():
        return ids
    ids = ids.str.replace(r"^(\d+)[.,]0$", r"\1", regex=True)
    if ids.str.fullmatch(r"|\d{1,3}(?:[., ]\d{3})*").all():
        ids = ids.str.replace(r"[., ]", "", regex=True)
    if (rounded := ids.str.fullmatch(r"\d(?:[.,]\d+)?[eE]\+\d+")).any():
        notes.append(f"Ids that a spreadsheet rounded, such as {shown(ids[rounded].min())}, were ignored.")
    return ids.mask(rounded, "")
