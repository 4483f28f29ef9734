"""The browser's patches, against the libraries as they are without them."""

import pytest
from playwright.sync_api import expect

from tests.browser.visitor import Visitor

# Whether each member that `patches.js` replaces is there, and is used as that file supposes.
_AS_PINNED = """() => {
    const source = (module, name) => Bokeh.require(module)[name].toString()
    const layouts = source("models/layouts/layout_dom", "LayoutDOMView")
    const has = (text, ...parts) => Object.fromEntries(parts.map((part) => [part, text.includes(part)]))
    return {
        ...has(layouts, "invalidate_layout(){", "get layoutable_views(){", "of this.layoutable_views",
               "get is_layout_root(){", "this._layout_computed=!0", "after_resize(){"),
        ...has(source("core/visuals/visual", "VisualProperties"), "_get_css_value(", "css_prefix"),
        ...has(source("core/visuals/text", "Text"), 'this._get_css_value("text-font-size")'),
        ...has(source("models/plots/plot_canvas", "PlotView"), "get base_font_size(){"),
    }
}"""

_ASKS_FOR_FRAMES = """async () => {
    const ask = requestAnimationFrame
    let asked = performance.now()
    window.requestAnimationFrame = (draw) => (asked = performance.now(), ask(draw))
    for (let tries = 0; tries < 40 && performance.now() - asked < 1000; tries++)
        await new Promise((done) => setTimeout(done, 100))
    return performance.now() - asked < 1000
}"""


@pytest.mark.parametrize("mended", [False, True])
def test_a_page_at_rest_asks_for_no_frames_and_bokeh_is_as_the_patches_suppose(browser, served, mended):
    visitor = Visitor(browser)
    if not mended:
        visitor.context.route("**/assets/painter.js*", lambda route: route.abort())
    expect(visitor.visit(f"{served.url}?tab=Data").page.get_by_text("browse").first).to_be_visible()
    assert visitor.page.evaluate(_ASKS_FOR_FRAMES) != mended
    assert [member for member, found in visitor.page.evaluate(_AS_PINNED).items() if not found] == []
    visitor.context.close()
