"""Made-up catalogues, and the comparison of two."""

import numpy as np
import pandas as pd

from seiscore.catalog.options import ReadOptions
from seiscore.catalog.read import read_catalog

ORIGIN = pd.Timestamp("2020-03-15T12:00:00.250Z")


def made_up_sequence(count=200, *, origin=ORIGIN, latitude=61.3, longitude=-150.0, days=(-300, 300), seed=1):
    """An M7.1 called "main1", and events of M2.5 to M6 within half a degree of it."""
    rng = np.random.default_rng(seed)
    offsets = pd.to_timedelta(np.append(0, rng.uniform(*days, count - 1) * 86_400_000).round(), unit="ms")
    events = pd.DataFrame({"time": (origin + offsets).as_unit("us")})
    events["latitude"] = (latitude + np.append(0, rng.uniform(-0.5, 0.5, count - 1))).round(4)
    events["longitude"] = (
        (longitude + np.append(0, rng.uniform(-0.5, 0.5, count - 1)) + 180) % 360 - 180
    ).round(4)
    events["depth_km"] = rng.uniform(1, 60, count).round(1)
    events["magnitude"] = np.append(7.1, np.minimum(2.5 + rng.exponential(0.43, count - 1), 6)).round(2)
    events["magnitude_type"] = "ml"
    events["id"] = ["main1", *(f"ev{number}" for number in range(1, count))]
    events["place"] = "12 km N of Añasco, Nowhere"
    events["event_type"] = "earthquake"
    return events.sort_values("time", ignore_index=True)


def read_text(text, **options):
    return read_catalog(text.encode(), name="test.csv", options=ReadOptions(**options))


def assert_same_events(catalog, expected, columns=("latitude", "longitude", "depth_km", "magnitude", "id")):
    assert catalog.events["time"].tolist() == expected["time"].tolist()
    pd.testing.assert_frame_equal(
        catalog.events[list(columns)], expected[list(columns)].reset_index(drop=True), rtol=0, atol=1e-9
    )


def live_sequence(**where):
    origin = pd.Timestamp.now("UTC").floor("ms") - pd.Timedelta(days=2)
    return made_up_sequence(60, origin=origin, days=(-100, 1), **where)
