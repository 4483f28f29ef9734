"""One event, or a few, written in the ways that people write them."""

import time
from itertools import product

import pandas as pd
import pytest

from seiscore.catalog.options import AmbiguousCatalogError
from seiscore.catalog.parsing.dates import month_number
from seiscore.catalog.read import read_catalog
from seiscore.errors import CatalogError, SettingsError
from tests.catalog.made_up import read_text
from tests.catalog.month_names import LANGUAGES, cldr_names

INSTANT = pd.Timestamp("2018-11-30T17:29:29Z")


def timed(header, *cells, **options):
    return read_text(
        f"{header};lat;lon;mag\n" + "".join(f"{cell};61.3;-149.9;7.1\n" for cell in cells), **options
    )


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            ("time", cell)
            for cell in (
                *("2018-11-30T08:29:29-09:00", "2018-11-30 22:59:29 +0530", "2018/11/30 17:29:29 UTC"),
                *("30.11.2018 17:29:29,0", "11/30/2018 5:29:29 PM", "30-Nov-18 17:29:29", "20181130172929"),
                *(
                    "Friday, November 30, 2018 at 8:29:29 AM AKST",
                    "Fri Nov 30 17:29:29 2018",
                    "20181130T172929Z",
                ),
                *("1543598969", "1543598969000", "43434.72880787", "2018.914325501", "737394.72880787"),
                *("2018年12月1日 2時29分29秒 JST", "2018-11-30 17.29.29", "2018 11 30 17 29 29.0"),
                *(
                    "２０１８-11-30 17:29:29",
                    "2018-11-30T17:29:29.000000000Z",
                    "30 de noviembre de 2018 17:29:29",
                ),
            )
        ),
        ("Origin Time (UTC+8)", "2018-12-01 01:29:29"),
        ("time_jst", "2018-12-01 02:29:29"),
        ("Local time;Time UTC", "2018-11-30 08:29:29;2018-11-30 17:29:29"),
        ("time;timezone", "2018-11-30 08:29:29;America/Anchorage"),
        ("Date;Time", "2018-11-30 00:00:00;1899-12-30 17:29:29"),
        ("Date;Time", "20181130;172929.00"),
        ("Date;Time", "43434;0.72880787"),
        ("Date;Time;AM/PM", "2018-11-30;5:29:29;PM"),
        ("Date (yyyy-mm-dd);Time (hh:mm:ss)", "2018-11-30;17:29:29"),
        ("Fecha;Hora", "30/11/2018;17:29:29"),
        ("Date;Czas", "2018-11-30;17:29:29"),
        ("date;hour;minute;second", "2018-11-30;17;29;29"),
        ("YYYY;MM;DD;HH;MM;SS", "2018;11;30;17;29;29"),
        ("ss;mm;hh;dd;mm;yyyy", "29;29;17;30;11;2018"),
        ("y;m;d;h;m;s;ms", "18;11;30;17;29;29;0"),
        ("Year;Month;Day;Time", "2018;Nov;30;17:29:29"),
        ("year;doy;hr;min;sec", "2018;334;17;29;29"),
        ("decimal_year", "2018,914325501"),
    ],
)
def test_times(header, cell):
    assert abs(timed(header, cell).events["time"][0] - INSTANT) <= pd.Timedelta(milliseconds=2)


