"""What the server and the map's scripts tell each other, and the scripts' attachment to a figure."""

from functools import cache
from importlib.resources import files
from typing import Any

from bokeh import models
from bokeh.core.properties import Bool, Float, Instance, List, String
from bokeh.model import DataModel

from dashboard.plots.map_style import TOWN_OFFSET_PX


class MapLink(DataModel):
    """A list that ends in a count is a message: the count makes a repeat of it a change."""

    # From the server.
    zone = List(Float, help="The five numbers of the ellipse, and how many drags it answers.")
    note = String("")
    picking = Bool(False)
    siting = Bool(False, help="Whether a click adds a site.")
    surface = Instance(
        models.ColumnDataSource, help="A layer's latitudes, longitudes and values, in one row."
    )
    reading = List(String, help="How to spell those values, and the words after one.")
    # From either side.
    wanted = List(Float, help="The bounds to keep in view, whatever the shape of the plot.")
    # From the browser.
    seen = List(Float, help="The bounds that are in view.")
    dragged = List(Float, help="The five numbers of a released ellipse, and a count.")
    picked = List(Float, help="The row of a clicked event, and a count.")
    sited = List(Float, help="The latitude and longitude of a click, and a count.")


@cache
def text_of(*names: str) -> str:
    """The files beside this one, run together."""
    return "\n".join((files("dashboard.map") / name).read_text(encoding="utf-8") for name in names)


def attach_scripts(figure: Any, link: MapLink) -> None:
    """Give a figure its degree ticks, its true aspect, its scale, its town names and its editor."""
    start = models.CustomJS(
        args={
            "plot": figure,
            "link": link,
            "TOWN_OFFSET_PX": TOWN_OFFSET_PX,
            "STYLE": text_of("furniture.css"),
        },
        code=text_of(
            "sphere.js", "viewport.js", "furniture.js", "editor.js", "keys.js", "readout.js", "start.js"
        ),
    )
    code = text_of("sphere.js", "ticks.js")
    for axis, grid, name in zip(figure.axis, figure.grid, ("longitude", "latitude"), strict=True):
        # Bokeh has no event for a new view of a plot, as when a tab comes back; but each asks for its ticks.
        axis.ticker = grid.ticker = models.CustomJSTicker(
            args={"axis": name, "start": start},
            major_code=f"{code}\nstart.execute()\nreturn ticks(axis, cb_data)",
        )
        axis.formatter = models.CustomJSTickFormatter(
            args={"axis": name}, code=f"{code}\nreturn label(axis, tick)"
        )
