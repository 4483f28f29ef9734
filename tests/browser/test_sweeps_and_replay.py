import csv

import pytest
from playwright.sync_api import expect

from tests.browser.mapping import on_map
from tests.commands import command_json

# The page's pixel under the lowest point at Te = 2 in the first plot in view that has clickable points.
POINT = """() => {
    for (const view of Bokeh.index.all_views()) {
        const data = view.model.type == "Figure" && view.el.offsetWidth && view.model.renderers.at(-1).data_source.data
        if (!data || !data.key) continue
        const y = Math.min(...data.y.filter((_, at) => data.x[at] == 2))
        const box = view.canvas_view.events_el.getBoundingClientRect()
        return [box.left + view.frame.x_scale.compute(2), box.top + view.frame.y_scale.compute(y)]
    }
}"""


@pytest.mark.load
def test_a_sweep_is_cancelled_resumed_downloaded_and_clicked(arrive):
    visitor = arrive("?tab=Forecast/Through+time&simulations=1000")
    page, status = visitor.page, visitor.page.locator("[data-sweep]")
    visitor.type("Values of Te", ", ".join(f"{tenths / 10}" for tenths in range(5, 40)))
    expect(status).to_contain_text("of 35 values")
    visitor.press("Cancel")
    expect(status).to_have_attribute("data-sweep", "idle")
    stopped = status.inner_text()
    page.wait_for_timeout(1_500)
    assert status.inner_text() == stopped
    visitor.press("Resume")
    expect(status).to_have_attribute("data-sweep", "running")

    visitor.type("Values of ΔT", "3")
    visitor.type("Values of Te", "1, 2")
    expect(status).to_contain_text("Click a point")
    with visitor.download("CSV").path().open(encoding="utf-8-sig") as file:
        rows = {(row["model"], float(row["end"])): row for row in csv.DictReader(file)}
    expected = command_json("backtest", "ridgecrest", "--ends", "1,2", "--simulations", 1000)
    assert len(rows) == len(expected["rows"]) == 8
    for row in expected["rows"]:
        own = rows[row["model"], row["end"]]
        assert (int(own["high"]), float(own["kappa"])) == (row["count"]["high"], pytest.approx(row["m_test"]))

    with visitor.changing():
        page.mouse.click(*page.evaluate(POINT))
    assert visitor.box("Now, Te").input_value() == "2"
    assert visitor.figures["count"] == rows["recommended", 2]["median"]
    expect(status).to_contain_text("Click a point")
    for tab, text in (("Scores", "Above zero favours ETAS"), ("Fit", "Omori-Utsu: Productivity, K")):
        visitor.tab(tab, "Through time")
        visitor.sees(text)


def test_the_replay_shows_only_what_was_known(arrive):
    visitor = arrive("?simulations=1000")
    page, now = visitor.page, visitor.box("Now, Te")
    visitor.press("▶ Replay")
    expect(now).to_have_value("0.00694")
    page.wait_for_function("(box) => box.value > 0.08 && box.value < 3", arg=now.element_handle())
    with visitor.changing():
        visitor.press("❚❚ Pause")
    end = float(visitor.query["end_days"])
    page.wait_for_timeout(1_500)
    assert float(now.input_value()) == pytest.approx(end, abs=1e-4)
    assert (
        int(visitor.figures["events"])
        == command_json("fit", "ridgecrest", "--end", end, "--start", 0)["aftershocks"]
    )

    def span_days():
        return on_map(
            page, 'const {time} = layer("events"); return (Math.max(...time) - Math.min(...time)) / 864e5'
        )

    assert span_days() <= end
    with visitor.changing():
        page.get_by_text("Show what came next").click()
    assert span_days() > end + 2.5

    with visitor.changing():
        page.get_by_role("slider").press("ArrowRight")
    assert float(visitor.query["end_days"]) > end
