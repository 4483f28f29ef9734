import json
import zipfile

from playwright.sync_api import expect

from tests.browser.mapping import drag_handle, handle_position, on_map, wait_for_map

OUTLINES = 'return layer("classes").xs.flat(2).reduce((sum, ring) => sum + ring.length + ring[0], 0)'


def test_shaking_follows_a_drag_and_takes_sites_by_click_and_by_name(arrive):
    visitor = arrive("?layer=mmi6&simulations=1000&steps=2000")
    page, rows = visitor.page, visitor.page.locator("table tr")
    wait_for_map(page)
    expect(rows.nth(1)).to_contain_text("Ridgecrest")
    visitor.sees("Chance of strong shaking (MMI VI) or more in the next 3 days")
    before = on_map(page, OUTLINES)
    with visitor.changing():
        drag_handle(page, "centre", 12, 12)
    assert on_map(page, OUTLINES) not in (0, before) and "sites" not in visitor.query

    x, y = handle_position(page, "centre")
    with visitor.changing():
        page.mouse.click(x + 30, y + 30)
    page.mouse.move(x + 30, y + 30.1)
    hovered, listed = page.locator(".map-readout").inner_text(), rows.nth(1).locator("td").nth(2).inner_text()
    assert abs(int(hovered.partition("%")[0]) - int(listed[:-1])) <= 2

    box = page.get_by_placeholder("Add a town")
    box.fill("<i>Nowhere</i>")
    box.press("Enter")
    expect(visitor.alert).to_contain_text("No town is listed as “<i>Nowhere</i>”")
    with visitor.changing():
        box.fill("<b>Mine</b>, 35.76, -117.37")
        box.press("Enter")
    expect(rows.nth(2)).to_contain_text("<b>Mine</b>")
    with zipfile.ZipFile(visitor.download("Map files").path()) as files:
        assert b"<b>Mine</b>" in files.read("towns.csv")

    visitor.tab("Expected aftershocks")
    visitor.sees("per 100 km²")
    visitor.tab("Events")
    assert on_map(page, OUTLINES) == 0 and "layer" not in visitor.query


def test_sites_felt_reports_the_scale_and_an_imagined_earthquake(arrive, service, tmp_path):
    boxes = [(35.62, -117.67, 9), (35.76, -117.38, 6), (35.12, -117.98, 5), (35.9, -118.3, 5)]
    features = [
        {"geometry": {"type": "Point", "coordinates": [east, north]}, "properties": {"cdi": cdi, "nresp": 50}}
        for north, east, cdi in boxes
    ]
    service.aliases["felt1"] = "ci38457511"  # so that this download shares no cache with another test's
    service.products = {
        "dyfi": [{"contents": {"dyfi_geo_1km.geojson": {"url": "https://example.org/boxes"}}}]
    }
    service.files = {"/boxes": json.dumps({"features": features})}
    visitor = arrive("?event=felt1&end_days=3&layer=mmi6&simulations=1000&steps=2000")
    page, rows = visitor.page, visitor.page.locator("table tr")

    def strong():
        return int(rows.filter(has_text="Ridgecrest").locator("td.leading").inner_text()[:-1])

    before = strong()
    with visitor.changing():
        visitor.press("Learn from the USGS's felt reports")
    assert strong() > 1.5 * before

    (tmp_path / "schools.csv").write_text(
        "name;lat;lon\nLost;35,6;117,6\n"
        + "".join(f"School {own};35,{own:03};-117,6\n" for own in range(700))
    )
    visitor.press("Your data")
    with visitor.changing():
        visitor.upload(tmp_path / "schools.csv")
    visitor.choose("Scale of intensity", "EMS-98")
    visitor.visit(page.url)
    for told in (
        "Chance of slightly damaging shaking (EMS VI)",
        "wrong sign: Lost",
        "671 more of your sites",
    ):
        visitor.sees(told)

    visitor.tab("One earthquake")
    with visitor.changing():
        visitor.type("Imagine an earthquake", "6.5, 35.1, -117.6")
    visitor.sees("Estimated intensity (EMS) of an IMAGINED M6.5")
    assert abs(int(rows.nth(1).locator("td").first.inner_text().removeprefix("School ")) - 100) < 10
    visitor.press("Hazard curve")
    visitor.box("Against").select_option(label="PGA (g), converted")
    visitor.sees("PGA and PGV are converted from intensity")
