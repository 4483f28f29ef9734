"""Which rows are kept, which are left out, and what is said of them."""

import json

import numpy as np
import pandas as pd
import pytest

from seiscore.catalog.parsing.tensor import plane_of_tensor
from seiscore.catalog.table import COLUMNS, Mechanism, from_frame
from seiscore.cli import main
from seiscore.errors import CatalogError
from tests.catalog.made_up import ORIGIN, made_up_sequence, read_text

MESSY = """time,latitude,longitude,depth,mag,magType,id,type,updated
2020-01-01T00:00:00Z,51,179.9,,2.85,ml,blank_depth,earthquake,
2020-01-01T00:00:01Z,51,180.05,9,2.8,mb,twin,earthquake,
2020-01-02T00:00:00Z,51,179,9,,ml,a,earthquake,
2020-01-03T00:00:00Z,51,179,9,3,ml,b,ice quake,
2020-01-04T00:00:00Z,95,179,9,3,ml,c,earthquake,
2020-01-05T00:00:00Z,,179,9,3,ml,d,earthquake,
,51,179,9,3,ml,e,earthquake,
2020-01-06T00:00:00Z,51,179,9,3.5,ml,revised,earthquake,2020-01-06T01:00:00Z
2020-01-06T00:00:01Z,51,179,-999,3.3,ml,revised,earthquake,2020-02-01T00:00:00Z
2020-01-07T00:00:00Z,51,179,9,-9.9,ml,f,earthquake,
"""


def test_rows_are_left_out_by_reason_and_can_be_seen():
    catalog = read_text(MESSY)
    assert catalog.events["id"].tolist() == ["blank_depth", "twin", "revised"]
    assert catalog.events["magnitude"].tolist() == [2.85, 2.8, 3.3]
    assert catalog.events["longitude"].tolist() == [179.9, -179.95, 179]
    assert catalog.events["depth_km"].isna().tolist() == [True, False, True]
    reasons = dict(zip(catalog.left_out["id"], catalog.left_out["reason"], strict=True))
    assert reasons == {
        **{"a": "no magnitude", "b": "not an earthquake", "c": "out of range", "d": "no location"},
        **{"e": "no time", "revised": "duplicate", "f": "no magnitude"},
    }
    assert catalog.dropped == catalog.left_out["reason"].value_counts().to_dict()
    assert ["look like one" in catalog.notes[0], "mixed types" in catalog.notes[1]] == [True, True]


def test_the_columns_keep_their_contract():
    events = read_text(MESSY).events
    assert tuple(events) == COLUMNS
    assert events.dtypes.astype(str).tolist() == ["datetime64[us, UTC]", *["float64"] * 4, *["str"] * 3]
    assert isinstance(events.index, pd.RangeIndex)


def test_the_order_of_rows_changes_nothing():
    frame = made_up_sequence(80, days=(0, 0.0002)).drop(columns="id")
    frame["time"] = frame["time"].dt.floor("s")
    frame = pd.concat([frame, frame.head(3)])
    one, other = from_frame(frame, "a"), from_frame(frame.sample(frac=1, random_state=1), "a")
    pd.testing.assert_frame_equal(one.events, other.events)
    assert (one.dropped, one.notes) == ({"duplicate": 3}, other.notes)


def test_until():
    catalog = from_frame(made_up_sequence().assign(strike=1, dip=2, rake=3), "a")
    early = catalog.until(ORIGIN)
    assert (early.events["id"].iloc[-1], early.end, early.start) == ("main1", ORIGIN, catalog.start)
    assert set(early.mechanisms) == set(early.events["id"])
    assert catalog.until("2100-01-01").end == catalog.end
    assert len(catalog.until("1900-01-01")) == 0


@pytest.mark.parametrize("ids", [["7"] * 6, ["6.14E+08"] * 6, ["NaN"] * 6])
def test_ids_that_are_none_lose_no_event(ids):
    rows = "".join(f"{name},2020-01-0{day}T01:00Z,1,2,3\n" for day, name in enumerate(ids, 1))
    assert len(read_text("id,time,lat,lon,mag\n" + rows)) == 6


def test_an_unknown_type_is_kept_with_a_note():
    catalog = read_text("time,lat,lon,mag,type\n2020-01-01T01:00Z,1,2,3,VT\n2020-01-02T01:00Z,1,2,3,QB\n")
    assert (len(catalog), catalog.dropped) == (1, {"not an earthquake": 1})
    assert "'VT'" in catalog.notes[0]


def test_a_stray_quote_swallows_no_row_and_a_quoted_line_break_splits_none():
    places = ['"open', '"a, b"', '"two\nlines"', '5" of slip']
    rows = "".join(f"2020-01-0{day}T01:00Z,{place},1,2,3\n" for day, place in enumerate(places, 1))
    assert read_text("time,place,lat,lon,mag\n" + rows).events["place"].tolist() == [
        "open",
        "a, b",
        "two lines",
        '5" of slip',
    ]


