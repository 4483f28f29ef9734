"""Page 1: what officials ask, in their time and their language."""

import json
import pickle
import re
import string
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from seiscore import Ellipse, Remarks, Settings, messages
from seiscore.briefing.detail import detail_of
from seiscore.briefing.front import front_of
from seiscore.briefing.occasion import Occasion, Previous
from seiscore.briefing.scenarios import shown_shares
from seiscore.briefing.tsunami import near_the_sea
from seiscore.errors import SeiscoreError
from seiscore.geography.towns import time_zone_at
from seiscore.messages import Voice, entries_of, languages, said
from seiscore.sequence.mainshock import Mainshock
from seiscore.wording import chance
from tests.export.briefings import Page, briefed, content, made, pdf_pages, ridgecrest
from tests.sequences import ORIGIN, QUICK, made_catalog


def with_remarks(**remarks):
    return replace(ridgecrest(), remarks=Remarks(**remarks))


def answer(briefing, label):
    return dict(front_of(briefing).answers)[label].replace("**", "")


def test_page_1_leads_with_damage_and_shaking_and_leaves_the_table_to_page_2():
    briefing = ridgecrest()
    lead = (
        f"{chance(briefing.forecast.probability(5))} chance of an earthquake of M5 or more in the next 7 days"
    )
    town = next(own for own in briefing.chart.places if own.name == "Ridgecrest")
    for first, second in ((Page(briefing).front, Page(briefing).detail), pdf_pages(briefing)):
        order = [lead, "Chance of strong shaking", "One of these three", "Against normal", "Next update"]
        assert [first.index(own) for own in order] == sorted(first.index(own) for own in order)
        assert re.search(
            f"Ridgecrest ?{chance(town.chances['6'])}|{chance(town.chances['6'])} ?Ridgecrest", first
        )
        assert ("likely number" in first, "likely number" in second) == (False, True)
        assert "Tsunami:" not in first


def test_the_scenarios_add_up_as_they_are_shown():
    rng = np.random.default_rng(0)
    lows = np.concatenate(
        [rng.random(1_000), 10 ** rng.uniform(-4, 0, 2_000), 1 - 10 ** rng.uniform(-4, -1, 500)]
    )
    for low in lows.tolist():
        high = low * rng.uniform(0.05, 0.95)
        shares = shown_shares(low, high)
        told = [chance(own) for own in shares]
        total = sum(100 if own == "> 99%" else int(own[:-1]) for own in told if own.endswith("%"))
        assert total == 100, (low, high, told)
        assert told[2] == chance(high)
        assert shares == pytest.approx([1 - low, low - high, high], abs=0.015)


def test_the_last_scenario_is_the_tables_row_for_the_mainshock():
    briefing = ridgecrest()
    first, middle, last = front_of(briefing).scenarios
    detail = detail_of(briefing)
    assert last.chance == detail.rows[7.1][detail.own].figure
    assert (first.rank, middle.rank, last.rank) == ("most likely", "", "")
    assert "M5.0 to M7.0" in middle.title


def test_a_swarm_has_its_own_words():
    page = Page(made([0, 0.2, 0.4, 0.6, 0.8], [5.0, 4.9, 4.8, 4.9, 4.8], m0=4.5))
    assert "The swarm goes on, or fades" in page.front
    assert "M5.0 to M5.9" in page.front
    assert "Nobody can say when a swarm will end" in page.front
    assert not re.search("dies down|the mainshock(?!'s size)|grow rarer", page.words)


def test_the_texts_window_is_a_column():
    briefing = ridgecrest(horizon_days=7.01, simulations=100)
    detail, front = detail_of(briefing), front_of(briefing)
    assert [own.figure for own in detail.columns[1:]] == ["1 day", "1 week", "7.01 days", "1 month", "1 year"]
    assert "the next 7.01 days" in front.headline
    assert detail.rows[5.0][detail.own].figure == front.chance


@pytest.mark.parametrize(
    ("place", "magnitude", "depth_km", "advised"),
    [
        ((38.3, 142.4), 9.1, 29, True),
        ((-42.7, 173.05), 7.8, 15, True),
        ((51.8, 179.9), 7.0, np.nan, True),
        ((38.3, 142.4), 5.5, 10, False),
        ((38.3, 142.4), 7.5, 300, False),
        ((35.8, -117.6), 7.1, 8, False),
        ((28.2, 84.7), 7.8, 8, False),
    ],
)
def test_tsunami_advice_is_for_large_shallow_earthquakes_by_the_sea(place, magnitude, depth_km, advised):
    main = Mainshock(0, ORIGIN, *place, depth_km, magnitude, "", "")
    assert near_the_sea(main, Ellipse(*place, 0, 0.3, 0.3)) == advised


def test_a_briefing_at_sea_has_the_advice_and_the_nearest_towns_time():
    catalog = made_catalog([0], [7.0], 38.3, 142.4, 1, place="off McNeil Bay")
    first, _ = pdf_pages(briefed(catalog, Settings(m0=4.5, model="rj-generic", **QUICK)))
    assert "move to high ground or inland" in first
    assert "M7.0 mainshock · off McNeil Bay · 1 March 2020, 21:00 JST (12:00 UTC)" in first
    assert time_zone_at(-35.9, -73.5) == ZoneInfo("America/Santiago")


