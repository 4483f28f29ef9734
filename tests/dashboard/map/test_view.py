"""The server's side of the map. Setting a property of the link stands for a message from the browser."""

import gc
import weakref
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from bokeh.document import Document
from bokeh.events import SelectionGeometry
from bokeh.models import TileRenderer
from cartopy import crs

from dashboard.map.events import MOST_MUTED, ROLES
from dashboard.map.key import last_day, symbol
from dashboard.map.link import MapLink
from dashboard.map.mercator import Sheet
from dashboard.map.view import MapScene, MapView, released_zone
from seiscore.catalog.table import Mechanism
from seiscore.geography.box import metres, unwrapped
from seiscore.geography.faults import read_faults
from seiscore.sequence.ellipse import Ellipse

ZONE = Ellipse(51.8, 179.8, 100, 0.6, 0.3)
FIRST_ROW = 1000


def scene(zone=ZONE, count=300, key="across 180°"):
    random = np.random.default_rng(0)
    days = np.linspace(0, 5, count)
    events = pd.DataFrame(
        {
            "time": pd.Timestamp("2020-01-01", tz="UTC") + pd.to_timedelta(days, unit="D"),
            "latitude": random.normal(51.8, 0.3, count),
            "longitude": unwrapped(random.normal(179.8, 0.8, count), 0),
            "depth_km": np.nan,
            "magnitude": np.append(7.5, 2 + random.exponential(0.4, count - 1)),
            "days": days,
        },
        index=FIRST_ROW + np.arange(count),
    )
    events["role"] = pd.Categorical(
        np.where(zone.contains(events["latitude"], events["longitude"]), "used", "other")
    )
    return MapScene(key, events, FIRST_ROW, zone)


@pytest.fixture
def shown():
    """A view in a document, with the calls that it makes and the changes that it would send."""
    calls, sent, document = [], [], Document()
    view = MapView(calls.append, calls.append, calls.append)
    view.show(scene())
    document.add_root(view.__panel__().get_root(document))
    document.on_change(sent.append)
    return SimpleNamespace(
        view=view,
        calls=calls,
        sent=sent,
        figure=document.get_model_by_name("map"),
        link=document.select_one({"type": MapLink}),
        layer=lambda name: document.get_model_by_name(name).data_source.data,
    )


def test_the_projection_is_that_of_web_tiles():
    points = np.random.default_rng(0).uniform((-180, -84), (180, 84), (50, 2))
    theirs = crs.GOOGLE_MERCATOR.transform_points(crs.PlateCarree(), *points.T)[:, :2]
    np.testing.assert_allclose(metres(points), theirs, atol=0.01)


def test_a_sheet_suits_its_own_view_whatever_its_shape():
    for x, y, width, height in np.random.default_rng(0).uniform(
        (-2e7, -1e7, 3, 3), (2e7, 1e7, 7, 7), (200, 4)
    ):
        view = x, y, x + 10**width, y + 10**height
        assert Sheet.under(view).suits(view)


def test_a_sequence_across_180_is_framed_in_one_piece(shown):
    left, bottom, right, top = shown.link.wanted
    events = shown.layer("events")
    used = events["role"] == ROLES.index("used")
    assert right - left < 400e3 and left < metres(np.array([[180, 0]]))[0, 0] < right
    assert used.sum() > 100
    assert ((left < events["x"]) & (events["x"] < right) & (bottom < events["y"]) & (events["y"] < top))[
        used
    ].all()


def test_a_new_zone_sends_the_roles_and_the_zone_alone(shown):
    shown.view.show(scene())
    assert shown.sent == []
    shown.view.show(scene(replace(ZONE, latitude=51.9)))
    assert [getattr(change, "cols", None) or change.attr for change in shown.sent] == [["role"], "zone"]
    assert shown.calls == []


def test_the_view_goes_back_to_the_zone_only_for_a_new_key_or_when_asked(shown):
    home, panned = list(shown.link.wanted), [0, 0, 1e5, 1e5]
    for again, expected in (
        (lambda: shown.view.show(scene(count=200)), panned),
        (shown.view.frame, home),
        (lambda: shown.view.show(scene(key="another")), home),
    ):
        shown.link.wanted = panned
        again()
        assert shown.link.wanted == expected


