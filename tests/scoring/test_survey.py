import numpy as np
import pytest

from seiscore.catalog.write import write_catalog
from seiscore.scoring.mainshocks import MainshockCriteria, find_cases
from tests.commands import command, command_json
from tests.invented import catalog_of, cluster


def quake(size, day, latitude, count=0, depth_km=10.0):
    return cluster(size, count, day, (latitude, 20.0), least=4.5, seed=count).assign(depth_km=depth_km)


CATALOG = catalog_of(
    quake(7.0, 0, 0, 60),
    quake(6.5, 50, 1.5),  # in that one's shadow
    quake(6.5, 150, 1.5),  # out of it
    quake(6.5, 160, 1.5),  # an equal one casts a shadow too
    quake(6.2, 10, 20, 5),
    quake(6.8, 10.5, 20.1),  # takes over from the last
    quake(6.4, 20, 40, depth_km=80.0),
    quake(5.9, 30, 50),
    quake(6.6, 398, 60),  # too near the end to be scored
    end_days=400,
)
SHORT = ("--steps", 1_000, "--simulations", 500)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    write_catalog(CATALOG, path := tmp_path_factory.mktemp("survey") / "long.csv")
    return path


def test_the_rule_finds_each_mainshock():
    cases = list(find_cases(CATALOG, MainshockCriteria(), 8.0))
    assert [case.mainshock.magnitude for case in cases] == [7.0, 6.2, 6.8, 6.5]
    assert [cases[1].stands_at(end) for end in (0.4, 1.0)] == [True, False]
    assert cases[1].circle.major_deg * 111.195 == pytest.approx(1.5 * 10 ** (0.69 * 6.2 - 3.22) + 20)
    assert len(list(find_cases(CATALOG, MainshockCriteria(5.9, 100), 8.0))) == 6
    assert list(find_cases(CATALOG, MainshockCriteria(first_year=2021), 8.0)) == []


def test_it_scores_the_very_forecast_that_a_user_gets_from_the_catalogue_cut_at_te(path, tmp_path):
    result = command_json("skill", path, *SHORT)
    rows, summary = result["rows"], result["summary"]["recommended"]
    assert (len(rows), summary["sequences"]) == (7, 4)
    write_catalog(CATALOG.until("2020-03-02T12:00:00Z"), tmp_path / "cut.csv")
    alone = command_json("forecast", tmp_path / "cut.csv", "--mainshock", "e0", "--end", 1, *SHORT)
    assert (rows[1]["count"], rows[1]["circle"]["chance"]["6.0"]) == (
        alone["count"],
        alone["exceedance"]["6.0"],
    )

    chances = np.array([row["circle"]["chance"]["6.0"] for row in rows])
    came = np.arange(7) == 2
    assert summary["log_score"]["6.0"] == pytest.approx(-np.log(np.where(came, chances, 1 - chances)).mean())
    assert summary["cases"]["6.0"]["expected"] == pytest.approx(chances.sum())
    assert [(own["forecasts"], own["cases"]["6.0"]["observed"]) for own in summary["classes"]] == [
        (1, 1),
        (6, 0),
    ]
    assert sum(own["forecasts"] for own in summary["reliability"]) == 14
    assert summary["zone"]["share"] == 1


def test_dense_sequences_can_be_picked_and_thinned(path):
    words = ("skill", path, "--min-events", 20, "--m0", 4.5, "--circle", "--thin", "--ends", 1, *SHORT)
    (row,) = command_json(*words)["rows"]
    assert (row["mainshock_magnitude"], row["circle"]["area_ratio"]) == (7.0, 1)
    status, out, _ = command(*words)
    assert (status, "Log scores" in out, "M6.5 to 7.4" in out) == (0, True, True)


@pytest.mark.parametrize(
    ("flags", "told"),
    [(("--min-magnitude", 9), "no mainshock"), (("--models", "x"), "no model"), (("--ends", 1e9), "Te")],
)
def test_bad_flags_get_one_line(path, flags, told):
    status, out, err = command("skill", path, *flags)
    assert (status, out, err.count("\n"), told in err) == (2, "", 1, True)
