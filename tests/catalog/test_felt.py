import json

import pytest

from seiscore.catalog.fdsn import ServiceError
from seiscore.catalog.fdsn.felt import fetch_felt
from seiscore.catalog.felt import FeltReport, FeltReports, read_felt
from seiscore.errors import CatalogError, SettingsError
from tests.catalog.fdsn_server import closed_port_url


def read(text):
    return read_felt(text.encode(), name="felt.csv")


def stations(*properties):
    point = {"type": "Point", "coordinates": [-117.25, 35.5]}
    return json.dumps({"features": [{"geometry": point, "properties": own} for own in properties]})


@pytest.mark.parametrize(
    ("title", "cells", "values", "scale"),
    [
        ("intensity", "VI VI-VII iv 5,5 6–7 Ⅷ", [6, 6.5, 4, 5.5, 6.5, 8], None),
        ("Intensidad", "3 12", [3, 12], None),
        ("EMS-98", "5+ 6", [5.25, 6], None),
        ("MMI", "3.4", [3.4], "mmi"),
        ("intensity", "4 5- 5+ 6- 6+ 7", [4, 4.75, 5.25, 5.75, 6.25, 7], "jma"),
        ("intensity", "5+ 9", [5.25, 9], None),
        ("震度", "0 ５弱 震度6強", [0, 4.75, 6.25], "jma"),
        ("Intensity (shindo)", "3", [3], "jma"),
    ],
)
def test_intensities_and_their_scale(title, cells, values, scale):
    felt = read(f"lat;lon;{title}\n" + "".join(f"35,5;139,25;{cell}\n" for cell in cells.split()))
    assert felt.reports == tuple(FeltReport(35.5, 139.25, value) for value in values)
    assert felt.scale == scale


@pytest.mark.parametrize(
    "text",
    ["35.5,-117.25,6.5", "Trona 35.5 -117.25 VI-VII", "lat,lon,intensity\n35,5,-117,25,6,5"],
)
def test_tables_without_a_header_or_with_decimal_commas(text):
    assert read(text).reports == (FeltReport(35.5, -117.25, 6.5),)


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("napa_dyfi_geo_10km.geojson", 374, (39.43207, -123.75525, 3.6, 1)),
        ("napa_dyfi_dat.xml", 1641, (38.8083, -123.0288, 2.4, 3)),
        ("dyfi4_geo_10km.geojson", 84, (36.4556, -121.9398, 3.0, 3)),
    ],
)
def test_the_usgs_files(shared, name, count, first):
    felt = read_felt(shared / "intensity" / "formats" / name)
    assert (felt.source, len(felt.reports), felt.scale, felt.notes) == (name, count, "mmi", ())
    assert felt.reports[0] == pytest.approx(first, abs=1e-5)


def test_a_box_across_the_date_line_has_its_centre_there():
    ring = [[179.9, -17], [-179.7, -17], [-179.7, -16], [179.9, -16], [179.9, -17]]
    box = {"geometry": {"type": "Polygon", "coordinates": [ring]}, "properties": {"cdi": 4, "nresp": 2}}
    assert read(json.dumps({"features": [box]})).reports == (FeltReport(-16.5, -179.9, 4, 2),)


