"""Long records of observed intensities, which the shaking is fitted to and scored on.

A network's stations report every reading from some floor up, so one that is not listed read less. Felt reports say
nothing of a place that sent none.
"""

import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from seiscore.catalog.parsing import unpack
from seiscore.catalog.parsing.cells import numbers, shown
from seiscore.catalog.parsing.encoding import as_utf8
from seiscore.catalog.parsing.names import key
from seiscore.catalog.parsing.place_table import errors_named
from seiscore.catalog.parsing.splitting import names_in
from seiscore.catalog.table import Catalog
from seiscore.errors import CatalogError

_EARTHQUAKE = ("time", "latitude", "longitude", "depth_km", "magnitude")
_ALSO_CALLED = {"depth": "depth_km", "mag": "magnitude"}
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-180, 360),
    "depth_km": (-10, 800),
    "magnitude": (-2, 10),
    "intensity": (-3, 12),
    "responses": (0, np.inf),
}
_HEAD_LINES, _LONGEST_LINE = 100, 2_000
_ISO_TIME = r"\d{4}-\d\d-\d\d(?:[T ].*)?"


@dataclass(frozen=True, eq=False)
class Intensities:
    """Observations of many earthquakes at many sites.

    `events` has time, latitude, longitude, depth_km and magnitude. `sites` has latitude and longitude, and for
    stations the times `first` and `last` between which they worked. `readings` has the row numbers `event` and `site`,
    `intensity`, `responses` (infinite for an instrument) and `source`. `floor` is the least reading that stations
    list, and None for felt reports. `notes` say which rows were left out.
    """

    events: pd.DataFrame
    sites: pd.DataFrame
    readings: pd.DataFrame
    floor: float | None
    notes: tuple[str, ...] = ()

    def within(self, first_year: int | None, last_year: int | None) -> "Intensities":
        """The same earthquakes and sites, with only the readings of some years."""
        years = self.events["time"].dt.year.to_numpy()[self.readings["event"]]
        return replace(
            self, readings=self.readings[(years >= (first_year or 0)) & (years <= (last_year or 9999))]
        )


def _as_documented(name: str) -> str:
    """A column's name as the documentation and messages give it."""
    return next((title for title, own in _ALSO_CALLED.items() if own == name), name)


def _column(name: str, cells: pd.Series, blank: Any = None) -> pd.Series:
    """A column as the numbers, times or text that its name calls for. One cell that is none refuses the file.

    An empty cell has the value `blank`, if that is given.
    """
    values, wanted = cells, "a name"
    if limits := _RANGES.get(name.removeprefix("site_")):
        values, wanted = numbers(cells), "a number from {:g} to {:g}".format(*limits)
        values = values.where(values.between(*limits))
    elif name in ("time", "first", "last", "first_seen", "last_seen"):
        values = pd.to_datetime(
            cells.where(cells.str.fullmatch(_ISO_TIME)), utc=True, format="ISO8601", errors="coerce"
        )
        wanted = "a time such as 2015-01-31T12:00:00Z"
    if (bad := (values.isna() | (cells == "")) & ((cells != "") | (blank is None))).any():
        place = f"{_as_documented(name)} of row {bad.argmax() + 1:,}"
        raise CatalogError(f"The {place} is {shown(cells[bad].iloc[0])}, and must be {wanted}.")
    return values if blank is None else values.astype(object).where(cells != "", blank).infer_objects()


def _titles(line: str, separator: str) -> list[str]:
    """The keys of the columns that a line would name as a header."""
    return [key(_ALSO_CALLED.get(key(own), own)) for own in names_in(line, separator)]


def _header(lines: list[str], required: tuple[str, ...]) -> tuple[int, str]:
    """The number of the line that names the required columns, below any title or metadata; and its separator."""
    lacking = {
        (at, separator): [name for name in required if key(name) not in titles]
        for at, line in enumerate(lines)
        for separator in ",;\t|"
        for titles in [_titles(line, separator)]
    }
    best = min(lacking, key=lambda own: len(lacking[own]))
    if lacking[best]:
        names = ", ".join(map(_as_documented, required))
        raise CatalogError(
            f"The header must name the columns {names}, and lacks {_as_documented(lacking[best][0])}."
        )
    return best


