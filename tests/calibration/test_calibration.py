import json
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

from seiscore.calibration import prior
from seiscore.calibration.regimes import NAMES
from seiscore.fitted import constants, value_at
from seiscore.models.recommended.place import Place
from tests.commands import command
from tests.invented import catalog_of, cluster
from tests.sequences import ridgecrest


def long_catalogue(path, least, busy, quiet):
    """A mainshock every 100 days at each of two places, the first with many aftershocks; from 2020 into 2022."""
    tables = [
        cluster(6.2, count, 100.0 * index, at, least, seed=index)
        for index in range(8)
        for at, count in ((busy, 40), (quiet, 2))
    ]
    events = catalog_of(*tables).events
    regimes = np.where(events["latitude"].round() == busy[0], "SZ-GENERIC", "ANSR-OCEANBD")
    events.drop(columns="place").assign(strec_region=regimes).to_csv(path, index=False)
    return f"{path},6,2020,2021"


def keys(value):
    return {key: keys(own) for key, own in value.items()} if isinstance(value, dict) else None


@pytest.mark.load
def test_the_command_remakes_every_constant_and_learns_which_place_is_busy(tmp_path):
    world = long_catalogue(tmp_path / "world.csv", 4.6, (10, 20), (30, 20))
    regional = long_catalogue(tmp_path / "regional.csv", 3.0, (-10, 60), (-30, 60))
    status, _, err = command("calibrate", world, regional, "--out", tmp_path, "--rounds", 1)
    assert status == 0, err
    made, maps = json.loads((tmp_path / "constants.json").read_text()), np.load(tmp_path / "maps.npz")
    assert keys(made) == keys(constants())
    busy, quiet, far = value_at(maps["productivity_2021"], [10, 30, 80], [20, 20, -100]).tolist()
    assert busy > abs(far) < -quiet
    assert [NAMES[own] for own in value_at(maps["regimes"], [10, 30], [20, 20])] == [
        "SZ-GENERIC",
        "ANSR-OCEANBD",
    ]
    assert made["regimes_in_later_years"]["same_regime"] == made["regimes_in_later_years"]["events"] == 2


def test_bad_sources_get_one_line(tmp_path):
    pd.DataFrame(
        {"time": ["2020-01-01"], "latitude": 0, "longitude": 0, "mag": 6, "strec_region": "SZ-GENERIC"}
    ).to_csv(tmp_path / "one.csv", index=False)
    for source, told in (
        ("a.csv,6", "Write a catalogue as"),
        (f"{tmp_path / 'one.csv'},6,2000,2030", "Too few sequences"),
    ):
        status, _, err = command("calibrate", source, source, "--out", tmp_path)
        assert (status, err.count("\n"), told in err) == (2, 1, True)


def test_the_scores_gradient_is_its_slope():
    sequences = [ridgecrest(end_days=end, steps=1_600) for end in (0.01, 0.5)]
    made = [prior.trial(prior.START, (sequence, Place(0.3, -0.2, None))) for sequence in sequences]
    trials = prior.Trial(
        *(np.stack([getattr(own, field.name) for own in made]) for field in fields(prior.Trial))
    )
    start = prior._vector(prior.START)
    drawn_under, steps = prior._log_weights(start, trials)[0], 2e-3 * np.eye(len(start))
    slopes = [
        (
            prior.score(start + step, trials, drawn_under)[0]
            - prior.score(start - step, trials, drawn_under)[0]
        )
        / 4e-3
        for step in steps
    ]
    assert prior.score(start, trials, drawn_under)[1] == pytest.approx(slopes, rel=0.02, abs=3e-3)
