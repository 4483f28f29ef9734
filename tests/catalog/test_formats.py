"""The agencies' own formats: whole, damaged, and against ObsPy's readers."""

import csv
import random
import warnings
from pathlib import Path

import pandas as pd
import pytest

from seiscore import CatalogError, ReadOptions, read_catalog
from seiscore.catalog.table import Mechanism
from tests.catalog import agency_formats, fdsn_formats
from tests.catalog.made_up import assert_same_events, made_up_sequence
from tests.catalog.test_properties import damaged

MEASURES = ("latitude", "longitude", "depth_km", "magnitude")


def rounded(count=8, **where):
    events = made_up_sequence(count, **where)
    return events.assign(time=events["time"].dt.floor("s"), magnitude=events["magnitude"].round(1))


@pytest.mark.parametrize("write", agency_formats.WRITERS)
def test_a_format_comes_back_whole_with_no_flag(write):
    for seed, (latitude, longitude) in enumerate([(38.2, 27.1), (-43.1, -170.2)]):
        events = rounded(latitude=latitude, longitude=longitude, seed=seed)
        catalog = read_catalog(write(events), name="events.dat")
        assert_same_events(catalog, events, MEASURES)
        assert catalog.dropped == {}


@pytest.mark.parametrize("write", agency_formats.WRITERS)
def test_damage_gives_events_or_a_typed_error(write):
    data = write(rounded())
    for seed in range(25):
        try:
            kept = read_catalog(damaged(data, random.Random(seed))).events
        except CatalogError as error:
            assert "\n" not in str(error)
        else:
            assert len(kept) <= 8
            assert (kept["latitude"].between(-90, 90) & (kept["magnitude"] <= 10)).all()


@pytest.mark.parametrize("name", ["nordic", "isf", "hypodd", "growclust", "kandilli", "noa"])
def test_a_garbled_line_is_counted_and_takes_no_other_with_it(name):
    events = rounded()
    data = getattr(agency_formats, name)(events)
    catalog = read_catalog(data.replace(f"{events['latitude'][6]:.4f}".encode(), b"6x.y zz"))
    assert (len(catalog), sum(catalog.dropped.values())) == (7, 1)


def test_every_faulty_file_is_read_as_expected(shared):
    with (shared / "faults" / "expected.tsv").open(encoding="utf-8") as stream:
        samples = list(csv.DictReader(stream, delimiter="\t"))
    for sample in samples:
        path = shared / "faults" / sample["file"]
        options = ReadOptions(
            time_zone="Asia/Shanghai" if path.name.startswith(("cenc", "chinese")) else None
        )
        if sample["rows"] == "0":
            with pytest.raises(CatalogError, match="holds no events"):
                read_catalog(path)
            continue
        events = read_catalog(path, options=options).events
        first = events.iloc[0]
        assert (len(events), first["time"]) == (
            int(sample["rows"]),
            pd.Timestamp(sample["first_time_utc"], tz="UTC"),
        )
        for field in ("latitude", "longitude", "magnitude"):
            assert first[field] == pytest.approx(float(sample[f"first_{field}"])), path.name


@pytest.mark.parametrize(
    ("sample", "form"),
    [
        *(
            (f"nordic/tests/data/{name}", "NORDIC")
            for name in (
                "select.out",
                "collect.out",
                "03-0345-23L.S202101",
                "sfile_highaccuracy",
                "Sfile_no_location",
            )
        ),
        ("iaspei/tests/data/ipe202409sel_ims.txt", "IMS10BULLETIN"),
        ("iaspei/tests/data/19670130012028.isf", "IMS10BULLETIN"),
        ("seiscomp/tests/data/qml-example-1.2-RC3.sc3ml", None),
        ("seiscomp/tests/data/westaus_events_0.14", None),
        ("hypodd/tests/data/60s_nan.pha", "HYPODDPHA"),
    ],
)
def test_obspy_reads_its_samples_alike(sample, form):
    with warnings.catch_warnings(action="ignore"):
        obspy = pytest.importorskip("obspy")
        if not (path := Path(obspy.__file__).parent / "io" / sample).exists():
            pytest.skip("this ObsPy ships no samples")
        theirs = [
            (event.preferred_origin() or event.origins[0], event) for event in obspy.read_events(path, form)
        ]
    catalog = read_catalog(path)
    ours = pd.concat([catalog.events, catalog.left_out]).sort_values("time")
    for row, (origin, event) in zip(
        ours.itertuples(), sorted(theirs, key=lambda own: own[0].time), strict=True
    ):
        assert row.time.timestamp() == pytest.approx(origin.time.timestamp, abs=1e-3)
        expected = pd.Series([origin.latitude, origin.longitude, origin.depth], dtype=float)
        assert [row.latitude, row.longitude, 1000 * row.depth_km] == pytest.approx(
            list(expected), nan_ok=True
        )
        sizes = [own.mag for own in event.magnitudes if own.origin_id in (None, origin.resource_id)]
        assert row.magnitude == pytest.approx([*sizes, float("nan")][0], nan_ok=True)


