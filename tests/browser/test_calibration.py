"""A network's calibration, dropped on the page."""

import pytest
from playwright.sync_api import expect

from tests.calibration.networks import content


@pytest.mark.load
def test_a_dropped_calibration_is_used_outlasts_a_reload_and_can_be_removed(arrive, tmp_path):
    visitor = arrive("?data=ridgecrest&end_days=0.001&steps=800&simulations=400&tab=Fit/Calibration")
    shipped, path = visitor.figures, tmp_path / "own.json"
    path.write_bytes(content(version=2))
    visitor.upload(path)
    expect(visitor.alert).to_contain_text("upgrade Seiscore")
    (path := tmp_path / "network.json").write_bytes(content())
    with visitor.changing():
        visitor.upload(path)
    visitor.sees("uses this calibration")
    assert (calibrated := visitor.figures) != shipped
    visitor.visit(visitor.page.url).sees("use it")
    assert visitor.figures == calibrated
    with visitor.changing():
        visitor.press("Back to the shipped constants")
    assert visitor.figures == shipped
