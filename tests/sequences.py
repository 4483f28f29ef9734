"""Catalogues and sequences that many tests share."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from seiscore import Ellipse, Settings, load_sample, read_catalog, select_sequence
from seiscore.catalog.table import from_frame
from seiscore.forecast.synthetic import ZONE, synthetic_catalogs
from seiscore.listing import read_listing

ORIGIN = pd.Timestamp("2020-03-01T12:00:00Z")
NEAR = Ellipse(10.0, 20.0, 0.0, 1.0, 1.0)
QUICK = {"steps": 2_000, "simulations": 1_000}


@cache
def listed(shared):
    """Each real sequence's catalogue and settings, by name."""
    rows = read_listing(shared / "sequences" / "sequences.csv")
    return {row.name: (read_catalog(row.path), row.settings(Settings())) for row in rows}


def real(shared, name, **changes):
    catalog, settings = listed(shared)[name]
    return select_sequence(catalog, replace(settings, **changes))


def ridgecrest(**changes):
    sample = load_sample()
    return select_sequence(sample.catalog, replace(sample.settings, **changes))


def made_catalog(days, magnitudes, latitude=10.0, longitude=20.0, end_days=None, **columns):
    """Events at so many days after `ORIGIN`."""
    times = ORIGIN + pd.to_timedelta(np.rint(np.asarray(days) * 86_400e6).astype(np.int64), unit="us")
    frame = pd.DataFrame(
        {"time": times, "latitude": latitude, "longitude": longitude, "magnitude": magnitudes} | columns
    )
    return from_frame(frame, "made.csv", end=end_days and ORIGIN + pd.Timedelta(days=end_days))


def made(days, magnitudes, covered_days=None, **settings):
    """A sequence whose first event is the mainshock."""
    catalog = made_catalog(days, magnitudes, end_days=covered_days)
    return select_sequence(catalog, Settings(**{"zone": NEAR, "m0": 3.0} | settings))


def simulated(truth, span_days, count, seed, **settings):
    """Independent sequences drawn from `truth`, each with a seed of its own."""
    for index, catalog in enumerate(synthetic_catalogs(truth, span_days, seed, count)):
        chosen = {"zone": ZONE, "m0": truth.m0, "max_magnitude": truth.max_magnitude, "seed": index}
        yield select_sequence(catalog, Settings(**chosen | settings))


PAPER_MODELS = ("etas-bayes", "omori-bayes", "omori-evd")
ALL_MODELS = ("recommended", *PAPER_MODELS, "rj-bayes", "rj-generic")