@pytest.mark.parametrize(
    ("zone", "told"),
    [
        ("asia/kathmandu", "9 July 2019, 09:04 UTC+5:45 (03:19 UTC)"),
        ("UTC-3", "9 July 2019, 00:19 UTC−3 (03:19 UTC)"),
        ("Pacific/Auckland", "9 July 2019, 15:19 NZST (03:19 UTC)"),
        ("UTC", "9 July 2019, 03:19 UTC"),
    ],
)
def test_the_analyst_can_choose_the_zone(zone, told):
    briefing = replace(with_remarks(local_zone=zone), occasion=Occasion(pd.Timestamp("2024-01-02T10:00Z")))
    times = dict(front_of(briefing).times)
    assert times["Data up to"] == f"{told}, 3 days after the mainshock"
    assert re.match(r"2 January 2024, .*10:00 UTC", times["Made"])


def test_no_fixed_sentence_contradicts_the_fields():
    plain = Page(ridgecrest()).words
    briefing = with_remarks(
        next_update="2019-07-10T16:00Z", contact="Duty desk, 555 0100", reviewer="Duty officer"
    )
    filled = Page(briefing)
    assert (
        "Next update 10 July 2019, 09:00 PDT (16:00 UTC) Contact Duty desk, 555 0100 Reviewed by Duty officer"
        in filled.front
    )
    for sentence in ("is scheduled", "No reviewer", "not an official"):
        assert (sentence in plain, sentence in filled.words) == (True, False)
    assert json.loads(content(briefing, "json"))["nextForecastTime"] == 1_562_774_400_000
    assert "Next update Tomorrow at noon" in Page(with_remarks(next_update="Tomorrow at noon")).front


def test_what_has_changed_is_told_against_the_last_forecast_json():
    days, magnitudes = [0, 0.1, 1.5, 1.6], [7.0, 4.0, 5.0, 6.0]
    before, now = made(days[:2], magnitudes[:2]), made(days, magnitudes, end_days=2)
    previous = Previous.read(content(before, "json"), "")
    odds = [chance(own.forecast.probability(5)) for own in (before, now)]
    told = answer(replace(now, occasion=Occasion(previous=previous)), "What has changed")
    assert "2 new earthquakes of M5 or more, the largest M6.0" in told
    assert f"has fallen from {odds[0]} to {odds[1]}" in told
    revised = replace(now, occasion=Occasion(previous=replace(previous, magnitude=6.8)))
    assert "revised from M6.8 to M7.0" in answer(revised, "What has changed")
    assert "What has changed" not in Page(now).front
    with pytest.raises(SeiscoreError, match="not the forecast"):
        Previous.read(b'{"forecast": []}', "x")


def test_a_catalogue_with_no_past_does_not_say_what_is_normal():
    assert answer(ridgecrest(), "Against normal").startswith("Not known")
    assert "normal" not in answer(ridgecrest(), "How long")
    known = ridgecrest(background_rate=0.01)
    times = int(re.search(r"about ([\d,]+) times", answer(known, "Against normal"))[1].replace(",", ""))
    assert times == pytest.approx(known.forecast.count.median / 0.07, rel=0.4)
    assert "well above normal" in answer(known, "How long")


def fields(entry):
    forms = [entry] if isinstance(entry, str) else [entry["other"]]
    return {(name, form) for own in forms for _, name, form, _ in string.Formatter().parse(own) if name}


@pytest.mark.parametrize("language", languages())
def test_a_language_has_every_message_with_the_same_figures(language):
    english, own = entries_of("en"), entries_of(language)
    assert not set(english) - set(own)
    assert [key for key in english if fields(english[key]) != fields(own[key])] == []
    assert [key for key in english if str(english[key]).count("**") != str(own[key]).count("**")] == []


def test_the_spanish_briefing_is_marked_and_holds_no_english():
    briefing = made([0, 0.5], [5.0, 6.2], 0.6, mainshock=ORIGIN.isoformat(), model="rj-bayes", simulated=True)
    briefing = replace(briefing, remarks=Remarks(language="es"))
    page = Page(briefing)
    for words in (page.words, " ".join(pdf_pages(briefing))):
        assert "traducido por un modelo" in words
        assert "Un sismo de M6,2 ocurrió a 0 km el 2 de marzo de 2020" in words
        assert not re.findall(
            r"\b(?:the|of|and|more|days?|March)\b", words.replace("Seiscore's ETAS simulator", "")
        )
    assert dict(page.tags)["html"]["lang"] == "es"
    assert (
        Voice("es").retold(pickle.loads(pickle.dumps(said("caution.twice", count=1))))
        == "1 sismo figura dos veces"
    )


def test_adding_a_language_is_adding_a_file(tmp_path, monkeypatch):
    folder = tmp_path / "messages"
    folder.mkdir()
    for code in languages():
        (folder / f"{code}.toml").write_bytes(messages.asset_path(f"messages/{code}.toml").read_bytes())
    (folder / "es_MX.toml").write_text('[top]\ntitle = "Pronóstico para México"\n', encoding="utf-8")
    with monkeypatch.context() as patched:
        patched.setattr(messages, "asset_path", lambda name: tmp_path / name)
        languages.cache_clear()
        front = front_of(with_remarks(language="es_MX"))
    languages.cache_clear()
    assert (front.title, front.event[:23]) == ("Pronóstico para México", "Sismo principal de M7.1")