def read_table(path: Path, required: tuple[str, ...], optional: Mapping[str, object]) -> pd.DataFrame:
    """Some columns of a plain table. `optional` gives the values of those that may be absent or blank."""
    with errors_named(path.name):
        data = as_utf8(unpack.unpacked(unpack.file_bytes(path)), None, [])
        if not data.strip():
            raise CatalogError("The file is empty.")
        lines = data.split(b"\n", _HEAD_LINES)
        head = [line[:_LONGEST_LINE].decode(errors="replace") for line in lines[:_HEAD_LINES]]
        at, separator = _header(head, required)
        titles, data = _titles(head[at], separator), b"\n".join(lines[at:])
        try:
            cells = pd.read_csv(
                io.BytesIO(data),
                sep=separator,
                dtype=str,
                na_filter=False,
                header=None,
                skipinitialspace=True,
            )
        except ValueError:
            raise CatalogError("The rows do not have the cells of the header.") from None
        cells = cells.apply(lambda column: column.str.strip()).iloc[1:]
        cells = cells[(cells != "").any(axis=1)].reset_index(drop=True)
        found = {
            name: _column(name, cells[titles.index(key(name))], optional.get(name))
            for name in (*required, *optional)
            if key(name) in titles
        }
    return pd.DataFrame(dict(optional) | found)


def read_station_intensities(catalog: Catalog, readings_path: Path, stations_path: Path) -> Intensities:
    """A network's readings of a catalogue's events, by their ids; and its stations."""
    always = {"first": catalog.start - pd.Timedelta(days=1), "last": catalog.end + pd.Timedelta(days=1)}
    sites = read_table(stations_path, ("station", "latitude", "longitude"), always)
    listed = read_table(readings_path, ("id", "station", "intensity"), {})
    rows = {}
    for name, column, names, source in (
        ("event", "id", catalog.events["id"], catalog.source),
        ("site", "station", sites["station"], stations_path.name),
    ):
        if names.duplicated().any():
            raise CatalogError(
                f"{source} must give each row its own {column}, and repeats {shown(names[names.duplicated()].iloc[0])}."
            )
        rows[name] = pd.Index(names).get_indexer(listed[column])
    readings = pd.DataFrame(rows).assign(intensity=listed["intensity"], responses=np.inf, source="")
    readings = readings[(rows["event"] >= 0) & (rows["site"] >= 0)]
    if readings.empty:
        raise CatalogError(
            f"No row of {readings_path.name} has both an id of {catalog.source} and a station of {stations_path.name}."
        )
    lost = len(listed) - len(readings)
    notes = (
        f"{lost:,} readings are left out, as their events or stations are not listed, or cannot be used.",
    ) * bool(lost)
    return Intensities(
        catalog.events[list(_EARTHQUAKE)], sites, readings, float(readings["intensity"].min()), notes
    )


def read_felt_intensities(path: Path) -> Intensities:
    """Felt reports: a row for each earthquake and place, with the earthquake's time, hypocentre and magnitude."""
    places = ["site_latitude", "site_longitude"]
    table = read_table(path, (*_EARTHQUAKE, *places, "intensity"), {"responses": np.inf, "source": ""})
    if table.empty:
        raise CatalogError(f"{path.name} lists no felt report.")
    event, site = (table.groupby(list(own)).ngroup() for own in (_EARTHQUAKE, places))
    sites = table[places].groupby(site).first().set_axis(["latitude", "longitude"], axis=1)
    readings = table[["intensity", "source"]].assign(
        responses=table["responses"].clip(lower=1), event=event, site=site
    )
    return Intensities(table[list(_EARTHQUAKE)].groupby(event).first(), sites, readings, None)
