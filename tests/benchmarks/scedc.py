"""EarthquakeNPP's SCEDC_30: the place of each event of 2014 to 2019, given all before it.

The rate is that of the declustering study's ETAS, fitted to the events up to 2013. The offspring of an M6+ of the
last year are placed as a forecast places them, from what was known just before each event.
"""

import numpy as np
import pandas as pd

from seiscore import Settings, select_sequence
from seiscore.calibration.spread import mixture_density
from seiscore.catalog.table import from_frame
from seiscore.engine.spatial import density
from seiscore.forecast.place.sources import evidence_of, first_generation, shipped_constants
from seiscore.sequence.ellipse import positions_km
from seiscore.studies.nonextensive.declustering import decluster
from seiscore.studies.nonextensive.selection import Selected
from tests.benchmarks.timing import Figure
from tests.conftest import SHARED

AREA_KM2, M0, LARGE, TEST_EVENTS = 406_964, 3.0, 6.0, 2_062
# A map ends at its zone's edge, so this share of the offspring keep the round kernel.
BEYOND_THE_ZONE = 0.05


def _catalog():
    table = pd.read_csv(SHARED / "benchmark" / "scedc_m3_1981-2019.csv.gz")
    columns = {
        "time": pd.to_datetime(table["time"], utc=True, format="ISO8601"),
        "latitude": table["latitude_jittered"],
        "longitude": table["longitude_jittered"],
        "magnitude": table["magnitude"].round(1),
        "id": table.index.astype(str),
    }
    return from_frame(pd.DataFrame(columns).query("magnitude >= @M0"), "SCEDC_30")


def _forecast_density(catalog, parent, event):
    """Where the forecast for `parent`, made a moment before `event`, puts its offspring."""
    end = (event["time"] - parent["time"]) / pd.Timedelta(days=1) - 1e-9
    sequence = select_sequence(catalog, Settings(mainshock=parent["id"], m0=M0, end_days=end))
    prior, fitted = shipped_constants(regional=True)
    evidence = evidence_of(sequence, prior)
    first, at = (
        first_generation(evidence, fitted, 1.0),
        evidence.plane.points([event["latitude"]], [event["longitude"]]),
    )
    return (
        evidence.plane.holds(at)
        * mixture_density(evidence.plane, first.points, first.widths_km, first.weights, at)
    )[0]


def spatial_scores(catalog, first_year, last_year):
    """The mean of ln λ(t, x) - ln λ(t) with round kernels alone, and with the forecast's places; and the events."""
    events, years = catalog.events, catalog.events["time"].dt.year.to_numpy()
    found = decluster(Selected(events[years < first_year], M0, ()))
    model, places = found.model, positions_km(events["latitude"], events["longitude"])
    days = ((events["time"] - catalog.start) / pd.Timedelta(days=1)).to_numpy()
    heights, widths, weights = events["magnitude"].to_numpy() - M0, found.widths_km, found.probabilities
    sizes, S, scores = model.K * np.exp(model.alpha * heights), model.D * np.exp(model.gamma * heights), []
    for row in np.flatnonzero((years >= first_year) & (years <= last_year)):
        squared, ages = ((places[:row] - places[row]) ** 2).sum(axis=1), days[row] - days[:row]
        smooth = np.exp(-squared[: len(widths)] / widths**2 / 2) / (2 * np.pi * widths**2)
        steady = model.mu * (0.99 * np.average(smooth, weights=weights) + 0.01 / AREA_KM2)
        rates, kernels = sizes[:row] * (ages + model.c) ** -model.p, density(squared, S[:row], model.q)
        placed = kernels.copy()
        for parent in np.flatnonzero((heights[:row] >= LARGE - M0) & (ages < 365) & (ages > 1e-8)):
            own = _forecast_density(catalog, events.iloc[parent], events.iloc[row])
            placed[parent] += (1 - BEYOND_THE_ZONE) * (own - kernels[parent])
        scores.append(np.log((steady + rates @ np.c_[kernels, placed]) / (model.mu + rates.sum())))
    return *np.mean(scores, axis=0), len(scores)


def measure():
    plain, placed, count = spatial_scores(_catalog(), 2014, 2019)
    assert abs(count - TEST_EVENTS) <= 3, count
    beside = f"{placed:.3f} on {count:,} events; {plain:.3f} with round kernels alone"
    yield Figure("Spatial score on SCEDC_30", placed, "nats", -7.55, True, beside)
