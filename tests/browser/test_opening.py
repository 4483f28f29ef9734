import json

import pandas as pd
import pytest
from playwright.sync_api import expect

from seiscore import load_sample
from tests.browser.mapping import click_event, on_map, wait_for_map
from tests.browser.visitor import figures_of
from tests.commands import command_json


def command_line(path, *flags):
    return figures_of(command_json("fit", path, *flags), command_json("forecast", path, *flags))


def test_an_event_id_leads_to_a_forecast_that_follows_the_service(arrive, service):
    visitor = arrive("?tab=Data")
    opening, alert = visitor.figures, visitor.alert
    service.fail(500, times=None)
    try:
        visitor.type("Event id", "ci38457511")
        expect(alert).to_contain_text("USGS")
    finally:
        service.recover()
    visitor.settle()
    assert visitor.figures == opening

    with visitor.changing():
        visitor.press("Fetch")
    assert visitor.query["event"] == "ci38457511"
    visitor.sees("fetched 20")
    visitor.sees("first 8 days")
    visitor.visit(visitor.page.url + "&m0=3&zone=35.8,-117.6,140,0.6,0.3")
    events = int(visitor.figures["events"])
    assert events > 400

    for row in range(1, 11):
        service.delete(f"xx{row}")
    visitor.box("Follow the sequence").select_option(label="Every 15 seconds")
    expect(visitor.page.locator("[data-figure=events] b")).to_have_text(str(events - 10))


def test_a_semicolon_file_leads_to_a_forecast_and_a_saved_analysis_to_the_same_figures(arrive, tmp_path):
    events = load_sample().catalog.events
    table = pd.DataFrame(
        {
            "Date": events["time"].dt.strftime("%d/%m/%Y").where(events["time"].dt.day < 13),
            "Time": events["time"].dt.strftime("%H:%M:%S"),
        }
        | {"Lat": events["latitude"], "Lon": events["longitude"], "Mw": events["magnitude"]}
    ).dropna()
    path, junk = tmp_path / "<b>mine.csv", tmp_path / "junk.csv"
    table[::-1].to_csv(path, sep=";", decimal=",", index=False, encoding="utf-8-sig")
    junk.write_bytes(bytes(range(256)))

    visitor = arrive("?tab=Data")
    opening = visitor.figures
    visitor.upload(junk)
    expect(visitor.alert).to_contain_text("junk.csv")
    assert visitor.figures == opening

    visitor.upload(path)
    with visitor.changing():
        visitor.page.locator("select:has(option:text('Day, month, year'))").select_option(index=1)
    expect(visitor.page.locator("h1").first).to_have_text("<b>mine.csv")
    visitor.set("Now, Te", 2)
    figures = visitor.figures
    assert figures == command_line(path, "--date-order", "dmy", "--end", 2)

    visitor.tab("Briefing")
    visitor.type("Note", "Bridge closed.")
    visitor.sees("Analyst’s note")
    visitor.page.reload()
    visitor.settle()
    assert (visitor.figures, visitor.box("Note").input_value()) == (figures, "Bridge closed.")
    visitor.tab("Data")

    for label, angle in (("Strike", 322), ("Dip", 81), ("Rake", -173)):
        visitor.type(label, angle)
    visitor.download("Save the analysis").save_as(saved := tmp_path / "saved.json")
    assert list(json.loads(saved.read_text())["catalog"]["mechanisms"].values()) == [
        {"strike": 322, "dip": 81, "rake": -173}
    ]
    assert command_line(saved) == figures

    other = arrive(f"?{visitor.page.url.partition('?')[2]}")
    other.sees("does not hold for this browser")
    assert other.figures == {}
    with other.changing():
        other.upload(saved)
    assert other.figures == figures
    assert other.box("Strike").input_value() == "322"


@pytest.mark.load
def test_faults_are_drawn_and_the_mainshock_is_picked_on_the_map(arrive, tmp_path):
    visitor, faults = arrive("?tab=Data"), tmp_path / "faults.geojson"
    faults.write_text(json.dumps({"type": "LineString", "coordinates": [[-118, 35.3], [-117, 35.6]]}))
    with visitor.changing():
        visitor.upload(faults, which=1)
    wait_for_map(visitor.page)
    assert on_map(visitor.page, 'return layer("faults").xs.length') == 1

    visitor.tab("Data")
    visitor.tab("Pick on the map")
    events = load_sample().catalog.events
    lonely = events[(events["magnitude"] > 3.5) & (events["latitude"] > 35)]["latitude"].idxmin()
    with visitor.changing():
        click_event(visitor.page, lonely)
    assert pd.Timestamp(visitor.query["mainshock"]) == events["time"][lonely]
    expect(visitor.page.locator("header")).to_contain_text(f"{events['time'][lonely]:%H:%M} UTC")
