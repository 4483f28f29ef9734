import json
import shutil

import numpy as np
import obspy
import pytest
from scipy import optimize

from seiscore import SeiscoreError
from seiscore.studies.rupture.config import read_config, read_layers
from seiscore.studies.rupture.fsp import read_fsp
from seiscore.studies.rupture.inversion import greens as greens_module
from seiscore.studies.rupture.inversion import solving
from seiscore.studies.rupture.inversion.greens import NAMES, greens, radiated
from seiscore.studies.rupture.inversion.records import band_pass, read_records
from seiscore.studies.rupture.result import read_result
from tests.commands import command, command_json
from tests.released.listing import lost_keys
from tests.studies.anchorage import SMALL, TIME, asperity_errors_km, write_case


def test_greens_functions_match_fk_but_for_three_signs_and_are_cached(shared, monkeypatch, tmp_path):
    layers, distances = read_layers(shared / "waveforms/models/ak_scak"), np.array([10.0, 20, 30, 50, 80])
    ours, hertz = greens(layers, 34, distances, 320, 0.2, 0.4), np.fft.rfftfreq(1600, 0.2)
    for functions, km in zip(ours, distances, strict=True):
        for own, name, suffix in zip(functions, NAMES, "01345678", strict=True):
            (trace,) = obspy.read(shared / f"waveforms/fk_greens_scak_34km/{km:.0f}.grn.{suffix}", "SAC")
            theirs = (
                1e-16
                * np.fft.rfft(trace.data, 16_000)[:801]
                * np.exp(-2j * np.pi * hertz * trace.stats.sac.b)
            )
            spectra = np.fft.rfft(own, 1600), -theirs if name in ("DST", "SSZ", "SSR") else theirs
            one, other = (np.fft.irfft(each * band_pass((0.05, 0.4), hertz))[:200] for each in spectra)
            assert np.linalg.norm(one - other) < 0.07 * np.linalg.norm(other), (km, name)
    with monkeypatch.context() as patch:
        patch.setattr(greens_module, "_computed", None)
        assert (greens(layers, 34, distances, 320, 0.2, 0.4) == ours).all()
    (kept,) = (tmp_path / "cache/greens").iterdir()
    kept.write_bytes(kept.read_bytes()[:-4] + b"oops")
    assert greens(layers, 34, distances, 320, 0.2, 0.4) == pytest.approx(ours, rel=1e-4, abs=1e-26)


@pytest.mark.parametrize(("strike", "dip", "rake"), [(20, 90, 180), (5, 30, 270), (250, 55, 40)])
def test_far_field_waves_have_aki_and_richards_signs_and_sizes(strike, dip, rake):
    """Steep rays in a half-space, which its surface doubles. The moment tensor is from their Box 4.4."""
    vp, vs, density, depth, away, step = 6.0, 3.5, 2.7, 200.0, 50.0, 0.25
    layers, azimuths = np.array([[0, vp, vs, density, 1e5, 1e5]]), np.array([10.0, 80, 215])
    motion = radiated(greens(layers, depth, np.full(3, away), 320, step, 0.8), azimuths, strike, dip, rake)
    s, d, r = np.radians([strike, dip, rake])
    normal = np.array([-np.sin(d) * np.sin(s), np.sin(d) * np.cos(s), -np.cos(d)])
    slip = np.array(
        [
            np.cos(r) * np.cos(s) + np.cos(d) * np.sin(r) * np.sin(s),
            np.cos(r) * np.sin(s) - np.cos(d) * np.sin(r) * np.cos(s),
            -np.sin(r) * np.sin(d),
        ]
    )
    tensor, path = np.outer(normal, slip) + np.outer(slip, normal), np.hypot(depth, away)
    for (east, north, up), azimuth in zip(motion, np.radians(azimuths), strict=True):
        outward, across = (
            np.array([np.cos(azimuth), np.sin(azimuth), 0]),
            np.array([-np.sin(azimuth), np.cos(azimuth), 0]),
        )
        ray = (away * outward - [0, 0, depth]) / path
        waves = [(up, vp, ray, depth / path), (across[0] * north + across[1] * east, vs, across, 1)]
        waves.append(
            (
                outward[0] * north + outward[1] * east,
                vs,
                (depth * outward + [0, 0, away]) / path,
                depth / path,
            )
        )
        for trace, speed, direction, tilt in waves:
            # After a step of moment the displacement is a spike, whose area this reads off the velocity.
            since = step * np.arange(320) - path / speed
            pulse = -since * np.exp(-0.5 * (since / 0.3) ** 2)
            size = 2 / (4 * np.pi * 1e3 * density * (1e3 * speed) ** 3 * 1e3 * path)
            assert trace @ pulse * step / size == pytest.approx(tilt * direction @ tensor @ ray, abs=0.06)


