"""A presenter, a phone, and the dark theme."""

import io
import time

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tests.browser.access import violations
from tests.browser.mapping import handle_position, wait_for_map

OVERFLOW = (
    "[document.documentElement.scrollWidth - innerWidth, document.documentElement.scrollHeight - innerHeight]"
)


def test_the_presenters_keys_in_the_dark(arrive):
    visitor = arrive("?simulations=1000", size=(1280, 720), color_scheme="dark")
    page, clock = visitor.page, visitor.page.get_by_role("timer").locator("b")
    assert violations(page) == []
    assert (
        np.median(np.asarray(Image.open(io.BytesIO(page.locator("[data-map]").screenshot())).convert("L")))
        < 60
    )
    expect(page.get_by_role("slider", name="Now, Te")).to_have_attribute("aria-valuenow", "3")
    expect(page.get_by_role("button", name="Map", exact=True)).to_have_attribute("aria-current", "page")

    visitor.tab("Present")
    assert page.evaluate("!!document.fullscreenElement")
    assert page.evaluate(OVERFLOW) == [0, 0]
    for key, told in (("ArrowRight", "4 days"), ("ArrowLeft", "3 days"), ("ArrowLeft", "2.5 days")):
        page.keyboard.press(key)
        expect(clock).to_have_text(told)
    page.keyboard.press("ArrowUp")
    expect(visitor.box("Speed")).to_have_value("2× speed")
    page.keyboard.press("Space")
    deadline = time.monotonic() + 60
    # Frames are brief, and `expect` looks too seldom to be sure of seeing one.
    for told in ("10 minutes", "1 hour"):
        while clock.inner_text().strip() != told:
            assert time.monotonic() < deadline, told
    page.keyboard.press("Space")
    visitor.sees("▶ Play")
    expect(visitor.alert).to_be_hidden()
    page.keyboard.press("Escape")
    visitor.sees("Cut-off, m0")
    page.wait_for_function("!document.fullscreenElement")


def test_a_phone_has_the_headline_first_a_drawer_and_a_zone_to_drag(arrive):
    visitor = arrive("?simulations=1000", size=(360, 740), is_mobile=True, has_touch=True)
    page, before = visitor.page, visitor.figures
    assert page.evaluate("[innerWidth, document.documentElement.scrollWidth, visualViewport.scale]") == [
        360,
        360,
        1,
    ]
    expect(page.locator("[data-figure=m5]")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("Cut-off, m0")).to_be_hidden()
    plots = [own.bounding_box() for own in page.get_by_role("img", name="Plot:").all()]
    assert [own["width"] > 300 and own["height"] > 200 for own in plots] == [True, True]

    wait_for_map(page)
    page.locator("[data-map]").scroll_into_view_if_needed()
    x, y = handle_position(page, "centre")
    finger = visitor.context.new_cdp_session(page)
    with visitor.changing():
        for kind, points in (("Start", [x + 18]), ("Move", [x + 40]), ("Move", [x + 70]), ("End", [])):
            touches = [{"x": own, "y": y} for own in points]
            finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    assert visitor.figures["events"] != before["events"]

    page.get_by_role("button", name="Controls").tap()
    visitor.set("As a date", "2019-07-08 03:20")
    assert round(float(visitor.query["end_days"]), 3) == 2
    assert violations(page) == []