def test_one_instant_with_and_without_a_zone_whatever_the_zone_of_the_process(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Asia/Tokyo")
        time.tzset()
        cells = ("2018-11-30T08:29:29-09:00", "2018-11-30T17:29:29Z", "2018-11-30T17:29:29")
        catalog = timed("id;time", *(f"e{number};{cell}" for number, cell in enumerate(cells)))
    time.tzset()
    assert catalog.events["time"].tolist() == [INSTANT] * 3
    assert "Times without a time zone were read as UTC." in catalog.notes
    assert timed("time", cells[1]).notes == ()


def test_second_60_and_hour_24_roll_over_but_a_misprint_does_not():
    catalog = timed(
        "time",
        "2016-12-31 23:59:60.5",
        "2017-01-01 24:00:00",
        "2017-01-05 12:00",
        "2017-02-30 01:00",
        "2017-01-05 25:00",
    )
    assert catalog.events["time"].dt.strftime("%d %H:%M:%S").tolist() == [
        "01 00:00:00",
        "02 00:00:00",
        "05 12:00:00",
    ]
    assert catalog.dropped == {"no time": 2}


@pytest.mark.parametrize(
    "cells", [("0.5", "12.25", "300.1"), ("60", "86000", "2500000"), ("29:29.3", "31:02.5"), ("soon 1",)]
)
def test_what_is_no_date_is_refused(cells):
    with pytest.raises(CatalogError):
        timed("time", *cells)


@pytest.mark.parametrize(
    "name", ["marraskuuta", "Kasım", "ноября", "Νοεμβρίου", "novembre", "NOV.", "Novem", "noiembrie"]
)
def test_a_month_by_its_name(name):
    assert timed("time", f"30 {name} 2018 17:29:29").start == INSTANT
    assert timed("year;month;day;time", f"2018;{name};30;17:29:29").start == INSTANT


@pytest.mark.parametrize("name", ["listopada", "Meitheamh", "Mayrnt", "giugnettu", "Marchand", "jui"])
def test_an_unknown_month_is_refused(name):
    with pytest.raises(CatalogError, match=name):
        timed("time", f"29 {name} 2018 17:29:29")
    with pytest.raises(CatalogError, match=name):
        timed("date;time", f"{name} 29, 2018;17:29:29")


def test_no_language_has_a_month_whose_full_name_is_read_as_another():
    names = cldr_names("wide")
    read = {(language, month) for language, name, month in names if month_number(name) == month}
    assert read >= set(product(LANGUAGES.split(), range(1, 13)))
    others = [(name, month) for _, name, month in names if month_number(name) in set(range(1, 13)) - {month}]
    # Morisyen's August is spelt as Portuguese shortens October.
    assert others == [("out", 8)]


def answer(label, text):
    with pytest.raises(AmbiguousCatalogError) as asked:
        read_text(text)
    assert "--" in str(asked.value)
    assert "--" not in asked.value.question
    (options,) = [options for choice, options in asked.value.choices.items() if choice.startswith(label)]
    return read_catalog(text.encode(), options=options)


def test_day_or_month_first_is_asked_unless_a_date_tells():
    text = "date,time,lat,lon,mag\n01/02/2024,10:00,1,2,3\n03/02/2024,10:00,1,2,3\n"
    assert answer("Day", text).start == pd.Timestamp("2024-02-01T10:00Z")
    assert answer("Month", text).start == pd.Timestamp("2024-01-02T10:00Z")
    assert read_text(text + "13/02/2024,10:00,1,2,3\n").start == pd.Timestamp("2024-02-01T10:00Z")
    both = text + "13/02/2024,10:00,1,2,3\n02/14/2024,10:00,1,2,3\n"
    assert answer("Day", both).events["time"].dt.day.tolist() == [1, 3, 13, 14]
    assert answer("Year", "time,lat,lon,mag\n18/11/30 10:00,1,2,3\n").start.year == 2018


def test_dates_that_a_spreadsheet_swapped_where_it_could():
    days = pd.date_range("2020-01-01T06:00Z", periods=120, freq="3D")
    cells = [day.strftime("%d/%m/%Y %H:%M" if day.day <= 12 else "%m/%d/%Y %H:%M") for day in days]
    catalog = timed("time", *cells)
    assert catalog.events["time"].tolist() == days.tolist()
    assert "exchanged" in catalog.notes[0]
    with pytest.raises(AmbiguousCatalogError):
        timed("time", *cells[:9])


def test_local_times_are_asked_for_their_zone():
    assert (
        answer("America/Anchorage", "Local Time,lat,lon,mag\n2018-11-30 08:29:29,61.3,-149.9,7\n").start
        == INSTANT
    )
    assert answer("Asia/Manila", "time,lat,lon,mag\n2018-12-01 01:29:29 PST,14,121,7\n").start == INSTANT
    assert answer("Asia/Tokyo", "Time (Tokyo),lat,lon,mag\n2018-12-01 02:29:29,35,139,7\n").start == INSTANT
    with pytest.raises(CatalogError, match="different time zones"):
        timed("Local date;UTC time", "2018-12-01;17:29:29")
    changing = timed("time", "2018-11-04 01:30", time_zone="america/anchorage")
    assert any("an hour out" in note for note in changing.notes)
    with pytest.raises(SettingsError):
        timed("time", "2018-11-04 01:30Z", time_zone="Mars/Olympus")


def test_which_column_is_the_magnitude_is_asked():
    text = "time,lat,lon,ML,Mw\n2020-01-01T00:00:01Z,1,2,3.1,3.4\n"
    assert answer("Mw", text).events.loc[0, ["magnitude", "magnitude_type"]].tolist() == [3.4, "Mw"]
    assert answer("size", "time,lat,lon,size\n2020-01-01T00:00:01Z,1,2,3.1\n").events["magnitude"][0] == 3.1
    with pytest.raises(CatalogError, match="no magnitude column"):
        read_text("time,lat,lon,depth\n2020-01-01T00:00:01Z,1,2,3.1\n")


def test_a_table_without_a_header_is_read_by_the_numbers_of_its_columns():
    place = (("latitude", "7"), ("longitude", "8"), ("magnitude", "9"))
    assert (
        read_text("2018 11 30 17 29 29 61.3 -149.9 7.1\n", columns=(("time", "1"), *place)).start == INSTANT
    )
    place = (("latitude", "3"), ("longitude", "4"), ("magnitude", "5"))
    assert (
        read_text("2018-11-30,17:29:29,61.3,-149.9,7.1\n", columns=(("time", "1"), *place)).start == INSTANT
    )


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Lat;Lon", "-33,5;288,25"),
        ("lat;lon", "33.5 S;71.75°W"),
        ("lat;lon", "33°30′00″S;W71 45.0"),
        ("lat;lon", "−33.5;(71.75)"),
        ("Latitude (°S);Longitude (°W)", "33.5;71.75"),
        ("Latitude (°S);Longitude (°W)", "-33.5;-71.75"),
        ("LatS;lon_w", "33.5;71.75"),
        ("lat;NS;lon;EW", "33.5;S;71.75;W"),
        ("lat_deg;lat_min;lon_deg;lon_min", "-33;30;-71;45"),
        ("X;Y", "-71.75;-33.5"),
        ("Latitude error;LatitudeDeg;EPICENTER_LONGITUDE", "9;-33.5;-71.75"),
    ],
)
def test_positions(header, cells):
    events = read_text(f"time;{header};M\n2020-01-01T00:00:01Z;{cells};ML 4,5\n").events
    assert events.loc[0, ["latitude", "longitude", "magnitude"]].tolist() == [-33.5, -71.75, 4.5]


