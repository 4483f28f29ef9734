"""Which of Panel's scripts a page loads, and when. `assets/web/late.js` is the browser's half."""

from functools import cache

from bokeh.resources import Resources
from panel.io.resources import BUNDLE_DIR, bundled_files
from panel.models.esm import ReactiveESM
from panel.models.file_dropper import FileDropper
from panel.models.tabulator import DataTabulator
from tornado.web import RequestHandler

# The map needs neither, and they would hold it up by a fifth of a second.
_LATE = (DataTabulator, FileDropper)


@cache
def _late_script() -> bytes:
    urls = [url for model in _LATE for url in bundled_files(model) if "preview" not in url]
    return b"\n;\n".join((BUNDLE_DIR / url.partition("bundled/")[2]).read_bytes() for url in urls)


class LateScript(RequestHandler):
    """The libraries of the event table and of the drop zone, as one file."""

    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.write(_late_script())


def lighten_pages() -> None:
    """Leave out of every page's head what comes late, and what is never used: WebGL and the module shims."""
    for model in (*_LATE, ReactiveESM):
        model.__javascript__ = []
    Resources._default_components = [name for name in Resources._default_components if name != "bokeh-gl"]
