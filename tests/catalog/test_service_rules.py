"""Each service's own rules, and the check that users can run against the live ones."""

import json

import pandas as pd
import pytest

from seiscore import Settings, read_catalog, select_sequence
from seiscore.catalog import fdsn
from seiscore.catalog.fdsn import http
from seiscore.catalog.table import from_frame
from seiscore.cli import main
from tests.catalog import fdsn_formats
from tests.catalog.made_up import ORIGIN, assert_same_events, live_sequence, made_up_sequence
from tests.sequences import listed


@pytest.mark.parametrize("service", fdsn.SERVICES)
@pytest.mark.parametrize("longitude", [-150.0, 176.0])
def test_every_service_lists_its_recent_events(serve, service, longitude):
    server = serve(live_sequence(longitude=longitude), service)
    assert "main1" in set(fdsn.recent_large_events(service).events["id"])
    assert not any("lon" in name for _, asked in server.requests for name in asked)


@pytest.mark.parametrize("kind", ["outside of network interest", "volcano-tectonic"])
def test_geonets_other_event_is_still_a_mainshock(serve, kind):
    server = serve(made_up_sequence(20, days=(0, 9)), "geonet")
    server.revise("main1", event_type=kind)
    by_id = fdsn.fetch_sequence("main1", service="geonet", past_days=0)
    by_origin = fdsn.fetch_around(ORIGIN, 61.3, -150, 7.1, service="geonet", past_days=0)
    for download in (by_id, by_origin):
        assert_same_events(download.catalog, server.events)
    as_file = fdsn_formats.quakeml(server.events.assign(event_type="other event"))
    assert len(read_catalog(as_file.replace("smi:test/all", "smi:nz.org.geonet/NA").encode())) == 20
    assert len(read_catalog(as_file.encode())) == 0


def test_what_geonet_lists_beside_earthquakes_is_left_out(serve):
    kinds = ["rocket", "rocket launch", "artillery strike", "bomb detonation", "moving aircraft", "calving"]
    kinds += ["volcanic rockfall", "pyroclastic flow"]
    server = serve(made_up_sequence(20, days=(0, 9)), "geonet")
    for number, kind in enumerate(kinds, 1):
        server.revise(f"ev{number}", event_type=kind)
    assert fdsn.fetch_sequence("main1", service="geonet", past_days=0).catalog.dropped == {
        "not an earthquake": 8
    }


def test_at_the_isc_a_great_earthquake_gets_its_mw_and_a_small_one_the_preferred_mb(serve):
    events = made_up_sequence(9, days=(0, 9)).assign(magnitude_type="Mw", mb=4.4)
    server = serve(events, "isc")
    server.revise("main1", magnitude=9.1, mb=6.8)
    server.revise("ev1", magnitude=7.9, mb=6.5)
    server.revise("ev2", magnitude=4.9)
    sizes = fdsn.fetch_sequence("main1", service="isc", past_days=0).catalog.events.set_index("id")[
        "magnitude"
    ]
    assert sizes[["main1", "ev1", "ev2"]].tolist() == [9.1, 7.9, 4.4]


def test_a_span_that_times_out_is_halved(serve, monkeypatch):
    monkeypatch.setattr(http, "SILENCE_TIMEOUT_S", 0.5)
    server = serve(made_up_sequence(30, days=(0, 39)), "isc")
    server.slow_beyond = pd.Timedelta(days=25)
    assert_same_events(
        fdsn.fetch_sequence("main1", service="isc", days=40, past_days=0).catalog, server.events
    )


def test_a_service_that_times_out_on_every_span_fails_in_the_end(serve, monkeypatch):
    server = serve(made_up_sequence(5, days=(0, 9)), "isc")
    server.fail(504, times=None, after=1)
    with pytest.raises(fdsn.ServiceError, match="504"):
        fdsn.fetch_sequence("main1", service="isc", past_days=0)
    assert len(server.requests) < 15


@pytest.mark.parametrize(("magnitude", "spread"), [(5.0, 2.5), (7.1, 5.0)])
def test_a_download_gives_the_zone_and_the_cut_off_of_the_whole_catalogue(serve, magnitude, spread):
    events = made_up_sequence(400, latitude=0, longitude=0, days=(-20, 9))
    events[["latitude", "longitude"]] *= 2 * spread * (events.index.to_numpy()[:, None] % 10 / 9) ** 2
    events["magnitude"] = (
        events["magnitude"].clip(upper=magnitude - 0.2).mask(events["id"] == "main1", magnitude)
    )
    serve(events)
    download, whole = (
        select_sequence(own, Settings(mainshock="main1", end_days=5))
        for own in (fdsn.fetch_sequence("main1").catalog, from_frame(events, "all"))
    )
    assert (download.zone, download.m0) == (whole.zone, whole.m0)


def test_the_default_box_holds_each_real_sequences_proposed_zone(shared):
    for name, (catalog, settings) in listed(shared).items():
        sequence = select_sequence(catalog, Settings(mainshock=settings.mainshock, end_days=14))
        main = sequence.mainshock
        box = fdsn.extent.Extent(14, 0, None, None).query(
            main.time, main.latitude, main.longitude, main.magnitude, ORIGIN
        )
        latitudes, longitudes = sequence.zone.outline(37)
        assert box.south < latitudes.min() < latitudes.max() < box.north, name
        assert ((longitudes - box.west) % 360 < box.east - box.west).all(), name


@pytest.mark.parametrize("service", fdsn.SERVICES)
def test_the_check_makes_one_request_of_each_kind(serve, capsys, service):
    server = serve(live_sequence(), service)
    assert main(["download", "--check", "--service", service, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [row["works"] for row in rows] == [True] * len(server.requests)
    assert len(rows) == 3 + (service == "usgs")


def test_the_check_says_what_does_not_work(serve, capsys):
    assert main(["download", "--check"]) == 2
    said = capsys.readouterr()
    assert said.out.count("cannot be reached") == len(fdsn.SERVICES)
    assert said.err.count("\n") == 1
    serve(live_sequence(), "gfz").fail(500, after=1)
    assert main(["download", "--check", "--service", "gfz", "--json"]) == 2
    assert [row["works"] for row in json.loads(capsys.readouterr().out)["rows"]] == [True, False, True]