@pytest.mark.parametrize("last", ["2020-01-03T01:00Z,1,5,2,3.3,x\n", "2020-01-03T01:00Z,1,2,3"])
def test_a_shifted_or_cut_row_is_left_out(last):
    catalog = read_text(
        "time,lat,lon,mag,net\n2020-01-01T01:00Z,1,2,3.1,x\n2020-01-02T01:00Z,1,2,3.2,x\n" + last
    )
    assert (len(catalog), catalog.dropped) == (2, {"cells do not match the header": 1})


def test_a_row_that_lacks_a_cell_or_is_commented_out_is_counted():
    rows = "2020-01-01,1,2,10,3.1,0.4\n2020-01-02,1,2,3.2,0.5\n#2020-01-03,1,2,10,3.3,0.4\n2020-01-04,1,2,10,3.4,0.4\n"
    catalog = read_text("time,lat,lon,depth,mag,rms\n" + rows)
    assert catalog.events["magnitude"].tolist() == [3.1, 3.4]
    assert catalog.dropped == {"cells do not match the header": 1, "commented out": 1}


def test_a_blank_between_spaces_shifts_nothing():
    header, whole = (
        "date       time  lat  lon   depth mag rms\n",
        "2020-01-01 01:00 61.3 149.9  46.7 3.1 0.5\n",
    )
    catalog = read_text(
        header + whole + "2020-01-02 01:00 61.3 149.9       3.2 0.5\n2020-01-03 01:00 1 2 3.3 0.5\n"
    )
    assert catalog.events["magnitude"].tolist() == [3.1, 3.2]
    assert len(catalog.left_out) == 1


def test_joined_files_may_repeat_a_header_but_not_change_it():
    first = "time,lat,lon,mag\n2020-01-01T01:00Z,1,2,3\n"
    assert len(read_text(first + "time,lat,lon,mag\n2020-01-02T01:00Z,1,2,3\n")) == 2
    with pytest.raises(CatalogError, match="another order"):
        read_text(first + "time,lon,lat,mag\n2020-01-02T01:00Z,2,1,3\n")


def test_a_large_event_in_isc_takes_its_moment_magnitude():
    header = "EVENTID,TYPE,AUTHOR,DATE,TIME,LAT,LON,DEPTH,DEPFIX,AUTHOR,TYPE,MAG\n"
    rows = "1,ke,ISC,2004-12-26,00:58:53,3,96,26,,ISC,mb,7.0,ISC,MS,8.7,GCMT,MW,9.0\n"
    rows += "2,ke,ISC,2004-12-27,00:58:53,3,96,26,,ISC,mb,4.9,GCMT,MW,5.1\nSTOP\n"
    assert read_text(header + rows).events["magnitude"].tolist() == [9.0, 4.9]


def test_planes_in_columns_need_no_ids():
    catalog = read_text(
        "time,lat,lon,mag,strike,dip,rake\n2020-01-01T01:00Z,1,2,3,10,45,270\n2020-01-02,1,2,3,,,\n"
    )
    assert catalog.mechanisms == {catalog.events["id"][0]: Mechanism(10, 45, -90)}


def test_a_tensor_gives_one_of_its_nodal_planes():
    # Aki and Richards, box 4.4, for strike 30°, dip 90° and rake 0°, and for a thrust that strikes north.
    sine, cosine = np.sin(np.radians(60)), np.cos(np.radians(60))
    zero = dict.fromkeys(("rr", "tt", "pp", "rt", "rp", "tp"), 0)
    slip = plane_of_tensor((zero | {"tt": -sine, "pp": sine, "tp": -cosine}).get)
    assert (float(slip["strike"]) % 180, abs(float(slip["rake"]))) in [(30, 0), (120, 180)]
    thrust = plane_of_tensor((zero | {"rr": sine, "pp": -sine, "rp": cosine}).get)
    assert tuple(float(angle) % 360 for angle in thrust.values()) in [(180, 30, 90), (0, 60, 90)]


def test_info(tmp_path, capsys):
    path = tmp_path / "messy.csv"
    path.write_text(MESSY)
    assert main(["info", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    summary = json.loads(printed.out)
    assert (summary["events"], sum(summary["dropped"].values())) == (3, 7)
    assert summary["first"] == {
        "time": "2020-01-01T00:00:00.000Z",
        "latitude": 51,
        "longitude": 179.9,
        "depth_km": None,
        "magnitude": 2.85,
    }
    assert "mixed types" in printed.err
    assert main(["info", str(path), "--left-out"]) == 0
    assert "ice quake" in capsys.readouterr().out


def test_info_names_the_flag_that_settles_an_ambiguity(tmp_path, capsys):
    path = tmp_path / "open.csv"
    path.write_text("time,lat,lon,ML,Mw\n01/02/2024 10:00,1,2,3,4\n")
    for flags, wanted in (([], "--column"), (["--column", "magnitude=mw"], "--date-order")):
        assert main(["info", str(path), *flags]) == 2
        assert wanted in capsys.readouterr().err
    assert (
        main(
            [
                "info",
                str(path),
                "--column",
                "magnitude=mw",
                "--date-order",
                "dmy",
                "--time-zone",
                "UTC-9",
                "--json",
            ]
        )
        == 0
    )
    assert json.loads(capsys.readouterr().out)["first"]["time"] == "2024-02-01T19:00:00.000Z"
