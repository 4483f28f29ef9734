"""Tables as agencies head and fill them."""

import pandas as pd
import pytest

from seiscore import AmbiguousCatalogError, CatalogError
from seiscore.catalog.parsing.names import field_of, likely_field
from tests.catalog.made_up import read_text

FIRST = [pd.Timestamp("2021-03-14T10:03:04Z"), 38.1, 27.2, 10.0, 5.4]


def first(text, **options):
    return read_text(text, **options).events.iloc[0, :5].tolist()


@pytest.mark.parametrize(
    "header",
    [
        "Fecha UTC;Hora UTC;Latitud (°);Longitud (°);Prof. (Km);Mag.",
        "Data evento;Ora evento;Latitudine epicentro;Longitudine epicentro;Profondità (km);Magnitudo",
        "Datum;Herdzeit;Geogr. Breite;Geogr. Länge;Herdtiefe;Stärke",
        "Olus tarihi;Olus zamani;Enlem;Boylam;Der(km);Deprem Büyüklüğü",
        "Ημερομηνία;Χρόνος Γένεσης (GMT);Γεωγρ. Πλάτος (°B);Γεωγρ. Μήκος (°Α);Βάθος (χμ);Μέγεθος",
        "Дата;Время в очаге;Широта;Долгота;Глубина очага, km;Магнитуда",
        "发震日期;发震时刻;震中纬度;震中经度;震源深度(千米);震级值",
        "地震の発生日;地震の発生時刻;北緯;東経;震源の深さ;Ｍ",
        "발생 날짜;발생시각;진앙위도;진앙경도;깊이(km);지진규모",
        "Tanggal;Waktu Gempa (UTC);Lintang;Bujur;Kedalaman (Km);Magnitudo",
        "eventdate;origintime;hypolat;hypolon;focaldepthkm;prefmag",
        "Date;Time;LatDef;LonDef;DepDef;MwDef",
    ],
)
def test_names_are_known_by_their_parts(header):
    assert first(f"{header}\n2021-03-14;10:03:04;38.1;27.2;10;5.4\n") == FIRST


@pytest.mark.parametrize(
    "name",
    ["ERROR LATITUD (Km)", "ErMwDef", "sigMw", "magNst", "深度误差", "Mag (error)", "mag_source", "dist m"],
)
def test_a_name_that_is_about_a_value_is_not_the_value(name):
    assert likely_field(name) is None


def test_a_name_with_an_unknown_word_gives_way_or_is_noted():
    assert field_of("lat_reloc") is None
    row = "2021-03-14 10:03:04,38.1,27.2,5.4"
    assert first(f"time,lat,lon,mag,lat_reloc\n{row},1\n")[1] == 38.1
    assert "'lat_reloc' was read as the latitude" in str(read_text(f"time,lat_reloc,lon,mag\n{row}\n").notes)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time,Epicentre,,Depth,Magnitude\n,,Lat,Lon,km,ML\n2021-03-14,10:03:04,38.1,27.2,10,5.4",
        "Origin time,,,,,,Lat,Lon,Depth,Mag\n2021,3,14,10,3,4,38.1,27.2,10,5.4",
        ",,,,,,Lat,Lon,Depth,Mag\n2021,3,14,10,3,4,38.1,27.2,10,5.4",
        "Date,,,Time,,,Lat,Lon,Depth,Mag\nYear,Month,Day,Hour,Min,Sec,,,km,\n2021,3,14,10,3,4,38.1,27.2,10,5.4",
        "DATE TIME LAT LON DEPTH MAG\n2021 03 14 10 03 04.0 38.1 27.2 10 5.4",
        "Origin_time LAT LON DEPTH MAG\n14 Mar 2021 10:03:04 38.1 27.2 10 5.4",
        "DATE        TIME      LAT   LON   DEPTH  MAG\n            (UTC+1)   (N)   (E)   (m)\n"
        "2021 MAR 14 11 03 04  38.1  27.2  10000  5.4",
        "<table><tr><th rowspan=2>Time<th colspan=2>Place<th rowspan=2>Depth<th rowspan=2>M<tr><th>Lat<th>Lon"
        "<tr><td>2021-03-14<br>10:03:04<td>38.1<td>27.2<td>10<td>5.4</table>",
    ],
)
def test_a_header_may_span_columns_and_lines(text):
    assert first(text + "\n") == FIRST


@pytest.mark.parametrize(
    "text",
    [
        "time lat lon depth nst mag\n2021-03-14T10:03:04Z 38.1000 27.2000 10 12 5.4",
        "time lat lon depth nst mag place\n2021-03-14T10:03:04Z 38.1000 27.2000 10 12 5.4 Some Sea",
        "year time lat lon z mag CD\n2021 2021-03-14 10:03:04 38.1 27.2 10 5.4 22",
        "yr mo dy hr mn sec lat lon z mag updated\n2021 03 14 10 03 04 38.1 27.2 10 5.4 2021-03-15 11:00:00",
        "date time lat lon depth nst mag\n20210314 100304 38.1000 27.2000 10 12 5.4",
        "time lat lon depth mag updated\n2021-03-14 10:03:04 38.1 27.2 10 5.4 2021-03-15 11:00:00",
    ],
)
def test_only_times_are_put_together_and_every_one_is(text):
    assert first(text + "\n") == FIRST


