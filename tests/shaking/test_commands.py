import io
import json

import pandas as pd
import pytest
from pypdf import PdfReader

from seiscore import Analysis, Remarks, forecast_sequence, open_analysis, write_briefing
from seiscore.analysis import saved_form
from seiscore.catalog.felt import read_felt
from seiscore.catalog.sites import read_sites
from tests.commands import command, command_json
from tests.sequences import QUICK, made_catalog, ridgecrest

FEW = ("--end", 0.01, "--steps", 400, "--simulations", 300)
NAPA = "--event=6.0,38.2152,-122.3123,11.1"
SITES = "name;latitude;longitude;amplification\nRock;38,3;-122,3;\nSoft;38,3;-122,3;0,5\nLost;38,3;122,3;\n"


def test_shake_keeps_the_contract(tmp_path):
    (tmp_path / "sites.csv").write_text(SITES)
    report = command_json("shake", NAPA, "--sites", tmp_path / "sites.csv")
    rock, soft, lost, town, *_ = report["sites"]
    assert (rock["name"], list(rock["chance"]), town["population"] > 0) == ("Rock", ["4", "6", "8"], True)
    assert 6 < rock["intensity"] < 7 and soft["intensity"] == pytest.approx(rock["intensity"] + 0.5)
    assert (
        rock["hazard_curve"]["6"] == rock["chance"]["6"] > 0.5 > rock["chance"]["8"]
        and lost["intensity"] == 1
    )
    assert [own["kind"] for own in report["cautions"]] == ["site"] and "Lost" in report["cautions"][0]["text"]
    assert report["curve_levels"][3] == {
        "level": "6",
        "intensity": 5.5,
        "converted_pga_g": 0.0846,
        "converted_pgv_cm_s": 6.7,
    }


def test_shake_proposes_the_scale_and_takes_a_mainshock_on_its_own_rupture():
    assert list(command_json("shake", "--event=7,34.6,135,15")["sites"][0]["chance"]) == [
        "3",
        "4",
        "5-",
        "6-",
    ]
    assert "slightly damaging" in command("shake", "--event=6,42.7,13.2,8")[1]
    sites = ("--site", "Along,35.98,-117.81", "--site", "Across,35.95,-117.34")
    along, across, *_ = command_json("shake", "ridgecrest", *sites)["sites"]
    assert along["intensity"] > across["intensity"] + 0.5


@pytest.mark.parametrize("name", ["napa_dyfi_dat.xml", "napa_dyfi_geo_10km.geojson"])
def test_napa_s_own_reports_raise_napa_against_its_neighbours(shared, name):
    sites = ("--site", "Napa,38.2971,-122.2855", "--site", "Fairfield,38.2494,-122.04")
    plain, learnt = (
        command_json("shake", NAPA, *sites, *own)["sites"]
        for own in ((), ("--felt", shared / "intensity/formats" / name))
    )
    assert (
        learnt[0]["intensity"] - learnt[1]["intensity"] > plain[0]["intensity"] - plain[1]["intensity"] + 0.3
    )


@pytest.mark.parametrize(
    "words",
    [
        ("shake",),
        ("shake", "--event=6,95,0,10"),
        ("shake", "--event=6,35,0"),
        ("shake", "--event=nan,35,0,10"),
        ("shake", NAPA, "ridgecrest"),
        ("shake", NAPA, "--scale", "richter"),
        ("shake", NAPA, "--sites", "no.csv"),
        ("map", "ridgecrest", "--felt", __file__),
        ("map", "ridgecrest", "--curve", "Nowhere", *FEW),
    ],
)
def test_bad_input_gets_one_line(words):
    status, out, err = command(*words)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_a_map_on_jma_s_scale_has_its_keys_colours_and_curves(tmp_path):
    made_catalog([0], [6.8], 34.6, 135.0, depth_km=12.0).events.to_csv(tmp_path / "kobe.csv", index=False)
    report = command_json("map", tmp_path / "kobe.csv", *FEW, "--scale", "JMA", "--out", tmp_path)
    town = report["sites"][0]
    assert list(report["grid"]["shaking"]) == list(town["chance"]) == ["3", "4", "5-", "6-"]
    assert report["settings"]["scale"] == "jma" and 0 < town["as_mainshock"] < town["chance"]["3"]
    classes = [
        own["properties"] for own in json.loads((tmp_path / "earthquake.geojson").read_text())["features"]
    ]
    assert {"label": "5−", "from": 4.5, "to": 5.0, "fill": "#ffe600"}.items() <= classes[2].items()
    curve = pd.read_csv(tmp_path / "hazard_curves.csv").head(8)
    assert curve["chance"].tolist() == pytest.approx(list(town["hazard_curve"].values()), rel=0.01)
    assert curve["converted_pgv_cm_s"].is_monotonic_increasing and (tmp_path / "jma5-.tif").is_file()
    assert "not been tested outside Japan" in (tmp_path / "about.txt").read_text()
    assert "Chance of shaking (JMA)" in command("map", tmp_path / "kobe.csv", *FEW)[1]


def with_files():
    schools = "name,lat,lon\n" + "".join(f"School {own},{34.7 + own / 200},-117.67\n" for own in range(200))
    felt = b"lat,lon,intensity\n35.62,-117.67,VII\n35.76,-117.38,VIII\n35.12,-117.98,IV\n35.65,-117.8,VI\n"
    files = {
        "site_list": read_sites(schools.encode(), name="schools.csv"),
        "felt": read_felt(felt, name="felt.csv"),
    }
    return ridgecrest(**QUICK | files, scale="ems", imagined=(6.5, 35.5, -117.5, 8))


def test_the_files_are_kept_whole_in_a_saved_analysis():
    sequence = with_files()
    opened = open_analysis(saved_form(Analysis(sequence.catalog, sequence.settings), sequence))
    assert (opened.settings, opened.notes) == (sequence.settings, ())


@pytest.mark.parametrize(
    ("language", "told"),
    [
        (
            "en",
            (
                "School 199",
                "194 more sites",
                "EMS VI",
                "as strong as the mainshock's",
                "4 observed intensities",
                "left out of the fit",
            ),
        ),
        (
            "es",
            (
                "School 199",
                "Otros 194 sitios",
                "EMS VI",
                "tan fuerte como",
                "4 intensidades",
                "excluido del ajuste",
            ),
        ),
    ],
)
def test_the_briefing_lists_the_foremost_sites_on_the_chosen_scale_with_the_record(language, told, tmp_path):
    path = write_briefing(
        forecast_sequence(with_files(), "rj-generic"), tmp_path / "a.pdf", Remarks(language=language)
    )
    pages = PdfReader(io.BytesIO(path.read_bytes())).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert len(pages) == 2 and [words for words in told if words not in text] == []
