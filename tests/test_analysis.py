import json
from dataclasses import replace

import pandas as pd
import pytest

from seiscore import (
    Prior,
    SeiscoreError,
    Settings,
    forecast_sequence,
    load_sample,
    open_analysis,
    select_sequence,
)
from seiscore.analysis import Analysis, Remarks, saved_form
from seiscore.catalog.table import Mechanism
from seiscore.listing import read_listing
from tests.sequences import QUICK


@pytest.fixture(scope="module")
def analysis():
    sample = load_sample()
    catalog = replace(
        sample.catalog,
        mechanisms={"ci38457511": Mechanism(322, 81, -173)},
        dropped={"no magnitude": 2},
        fetched_at=sample.catalog.end,
    )
    settings = replace(
        sample.settings,
        seed=9,
        fixed={"etas.p": 1.1},
        priors={"beta": Prior(2, 0.2)},
        model="etas-bayes",
        **QUICK,
    )
    return Analysis(catalog, settings, Remarks("Ōtautahi 地震", "<b>Κέντρο</b>", "=1+1"))


@pytest.fixture(scope="module")
def saved(analysis):
    return saved_form(analysis, select_sequence(analysis.catalog, analysis.settings))


def test_a_saved_analysis_comes_back_whole(analysis, saved):
    opened = open_analysis(saved)
    pd.testing.assert_frame_equal(opened.catalog.events, analysis.catalog.events)
    for name in ("source", "start", "end", "dropped", "notes", "mechanisms", "fetched_at"):
        assert getattr(opened.catalog, name) == getattr(analysis.catalog, name)
    assert (opened.remarks, opened.notes) == (analysis.remarks, ())
    first, again = (
        forecast_sequence(select_sequence(own.catalog, own.settings)) for own in (analysis, opened)
    )
    assert again.sequence.settings == first.sequence.settings
    assert again.exceedance == first.exceedance


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_it_survives_an_editor(analysis, saved, encoding):
    resaved = json.dumps(json.loads(saved), indent=2, sort_keys=True, ensure_ascii=False).encode(encoding)
    assert open_analysis(resaved).remarks == analysis.remarks


def test_a_newer_version_is_refused_by_name(saved):
    with pytest.raises(SeiscoreError, match=r"mine\.json was saved in format version 4"):
        open_analysis(saved.replace(b'"version": 3', b'"version": 4'), name="mine.json")


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b'"events"', b'"other"'),
        lambda data: data.replace(b'"seed": 9', b'"seed": "9"'),
        lambda data: data.replace(b'"seed"', b'"path"'),
        lambda data: data.replace(b'"simulations": 1000', b'"simulations": 1000000000'),
        lambda data: data.replace(b"35.7695", b"null"),
        lambda data: data.replace(b"35.7695,", b""),
        lambda data: data.replace(b"2019-07-06T03:19:53", b"yesterday"),
        lambda data: data.replace(b'"=1+1"', b"[]"),
    ],
)
def test_a_damaged_one_gives_a_typed_error(saved, damage):
    assert damage(saved) != saved
    with pytest.raises(SeiscoreError):
        open_analysis(damage(saved))


@pytest.mark.parametrize(
    "content",
    [
        b"name,file,m0,regime\nA,a.csv,2.8,sz-generic\n",
        "My list\r\n\r\nName;File;M0;Regime\r\n A ;a.csv;2,8;SZ-GENERIC\r\n;;;\r\n".encode("utf-16"),
        b"\xef\xbb\xbfname\tfile\tm0\tregime\rA\ta.csv\t2.8\tSZ-GENERIC",
    ],
)
def test_a_list_of_sequences_as_people_save_it(tmp_path, content):
    (tmp_path / "list.csv").write_bytes(content)
    (row,) = read_listing(tmp_path / "list.csv")
    assert (row.name, row.path) == ("A", tmp_path / "a.csv")
    assert row.settings(Settings()) == Settings(m0=2.8, regime="SZ-GENERIC")
