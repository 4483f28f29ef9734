import gzip
import json

import pytest

from seiscore.catalog.sites import ListedSite, SiteList, read_sites
from seiscore.errors import CatalogError, SettingsError

HEADER = "name,latitude,longitude,amplification,population\n"
SCHOOL = ListedSite("School", 35.5, -117.25)
POINT = {"geometry": {"type": "Point", "coordinates": [-117.25, 35.5, 700]}, "properties": {"NAME": "School"}}


def read(text):
    return read_sites(text if isinstance(text, bytes) else text.encode(), name="sites.csv")


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lon\nSchool,35.5,-117.25",
        "Lon\tType\tName\tLat\n-117.25\tprimary\tSchool\t35.5\n\t\t\t\n",
        "Schools, latitude, longitude\n\nNombre;Latitud;Longitud\nSchool;35,5;-117,25",
        'name,lat,lon\nSchool,"35,5","-117,25"',
        "name,lat,lon\nSchool,35,5,-117,25",
        "name,lat,lon,type\nSchool,35,5,-117,25,primary",
        HEADER + "School,35,5,-117,25,,",
        "name,lat,lon\nSchool,35°30′N,117°15′W",
        "name,lat,NS,lon,EW\nSchool,35.5,N,117.25,W",
        "name,lat,min,lon,min\nSchool,35,30,-117,15",
        "name,Latitude (N),Longitude (W)\nSchool,35.5,117.25",
        "name,lat,lon\n,(°N),(°W)\nSchool,35.5,117.25",
        "name,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\nSchool,35,30,0,-117,15,0",
        "name,lat,lon\nSchool,35.5,242.75",
        "X,Y,fid,School\n-117.25,35.5,7,School",
        "Long name,lat,long\nSchool,35.5,-117.25",
        "| name | lat | lon |\n|---|---|---|\n| School | 35.5 | -117.25 |",
        "# name lat lon\nSchool 35.5 -117.25\n# name lat lon",
        "School,35.5,-117.25",
        "School,35,5,-117,25",
        "School 35,5 -117,25",
        "35.5;-117.25;School",
        "<table><tr><th>Name<th>Lat<th>Lon<tr><td>School<td>35.5<td>−117.25</table>",
        "名称,緯度,経度\r\nSchool,35.5,-117.25".encode("cp932"),
        gzip.compress("name,lat,lon\nSchool,35.5,-117.25".encode("utf-16")),
        json.dumps({"type": "FeatureCollection", "features": [POINT]}),
    ],
)
def test_every_spelling_gives_the_same_site(text):
    listed = read(text)
    assert (listed.sites, listed.doubts) == ((SCHOOL,), ())


def test_the_sheet_of_sites_is_found_and_another_is_named():
    def sheet(title, *rows):
        cells = ("".join(f"<Cell><Data>{cell}</Data></Cell>" for cell in row) for row in rows)
        return f'<Worksheet Name="{title}"><Table><Row>{"</Row><Row>".join(cells)}</Row></Table></Worksheet>'

    rows = ("name", "lat", "lon"), SCHOOL[:3]
    listed = read(
        f"<Workbook>{sheet('About', ['Hello'])}{sheet('Schools', *rows)}{sheet('Dams', *rows)}</Workbook>"
    )
    assert listed.sites == (SCHOOL,)
    assert "not 'Dams'" in listed.doubts[0]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ('0.5,"12,500"', (0.5, 12_500)),
        ("0.5,12,500", (0.5, 12_500)),
        ('"-0,5",12.500', (-0.5, 12_500)),
        ("(0.5),1 250 000", (-0.5, 1_250_000)),
        ("0,12500.0", (0, 12_500)),
        (",n/a", (None, None)),
    ],
)
def test_amplification_and_population(cells, values):
    listed = read(f"{HEADER}School,35.5,-117.25,{cells}")
    assert (listed.sites[0][3:], listed.doubts) == (values, ())


def test_a_population_with_decimals_is_not_taken_for_thousands():
    listed = read(f"{HEADER}A,1.5,2.5,,120.25\nB,1.5,2.5,,120.125")
    assert [site.population for site in listed.sites] == [120, 120]


