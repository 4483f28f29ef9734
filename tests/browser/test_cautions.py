from playwright.sync_api import expect

from seiscore.catalog.write import write_catalog
from tests.invented import catalog_of, cluster


def test_a_caution_is_shown_and_mended_and_events_can_be_left_out(arrive, tmp_path):
    write_catalog(
        catalog_of(cluster(7.0), cluster(6.0, 30, day=-2.0, days=1.9, seed=1)), tmp_path / "two.csv"
    )
    visitor = arrive("?tab=Data")
    cautions = visitor.page.locator("p[data-kind]")
    expect(cautions).to_have_count(0)
    with visitor.changing():
        visitor.upload(tmp_path / "two.csv")
    visitor.choose("Mainshock", "M6.0  2020-02-28 12:00:00")
    expect(cautions).to_contain_text(["An M7.0 struck"])
    with visitor.changing():
        visitor.press("Make it the mainshock")
    expect(cautions).to_have_count(0)
    assert visitor.query["mainshock"] == "e0"

    visitor.set("Cut-off", 3.3)
    with visitor.changing():
        visitor.page.get_by_text("Live catalogue").click()
    assert visitor.query["live"] == "true"
    visitor.tab("Sequence")
    events = int(visitor.figures["events"])
    visitor.page.locator(".tabulator-row").locator("visible=true").nth(2).click()
    with visitor.changing():
        visitor.press("Leave out")
    assert int(visitor.figures["events"]) == events - 1
    with visitor.changing():
        visitor.press("Put back 1 left out")
    assert int(visitor.figures["events"]) == events
