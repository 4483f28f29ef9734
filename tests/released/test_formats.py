"""Files in version 1 of each stored format, written by release e95b872 from invented events."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from seiscore import Remarks, open_analysis, select_sequence
from seiscore.fields import to_json
from seiscore.studies.rupture.result import read_result
from seiscore.studies.trends.database import read_database
from tests.commands import command, command_json
from tests.released.listing import HERE


def test_an_analysis_opens_with_the_values_written():
    path = HERE / "analysis_1.json"
    written, opened = json.loads(path.read_bytes()), open_analysis(path)
    assert (written["format"], written["version"]) == ("seiscore-analysis", 1)
    added = {"live": None, "excluded": [], "keep_duplicates": False}
    assert (written["settings"] | added).items() <= to_json(opened.settings).items()
    assert opened.remarks == Remarks(**written["remarks"])

    catalog, saved = opened.catalog, written["catalog"]
    events = pd.DataFrame(saved["events"]).assign(time=pd.to_datetime(saved["events"]["time"]))
    pd.testing.assert_frame_equal(catalog.events[events.columns], events, check_exact=True)
    assert (catalog.start, catalog.end) == (pd.Timestamp(saved["start"]), pd.Timestamp(saved["end"]))
    assert [catalog.source, catalog.dropped, list(catalog.notes)] == [
        saved[name] for name in ("source", "dropped", "notes")
    ]
    assert {key: asdict(plane) for key, plane in catalog.mechanisms.items()} == saved["mechanisms"]
    assert len(select_sequence(catalog, opened.settings).aftershocks) == 5


def test_an_old_analysis_says_that_the_model_has_been_revised():
    status, _, err = command("forecast", HERE / "analysis_1.json", "--model", "rj-generic")
    assert (status, "recommended model was revised" in err) == (0, True)


def test_a_rupture_opens_with_the_values_written():
    content = (HERE / "rupture_1.json").read_bytes()
    written, result = json.loads(content), read_result(content, "")
    assert (written["format"], written["version"]) == ("seiscore-rupture", 1)
    for name in ("variance_reduction", "left_out", "rupture_velocity", "smoothing"):
        assert result.summary[name] == written[name]
    for opened, saved in zip(result.summary["geometries"], written["geometries"], strict=True):
        assert opened == {name: saved[name] for name in ("name", "aic", "variance_reduction")}
    assert result.step_seconds == written["step_seconds"]
    assert {name: curve.tolist() for name, curve in result.curves.items()} == written["curves"]
    for opened, saved in zip(result.stations, written["stations"], strict=True):
        for name in ("name", "start", "variance_reduction", "left_out", "observed", "synthetic", "parts"):
            np.testing.assert_array_equal(getattr(opened, name), saved[name])

    model = result.model
    assert (model.name, model.origin, model.depth_km) == ("anchorage", (61.3342, -149.9715), 55.7)
    assert [(own.strike, own.dip, own.length_km, own.width_km) for own in model.segments] == [
        (5, 30, 34, 18),
        (185, 60, 34, 16),
    ]
    cells = np.loadtxt(written["fsp"].splitlines(), comments="%")
    np.testing.assert_array_equal(np.vstack([own.cells for own in model.segments]), cells)
    # The slip is written to five decimals.
    assert model.moment_nm == pytest.approx(written["moment_nm"], rel=1e-5)


def test_a_database_of_trends_opens_with_the_values_written(tmp_path):
    path = shutil.copyfile(HERE / "trends_1.db", tmp_path / "trends.db")
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (1,)
        (settings,) = connection.execute("SELECT settings FROM scan").fetchone()
        events, trends = (
            pd.read_sql(f"SELECT * FROM {rows}", connection)
            for rows in ("events", "trends ORDER BY radius_km, last, first")
        )
    opened = read_database(path, "")
    assert (opened.settings, len(events), len(trends)) == (json.loads(settings), 250, 199)
    pd.testing.assert_frame_equal(opened.events, events, check_exact=True)
    pd.testing.assert_frame_equal(opened.trends, trends, check_exact=True, check_dtype=False)

    # What the release itself made of the file.
    report = command_json("trends", "assess", path, "--nonlinearity", 0)
    assert [report[name] for name in ("strong_earthquakes", "with_precedent", "precedents")] == [19, 6, 11]
    assert report["a_max"] == pytest.approx(1.5446255534722604)
    assert [own["estimated_date"] for own in report["clusters"]] == ["2018-11-25"]
    assert path.read_bytes() == (HERE / "trends_1.db").read_bytes()


def test_an_analysis_of_version_2_opens_whole_and_says_that_the_shaking_has_been_revised():
    path = HERE / "analysis_2.json"
    written, opened = json.loads(path.read_text()), open_analysis(path)
    assert written["version"] == 2 and written["settings"].items() <= to_json(opened.settings).items()
    assert (opened.remarks, opened.studies) == (Remarks(**written["remarks"]), written["studies"])
    assert opened.catalog.events["magnitude"].tolist() == written["catalog"]["events"]["magnitude"]
    assert len(opened.notes) == 1 and "shaking has been revised" in opened.notes[0]


def test_a_released_command_on_a_japanese_sequence_keeps_its_mmi_keys_and_files(tmp_path):
    status, out, err = command("map", HERE / "analysis_2.json", "--json", "--out", tmp_path)
    report = json.loads(out)
    assert status == 0 and "add --scale jma" in err
    assert list(report["grid"]["shaking"]) == list(report["sites"][0]["chance"]) == ["4", "6", "8"]
    assert {"name", "latitude", "longitude", "population", "intensity", "words"} <= set(report["sites"][0])
    layers = ("expected", "mmi4", "mmi6", "mmi8", "intensity")
    released = {f"{layer}.{ending}" for layer in layers for ending in ("tif", "geojson")}
    assert released | {"map.png", "towns.csv", "csep_grid.dat"} <= {own.name for own in tmp_path.iterdir()}
    assert pd.read_csv(tmp_path / "towns.csv").columns[:9].tolist() == [
        *("name", "latitude", "longitude", "population", "chance_mmi4", "chance_mmi6", "chance_mmi8"),
        *("intensity_at_10_percent", "words"),
    ]
