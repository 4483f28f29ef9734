"""`make access`: every view at each width in both themes, with axe-core on a laptop's in both, and a phone's.

It leaves a screenshot of each in the folder given, and exits 1 on any violation or sideways scroll.
"""

import sys
import tempfile
from pathlib import Path

from dashboard.app import _views
from tests.browser.access import violations
from tests.browser.chromium import chromium
from tests.browser.serving import dashboard
from tests.browser.visitor import Visitor
from tests.watch.watching import events, once, written

SIZES = {390: 844, 1024: 768, 1366: 768, 1920: 1080}
AUDITED = {(390, "light"), (1366, "light"), (1366, "dark")}


def faults_of(visitor, name, folder):
    page = visitor.page
    for width, height in SIZES.items():
        page.set_viewport_size({"width": width, "height": height})
        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            page.wait_for_timeout(300)
            page.screenshot(path=folder / f"{name.replace('/', ' ')} {width} {theme}.png", full_page=True)
            found = violations(page) if (width, theme) in AUDITED else []
            found += ["it scrolls sideways"] * (page.evaluate("document.documentElement.scrollWidth") > width)
            yield from (f"{name}, {width}, {theme}: {own}" for own in found)


def main(folder, *names):
    (folder := Path(folder)).mkdir(parents=True, exist_ok=True)
    faults = []
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        for day in (1.1, 2.1):
            once(written(Path(scratch), events()), archive := Path(scratch, "archive"), day)
        queries = {name: f"tab={name}" for name in _views(None, archive)}
        queries |= {
            "Shaking": "layer=mmi6",
            "One earthquake": "layer=earthquake&scale=jma",
            "Hazard curve": "layer=mmi6",
            "Your data": "layer=mmi6",
            "Presenter": "layer=expected&present=yes",
            "Nothing open": "upload=a.csv",
        }
        with dashboard("--archive", archive, "--allow-issuing") as served:
            for name in names or queries:
                visitor = Visitor(browser).visit(f"{served.url}?{queries[name]}")
                if "Through time" in name:
                    visitor.page.locator("[data-sweep=idle]", has_text="Click a point").wait_for()
                if name in ("Hazard curve", "Your data"):
                    visitor.press(name)
                    visitor.settle()
                found = [*faults_of(visitor, name, folder), *visitor.errors]
                print(f"{name}: {len(found)} faults", *found, sep="\n  ", flush=True)
                faults += found
                visitor.context.close()
    sys.exit(bool(faults))


if __name__ == "__main__":
    main(*sys.argv[1:])