@pytest.mark.parametrize("exchanges", [60, 0])
def test_the_solver_agrees_with_scipys(exchanges, monkeypatch):
    monkeypatch.setattr(solving, "_MOST_EXCHANGES", exchanges)
    rng = np.random.default_rng(0)
    columns, data = rng.normal(size=(90, 60)).cumsum(axis=1), rng.normal(size=90)
    found = solving.non_negative(columns.T @ columns, columns.T @ data, np.zeros(60, bool))
    assert found == pytest.approx(optimize.nnls(columns, data)[0], abs=1e-8)


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SEISCORE_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        return write_case(tmp_path_factory.mktemp("anchorage"), **SMALL)


def test_case_b_is_recovered_and_preferred(case, tmp_path):
    path, moment, centres = case
    report = command_json("rupture", "invert", path, "--out", tmp_path)
    assert not lost_keys("rupture invert", report)
    assert report["geometry"] == "B"
    assert report["moment_nm"] == pytest.approx(moment, rel=0.15)
    assert sorted(own["segment"] for own in report["asperities"]) == [1, 2]
    assert max(asperity_errors_km(report, centres)) < SMALL["subfault_km"]
    assert 0.9 < report["left_out"] < report["variance_reduction"]

    assert read_fsp(tmp_path / "anchorage.fsp", "").moment_nm == pytest.approx(report["moment_nm"], rel=1e-4)
    result = read_result(content := (tmp_path / "anchorage.rupture.json").read_bytes(), "")
    assert np.trapezoid(sum(result.moment_rates()), result.seconds) == pytest.approx(
        report["moment_nm"], rel=0.1
    )
    assert [own.parts.shape for own in result.stations] == [(2, *result.stations[0].observed.shape)] * 9
    for broken, said in (
        (content[:-9], "damaged"),
        (json.dumps(json.loads(content) | {"version": 2}).encode(), "newer"),
    ):
        with pytest.raises(SeiscoreError, match=said):
            read_result(broken, "result")


def test_faulty_records_are_left_out_with_a_sentence_each(case, tmp_path):
    folder, origin = shutil.copytree(case[0].parent, tmp_path / "case"), obspy.UTCDateTime(TIME)
    obspy.read(folder / "S0.mseed").trim(endtime=origin + 20).write(str(folder / "S0.mseed"))
    obspy.read(folder / "S1.mseed").cutout(origin + 15, origin + 18).write(str(folder / "S1.mseed"))
    (folder / "S2.xml").unlink()
    obspy.read(folder / "S3.mseed")[:2].write(str(folder / "S3.mseed"))
    path = folder / case[0].name
    path.write_text(path.read_text() + '[earth.stations]\nS5 = "layers"\n[records.onsets]\nS4 = 9.5\n')
    records, sentences = read_records(config := read_config(path))
    assert [record.name for record in records] == [f"XX.S{index}" for index in range(4, 9)]
    assert (records[0].onset, records[1].layers) == (9.5, config.models["S5"])
    for sentence, said in zip(
        sentences, ("too short", "has a gap", "no response", "three components"), strict=True
    ):
        assert said in sentence


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("[event]", "[event", "not valid TOML"),
        ("depth_km = 55.7", "", "event.depth_km is missing"),
        ("dip = 60", "dip = 120", "segments.S3.dip must be a number from 1 to 90"),
        ("subfault_km", "subfaults_km", "slip.subfaults_km is not known"),
        ("subfault_km = 4", "subfault_km = 0.2", "over the limit"),
        ('"S1", "S3"', '"S1", "S4"', "names S4, which is no segment"),
        ("*.mseed", "*.sac", "matches no file"),
        ("*.mseed", "layers", "cannot be read as a seismogram"),
        ("start_depth_km = 54", "start_depth_km = 4", "above the ground"),
        ("2018-11-30", "2018-11-29", "needs 2 stations, and has 0"),
    ],
)
def test_a_bad_configuration_gives_one_sentence(case, old, new, said):
    (path := case[0].with_name("bad.toml")).write_text(case[0].read_text().replace(old, new))
    status, out, err = command("rupture", "invert", path)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert said in err
