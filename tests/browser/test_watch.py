import json

import pytest
from playwright.sync_api import expect

from dashboard.state.library import Library
from dashboard.tabs.briefing import BriefingTab
from seiscore.watch.archive import Archive
from seiscore.wording import chance
from tests.browser.serving import dashboard
from tests.browser.visitor import Visitor
from tests.dashboard.test_state import Session
from tests.watch.watching import events, forecasts, once, written


@pytest.mark.load
def test_an_analyst_opens_a_past_forecast_and_issues_a_reviewed_one(browser, tmp_path):
    source, archive = written(tmp_path, events()), tmp_path / "archive"
    for day in (1.1, 2.1):
        once(source, archive, day)
    first, second = forecasts(archive)
    with dashboard("--archive", archive, "--allow-issuing") as served:
        visitor = Visitor(browser).visit(served.url)
        visitor.sees("M7.0, Near <b>Here</b>")
        assert visitor.figures["m5"] == chance(second["week"]["5.0"])
        visitor.choose("Open a forecast", "001: 1 day. Scheduled")
        assert (visitor.query["issued"], visitor.figures["m5"]) == (
            first["folder"],
            chance(first["week"]["5.0"]),
        )
        link = visitor.page.get_by_role("link", name="PDF").first.get_attribute("href")
        assert visitor.context.request.get(served.url + link).body().startswith(b"%PDF")

        visitor.choose("Open a forecast", "002: 2 days. Scheduled")
        visitor.set("Cut-off", 3.4)
        visitor.tab("Briefing")
        visitor.sees("What has changed")
        visitor.press("Issue…")
        expect(visitor.alert).to_contain_text("Reviewed by")
        visitor.type("Reviewed by", "Duty officer")
        expect(visitor.page.locator(".fields")).to_contain_text("Duty officer")
        visitor.press("Issue…")
        visitor.press("Issue now")
        visitor.sees("Issued as reviewed")
        assert (
            json.loads((archive / "latest" / "issue.json").read_bytes())["carried"]["settings"]["m0"] == 3.4
        )
        visitor.tab("Watch")
        expect(visitor.page.get_by_role("cell", name="Reviewed by Duty officer")).to_be_visible()

        visitor.page.set_viewport_size({"width": 360, "height": 740})
        for page in ("latest/briefing.html", "index.html"):
            visitor.page.goto(f"{served.url}archive/{page}")
            assert visitor.page.evaluate("document.documentElement.scrollWidth") == 360
        visitor.context.close()
        assert (visitor.outside, visitor.errors, "Traceback" in served.log) == ([], [], False)


def test_issuing_is_off_unless_it_is_allowed(tmp_path):
    state = Session(data="ridgecrest").state
    for allowed in (False, True):
        state.library = Library(archive=Archive(tmp_path), issuing=allowed)
        buttons = [own.label for own in BriefingTab(state).layout.select() if hasattr(own, "clicks")]
        assert ("Issue…" in buttons) == allowed