def test_exchanged_coordinates_and_metres_are_asked():
    assert answer("Yes", "time,lat,lon,mag\n2020-01-01,-150,61,3\n").events["latitude"][0] == 61
    text = "time,lat,lon,mag,depth\n2020-01-01,1,2,3,12500\n2020-01-02,1,2,3,900\n2020-01-03,1,2,3,8000\n"
    assert answer("Metres", text).events["depth_km"].tolist() == [12.5, 0.9, 8]


@pytest.mark.parametrize(
    ("name", "cell"), [("Depth (m)", "12,500"), ("depth", "12,5"), ("depth", "12.5 km"), ("z", "-12.5")]
)
def test_depths(name, cell):
    assert timed(f"time;{name}", f"2020-01-01;{cell}").events["depth_km"][0] == 12.5


@pytest.mark.parametrize(
    "text",
    [
        "time lat lon mag place\n2018-11-30 17:29:29 61.3 -149.9 7.1 Point MacKenzie, Alaska\n",
        "Origin Time          Lat   Lon     Depth (km)  Mag\n2018-11-30 17:29:29  61.3  -149.9  46.7        7.1\n",
        "| time | lat | lon | mag |\n|---|---|---|---|\n| 2018-11-30 17:29:29 | 61.3 | -149.9 | 7.1 |\n",
        "sep=;\nEvents by time, latitude, longitude and magnitude;;;\n\n"
        "time;lat;lon;mag\nUTC;°;°;\n2018-11-30 17:29:29;61,3;-149,9;7,1\n;;;\n",
        'time,lat,lon,mag\n2018-11-30 17:29:29,"61,3","-149,9","7,1"\n# checked on 2018-12-01\nEnd of list\n',
        "time,place,lat,lon,mag\n2018-11-30 17:29:29,Anchorage, Alaska,61.3,-149.9,7.1\n",
        '"time","lat","lon","mag"\n"1","2018-11-30 17:29:29",61.3,-149.9,7.1\n',
        'time;lat;lon;mag\n"2018-11-30 17:29:29;61,3;-149,9;7,1"\n',
        "Date Time Lat Lon Mag Event ID\n2018/11/30 17:29:29 61.3 -149.9 7.1 72282711\n",
        "time,lat,lon,mag,place\n2018-11-30 17:29:29,61.3,-149.9,7.1\n",
        "-149.9,61.3,7.1,2018-11-30T17:29:29.000000,46.7,0,\n",
        "lon,lat,M,time_string,depth,catalog_id,event_id\n-149.9,61.3,7.1,2018-11-30T17:29:29,46.7,-1,a1\n",
        "-149.9 61.3 2018.914 11 30 7.1 46.7 17 29 29\n",
        "2018 11 30  17 29 29.00  61 18.00-149 54.00 A 7.1     46.70 12     0.21 12277543\n",
        '[{"Time": "2018-11-30T17:29:29Z", "Lat": 61.3, "Lon": -149.9, "Mw": 7.1}]',
    ],
)
def test_layouts(text):
    catalog = read_text(text)
    assert catalog.events[["time", "latitude", "longitude", "magnitude"]].values.tolist() == [
        [INSTANT, 61.3, -149.9, 7.1]
    ]
    assert catalog.dropped == {}


def test_a_zmap_year_that_was_rounded_up():
    assert read_text("7.2 46.2 2008.5 7 1 2 5 1 1\n7.2 46.2 2009.000 12 31 2 5 23 59\n").end.year == 2008


@pytest.mark.parametrize(
    ("encoding", "header", "place"),
    [
        ("cp1251", "время;широта;долгота;магнитуда", "Камчатка"),
        ("gb18030", "时间;纬度;经度;震级", "四川汶川"),
        ("cp1252", "Zeit;Breite;Länge;Stärke", "Zürich"),
        ("utf-16-le", "time;lat;lon;mag", "Kaikōura"),
    ],
)
def test_encodings(encoding, header, place):
    catalog = read_catalog(f"{header};place\r\n2020-01-01 00:00:01;1;2;3;{place}\r\n".encode(encoding))
    assert catalog.events["place"].tolist() == [place]