def test_six_unnamed_columns_are_one_time():
    text = "2021 3 14 10 3 4.0 38.1 27.2 10 5.4\n"
    with pytest.raises(AmbiguousCatalogError, match="latitude") as asked:
        read_text(text)
    assert not any(label.startswith(("Column 1 ", "Column 5 ")) for label in asked.value.choices)
    assert (
        first(text, columns=(("latitude", "7"), ("longitude", "8"), ("depth", "9"), ("magnitude", "10")))
        == FIRST
    )


@pytest.mark.parametrize(
    "text",
    [
        "Date Time Lat Lon Depth Mag Region Quality\n2021-03-14 10:03:04 38.1 27.2 10 5.4 Some Sea revised (10:09)\n"
        "2021-03-15 10:03:04 38.1 27.2 10 2.4 Sea first",
        "Date Time Region Lat Lon Depth Mag\n2021-03-14 10:03:04 12 km N of Town 38.1 27.2 10 5.4",
        "Time,Remark,Lat,Lon,Depth,Mag\n2021-03-14 10:03:04,felt,and revised,38.1,27.2,10,5.4\n"
        "2021-03-15 10:03:04,none felt,38.1,27.2,10,2.4",
    ],
)
def test_free_text_that_shifts_the_cells_loses_no_row(text):
    assert first(text + "\n") == FIRST


@pytest.mark.parametrize(
    "cells",
    [
        "2021-03-14 10:03:04.;38.1°;27.2°;10 km.;5.4.",
        "14.03.2021. 10:03:04;38.1 N.;27.2 deg;10km;M 5.4",
        "2021-03-14 10:02:64;38.1 LU;27.2 BT;10000 m;5.4 Mw.",
        "2021年3月14日 10時03分04秒;38.1度;27.2度;10公里;5.4",
    ],
)
def test_units_and_full_stops_in_cells(cells):
    assert first(f"time;lat;lon;depth;mag\n{cells}\n") == FIRST


@pytest.mark.parametrize(
    ("header", "vague", "whole", "expected"),
    [
        ("year,month,day", "1650,,", "1802,3,14", "1650-01-01"),
        ("year,month,day", "1650,7,0", "1802,3,14", "1650-07-01"),
        ("date,time", "1650,", "1802-03-14,10:55", "1650-01-01"),
        ("date", "1650", "1802-03-14", "1650-01-01"),
        ("date", "1650-07-00", "1802-03-14", "1650-07-01"),
    ],
)
def test_a_year_alone_is_read_with_a_note(header, vague, whole, expected):
    catalog = read_text(f"{header},lat,lon,mag\n{vague},45,26,7.1\n{whole},45,26,6.9\n")
    assert (len(catalog), str(catalog.start.date())) == (2, expected)
    assert "year alone" in str(catalog.notes)


def test_a_month_in_an_unknown_language_is_never_another_month():
    assert read_text("time,lat,lon,mag\n29 marraskuuta 2018 10:00,1,2,3\n").start.month == 11
    with pytest.raises(CatalogError, match="Marzanna"):
        read_text("time,lat,lon,mag\n29 Marzanna 2018 10:00,1,2,3\n")


def listed(column, values):
    rows = (f"2021-03-{day + 10} 10:00,38,27,{value}" for day, value in enumerate(values))
    return read_text("\n".join([f"time,lat,lon,{column}", *rows]))


def test_placeholders_are_missing_values_and_real_values_stay():
    assert listed("mag", [0, 0, 2.5, 3.1]).dropped == {"no magnitude": 2}
    assert "0 was taken as unknown" in str(listed("mag", [0, 2.5]).notes)
    assert len(listed("mag", [0, 0.2, -0.3, 3.1])) == 4
    assert listed("mag,depth", ["3,-1", "3,-1", "3,12"]).events["depth_km"].count() == 1
    assert listed("mag,depth", ["3,-1", "3,-0.6", "3,12"]).events["depth_km"].count() == 3
    shared_id = listed("mag,id", ["5,a1", "4,999", "6.4,999"])
    assert shared_id.events["id"].tolist() == ["a1", "", ""]
    assert "'999'" in str(shared_id.notes)


def test_events_far_apart_that_share_an_id_both_stay():
    assert (
        len(read_text("time,lat,lon,mag,id\n2021-03-14 10:03:04,42,13,5,0\n2021-03-14 10:03:34,-4,113,6,0\n"))
        == 2
    )


def test_a_blank_in_a_row_whose_time_spans_cells():
    text = "DATE        TIME      LAT   LON   DEPTH  MAG\n"
    text += (
        "2021 MAR 14 10 03 04  38.1  27.2     10  5.4\n" * 2
        + "2021 MAR 15 10 03 04  38.1  27.2         5.7\n"
    )
    last = read_text(text).events.iloc[-1]
    assert (last["magnitude"], pd.isna(last["depth_km"])) == (5.7, True)


def test_beijing_time_needs_no_flag():
    assert first("发震日期（北京时间）,纬度,经度,深度,震级\n2021-03-14 18:03:04,38.1,27.2,10,5.4\n") == FIRST


def test_a_row_repeated_without_its_mechanism_is_one_event():
    row = "2021-03-14 10:00,-7.1,121.2,6.8"
    catalog = read_text(f"time,lat,lon,mag,strike,dip,rake\n{row},,,\n{row},110,80,170\n")
    assert (len(catalog), len(catalog.mechanisms)) == (1, 1)


def test_a_header_alone_holds_no_events():
    with pytest.raises(CatalogError, match="holds no events"):
        read_text("Date,Time,Lat,Lon,ML,Mw\n")