def test_nordic_gives_types_mechanisms_and_a_large_events_mw():
    first, second = agency_formats.nordic(rounded(2, days=(1, 2))).decode().split("\n\n")
    first = (
        first.replace("7.1LXXX        ", "6.4LXXX 7.0WHRV")
        + "\n"
        + "     110.0      80.0     170.0".ljust(79)
        + "F"
    )
    catalog = read_catalog(f"{first}\n\n{second.replace(' L ', ' LE')}".lstrip().encode())
    assert catalog.events[["magnitude", "magnitude_type"]].to_numpy().tolist() == [[7.0, "Mw"]]
    assert (list(catalog.mechanisms.values()), catalog.dropped) == (
        [Mechanism(110, 80, 170)],
        {"not an earthquake": 1},
    )


def test_kandillis_magnitudes_are_chosen_by_row_or_by_flag():
    data = agency_formats.kandilli(rounded(2, days=(1, 2)).assign(magnitude=[7.4, 2.0]))
    data = data.replace(b"7.4  -.-", b"7.4  7.7").replace(b"-.-  2.0", b"2.2  -.-")
    assert read_catalog(data).events["magnitude"].tolist() == [7.7, 2.2]
    chosen = read_catalog(data, options=ReadOptions(columns=(("magnitude", "MD"),)))
    assert (chosen.events["magnitude"].tolist(), chosen.left_out["magnitude"].tolist()) == ([2.2], [7.7])


def test_a_list_copied_from_a_page_may_have_hard_spaces():
    data = agency_formats.kandilli(rounded())
    assert_same_events(read_catalog(data.replace(b" ", "\u00a0".encode())), rounded(), MEASURES)


def test_named_columns_overrule_a_relocations_order():
    fields = {"time": 1, "latitude": 23, "longitude": 24, "magnitude": 11}
    options = ReadOptions(columns=tuple((field, str(number)) for field, number in fields.items()))
    assert set(read_catalog(agency_formats.growclust(rounded()), options=options).events["latitude"]) == {10}


def test_quakeml_that_follows_the_schema_is_in_metres_however_shallow():
    text = fdsn_formats.quakeml(rounded().assign(depth_km=0.5))
    assert set(read_catalog(text.encode()).events["depth_km"]) == {0.5}
    early = fdsn_formats.quakeml(rounded().assign(depth_km=0.03)).replace(
        "xmlns/bed/1.2", "xmlns/quakeml/1.0"
    )
    assert set(read_catalog(early.encode()).events["depth_km"]) == {30}


def test_a_workbook_that_claims_billions_of_cells_is_refused(tmp_path):
    book = agency_formats.openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Time", 1
    book.save(tmp_path / "wide.xlsx")
    with pytest.raises(CatalogError, match="too large"):
        read_catalog(tmp_path / "wide.xlsx")


@pytest.mark.parametrize(
    ("data", "named"),
    [
        (b"%PDF-1.7\n" + bytes(range(256)), "a PDF.*text file"),
        (b"PAR1" + bytes(400), "Parquet.*to_csv"),
        (b"<kml><Document/></kml>", "KML.*CSV"),
        (
            b'NLLOC "./loc/a.20200101" "LOCATED"\nGEOGRAPHIC OT 2020 1 1 0 0 1.5 Lat 1 Long 2\n',
            "NonLinLoc.*ObsPy",
        ),
        (b"BEGIN GSE2.0\nMSG_TYPE DATA\n", "GSE2.*ObsPy"),
    ],
    ids=range(5),
)
def test_a_known_format_that_is_not_read_is_named_with_a_way_to_convert_it(data, named):
    with pytest.raises(CatalogError, match=named):
        read_catalog(data)
