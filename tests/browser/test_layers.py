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
