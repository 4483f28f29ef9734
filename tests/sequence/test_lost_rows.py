"""No large event is lost quietly."""

import pytest

from seiscore import ReadOptions, Settings, forecast_sequence, open_analysis, read_catalog, select_sequence
from seiscore.analysis import Analysis, saved_form
from seiscore.catalog.write import write_catalog
from tests.sequences import listed

ROWS = "time,lat,lon,ML,Mw,type\n2021-03-14T10:00Z,38,27,6.5,,\n" + "".join(
    f"2021-03-14T11:{minute:02}Z,38.0{minute % 7},27.0{minute % 5},{3 + minute / 40:.1f},,\n"
    for minute in range(40)
)
SETTINGS = Settings(m0=3.0, end_days=2.0)


def catalog_with(*rows):
    return read_catalog(
        (ROWS + "\n".join(rows) + "\n").encode(), options=ReadOptions(columns=(("magnitude", "ML"),))
    )


def lost(catalog, settings=SETTINGS):
    return [
        own
        for own in select_sequence(catalog, settings).notices
        if own.kind == "lost-rows" and not own.routine
    ]


@pytest.mark.parametrize(
    ("row", "told"),
    [
        ("2021-03-14T12:00Z,,27,6.1,,", "M6.1 at 2021-03-14 12:00 UTC: no location"),
        ("2021-03-14T25:00Z,38,27,6.1,,", "M6.1: no time"),
        ("2021-03-14T12:00Z,380,27,6.1,,", "out of range"),
        ("2021-03-14T12:00Z,38,27,6.1?,,", "M6.1 at"),
        ("2021-03-14T12:00Z,38,27,,6.3,", "M6.3 at"),
        ("2021-03-14T12:00Z,38,27,,,", "12:00 UTC: no magnitude"),
        ("2021-03-14T12:00Z,38,27,6.1,,other event", "not an earthquake"),
        ("2021-03-14T12:00Z,38,0,27,0,6,1,,", "cells do not match"),
        ("2021-03-01T12:00Z,38,,7.0,,", "M7 at"),
    ],
)
def test_a_row_that_may_be_large_is_a_caution(row, told):
    (caution,) = lost(catalog_with(row))
    assert told in caution.text


@pytest.mark.parametrize(
    "row",
    [
        "2021-03-14T12:00Z,,27,3.1,,",
        "2021-03-17T12:00Z,,27,6.1,,",
        "Total,1560,1107,146.5,,",
        "2021-03-01T12:00Z,,27,6.1,,",
        "2021-03-14T12:00Z,10,27,,6.3,",
        "2021-03-14T12:00Z,38,27,4.5,,quarry blast",
        "2021-03-14T10:00Z,38,27,6.5,,",
        "2021-03-20T12:00Z,38,0,27,0,6,1,,",
        "\n".join(f"2021-03-14T12:0{minute}Z,38,27,,," for minute in range(9)),
    ],
)
def test_one_that_is_small_elsewhere_after_te_or_meant_to_go_is_not(row):
    catalog = catalog_with(row)
    assert catalog.dropped
    assert lost(catalog) == []


def test_it_reaches_the_forecast_and_survives_saving_and_a_downloads_file(tmp_path):
    catalog = catalog_with("2021-03-14T12:00Z,,27,6.1,,")
    sequence = select_sequence(catalog, SETTINGS)
    assert "lost-rows" in [own.kind for own in forecast_sequence(sequence, "rj-generic").cautions]
    write_catalog(catalog, tmp_path / "got.csv")
    for again in (saved_form(Analysis(catalog), sequence), tmp_path / "got.csv"):
        assert lost(open_analysis(again).catalog) == lost(catalog)


def test_no_real_sequence_gets_one(shared):
    for name, (catalog, settings) in listed(shared).items():
        for end in (0.05, 1, 14):
            assert lost(catalog, Settings(mainshock=settings.mainshock, end_days=end)) == [], name
