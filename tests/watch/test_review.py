"""An analyst's forecast in the archive."""

from dataclasses import replace

import pytest

from seiscore import (
    Ellipse,
    Remarks,
    SeiscoreError,
    Settings,
    forecast_sequence,
    open_analysis,
    select_sequence,
)
from seiscore.briefing.briefing import brief
from seiscore.catalog.table import from_frame
from seiscore.watch.archive import Archive
from seiscore.watch.issuing import issue_reviewed
from seiscore.watch.watcher import present
from tests.calibration.networks import calibration
from tests.commands import command
from tests.watch.watching import at, events, forecasts, issued, once, states, words, written

ZONE = Ellipse(10, 20, 30, 0.7, 0.4)
REMARKS = Remarks(note="Bridge closed.", reviewer="Duty officer")


def review(root, remarks=REMARKS, folder="latest", **changes):
    analysis = open_analysis(root / folder / "analysis.json")
    settings = replace(analysis.settings, **changes)
    briefing = brief(forecast_sequence(select_sequence(analysis.catalog, settings)), remarks)
    return issue_reviewed(Archive(root), briefing, settings)


def test_a_review_carries_over_until_a_larger_event_takes_over(tmp_path, undrawn):
    source, root = written(tmp_path, events(("bigger", 3.5, 7.5))), tmp_path / "archive"
    once(source, root, 1.1)
    review(root, zone=ZONE, m0=3.3, calibration=calibration())
    assert "Reviewed byDuty officer" in words(root / "latest")
    with pytest.raises(SeiscoreError, match="issued already"):
        review(root)
    for day in (1.2, 2.1, 3.1):
        once(source, root, day)
    assert [own["reviewer"] for own in forecasts(root)] == [None, "Duty officer", None, None]
    settings, page = open_analysis(root / "latest" / "analysis.json").settings, words(root / "latest")
    assert (settings.zone, settings.m0, settings.end_days) == (ZONE, 3.3, 3)
    assert settings.calibration == calibration()
    assert "Analyst’s note of 2 March 2020 Bridge closed." in page
    assert ("Duty officer" in page, "made automatically" in page) == (False, True)

    once(source, root, 3.6)
    assert open_analysis(root / "latest" / "analysis.json").settings.zone != ZONE
    assert "Bridge" not in words(root / "latest")
    with pytest.raises(SeiscoreError, match="taken over"):
        review(root, folder=forecasts(root)[3]["folder"])


def test_what_an_analyst_may_not_issue(tmp_path, undrawn):
    once(written(tmp_path, events()), root := tmp_path / "archive", 1.1)
    for changes, reason in (
        ({"remarks": Remarks()}, "Reviewed by"),
        ({"end_days": 0.5}, "later data"),
        ({"end_days": 5}, "present"),
    ):
        with pytest.raises(SeiscoreError, match=reason):
            review(root, **changes)
    assert issued(root) == [("main", 1440)]


def test_a_sequence_that_the_source_lacks_stays_as_it_was_issued(tmp_path, undrawn):
    root, settings = tmp_path / "archive", Settings(end_days=1, model="rj-generic", simulations=100)
    table = events().assign(time=lambda own: own["time"] + (present() - at(1.5)))
    sequence = select_sequence(from_frame(table, "mine.csv"), settings)
    issue_reviewed(Archive(root), brief(forecast_sequence(sequence), REMARKS), settings)
    assert command("watch", written(tmp_path, events()), "--archive", root, "--once")[0] == 0
    assert states(root) == {"main": "by hand"}
    assert "None is scheduled" in words(root / "latest")
