"""Invented observations of intensity, drawn from a known model."""

import numpy as np
import pandas as pd

from seiscore.shaking.earthquake import imagined
from seiscore.shaking.model import shipped_models
from tests.sequences import ORIGIN

SITE_SD, EVENT_SD, REST_SD = 0.35, 0.25, 0.35
# How much harder than the shipped model everything shakes, and the east than the west.
SHIFT, SOFT_EAST = 0.4, 0.5


def write_observations(folder, sequences=36, seed=0):
    """A network in Algeria, where no shipped field reaches. Gives its three files, and one of felt reports."""
    rng, count = np.random.default_rng(seed), 150
    stations = pd.DataFrame(
        {
            "station": range(count),
            "latitude": rng.uniform(35, 36, count),
            "longitude": rng.uniform(-1, 0, count),
        }
    )
    ground = SITE_SD * rng.standard_normal(count) + SOFT_EAST * np.where(
        stations["longitude"] > -0.5, 0.5, -0.5
    )
    # Every third station also sends felt reports, and both sets stand on average ground.
    ground -= np.resize(ground.reshape(-1, 3).mean(axis=0), count)
    events, readings, reports = [], [], []
    for sequence in range(sequences):
        latitude, longitude = rng.uniform((35.1, -0.9), (35.9, -0.1))
        for days, magnitude in zip(
            (0, 0.05, 0.5, 2, 5),
            (5.8 if sequence % 6 else 6.4, *rng.uniform(3.5, 5, 4).round(1)),
            strict=True,
        ):
            event = {
                "time": (ORIGIN + pd.Timedelta(days=200 * sequence - 8_000 + days)).isoformat(),
                "depth": 10,
                "mag": magnitude,
            }
            event |= {
                "latitude": latitude + rng.normal(0, 0.02),
                "longitude": longitude + rng.normal(0, 0.02),
            }
            quake = imagined(magnitude, event["latitude"], event["longitude"], 10)
            own = SHIFT + ground + EVENT_SD * rng.standard_normal() + REST_SD * rng.standard_normal(count)
            jma, mmi = (
                own + quake.medians(shipped_models()[key], *stations.to_numpy().T[1:]).means
                for key in ("jma", "mmi")
            )
            readings.append(
                stations[["station"]].assign(id=len(events), intensity=jma.round(1)).query("intensity >= 0.5")
            )
            places = stations[["latitude", "longitude"]].add_prefix("site_")
            reports.append(places.assign(**event, intensity=mmi.round(1).clip(1), responses=20)[::3])
            events.append(event | {"id": len(events)})
    tables = {
        "events": pd.DataFrame(events),
        "readings": pd.concat(readings),
        "stations": stations,
        "reports": pd.concat(reports),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    return [folder / f"{name}.csv" for name in tables]
