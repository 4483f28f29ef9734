"""What a briefing says."""

import re
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from seiscore import Ellipse, Settings
from seiscore.briefing.briefing import brief
from seiscore.briefing.detail import Entry, detail_of, entry_of
from seiscore.briefing.outlook import Cell
from seiscore.engine.posterior import Chain, convergence_caution
from seiscore.engine.process import Process
from seiscore.export.files import DOWNLOADS
from seiscore.forecast.predictive import predict
from seiscore.look import map_frame
from seiscore.messages import Voice
from seiscore.wording import chance
from tests.export.briefings import Page, briefed, content, made, pdf_pages, ridgecrest
from tests.sequences import ORIGIN, QUICK, made_catalog


@pytest.mark.parametrize("horizon", [0.99, 7, 7.01, 364])
def test_figures_never_fall_as_the_window_grows_and_the_headline_is_kept(horizon):
    briefing = ridgecrest(horizon_days=horizon, simulations=100)
    assert list(briefing.outlooks) == sorted({1, 7, 30, 365, horizon})
    for magnitude, cell in briefing.own.cells.items():
        count = briefing.forecast.count_above(magnitude)
        assert (cell.probability, cell.likely) == (
            briefing.forecast.probability(magnitude),
            (count.low, count.high),
        )
        for short, long in pairwise(window.cells[magnitude] for window in briefing.outlooks.values()):
            assert short.probability <= long.probability
            assert (short.fractiles <= long.fractiles).all()


