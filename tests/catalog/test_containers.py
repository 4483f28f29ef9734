"""Compression, workbooks and the limits."""

import bz2
import gzip
import io
import lzma
import zipfile
from datetime import date, time

import openpyxl
import pytest

from seiscore.catalog import formats
from seiscore.catalog.options import AmbiguousCatalogError
from seiscore.catalog.parsing import limits
from seiscore.catalog.read import read_catalog
from seiscore.errors import CatalogError
from tests.catalog import fdsn_formats
from tests.catalog.made_up import assert_same_events, made_up_sequence

EVENTS = made_up_sequence(20)
CSV = fdsn_formats.comcat_csv(EVENTS).encode()
ENTITIES = b'<!DOCTYPE quakeml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


SHEET = [
    ["Our catalogue"],
    [],
    ["Date", "Time", "Lat", "Lon", "Mag"],
    [date(2020, 1, 2), time(3, 4, 5), 1.5, 2, 3],
]
PACKERS = [
    gzip.compress,
    bz2.compress,
    lzma.compress,
    lambda data: zipped({"a.csv": data, "__MACOSX/._a.csv": b""}),
]


@pytest.mark.parametrize("pack", PACKERS)
def test_compression_is_told_from_the_content(pack):
    assert_same_events(read_catalog(pack(CSV), name="x.xml"), EVENTS)
    with pytest.raises(CatalogError, match="damaged"):
        read_catalog(pack(CSV)[:-40])


def test_the_source_is_a_base_name(tmp_path):
    (tmp_path / "a.csv").write_bytes(CSV)
    assert (
        read_catalog(tmp_path / "a.csv").source == read_catalog(CSV, name="C:\\data\\a.csv").source == "a.csv"
    )
    for path in (tmp_path / "b.csv", tmp_path):
        with pytest.raises(CatalogError, match="cannot be opened"):
            read_catalog(path)


def test_the_sheet_with_the_catalogue_is_found_or_asked_for():
    assert str(read_catalog(workbook(Notes=[["Read me"]], Events=SHEET)).start) == "2020-01-02 03:04:05+00:00"
    data = workbook(A=SHEET, B=[*SHEET, [date(2020, 1, 3), time(1), 1, 2, 3]])
    with pytest.raises(AmbiguousCatalogError, match="--sheet") as asked:
        read_catalog(data)
    assert len(read_catalog(data, options=asked.value.choices["B"])) == 2


def test_the_limits_are_no_lower_than_promised():
    assert limits.MAX_BYTES >= 500 * 2**20
    assert limits.MAX_EVENTS >= 5_000_000


@pytest.mark.parametrize(
    "pack", [bytes, *PACKERS, lambda data: zipped(parts(workbook(A=SHEET)) | {"xl/x.xml": data})]
)
def test_size_is_measured_after_decompression(pack, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    with pytest.raises(limits.CatalogTooLargeError, match="MB"):
        read_catalog(pack(CSV + b"\n" * 100_000))


@pytest.mark.parametrize("write", ["comcat_csv", "usgs_geojson", "quakeml"])
def test_too_many_events(write, monkeypatch):
    data = getattr(fdsn_formats, write)(EVENTS).encode()
    monkeypatch.setattr(limits, "MAX_EVENTS", 20)
    assert len(read_catalog(data)) == 20
    monkeypatch.setattr(limits, "MAX_EVENTS", 19)
    with pytest.raises(limits.CatalogTooLargeError, match="19 events"):
        read_catalog(data)


def test_xml_entities_are_never_expanded():
    book = parts(workbook(A=SHEET))
    book["xl/workbook.xml"] = ENTITIES + book["xl/workbook.xml"]
    xml = ENTITIES + b"<quakeml>&b;</quakeml>"
    for data in (xml, xml.decode().encode("utf-16"), zipped(book)):
        with pytest.raises(CatalogError, match="entities"):
            read_catalog(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b" \n", "empty"),
        (bytes(range(256)) * 4, "not text"),
        (b"<html><body>Not found</body></html>", "not QuakeML"),
        (b"Dear colleague,\nhere is the file.\n", "no catalogue"),
        (b"time,lat,lon,mag\n", "no events"),
        (b"time,lat,lon,mag\n2020-01-01,4500000,300000,3\n", "out of range"),
        (b"time,lat,lon,mag\n2020-01-01,61,3,-149,9,7,1\n", "decimal commas"),
        (b'{"features": [', "cut short"),
        (b"[" * 100_000, "nested"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "2 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(CatalogError, match=cause):
        read_catalog(data)


TOY_FORMAT = """
from seiscore.catalog.parsing.rows import collect_columns, standard_rows

def recognises(head):
    return head.startswith(b"<toy>")

def read(data, options, notes):
    rows = [line.split("~") for line in data.decode().splitlines()[1:]]
    return standard_rows(collect_columns(rows, ["magnitude", "time", "latitude", "longitude"]), options, notes)
"""


def test_a_new_format_is_one_module(tmp_path, monkeypatch):
    data = b"<toy>\n4.5~30 Nov 2018 17:29~61N~150W\n"
    with pytest.raises(CatalogError, match="not QuakeML"):
        read_catalog(data)
    (tmp_path / "toy.py").write_text(TOY_FORMAT)
    monkeypatch.setattr(formats, "__path__", [*formats.__path__, str(tmp_path)])
    event = read_catalog(data).events.iloc[0]
    assert (event.time.isoformat(), event.longitude, event.magnitude) == (
        "2018-11-30T17:29:00+00:00",
        -150,
        4.5,
    )