def test_names_stay_text_and_order_and_duplicates_are_kept():
    names = ["007", "NA", "#3 Pump", "Mill, North", "007", "", "x" * 200, "a\x07b"]
    listed = read("name,lat,lon\n" + "".join(f"{name},35.5,-117.25\n" for name in names))
    assert [site.name for site in listed.sites] == [*names[:5], "Site 6", "x" * 79 + "…", "ab"]
    assert read("id,lat,lon\n0012,35.5,-117.25").sites[0].name == "0012"


@pytest.mark.parametrize(
    ("row", "kept", "doubt"),
    [
        ("Dam,,", None, "missing or unreadable position: row 2 (“Dam”)"),
        ("Dam,3950000,450000", None, "not in degrees"),
        ("Dam,35,62,117", None, "more than one position"),
        ("#Dam,35.5,-117.25", None, "commented out"),
        ("Dam,-117.25,35.5", ("Dam", 35.5, -117.25, None, None), "swapped"),
        ("Dam,35.5,-117.25,7,", ("Dam", 35.5, -117.25, None, None), "amplification was left blank"),
        ("Dam,35.5,-117.25,1,-4", ("Dam", 35.5, -117.25, 1, None), "population was left blank"),
        ("Dam,35.5,-117.25,0,5,120", ("Dam", 35.5, -117.25, None, None), "amplification and population open"),
        ("Dam,35,139,1,500", ("Dam", 35, 139, 1, 500), "decimal commas"),
    ],
)
def test_no_row_is_dropped_or_changed_silently(row, kept, doubt):
    header = HEADER if row.count(",") > 3 else "name,lat,lon\n"
    listed = read(f"{header}School,35.5,-117.25\n{row}")
    assert listed.sites == ((SCHOOL, kept) if kept else (SCHOOL,))
    assert len(listed.doubts) == 1
    assert doubt in listed.doubts[0]


def test_decimals_that_could_be_unread_columns_are_not_guessed():
    listed = read("name,lat,lon,type,notes\nMill, North,35.5,-117.25\nSchool,35,5,-117,25")
    assert listed.sites == (("Mill, North", 35.5, -117.25, None, None),)
    assert "more than one position: row 2" in listed.doubts[0]


def test_exchanged_columns_are_swapped_in_every_row():
    listed = read("name,lat,lon\nA,-95.5,35.5\nB,-92.5,35.5\nC,-91.5,35.5\nD,-88.5,35.5")
    assert {site.latitude for site in listed.sites} == {35.5}
    assert listed.doubts[0].endswith("and 1 more.")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (HEADER, "lists no sites"),
        ("name,town\nSchool,Trona", "needs columns headed name, latitude, longitude"),
        ("name,x,y\nSchool,450000,3950000", "not in degrees"),
        ('{"features": [', "damaged"),
        ('{"features": [null, {"geometry": {"coordinates": [[]]}}]}', "No row can be used"),
        ("%PDF-1.4 words", "a PDF"),
        pytest.param(HEADER + "A,1.5,2.5\n" * 10_001, "more than 10,000 sites", id="too many"),
    ],
)
def test_bad_input_is_refused_in_a_sentence(text, cause):
    with pytest.raises(CatalogError, match=f"^sites.csv: .*{cause}"):
        read(text)


def test_a_saved_list_comes_back_the_same():
    listed = read(f"{HEADER}School,35.5,-117.25,0.5,1.200\nDam,,")
    assert listed.notes
    assert listed.doubts
    assert SiteList.from_json(json.loads(json.dumps(listed.to_json(), allow_nan=False))) == listed


@pytest.mark.parametrize(
    "damage",
    [
        {"source": 3},
        {"sites": []},
        {"sites": [["A", 1, 2]]},
        {"sites": [["A", 91, 2, None, None]]},
        {"sites": [["A", 1, float("nan"), None, None]]},
        {"sites": [["A", 1, 2, True, None]]},
        {"sites": [["A", 1, 2, None, 1.5]]},
        {"sites": [["", 1, 2, None, None]]},
        {"doubts": "none"},
    ],
)
def test_a_damaged_saved_list_is_refused(damage):
    with pytest.raises(SettingsError, match="damaged"):
        SiteList.from_json(SiteList("sites.csv", (SCHOOL,)).to_json() | damage)