def test_progress_rises_to_the_end():
    shares = []
    brief(ridgecrest(model="rj-bayes").forecast, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_nothing_after_the_cut_off_appears_in_any_file():
    days, magnitudes = [0, 0.1, 0.5], [6.5, 4.0, 3.3]
    known = made(days, magnitudes, model="rj-bayes")
    later = made([*days, 1.001, 3], [*magnitudes, 6.4, 5.0], covered_days=40, model="rj-bayes")
    assert (known.cut_off - ORIGIN).total_seconds() == 86_400
    later = replace(later, occasion=known.occasion)
    for kind in DOWNLOADS:
        assert content(known, kind) == content(later, kind), kind


@pytest.mark.parametrize(
    ("probability", "told"),
    [
        (1e-5, "1 in 100,000"),
        (0.0, "< 1 in 1,000,000"),
        (0.0066, "1 in 200"),
        (0.0068, "1%"),
        (0.01, "1%"),
        (0.0149, "1%"),
        (0.995, "> 99%"),
        (1.0, "> 99%"),
    ],
)
def test_a_chance_has_one_spelling(probability, told):
    assert entry_of(Cell(probability, np.zeros(197), np.zeros(10)), Voice()) == Entry(told, "unlikely")
    assert chance(probability) == told


def test_no_chance_reads_as_certain_or_impossible():
    briefing = made([0], [6.9], model="recommended", max_magnitude=6.9, end_days=0.001)
    assert briefing.own.cells[7.0].probability == 0
    words = Page(briefing).words
    assert "< 1 in 1,000,000" in words
    assert "allows no earthquake above M6.9" in words
    assert not re.search(r"\b(0|100)%|\b0 to 0\b", words)


def test_every_form_says_what_the_briefing_is_not():
    for words in (Page(ridgecrest()).words, " ".join(pdf_pages(ridgecrest()))):
        assert "not an official forecast" in words
        assert "not a prediction" in words
        assert re.search("outline only selects .* not a hazard zone", words)
        assert "USGS ComCat" in words
        assert "Data up to 8 July 2019, 20:19 PDT (9 July 2019, 03:19 UTC)" in words


def test_rows_below_the_cutoff_and_far_windows_are_extrapolations():
    briefing = made([0, 0.5], [7.5, 5.6], m0=5.5)
    assert [magnitude for magnitude, row in detail_of(briefing).rows.items() if row[0].extrapolated] == [3, 5]
    assert [days for days, window in briefing.outlooks.items() if window.extrapolated] == [30, 365]
    assert [tag for tag, _ in Page(briefing).tags].count("em") == 4
    assert "xtrapolated" not in Page(made([0], [7.5], end_days=40)).words


@pytest.mark.parametrize(
    ("mainshock", "rows"),
    [(4.5, [3, 4.5, 5, 6, 7]), (7.0, [3, 5, 6, 7]), (9.1, [3, 5, 6, 7, 8, 9.1])],
)
def test_the_mainshock_has_one_row_in_its_place(mainshock, rows):
    found = detail_of(made([0], [mainshock], m0=4.4)).rows
    assert list(found) == rows
    assert found[mainshock][0].figure == f"M{mainshock:.1f} or more"
    for magnitude, (heading, *_) in found.items():
        assert ("like the mainshock" in heading.words) == (magnitude == mainshock)
        assert ("above" in heading.words) == (magnitude > mainshock)


def test_counts_so_far_say_where_events_were_missed():
    days, magnitudes, missed = (
        [0, 0.2, 0.3, 0.4],
        [6.0, 3.2, 4.1, 5.2],
        "does not mean that activity is rising",
    )
    thin, whole = Page(made(days, magnitudes, m0=3.5)), Page(made(days[:3], [4.5, 3.2, 3.9], m0=2.0))
    assert "In 1 day: 3 of M3 or more and 1 of M5 or more" in thin.detail
    assert "M3" not in thin.front
    assert missed in thin.detail
    assert "In 1 day: 2 of M3 or more." in whole.detail
    assert missed not in whole.detail
    assert ridgecrest().so_far[3.0].at_least
    assert not ridgecrest().so_far[6.0].at_least


def test_an_aftershock_above_the_mainshock_is_pointed_out():
    words = Page(made([0, 0.5], [5.0, 6.2], mainshock=ORIGIN.isoformat())).words
    assert "M6.2, larger than the mainshock itself" in words
    assert "Caution. An M6.2 struck" in words


def test_late_or_silent_records_are_told():
    briefing = made([0], [7.0], covered_days=0.25, model="rj-bayes")
    assert "records stop 18 hours before the data's cut-off" in briefing.cautions[0]
    assert "No aftershock of M3 or more is on record" in briefing.limits[0]


def test_runaway_simulations_and_poor_convergence_are_told_in_plain_words():
    quiet = made([0], [6.0], simulations=100, max_magnitude=7.0).forecast.posterior
    process = Process.of(K=30, A=50, c=0.1, p=1.1, alpha=2.3, beta=2.3)
    chains = {"p": Chain("Decay", np.ones((2, 2)), 12.0, 1.4)}
    wild = replace(quiet, process=process, weights=None, chains=chains, notices=convergence_caution(chains))
    briefing = brief(predict(wild))
    words = Page(briefing).words
    assert "Over the next 24 hours and beyond, some simulated sequences kept growing" in words
    assert "did not settle" in words
    assert "R-hat" not in words


def test_the_map_keeps_a_zone_across_180_degrees_in_one_piece():
    catalog = made_catalog([0, 0.1, 0.2], [7.0, 5.0, 5.0], -17.0, [179.9, -179.7, 179.6])
    briefing = briefed(
        catalog, Settings(zone=Ellipse(-17, -179.95, 90, 0.6, 0.3), m0=4, model="rj-generic", **QUICK)
    )
    box = map_frame(briefing.sequence, 1.5)
    assert box.east - box.west < 2
    assert box.holds(*briefing.pictures.events.T).tolist() == [True, True]
    assert content(briefing, "map").startswith(b"\x89PNG")


def test_a_zone_round_the_pole_has_a_map():
    catalog = made_catalog([0, 0.1], [7.0, 5.0], 89.7, [10.0, -160.0])
    briefing = briefed(catalog, Settings(zone=Ellipse(89.7, 10, 0, 1, 1), m0=4, model="rj-generic", **QUICK))
    assert map_frame(briefing.sequence, 1.5).holds(*briefing.pictures.events.T).all()
    assert content(briefing, "map").startswith(b"\x89PNG")


def test_importing_loads_no_drawing_library():
    code = "import sys, seiscore.export.files; sys.exit('matplotlib' in sys.modules or 'fpdf' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
