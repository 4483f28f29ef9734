"""The shaking refuses, or cautions, where its figures would mislead."""

import numpy as np
import pytest

from seiscore import Analysis, Settings, forecast_sequence, select_sequence
from seiscore.analysis import saved_form
from seiscore.briefing import shaking
from seiscore.catalog.felt import read_felt
from seiscore.catalog.intensities import read_felt_intensities
from seiscore.errors import CatalogError
from seiscore.export.maps import map_zip
from seiscore.shaking.maps import map_forecast
from seiscore.shaking.model import shipped_models
from seiscore.shaking.sites import foremost
from tests.commands import command, command_json
from tests.sequences import QUICK, made_catalog, ridgecrest

NAPA, TOHOKU = "--event=6.0,38.2152,-122.3123,11.1", "--event=9.1,38.297,142.373,29"
HEADER = "time,latitude,longitude,depth,mag,site_latitude,site_longitude,intensity,responses\n"
ROW = "2015-01-13T10:20:30Z,34.1,-118.2,10.5,4.5,34.15,-118.25,{},{}\n"


def told(*words):
    return " ".join(own["text"] for own in command_json("shake", *words)["cautions"])


@pytest.mark.parametrize("scale", ["jma", "mmi"])
def test_no_shaking_is_listed_below_the_depths_that_the_model_was_fitted_to(scale):
    words = ("--event=8.1,27.8608,140.6825,682", "--site", "Ninomiya,35.3,139.25", "--scale", scale)
    status, out, _ = command("shake", *words)
    assert (status, "Ninomiya" in out, "several degrees too low" in out) == (0, False, True)
    assert "several degrees stronger" in told(*words)


def test_an_earthquake_in_a_slab_is_not_in_stable_crust():
    model = shipped_models()["mmi"]
    assert model.median(7, 300, 100, True) == model.median(7, 300, 100, False)
    assert "Oklahoma" in told("--event=6,-13.84,-67.55,10")
    assert "Oklahoma" not in told("--event=8.2,-13.84,-67.55,631")


@pytest.mark.parametrize(("intensity", "side"), [(2, "below"), (10, "above")])
def test_reports_far_from_the_model_change_nothing(intensity, side, tmp_path):
    rows = "".join(f"{38.25 + own / 20},-122.3,{intensity}\n" for own in range(6))
    (path := tmp_path / "felt.csv").write_text("lat,lon,intensity\n" + rows)
    assert command_json("shake", NAPA, "--felt", path)["sites"] == command_json("shake", NAPA)["sites"]
    assert f"{side} the model's on average, so they were not used" in told(NAPA, "--felt", path)


def test_a_great_earthquake_alone_in_its_catalogue_needs_no_te_and_asks_for_its_rupture(tmp_path):
    made_catalog([0], [9.1], 38.297, 142.373, depth_km=29.0).events.to_csv(
        path := tmp_path / "a.csv", index=False
    )
    assert "strike is unknown" in told(TOHOKU) and "strike is unknown" in told(path)
    assert "strike is unknown" not in told(path, "--rupture", "38,142.5,200,450,150") + told(NAPA)


@pytest.mark.parametrize("scale", ["jma", "mmi", "ems"])
def test_an_offshore_source_has_its_caution_on_every_scale(scale):
    assert "tsunamis" in told(TOHOKU, "--scale", scale)


def test_an_imagined_earthquake_has_its_own_cautions_and_a_doubted_site_is_named():
    sequence = ridgecrest(**QUICK, imagined=(8, 35.5, -117.5, 600), sites=(("Lost", 35.6, 117.6),))
    chart = map_forecast(forecast_sequence(sequence, "rj-generic"))
    site, deep = chart.single_cautions
    assert "Lost" in site.plain and "several degrees" in deep.plain and chart.own_cautions == (site,)


@pytest.mark.parametrize("cells", [("5弱", "8", "4"), ("5-", "6+", "15")])
def test_one_stray_cell_does_not_hide_jma_s_classes(cells):
    assert (
        read_felt(("lat,lon,intensity\n" + "".join(f"35.6,139.7,{own}\n" for own in cells)).encode()).scale
        == "jma"
    )


def test_saved_reports_keep_their_scale_when_another_is_shown(tmp_path):
    felt = read_felt(b"lat,lon,intensity\n34.7,135.2,5.6\n34.8,135.4,4.9\n34.5,135.5,4.6\n35.0,135.7,4.1\n")
    catalog, settings = made_catalog([0], [6.8], 34.6, 135.0, depth_km=12.0), Settings(end_days=1, felt=felt)
    (path := tmp_path / "a.json").write_bytes(
        saved_form(Analysis(catalog, settings), select_sequence(catalog, settings))
    )
    assert "taken to be on the JMA scale" in command("shake", path)[2]
    assert "converted from JMA" in command("shake", path, "--scale", "mmi")[2]


@pytest.mark.parametrize(("intensity", "scale", "other"), [(0.7, "mmi", "jma"), (8.5, "jma", "mmi")])
def test_intensities_that_a_scale_lacks_are_not_scored_on_it(intensity, scale, other, tmp_path):
    (path := tmp_path / "a.csv").write_text(HEADER + ROW.format(intensity, 5))
    status, _, err = command("skill", "--intensities", path, "--scale", scale)
    assert (status, err.count("\n"), f"--scale {other}" in err) == (2, 1, True)


@pytest.mark.parametrize("above", ["", "sep=,\n", "Felt reports; 2015\n\n# source: a, b\n"])
def test_a_record_of_intensities_may_have_a_title_and_blank_responses(above, tmp_path):
    (path := tmp_path / "a.csv").write_text(above + HEADER + ROW.format(4, 5) + ROW.format(3, ""))
    assert read_felt_intensities(path).readings["responses"].tolist() == [5, np.inf]
    path.write_text(above + HEADER.replace("mag", "size") + ROW.format(4, 5))
    with pytest.raises(CatalogError, match=r"depth, mag, .* lacks mag\."):
        read_felt_intensities(path)


def test_small_things_are_said_plainly(tmp_path):
    (path := tmp_path / "one.csv").write_text("name,lat,lon\nA,38.3,-122.3\n")
    assert "1 site." in command("shake", NAPA, "--sites", path)[2]
    assert "shaken noticeably" in command("shake", "--event=2,34.05,-118.25,5")[1]
    assert "The magnitude of --event" in command("shake", "--event=60,34,-118,5")[2]


def test_the_towns_of_the_briefing_s_table_are_named_on_its_map_before_further_sites(monkeypatch):
    sites = tuple((f"Site {own}", 35.6 + own / 100, -117.6) for own in range(20))
    chart, named = map_forecast(forecast_sequence(ridgecrest(**QUICK, sites=sites), "rj-generic")), []
    monkeypatch.setattr(shaking, "label_places", lambda axes, box, places, most: named.extend(places[:most]))
    map_zip(chart)
    assert {own.name for own in foremost(chart.places, "6", 8)[0]} <= {name for name, *_ in named}
