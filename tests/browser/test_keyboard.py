import pytest
from playwright.sync_api import expect

from tests.browser.mapping import wait_for_map


def tab_to(page, target):
    for _ in range(60):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element.matches(':focus')"):
            return
    pytest.fail("Tab never reaches it")


def test_the_zone_is_moved_turned_and_stretched_by_keys_alone(arrive):
    visitor = arrive("?zone=35.8,-117.6,178,0.5,0.2")
    page, opening = visitor.page, visitor.figures
    wait_for_map(page)

    def zone_after(*keys):
        with visitor.changing():
            for key in keys:
                page.keyboard.press(key)
        return [float(number) for number in visitor.query["zone"].split(",")]

    tab_to(page, page.locator("[data-handle=centre]"))
    latitude, longitude, *shape = zone_after("Shift+ArrowUp", "Shift+ArrowLeft")
    assert latitude > 35.8 and longitude < -117.6 and shape == [178, 0.5, 0.2]
    assert visitor.figures != opening

    *centre, azimuth, major, minor = zone_after("Tab", "Shift+ArrowRight", "ArrowUp")
    assert (centre, azimuth, minor) == ([latitude, longitude], 3, 0.2) and major > 0.5
    assert zone_after("Tab", *["Shift+ArrowUp"] * 12)[2:] == [3, major, major]

    # Keys that come while earlier ones are being answered all count.
    page.keyboard.press("Shift+Tab")
    for _ in range(8):
        page.keyboard.press("ArrowRight")
        page.wait_for_timeout(200)
    expect(visitor.box("Azimuth")).to_have_value("11")
    visitor.settle()