def test_a_drag_is_reported_once_and_a_refused_one_is_answered(shown):
    before = list(shown.link.zone)
    shown.link.dragged = [51.12345, 180.5004, -20.04, 0.61234, 0.3, 1]
    shown.view.show(scene())
    assert shown.calls == [Ellipse(51.123, -179.5, 160.0, 0.612, 0.3)]
    assert shown.link.zone != before and shown.link.zone[:5] == before[:5]


def test_a_released_zone_keeps_its_shape_and_the_usual_ranges():
    assert released_zone(0, 0, 179.97, 2, 1).azimuth_deg == 0
    assert released_zone(0, 0, 120, 1, 2) == Ellipse(0, 0, 30, 2, 1)


def test_a_click_picks_only_while_picking(shown):
    shown.link.picked = [FIRST_ROW + 5, 1]
    shown.view.picking = True
    shown.link.picked = [FIRST_ROW + 6, 2]
    shown.link.picked = [3, 3]
    assert shown.link.picking and shown.calls == [FIRST_ROW + 6]


def test_a_box_and_a_lasso_select_catalogue_rows(shown):
    (x0, y0), (x1, y1) = metres(np.array([[179.5, 51.5], [180.5, 52.0]]))
    box = {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1}
    lasso = {"type": "poly", "x": [x0, x1, x1, x0], "y": [y0, y0, y1, y1]}
    for shape in (box, lasso, {"type": "poly", "x": [x0], "y": [y0]}):
        shown.figure.document.callbacks.trigger_event(SelectionGeometry(shown.figure, shape, final=True))
    events = scene().events
    rows = events.index[(events["longitude"].abs() > 179.5) & events["latitude"].between(51.5, 52)].tolist()
    assert len(rows) > 20 and shown.calls == [rows, rows, []]


def test_a_highlight_waits_for_its_events(shown):
    shown.view.highlight([FIRST_ROW + 1, FIRST_ROW + 350])
    assert len(shown.layer("highlight")["x"]) == 1
    shown.view.show(scene(count=400))
    assert len(shown.layer("highlight")["x"]) == 2


def test_a_long_catalogue_keeps_its_aftershocks_and_its_largest_and_says_so(shown):
    long = scene(count=20_000)
    shown.view.show(long)
    role, left_out = shown.layer("events")["role"], long.events.drop(shown.layer("events")["row"])
    assert set(left_out["role"]) == {"other"} and MOST_MUTED - 1 <= (role == 0).sum() <= MOST_MUTED
    assert "largest grey events" in shown.link.note
    shown.link.seen = metres(np.array([[179.7, 51.75], [179.9, 51.85]])).ravel().tolist()
    assert shown.link.note == ""


def test_the_ground_follows_a_far_pan_and_not_a_near_one(shown):
    shown.link.seen = [edge + 1e4 for edge in shown.link.wanted]
    assert len(shown.sent) == 1
    shown.link.seen = metres(np.array([[139, 35], [141, 36]])).ravel().tolist()
    assert shown.layer("towns")["name"][0] == "Tokyo"


def test_faults_and_tiles_come_and_go(shown):
    assert not list(shown.figure.select({"type": TileRenderer}))
    for on in (True, False):
        shown.view.tiles = on
        shown.view.set_faults(
            read_faults(b'{"type":"LineString","coordinates":[[179,52],[-179,52]]}') if on else None
        )
        assert len(list(shown.figure.select({"type": TileRenderer}))) == on
        assert len(shown.layer("faults")["xs"][0]) == 2 * on


def test_the_beach_ball_is_drawn_north_up():
    # A vertical plane striking east whose southern side rises is dark to the north, where SVG's y is negative.
    path = symbol(Mechanism(90, 90, 90)).split('d="M')[1].split("Z")[0]
    assert max(float(point.split(",")[1]) for point in path.split()) < 0.01


def test_the_colour_scale_ends_at_a_round_time():
    assert [last_day(np.array(days)) for days in ([], [0.2], [1.5, 3], [7.0], [29])] == [1, 1, 7, 7, 30]


def test_nothing_of_a_visitor_outlives_the_view():
    def visit():
        view, seen = MapView(print, print, print), scene()
        view.show(seen)
        return weakref.ref(view), weakref.ref(seen.events), weakref.ref(view.__panel__()[0].object)

    visit()
    gc.collect()
    left = visit()
    gc.collect()
    assert [reference() for reference in left] == [None] * 3
