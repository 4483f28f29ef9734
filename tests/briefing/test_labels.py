from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from seiscore.briefing.labels import label_places
from seiscore.geography.box import Box

BOX = Box(179, -1, 181, 1)


@pytest.fixture
def axes():
    axes = Figure((4, 3), dpi=150).add_axes((0.1, 0.1, 0.8, 0.8))
    axes.set(xlim=(BOX.west, BOX.east), ylim=(BOX.south, BOX.north))
    axes.plot(180, 0, "*", markersize=14, label="Mainshock")
    return axes


def test_crowded_labels_cover_nothing_and_stay_inside(axes):
    (bar,) = axes.plot([0.03, 0.3], [0.86, 0.86], transform=axes.transAxes)
    fixed = [
        bar,
        axes.text(0.6, 0.88, "Centre 0°N 180°E", transform=axes.transAxes),
        axes.legend(loc="lower center"),
    ]
    positions = np.random.default_rng(1).normal((180, 0), 0.5, (200, 2))
    label_places(
        axes, BOX, [(f"Valley Elementary School {at}", *own) for at, own in enumerate(positions)], 50
    )
    axes.figure.draw_without_rendering()
    labels = [text.get_window_extent() for text in axes.texts[1:]]
    marks = [
        Bbox([own - 2, own + 2]) for own in axes.transData.transform([text.xy for text in axes.texts[1:]])
    ]
    others = [*marks, axes.lines[0].get_window_extent(), *(artist.get_window_extent() for artist in fixed)]
    assert len(labels) >= 6
    assert not any(one.overlaps(other) for one, other in combinations(labels, 2))
    assert not any(label.count_overlaps(others) for label in labels)
    assert all(axes.bbox.contains(*corner) for label in labels for corner in label.get_points())


def test_places_are_named_in_order_up_to_the_limit(axes):
    places = [
        ("Outside", 170, 0),
        ("Under the star", 180, 0),
        ("$East$", -179.02, 0.5),
        ("Late", 179.5, -0.5),
    ]
    label_places(axes, BOX, places, 2)
    assert [text.get_text() for text in axes.texts] == ["Under the star", "$East$"]
    assert len(axes.lines) == 3


def test_a_long_name_keeps_both_its_ends(axes):
    label_places(axes, BOX, [("Sierra Sands Unified School District Annex 12", 179.5, 0.5)], 1)
    assert axes.texts[0].get_text() == "Sierra Sands Unified… Annex 12"
