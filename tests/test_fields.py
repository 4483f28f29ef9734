import argparse
import json
from dataclasses import dataclass, replace

import pytest

from dashboard.state.library import Library
from dashboard.state.source import Source
from dashboard.state.store import State
from dashboard.state.url_query import settings_in
from dashboard.widgets.form import Form
from seiscore import Analysis, Ellipse, Prior, SeiscoreError, Settings
from seiscore.catalog.felt import FeltReport, FeltReports
from seiscore.catalog.sites import ListedSite, SiteList
from seiscore.fields import Number, described, from_json, setting, to_json, to_texts, with_texts
from seiscore.flags import add_flags, with_flags
from tests.calibration.networks import calibration


@dataclass(frozen=True)
class More(Settings):
    """{parameters}"""

    gap_km: float = setting(5.0, "Gap", Number(0, 50), "How far apart.", unit="km")


UNUSUAL = Settings(
    *("ak 1,2&x", Ellipse(-10.5, 179.9, 30, 1, 0.5), 1, 40, 3.5, -2, 0.1, 2, 30, 0.05, 9, 0.3, "SZ-GENERIC"),
    *("rj-bayes", {"omori.p": 1}, {"beta": Prior(2, 0.3)}, 1_000, 500, 2**53, False, ("b", "a"), True),
    *((322, 81, -173), (-10.5, 179.9, 30, 50, 5), [("Ō, &x", -10, 179)]),
    *(
        "jma",
        SiteList("a.csv", (ListedSite("Dam", 1, 2, 0.5, 30),)),
        FeltReports("b.csv", (FeltReport(1, 2, 5),)),
    ),
    (6.5, -10, 179, 12),
    calibration(),
)


def test_every_setting_survives_the_saved_form_and_the_address():
    assert all(value != described(Settings)[name].default for name, value in vars(UNUSUAL).items())
    assert from_json(Settings, json.loads(json.dumps(to_json(UNUSUAL)))) == UNUSUAL
    texts = to_texts(UNUSUAL)
    kept = {texts[name]: getattr(UNUSUAL, name) for name in ("site_list", "felt", "calibration")}
    assert settings_in(texts, Source("", Analysis(None)), kept.get) == UNUSUAL
    assert with_texts(UNUSUAL, to_texts(Settings())) == Settings()


@pytest.mark.parametrize("text", ["[", "[1]", "{}", '{"a": []}', "null", "1e999", '"x"', "[" * 9_999, "1,2"])
def test_any_text_in_an_address_gives_settings_or_a_sentence(text):
    for name in described(Settings):
        try:
            assert isinstance(with_texts(Settings(), {name: text}), Settings)
        except SeiscoreError as error:
            assert "\n" not in str(error)


def test_one_new_field_is_checked_documented_and_given_a_flag_an_address_and_a_saved_form():
    with pytest.raises(SeiscoreError, match=r"“Gap \(km\)” must be a number from 0 to 50, not 51"):
        More(gap_km=51)
    assert "gap_km : float\n    Gap (km). How far apart. From 0 to 50." in More.__doc__
    add_flags(parser := argparse.ArgumentParser(), More)
    assert with_flags(More(), parser.parse_args(["--gap-km", "7"])) == More(gap_km=7)
    assert with_texts(More(), {"gap_km": "7"}) == from_json(More, {"gap_km": 7}) == More(gap_km=7)
    assert from_json(More, to_json(UNUSUAL)).gap_km == 5


def test_its_widget_reports_edits_and_goes_back_when_one_is_refused():
    state, held = State(Library([], None, None, True), lambda work: work()), [More()]
    form = Form(state, More, lambda name, value: held.append(replace(held[-1], **{name: value})))
    state.param.watch(lambda _: form.show(held[-1]), "settings")
    box = form.placed("sidebar")[-1]
    form.show(held[-1])
    assert (box.label, box.description, box.value, len(held)) == ("Gap (km)", "How far apart.", 5, 1)
    box.value = 7
    box.value = 70
    assert (box.value, held[-1].gap_km) == (7, 7)
    assert "from 0 to 50" in state.message
    box.value = None
    assert held[-1].gap_km == 5
