"""Observed intensities as the table that a fit takes: a row for each earthquake and site."""

from itertools import chain

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from seiscore.catalog.intensities import Intensities
from seiscore.geography.tectonics import regime_at
from seiscore.neighbourhood import SHADOW_DAYS, aftershock_radius_km
from seiscore.sequence.ellipse import positions_km
from seiscore.shaking.model import DEEPEST_KM, SMALLEST_MAGNITUDE
from seiscore.shaking.ruptures import possible_ruptures, top_km

# Smaller earthquakes are taken as points.
_EXTENDED_FROM = 5.0


def reach_km(magnitudes: np.ndarray) -> np.ndarray:
    """How far from its epicentre an earthquake's observations are used. Beyond, it is felt at few places."""
    return np.minimum(25 * 2.2 ** (magnitudes - 3), 500)


def sequences_of(events: pd.DataFrame) -> np.ndarray:
    """For each earthquake, the row of its sequence's mainshock. The largest claim their neighbours first."""
    days = ((events["time"] - events["time"].min()) / pd.Timedelta(days=1)).to_numpy()
    positions, magnitudes = (
        positions_km(events["latitude"], events["longitude"]),
        events["magnitude"].to_numpy(),
    )
    mainshocks = np.full(len(events), -1)
    for row in np.argsort(-magnitudes, kind="stable"):
        if mainshocks[row] < 0:
            near = slice(*np.searchsorted(days, days[row] + np.array([-SHADOW_DAYS, SHADOW_DAYS])))
            apart = np.linalg.norm(positions[near] - positions[row], axis=1)
            mainshocks[near][(mainshocks[near] < 0) & (apart <= aftershock_radius_km(magnitudes[row]))] = row
    return mainshocks


def _with_unlisted(observed: Intensities, readings: pd.DataFrame) -> pd.DataFrame:
    """The readings, and a row with no intensity for each working station in reach that listed none."""
    rows, sites = readings["event"].unique(), observed.sites
    events = observed.events.iloc[rows]
    near = KDTree(positions_km(sites["latitude"], sites["longitude"])).query_ball_point(
        positions_km(events["latitude"], events["longitude"]), reach_km(events["magnitude"].to_numpy())
    )
    event, site = rows.repeat([len(own) for own in near]), np.fromiter(chain(*near), int)
    time = observed.events["time"].array[event]
    working = (sites["first"].array[site] < time) & (time < sites["last"].array[site])
    pairs = pd.DataFrame({"event": event, "site": site})[working].merge(readings, "left", ["event", "site"])
    return pairs.fillna({"responses": np.inf, "source": ""})


def observed_pairs(observed: Intensities) -> pd.DataFrame:
    """The columns of the readings and of their earthquakes, the site's position, and what the model goes by.

    Where a rupture's strike is unknown, `distance_km` is the geometric mean over those that it could have.
    """
    events = observed.events.assign(sequence=sequences_of(observed.events))
    usable = (events["magnitude"] >= SMALLEST_MAGNITUDE) & (events["depth_km"] <= DEEPEST_KM)
    pairs = observed.readings[usable.to_numpy()[observed.readings["event"]]]
    pairs = pairs if observed.floor is None else _with_unlisted(observed, pairs)
    pairs = pairs.join(events, "event").join(
        observed.sites[["latitude", "longitude"]].add_prefix("site_"), "site"
    )
    sites = positions_km(pairs["site_latitude"], pairs["site_longitude"])
    epicentral = np.linalg.norm(sites - positions_km(pairs["latitude"], pairs["longitude"]), axis=1)
    distances = np.hypot(epicentral, top_km(pairs["magnitude"].to_numpy(), pairs["depth_km"].to_numpy(), ""))
    stable = np.zeros(len(pairs), bool)
    hypocentres = events[["latitude", "longitude", "depth_km", "magnitude"]].to_numpy()
    for event, rows in pairs.groupby("event").indices.items():
        latitude, longitude, depth_km, magnitude = hypocentres[event]
        regime = regime_at(latitude, longitude)
        stable[rows] = regime.startswith("SCR")
        if magnitude >= _EXTENDED_FROM:
            each = possible_ruptures(latitude, longitude, depth_km, magnitude, regime).distances_km(
                sites[rows]
            )
            distances[rows] = np.exp(np.log(each).mean(axis=0))
    pairs = pairs.assign(epicentral_km=epicentral, distance_km=distances, stable=stable)
    return pairs[epicentral <= reach_km(pairs["magnitude"].to_numpy())].reset_index(drop=True)
