"""An agency's list of sites, such as schools, bridges and dams."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from seiscore.catalog.parsing.cells import tidy_text
from seiscore.catalog.parsing.opening import file_name
from seiscore.catalog.parsing.place_columns import Column, PlaceKind, PlaceRow, decimal, head_count, is_blank
from seiscore.catalog.parsing.place_table import PlaceTable, errors_named, read_places
from seiscore.catalog.saved import saved_count, saved_number, saved_rows, saved_sentences, saved_text
from seiscore.wording import one_line

MOST_SITES = 10_000
LONGEST_NAME = 80
MOST_AMPLIFICATION = 3.0


class ListedSite(NamedTuple):
    """A named position in degrees, with its amplification in units of intensity and its people, if given."""

    name: str
    latitude: float
    longitude: float
    amplification: float | None = None
    population: int | None = None


@dataclass(frozen=True)
class SiteList:
    """The sites of a file, in its order.

    `source` is the file's name. `notes` say what was assumed, and `doubts` name the rows that were left out or
    may be wrong.
    """

    source: str
    sites: tuple[ListedSite, ...]
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The list as plain values, each site a list in the order of `ListedSite`'s fields."""
        sites = [list(site) for site in self.sites]
        return {"source": self.source, "sites": sites, "notes": list(self.notes), "doubts": list(self.doubts)}

    @classmethod
    def from_json(cls, plain: Any) -> Self:
        """Restore a list from the values of `to_json`. Raises SettingsError if they are damaged."""
        most = MOST_AMPLIFICATION
        sites = tuple(
            ListedSite(
                saved_text(name, "names", LONGEST_NAME),
                saved_number(latitude, "latitudes", -90, 90),
                saved_number(longitude, "longitudes", -180, 180),
                None if amplification is None else saved_number(amplification, "amplifications", -most, most),
                saved_count(population, "populations", 0),
            )
            for name, latitude, longitude, amplification, population in saved_rows(
                plain, "sites", 5, MOST_SITES
            )
        )
        source = saved_text(plain.get("source"), "file name")
        return cls(source, sites, saved_sentences(plain, "notes"), saved_sentences(plain, "doubts"))


def _amplification(cell: str) -> float:
    value = decimal(cell)
    return value if abs(value) <= MOST_AMPLIFICATION else math.nan


_SITES = PlaceKind(
    "sites",
    MOST_SITES,
    {
        "amplification": Column(
            """amplification amp ampl amplificación amplificazione amplificação amplificare verstärkung büyütme
            amplifikasi усиление приращение ενίσχυση 増幅 震度増分 放大 증폭""",
            _amplification,
        ),
        "population": Column(
            """population pop people inhabitants residents occupants población habitantes personas popolazione
            abitanti população habitants populație einwohner bevölkerung inwoners nüfus penduduk populasi население
            πληθυσμός جمعیت 人口 人数 인구""",
            head_count,
        ),
    },
    (("name", "latitude", "longitude"), ("latitude", "longitude", "name"), ("latitude", "longitude")),
)


def read_sites(source: str | Path | bytes, *, name: str | None = None) -> SiteList:
    """Read a list of sites from a table or from GeoJSON, telling the format from the content.

    Parameters
    ----------
    source : str, pathlib.Path or bytes
        The path of a file, or its content. Its columns are `name`, `latitude`, `longitude` and, optionally,
        `amplification` (in units of intensity, from -3 to 3) and `population`.
    name : str, optional
        What messages and `SiteList.source` call the file. By default its own name, or "upload" for bytes.

    Returns
    -------
    SiteList
        The sites in the file's order. Every row that is left out is counted in its `doubts`.

    Raises
    ------
    CatalogError
        If the file cannot be opened, has no usable row, or has more than 10,000.

    Examples
    --------
    >>> read_sites(b"Nombre;Latitud;Longitud\\nEscuela 4;33,45 S;70,66 W").sites[0]
    ListedSite(name='Escuela 4', latitude=-33.45, longitude=-70.66, amplification=None, population=None)
    """
    name = one_line(file_name(source, name), 255) or "upload"
    with errors_named(name):
        table = read_places(source, _SITES)
        _settle_points(table)
        sites = tuple(map(_site, table.usable()))
    return SiteList(name, sites, tuple(table.notes), tuple(table.all_doubts()))


def _settle_points(table: PlaceTable) -> None:
    """Decide whether a population of "1.250" has decimals, as others in its column do, or is in thousands."""
    dotted = [row for row in table.rows if re.fullmatch(r"\d+\.\d+", row.cells.get("population", ""))]
    unsure = [row for row in dotted if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", row.cells["population"])]
    if len(unsure) < len(dotted):
        for row in unsure:
            row.cells["population"] += "0"
    elif unsure:
        example = unsure[0].cells["population"]
        table.notes.append(f"A population such as {example} was read as {example.replace('.', '')} people.")


def _site(row: PlaceRow) -> ListedSite:
    """A row's site. A value that cannot be used is left blank, and the row gets a doubt."""
    values = {}
    for field, wanted in (("amplification", "number from -3 to 3"), ("population", "number of people")):
        cell = row.cells.get(field, "")
        if not math.isnan(value := _SITES.columns[field].read(cell)):
            values[field] = value
        elif not is_blank(cell):
            row.doubt += f"\nThe {field} was left blank, as it is no {wanted}"
    names = (one_line(tidy_text(row.cells.get(field, "")), LONGEST_NAME) for field in ("name", "id"))
    return ListedSite(
        next(filter(None, names), f"Site {row.number}"),
        row.latitude,
        row.longitude,
        values.get("amplification"),
        int(values["population"]) if "population" in values else None,
    )