@pytest.mark.parametrize(
    "text",
    [
        "Columns: Geocoded box, CDI, No. of responses, Hypocentral distance, Latitude, Longitude, Suspect?, "
        "City, State[, cityid]\n"
        '"UTM:(11S 047 392 10000)",6.1,12,30,35.5,-117.25,0,"Trona","CA"\n'
        '"UTM:(11S 048 392 10000)",9.0,1,40,35.5,-117.15,1,"Trona","CA"\n'
        '"UTM:(11S 049 392 10000)",0,1,50,35.5,-117.05,0,"Trona","CA"\n',
        "<!DOCTYPE stationlist [<!ELEMENT stationlist (station+)>]><stationlist>"
        '<station code="A" name="Trona (Intensity VI, 12 responses)" lat="35.5" lon="-117.25" intensity="6.1"/>'
        '<station code="B" lat="35" lon="-117" intensity="9"><comp><pga value="90" flag="T"/></comp></station>'
        '<station code="C" lat="35" lon="-117" intensity="nan"/></stationlist>',
        stations(
            {"intensity_stddev": 0.3, "intensity_flag": "", "intensity": 6.1, "nresp": 12},
            {"intensity_flag": "M", "intensity": 9},
            {"intensity_flag": "0", "intensity": "null"},
        ),
    ],
    ids=["cdi_geo.txt", "stationlist.xml", "stationlist.json"],
)
def test_flagged_and_empty_stations_are_left_out_with_a_note(text):
    felt = read(text)
    assert (felt.reports, felt.scale) == ((FeltReport(35.5, -117.25, 6.1, 12),), "mmi")
    assert "flagged as bad: row 2" in felt.notes[-2]
    assert "no usable intensity: row 3" in felt.notes[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,lat,lon\nA,35.5,-117.25", "no intensity column"),
        ("lat,lon,mmi\n35.5,-117.25,13", "no usable intensity"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><stationlist>&b;</stationlist>', "entities"),
        ("<quakeml/>", "no ShakeMap station list"),
        pytest.param(stations(*[{}] * 50_001), "more than 50,000", id="too many"),
    ],
)
def test_bad_input_is_refused_in_a_sentence(text, cause):
    with pytest.raises(CatalogError, match=f"^felt.csv: .*{cause}"):
        read(text)


def test_saved_reports_come_back_the_same_unless_damaged():
    felt = read("lat,lon,shindo,responses\n35.5,139.5,5-,3\n35.5,139.5,4,\n,,2,")
    plain = json.loads(json.dumps(felt.to_json(), allow_nan=False))
    assert FeltReports.from_json(plain) == felt
    for damaged in (None, plain | {"scale": []}, plain | {"reports": [[1, 2, 9, None]]}):
        with pytest.raises(SettingsError, match="damaged"):
            FeltReports.from_json(damaged)


def product(folder, weight, *names):
    """Its addresses name a port where nothing listens."""
    contents = {name: {"url": f"{closed_port_url()}/{folder}/{name}"} for name in names}
    return {"status": "UPDATE", "preferredWeight": weight, "contents": contents}


def test_the_best_file_is_fetched_from_the_services_own_host(serve):
    server, shares = serve(), []
    fine, coarse, listed = "dyfi_geo_1km.geojson", "dyfi_geo_10km.geojson", "download/stationlist.json"
    server.products = {
        "dyfi": [product("old", 1, fine), product("new", 9, coarse, fine)],
        "shakemap": [product("map", 1, listed)],
    }
    server.files = {
        f"/new/{fine}": stations({"cdi": 7, "nresp": 2}),
        f"/new/{coarse}": stations({"cdi": 6, "nresp": 5}),
        f"/map/{listed}": stations({"intensity": 5, "intensity_flag": "", "nresp": -1}),
    }
    event = server.events["id"][0]
    felt = fetch_felt(event, progress=shares.append)
    assert (felt.source, felt.reports[0][2:], shares[-1]) == (f"{event} {fine}", (7, 2), 1)
    server.files[f"/new/{fine}"] = stations()
    assert fetch_felt(event).reports[0][2:] == (6, 5)
    del server.files[f"/new/{coarse}"]
    assert fetch_felt(event).reports[0][2:] == (5, None)


def test_a_real_detail_document_leads_to_the_fine_boxes(serve, shared):
    server = serve()
    detail = json.loads((shared / "formats" / "comcat_detail_ridgecrest_oaf.geojson").read_bytes())
    server.products = detail["properties"]["products"]
    server.files = {"/product/dyfi/ci38457511/us/1634018030482/dyfi_geo_1km.geojson": stations({"cdi": 7})}
    assert fetch_felt(server.events["id"][0]).reports == (FeltReport(35.5, -117.25, 7),)


def test_each_failure_to_fetch_has_its_sentence(serve):
    server = serve()
    event = server.events["id"][0]
    with pytest.raises(ServiceError, match="offline"):
        fetch_felt(event, offline=True)
    assert not server.requests
    with pytest.raises(ServiceError, match=f"no felt reports for {event} yet"):
        fetch_felt(event)
    with pytest.raises(ServiceError, match="no event nothing1"):
        fetch_felt("nothing1")
    server.fail("html")
    with pytest.raises(ServiceError, match="does not describe an event"):
        fetch_felt(event)
