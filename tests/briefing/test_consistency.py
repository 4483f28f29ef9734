"""The rules that keep page 1 consistent, as properties of any briefing."""

import re
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest

from seiscore import Remarks, Settings, read_catalog
from seiscore.briefing.detail import detail_of
from seiscore.briefing.front import front_of
from seiscore.briefing.sizes import SETTLED
from seiscore.messages import languages
from seiscore.wording import chance, measured
from tests.export.briefings import Page, briefed, made, pdf_pages
from tests.sequences import ORIGIN, QUICK, listed

NAMES = (
    "denali", "kodiak", "anchorage", "ridgecrest", "el_mayor", "simeonof", "chignik", "rat_islands", "tohoku",
    "kaikoura", "maule", "northridge", "hector_mine", "kumamoto",
)  # fmt: skip
MINUTE, HOUR = 1 / 1440, 1 / 24


def sizes_in(text):
    return [float(own) for own in re.findall(r"M(\d(?:\.\d+)?)", text)]


def percent(shown):
    """Odds count as none."""
    return 100 if shown == "> 99%" else int(shown[:-1]) if shown.endswith("%") else 0


def the_lead_is_in_doubt_and_equals_the_table(briefing, front):
    detail, (lead,) = detail_of(briefing), sizes_in(front.headline)
    others = re.findall(r"M(\d) or more: \*\*(.*?)\*\*", front.larger)
    shown = {lead: front.chance} | {float(size): told for size, told in others}
    assert shown == {size: detail.rows[size][detail.own].figure for size in shown}
    assert min(shown) == 5
    assert briefing.forecast.probability(lead) <= SETTLED or lead == max(shown)
    assert all(briefing.forecast.probability(size) > SETTLED for size in shown if size < lead)


def the_scenarios_add_up_and_agree_with_the_chances(briefing, front):
    first, middle, last = front.scenarios
    (low,), (high,) = sizes_in(first.title), sizes_in(last.title)
    assert sizes_in(middle.title) == pytest.approx([low, high - 0.1])
    assert sum(percent(own.chance) for own in front.scenarios) == 100
    assert last.chance == chance(briefing.forecast.probability(high))
    assert percent(first.chance) == pytest.approx(100 - 100 * briefing.forecast.probability(low), abs=1.5)
    assert max(own.magnitude for own in briefing.sequence.shocks) in (low, high)


def a_scenario_states_the_harm_that_it_allows(_, front):
    first, middle, last = front.scenarios
    for scenario, most in ((first, sizes_in(first.title)[0] - 0.1), (middle, sizes_in(middle.title)[1])):
        assert ("destroy" in scenario.text) == (most > 5.95)
        assert bool(re.search("damage|destroy", scenario.text)) == (most > 4.95)
    assert "as much harm" in last.text
    assert not re.search("dies down|is dying down", str(front))


def no_size_is_beyond_what_the_region_hosts(briefing, front):
    told = " ".join((front.headline, front.larger, front.nearby, *(own.title for own in front.scenarios)))
    assert max(sizes_in(told)) <= briefing.forecast.largest_hosted


def shaking_cannot_disagree_with_the_lead(briefing, front):
    words = Page(briefing).front
    assert "damaging earthquake" not in words
    assert front.meaning.startswith("Inside the map's outline")
    assert not front.places or "count earthquakes under M5 too, and those outside the outline" in words
    assert chance(briefing.forecast.outside.probability(*sizes_in(front.nearby))) in front.nearby


def every_shock_is_named_and_every_term_explained(briefing, front):
    shocks = briefing.sequence.shocks
    assert all(measured(own.magnitude) in front.event for own in shocks)
    assert "M is magnitude" in front.meaning
    so_far = dict(front.answers)["So far"]
    assert so_far.startswith("No") or re.search(r"on \d+ \w+ \d{4}", so_far)
    assert not re.search("b-value|no part in|setting:", Page(briefing).words)


def a_shock_that_is_counted_raises_no_alarm(briefing, front):
    assert ("may be far higher" in " ".join(front.cautions)) == (briefing.larger is not None)
    if briefing.larger and briefing.forecast.model == "recommended":
        assert briefing.larger.row not in [own.row for own in briefing.sequence.shocks]


RULES = (
    the_lead_is_in_doubt_and_equals_the_table,
    the_scenarios_add_up_and_agree_with_the_chances,
    a_scenario_states_the_harm_that_it_allows,
    no_size_is_beyond_what_the_region_hosts,
    shaking_cannot_disagree_with_the_lead,
    every_shock_is_named_and_every_term_explained,
    a_shock_that_is_counted_raises_no_alarm,
)


def check(briefing):
    for rule in RULES:
        rule(briefing, front_of(briefing))


def of_shared(shared, name, end_days, **changes):
    catalog, settings = listed(shared)[name]
    return briefed(catalog, replace(settings, end_days=end_days, **QUICK | changes))


@cache
def doublet(day, model="recommended"):
    """An M7.8 and an M7.5, with the one of that day named, a day after the first."""
    named = (ORIGIN + pd.Timedelta(days=day)).isoformat()
    events = [0, 0.1, 0.375, 0.5], [7.8, 5.6, 7.5, 6.0]
    return made(*events, 1, mainshock=named, end_days=1 - day, m0=5.0, model=model, simulations=300)


@pytest.mark.parametrize(("name", "end_days"), [("kumamoto", HOUR), ("northridge", 14), ("maule", 1)])
def test_some_real_sequences(shared, name, end_days):
    check(of_shared(shared, name, end_days, model="rj-bayes", simulations=200))


@pytest.mark.parametrize("magnitude", [4.2, 5.3, 6.4])
def test_smaller_mainshocks(magnitude):
    check(made([0, 0.5], [magnitude, 3.5], simulations=200))


def test_a_doublet_is_told_by_its_largest_shock_whichever_is_named():
    first, second = front_of(doublet(0)), front_of(doublet(0.375))
    check(doublet(0))
    check(doublet(0.375))
    assert first.event == second.event
    assert first.event.startswith("2 main earthquakes")
    assert first.scenarios[2].title == second.scenarios[2].title == "One of M7.8 or more"
    assert "The chances allow for both" in " ".join(second.cautions)
    assert "may be far higher" in " ".join(doublet(0.375, "rj-generic").cautions)


@pytest.mark.load
@pytest.mark.parametrize("end_days", [MINUTE, HOUR, 1, 7, 30])
@pytest.mark.parametrize("name", NAMES)
def test_every_shared_sequence(shared, name, end_days):
    assert set(NAMES) == set(listed(shared))
    check(of_shared(shared, name, end_days))


@pytest.mark.load
@pytest.mark.parametrize("end_days", [HOUR, 0.5, 1, 3, 14])
@pytest.mark.parametrize("mainshock", ["2023-02-06T01:17:34Z", "2023-02-06T10:24:48Z"])
def test_turkiye_fits_two_pages_in_every_language(shared, mainshock, end_days):
    catalog = read_catalog(shared / "live" / "comcat_final_2022-01_2023-06.csv.gz")
    briefing = briefed(catalog, Settings(mainshock, end_days=end_days, **QUICK))
    check(briefing)
    for language in languages():
        told = replace(briefing, remarks=Remarks(language=language))
        first, _ = pdf_pages(told)
        assert front_of(told).fields[-1][1] in first
