"""A sequence on a map, in GeoViews."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
from bokeh import models

from dashboard.plots import map_style as look
from dashboard.plots.style import ACCENT, INK, RAMP
from seiscore.geography.basemap import basemap
from seiscore.geography.box import joined, metres, unwrapped
from seiscore.geography.towns import towns
from seiscore.look import SEA, largest_events, map_frame
from seiscore.sequence.sequence import Sequence

_WIDTH_PX, _HEIGHT_PX = 720, 480
_MOST_EVENTS = 12_000
_DEGREES = ["longitude", "latitude"]
_LONGITUDE = """
    const east = tick / 6378137 * 180 / Math.PI + meridian
    return String(Number((east > 180 ? east - 360 : east).toFixed(4)))
"""


def _degree_axes(meridian: float, drawn: Any, _: Any) -> None:
    """GeoViews labels the axes in degrees only where the map is centred on Greenwich."""
    x, y = drawn.handles["xaxis"], drawn.handles["yaxis"]
    x.ticker, y.ticker = (models.MercatorTicker(dimension=name) for name in ("lon", "lat"))
    x.formatter = models.CustomJSTickFormatter(args={"meridian": meridian}, code=_LONGITUDE)
    y.formatter = models.MercatorTickFormatter(dimension="lat")


def epicentres(sequence: Sequence) -> hv.Overlay:
    """Map the mainshock, its aftershocks up to Te and the zone, over coasts, borders and towns. It needs no network.

    Parameters
    ----------
    sequence : Sequence
        From `seiscore.select_sequence`.

    Returns
    -------
    holoviews.Overlay
        GeoViews layers in metres of web Mercator, centred on 180° if the map crosses that meridian.
        ``Points.Aftershocks`` holds the largest 12,000 of those at or above m0, with the columns "longitude",
        "latitude", "magnitude" and "days".

    Examples
    --------
    >>> import seiscore
    >>> from dashboard import plots
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> print(plots.epicentres(sequence).Points.Aftershocks["magnitude"].max())
    5.5
    """
    # These take most of a second to import, which the dashboard's start can do without.
    import geoviews as gv
    import geoviews.plotting.bokeh
    from cartopy import crs

    box, main, events = map_frame(sequence, _WIDTH_PX / _HEIGHT_PX), sequence.mainshock, sequence.aftershocks
    meridian = 180.0 if box.holds(180, box.south) else 0.0
    projection = crs.Mercator(180, globe=crs.GOOGLE_MERCATOR.globe) if meridian else crs.GOOGLE_MERCATOR

    # The pinned GeoViews cannot read the pinned Cartopy's plain degrees, so each layer is projected here.
    def placed(points: Any) -> dict[str, np.ndarray]:
        longitude, latitude = np.asarray(points, float).reshape(-1, 2).T
        x, y = metres(np.column_stack([unwrapped(longitude, meridian) - meridian, latitude])).T
        return {"x": x, "y": y}

    def layer(kind: Any, label: str, points: Any, **columns: Any) -> Any:
        data = placed(points) | columns
        made = kind([data] if issubclass(kind, hv.Path) else data, ["x", "y"], list(columns), crs=projection)
        return made.relabel(label).opts(projection=projection)

    ground, places = basemap(box, _WIDTH_PX), towns(box, most=8, apart=(0.2, 0.08), zone=sequence.zone)
    layers = [
        layer(gv.Polygons, name, joined(rings)).opts(fill_color=fill, line_color=edge)
        for name, (fill, edge) in look.AREAS.items()
        if (rings := getattr(ground, name))
    ] + [
        layer(gv.Path, name, joined(lines)).opts(color=colour, line_width=width)
        for name, (colour, width) in look.LINES.items()
        if (lines := getattr(ground, name))
    ]
    events = events[largest_events(events.magnitudes, _MOST_EVENTS)]
    where = sequence.catalog.events.iloc[events.rows][_DEGREES]
    columns = {name: where[name].to_numpy() for name in _DEGREES} | {
        "magnitude": events.magnitudes,
        "days": events.days,
        "size": look.size_px(events.magnitudes, main.magnitude),
    }
    layers += [
        layer(gv.Points, "Aftershocks", where, **columns).opts(
            color="days",
            size="size",
            cmap=RAMP,
            cnorm="log",
            clim=(look.FIRST_DAY, max(sequence.end_days, 1.0)),
            colorbar=True,
            clabel="Days after the mainshock",
            hover_tooltips=[("", "M@magnitude{0.0}, day @days{0.00}")],
            **look.EVENT,
        ),
        layer(gv.Points, "Mainshock", (main.longitude, main.latitude)).opts(
            marker="star", size=24, color=look.STAR, line_color=INK
        ),
        layer(gv.Path, "Zone", np.column_stack(sequence.zone.outline()[::-1])).opts(
            color=ACCENT, line_width=2.4
        ),
        layer(gv.Points, "Towns", places[_DEGREES]).opts(marker="square", size=5, color=INK),
        layer(gv.Labels, "Towns", places[_DEGREES], text=("  " + places["name"]).to_numpy()).opts(
            **look.TOWN
        ),
    ]
    x, y = placed([box.west, box.south, box.east, box.north]).values()
    return hv.Overlay(layers).opts(
        projection=projection,
        xlim=tuple(x),
        ylim=tuple(y),
        xlabel="Longitude (°E)",
        ylabel="Latitude (°N)",
        frame_width=_WIDTH_PX,
        frame_height=round(_WIDTH_PX * np.ptp(y) / np.ptp(x)),
        bgcolor=SEA,
        show_legend=False,
        title="",
        hooks=[partial(_degree_axes, meridian)],
    )
