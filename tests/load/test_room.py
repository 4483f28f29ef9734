"""`make load`: a room full of visitors, and what can go wrong while they are there. All on loopback."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import psutil
import pytest
from playwright.sync_api import expect

from seiscore import load_sample
from tests.browser.mapping import drag_handle, wait_for_map
from tests.browser.serving import dashboard
from tests.browser.visitor import PATIENCE_MS, Visitor, figures_of
from tests.catalog.fdsn_server import FdsnServer
from tests.commands import command_json

pytestmark = pytest.mark.load
VISITORS = 20


@contextmanager
def faultless(**environment):
    with dashboard(**environment) as served:
        yield served
        assert served.process.poll() is None
        assert "Traceback" not in served.log, served.log


def command_line(path, *flags):
    return figures_of(command_json("fit", path, *flags), command_json("forecast", path, *flags))


def megabytes(served):
    return psutil.Process(served.process.pid).memory_info().rss / 2**20


def is_idle(served):
    return psutil.Process(served.process.pid).cpu_percent(1.0) < 15


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.5)


def test_twenty_visitors_each_see_their_own_and_memory_comes_back(browser, tmp_path):
    events = load_sample().catalog.events
    paths = [tmp_path / f"visitor {index}.csv" for index in range(VISITORS)]
    for index, path in enumerate(paths):
        events.drop(events.index[1 : 1 + 3 * index]).to_csv(path, index=False)
    ends = [round(2 + index / 5, 1) for index in range(VISITORS)]
    expected = [command_line(path, "--end", end) for path, end in zip(paths, ends, strict=True)]
    assert len({tuple(figures.values()) for figures in expected}) == VISITORS

    with faultless() as served:
        first = Visitor(browser).visit(served.url + "?tab=Data")
        first.tab("Map", "Forecast", "Through time")
        first.press("Cancel")
        wait_until(lambda: is_idle(served), 60)
        alone = megabytes(served)
        room = [Visitor(browser, (1280, 650)).visit(served.url + "?tab=Data") for _ in range(VISITORS)]
        for visitor, path in zip(room, paths, strict=True):
            visitor.upload(path)
        for visitor, path in zip(room, paths, strict=True):
            expect(visitor.page.locator("h1").first).to_have_text(path.name, timeout=PATIENCE_MS)
            visitor.settle()

        first.type("Values of Te", ", ".join(f"{step / 100}" for step in range(20, 60)))
        expect(first.page.locator("[data-sweep]")).to_contain_text("of 41 values")
        began = time.monotonic()
        for visitor, end in zip(room, ends, strict=True):
            visitor.type("Now, Te", end)
        for visitor, end in zip(room, ends, strict=True):
            visitor.page.wait_for_url(lambda url, end=end: f"end_days={end}" in url)
            visitor.settle()
        print(f"\n{VISITORS} changes at once, beside a long sweep, took {time.monotonic() - began:.0f} s")
        expect(first.page.locator("[data-sweep]")).to_have_attribute("data-sweep", "running")
        assert [visitor.figures for visitor in room] == expected
        assert [visitor.outside + visitor.errors for visitor in room] == [[]] * VISITORS

        full = megabytes(served)
        for visitor in (first, *room):
            visitor.context.close()
        try:
            wait_until(lambda: megabytes(served) < alone + (full - alone) / 2, 120)
        finally:
            print(
                f"Memory in MB: {alone:.0f} with one visitor, {full:.0f} with all, {megabytes(served):.0f} after"
            )


TELLING = """
import weakref
from dashboard.server import command as serve
from dashboard.state import store as state

build = state.State.__init__

def tell_when_freed(self, *arguments):
    build(self, *arguments)
    weakref.finalize(self, print, "A visitor is forgotten", flush=True)

state.State.__init__ = tell_when_freed
serve.main()
"""


def test_nothing_of_a_visitor_is_kept_not_even_of_the_first(browser):
    with faultless(program=(sys.executable, "-c", TELLING)) as served:
        for _ in range(2):
            visitor = Visitor(browser).visit(served.url)
            visitor.type("Now, Te", 3)
            visitor.tab("Sequence", "Fit", "Forecast", "Scores", "Briefing", "Data")
            visitor.context.close()
        wait_until(lambda: served.log.count("A visitor is forgotten") == 2, 60)


def test_a_hundred_quick_drags_and_a_tab_closed_in_mid_sample(browser):
    with faultless() as served:
        visitor = Visitor(browser).visit(served.url)
        wait_for_map(visitor.page)
        for index in range(100):
            drag_handle(visitor.page, "centre", 12 * (-1) ** index, 0.2)
        visitor.page.wait_for_timeout(2_000)
        visitor.settle()
        assert visitor.figures == command_line("ridgecrest", f"--zone={visitor.query['zone']}")

        visitor.page.goto(served.url + "?tab=Scores/Through+time&steps=1000000&simulations=100000")
        expect(visitor.page.locator("[data-sweep]")).to_have_attribute("data-sweep", "running")
        assert not is_idle(served)
        visitor.context.close()
        wait_until(lambda: is_idle(served), 40)
        assert Visitor(browser).visit(served.url).figures == command_line("ridgecrest")


@pytest.mark.parametrize("fault", ["cannot be written", "damaged"])
def test_a_faulty_download_cache_costs_nothing(browser, tmp_path, fault):
    cache = tmp_path / "cache"
    if fault == "cannot be written":
        cache.write_text("A file where the folder should be stops even root.")
    with (
        FdsnServer(load_sample().catalog) as service,
        faultless(SEISCORE_FDSN_URL=service.url, SEISCORE_CACHE_DIR=str(cache)) as served,
    ):
        address = served.url + "?event=ci38457511&end_days=3"
        visitor = Visitor(browser).visit(address)
        figures = visitor.figures
        for path in cache.rglob("*") if fault == "damaged" else ():
            if path.is_file():
                path.write_bytes(path.read_bytes()[:100])
        assert visitor.visit(address).figures == figures
        assert visitor.query["event"] == "ci38457511"


def test_a_damaged_or_full_kernel_cache_only_costs_time(tmp_path):
    def fit(limit=""):
        script = f'{limit} exec "$0" -m seiscore.cli fit ridgecrest'
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
        return subprocess.run(
            ["sh", "-c", script, sys.executable], env=environment, capture_output=True, check=True
        ).stdout

    first = fit()
    kept = list((tmp_path / "kernels").rglob("*.nb?"))
    assert kept
    for path in kept:
        path.write_bytes(b"damaged")
    assert fit() == first
    shutil.rmtree(tmp_path / "kernels")
    assert fit("ulimit -f 1;") == first
