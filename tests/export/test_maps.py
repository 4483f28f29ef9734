import io
import json

import numpy as np
import pandas as pd
import pytest
import shapely
import tifffile
from PIL import Image

from seiscore import Settings, open_analysis
from seiscore.analysis import Analysis, saved_form
from tests.commands import command, command_json
from tests.sequences import made_catalog, ridgecrest

QUICK = ("--steps", 1_000, "--simulations", 500)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The JSON and the folder of an M7 in Fiji, beside the 180th meridian."""
    folder = tmp_path_factory.mktemp("map")
    made_catalog([0], [7.0], -16.8, 179.9, depth_km=10.0).events.to_csv(folder / "fiji.csv", index=False)
    site = "=1+1, <b>$x$</b>,-16.8,-179.95"
    return command_json(
        "map", folder / "fiji.csv", "--end", 0.01, "--site", site, "--out", folder / "a/b", *QUICK
    ), folder / "a/b"


def test_the_json_keeps_the_contract(written):
    report, _ = written
    grid, site = report["grid"], report["sites"][0]
    for name in ("latitudes", "longitudes"):
        assert np.diff(grid[name]) == pytest.approx(
            np.full(len(grid[name]) - 1, grid["latitudes"][1] - grid["latitudes"][0])
        )
    assert (
        np.shape(grid["expected"])
        == np.shape(grid["shaking"]["6"])
        == (len(grid["latitudes"]), len(grid["longitudes"]))
    )
    assert np.sum(grid["expected"]) == pytest.approx(report["count"]["mean"]) and grid["longitudes"][-1] > 180
    assert (site["name"], site["longitude"], list(site["chance"])) == (
        "=1+1, <b>$x$</b>",
        -179.95,
        ["4", "6", "8"],
    )
    assert (
        "soft ground shakes harder" in report["warnings"][-1] and report["cautions"][-1]["kind"] == "shaking"
    )


def test_the_grids_are_placed_on_the_earth(written):
    report, folder = written
    grid = report["grid"]
    with tifffile.TiffFile(folder / "mmi6.tif") as file:
        place, values = file.geotiff_metadata, file.asarray()
    step, (west, north) = place["ModelPixelScale"][0], place["ModelTiepoint"][3:5]
    assert (west + step / 2, north - step / 2) == pytest.approx(
        (grid["longitudes"][0], grid["latitudes"][-1])
    )
    assert place["GeographicTypeGeoKey"] == 4326 and np.allclose(
        values[::-1], grid["shaking"]["6"], rtol=1e-3
    )


def test_the_contours_are_valid_cut_at_180_and_hold_the_site_in_its_class(written):
    report, folder = written
    features, site = json.loads((folder / "mmi6.geojson").read_text())["features"], report["sites"][0]
    shapes = [shapely.geometry.shape(own["geometry"]) for own in features]
    assert shapely.is_valid(shapes).all() and shapely.total_bounds(shapes)[::2].tolist() == [-180, 180]
    (own,) = np.compress(shapely.contains_xy(shapes, site["longitude"], site["latitude"]), features)
    assert own["properties"]["from"] - 0.01 < site["chance"]["6"] < own["properties"]["to"] + 0.01


def test_the_towns_the_picture_and_the_grid_for_pycsep(written):
    report, folder = written
    towns = pd.read_csv(folder / "towns.csv")
    assert towns["name"].tolist() == ["'=1+1, <b>$x$</b>", *(own["name"] for own in report["sites"][1:])]
    assert Image.open(io.BytesIO((folder / "map.png").read_bytes())).width > 1_500
    table = np.loadtxt(folder / "csep_grid.dat")
    assert table.shape[1] == 10 and table[:, 8].sum() == pytest.approx(report["count"]["mean"], rel=1e-4)
    assert table[:, 0].min() == -180 and table[:, 1].max() == 180


def test_a_slip_model_gives_the_line(shared):
    words = ("map", shared / "sequences/denali_2002_usgs.csv", "--end", 1e-4, "--model", "rj-generic", *QUICK)
    good, misplaced = (next((shared / "waveforms/fsp").glob(pattern)) for pattern in ("*dreg*", "*asan*"))
    status, out, _ = command(*words, "--slip", good)
    assert status == 0 and 105 < int(out.partition("striking ")[2][:3]) < 125
    assert "so it was not used" in command(*words, "--slip", misplaced)[2]


@pytest.mark.parametrize(
    "words",
    [
        ("--site", "Here,95,0"),
        ("--site", "1,2"),
        ("--site", ",1,2"),
        ("--site", "a,nan,2"),
        ("--mechanism", "10,100,0"),
        ("--slip", "no.fsp"),
    ],
)
def test_bad_input_gets_one_line(words):
    status, out, err = command("map", "ridgecrest", *words)
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_sites_and_the_rupture_are_kept_in_a_saved_analysis():
    given = {
        "sites": [("Trona", 35.76, -117.37)],
        "mechanism": (322, 81, -173),
        "rupture": (35.8, -117.6, 140, 50, 5),
    }
    sequence = ridgecrest(**given)
    opened = open_analysis(
        saved_form(Analysis(sequence.catalog, sequence.settings), sequence), name="a.seiscore.json"
    )
    assert all(getattr(opened.settings, name) == getattr(Settings(**given), name) for name in given)
