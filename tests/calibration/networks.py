"""An invented calibration of the network round Ridgecrest, which expects many more aftershocks than is usual."""

import copy
import json

from seiscore import read_calibration
from seiscore.fitted import constants


def document(**changes):
    prior, sizes = copy.deepcopy(constants()["prior"]["regional"]), ("5.0", "6.0", "mainshock")
    prior["means"]["productivity"]["constant"] += 2
    cases = {size: {"expected": 1.5, "observed": 2} for size in sizes}
    scores = {
        "coverage": 0.9,
        "crps": 0.4,
        "score": 2.0,
        "log_score": dict.fromkeys(sizes, 0.2),
        "cases": cases,
    }
    report = {
        "min_magnitude": 5.0,
        "max_depth_km": 50.0,
        "m0": 3.0,
        "fitted_mainshocks": 40,
        "years": [2001, 2010],
    }
    report |= {"mainshocks": 20, "forecasts": 60, "gain": 0.1, "p_value": 0.01, "better": "calibrated"}
    return {
        "format": "seiscore-calibration",
        "version": 1,
        "catalogue": "network.csv",
        "years": [1990, 2000],
        "region": {"south": 30, "north": 40, "west": -125, "east": -110},
        "prior": {"regional": prior},
        "report": report | {"calibrated": scores, "shipped": scores} | changes.pop("report", {}),
    } | changes


def content(**changes):
    return json.dumps(document(**changes)).encode()


def calibration(**changes):
    return read_calibration(content(**changes))
