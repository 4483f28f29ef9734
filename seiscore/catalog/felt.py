"""The intensities that were observed in a mainshock: felt reports, and readings of instruments."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from seiscore.catalog.parsing.event_xml import children
from seiscore.catalog.parsing.intensities import HIGHEST, HIGHEST_JMA, intensity, intensity_scale
from seiscore.catalog.parsing.opening import file_name
from seiscore.catalog.parsing.place_columns import Column, PlaceKind, PlaceRow, head_count, is_blank
from seiscore.catalog.parsing.place_table import PlaceTable, Rows, errors_named, read_places
from seiscore.catalog.saved import require, saved_count, saved_number, saved_rows, saved_sentences, saved_text
from seiscore.errors import CatalogError
from seiscore.wording import one_line

MOST_REPORTS = 50_000
# Where the scale is open, 0 more often stands for "unknown" than for the JMA's lowest class.
_RANGES = {"mmi": (1.0, HIGHEST), "jma": (0.0, HIGHEST_JMA), None: (0.1, HIGHEST)}


class FeltReport(NamedTuple):
    """An intensity at a position in degrees. `responses` is None for an instrument, or where it is unknown."""

    latitude: float
    longitude: float
    intensity: float
    responses: int | None = None


@dataclass(frozen=True)
class FeltReports:
    """The observed intensities of a file, in its order.

    `source` is the file's name. `scale` is "mmi" or "jma" where the file shows it, and None where the user's
    choice holds. `notes` say what was assumed and which rows were left out.
    """

    source: str
    reports: tuple[FeltReport, ...]
    scale: str | None = None
    notes: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The reports as plain values, each a list in the order of `FeltReport`'s fields."""
        reports = [list(report) for report in self.reports]
        return {"source": self.source, "reports": reports, "scale": self.scale, "notes": list(self.notes)}

    @classmethod
    def from_json(cls, plain: Any) -> Self:
        """Restore reports from the values of `to_json`. Raises SettingsError if they are damaged."""
        rows = saved_rows(plain, "reports", 4, MOST_REPORTS)
        require((scale := plain.get("scale")) in tuple(_RANGES), "scale")
        reports = tuple(
            FeltReport(
                saved_number(latitude, "latitudes", -90, 90),
                saved_number(longitude, "longitudes", -180, 180),
                saved_number(value, "intensities", 0, _RANGES[scale][1]),
                saved_count(responses, "responses", 1),
            )
            for latitude, longitude, value, responses in rows
        )
        return cls(
            saved_text(plain.get("source"), "file name"), reports, scale, saved_sentences(plain, "notes")
        )


_FELT = PlaceKind(
    "felt reports",
    MOST_REPORTS,
    {
        "flag": Column("intensity_flag suspect", lambda _: 0.0),
        "intensity": Column(
            """intensity mmi cdi ems ems98 msk msk64 mcs 計測震度 shindo jma 震度 烈度 진도 intensidad intensidade
            intensità intensité intensität intensitate intensitas intensiteit şiddet интенсивность балл баллы ένταση
            شدت mercalli int""",
            intensity,
            required=True,
        ),
        "responses": Column(
            "responses nresp numresp reports respuestas respostas réponses risposte antworten 回答数",
            head_count,
        ),
    },
    (("latitude", "longitude", "intensity"), ("name", "latitude", "longitude", "intensity")),
)


def read_felt(source: str | Path | bytes, *, name: str | None = None) -> FeltReports:
    """Read observed intensities, telling the format from the content.

    Parameters
    ----------
    source : str, pathlib.Path or bytes
        The path of a file, or its content: a table of `latitude`, `longitude`, `intensity` and, optionally,
        `responses`; the USGS's "Did You Feel It?" GeoJSON or `cdi_geo.txt`; or ShakeMap's station list.
    name : str, optional
        What messages and `FeltReports.source` call the file. By default its own name, or "upload" for bytes.

    Returns
    -------
    FeltReports
        The reports in the file's order. Every row that is left out is counted in its `notes`.

    Raises
    ------
    CatalogError
        If the file cannot be opened, has no usable row, or has more than 50,000.

    Examples
    --------
    >>> read_felt(b"lat,lon,intensity\\n42.63,13.29,VI-VII").reports
    (FeltReport(latitude=42.63, longitude=13.29, intensity=6.5, responses=None),)
    """
    name = one_line(file_name(source, name), 255) or "upload"
    with errors_named(name):
        table = read_places(source, _FELT, _station_rows)
        scale = _scale(table)
        low, high = _RANGES[scale]
        for row in table.usable():
            flag = row.cells.get("flag", "")
            if not is_blank(flag) and flag.lower() not in ("0", "false", "no", "n"):
                row.fault = "being flagged as bad"
            elif not low <= intensity(row.cells.get("intensity", "")) <= high:
                row.fault = "having no usable intensity"
        reports = tuple(map(_report, table.usable()))
    return FeltReports(name, reports, scale, (*table.notes, *table.all_doubts()))


def _scale(table: PlaceTable) -> str | None:
    """The scale that a table shows. The USGS's formats, known by their fields, are all in MMI."""
    cells = [row.cells.get("intensity", "") for row in table.rows]
    of_usgs = table.titles.get("responses") == "nresp" or table.titles.get("flag") == "intensity_flag"
    return intensity_scale(table.titles.get("intensity", ""), cells) or ("mmi" if of_usgs else None)


def _report(row: PlaceRow) -> FeltReport:
    responses = head_count(row.cells.get("responses", ""))
    value = intensity(row.cells["intensity"])
    return FeltReport(
        row.latitude, row.longitude, value, None if math.isnan(responses) else int(responses) or None
    )


def _station_rows(data: bytes) -> Rows:
    """The stations of ShakeMap's XML. A flag on a peak acceleration or velocity counts against its station."""
    titles = {
        "latitude": "lat",
        "longitude": "lon",
        "intensity": "intensity",
        "responses": "nresp",
        "name": "code",
    }
    rows = []
    for _, station in children(data, "stationlist"):
        if station.tag != "station":
            continue
        cells = {field: station.get(title, "") for field, title in titles.items()}
        flags = [own.get("flag", "") for own in station.iter() if own.tag in ("acc", "vel", "pga", "pgv")]
        cells["flag"] = "".join(flag for flag in (station.get("intensity_flag", ""), *flags) if flag != "0")
        if counted := re.search(r"(\d+) responses?\)", station.get("name", "")):
            cells["responses"] = cells["responses"] or counted[1]
        rows.append(PlaceRow(cells))
        _FELT.check_count(len(rows))
    if not rows:
        raise CatalogError(
            "The XML has no ShakeMap station list; use stationlist.xml, or a table of intensities."
        )
    return rows, titles | {"flag": "intensity_flag"}
