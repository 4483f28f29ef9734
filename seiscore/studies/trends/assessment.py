"""The assessment at a date (2.6 and 3.2): unfinished activations that have precedents, grouped into clusters."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from seiscore.errors import SettingsError
from seiscore.sequence.ellipse import KM_PER_DEGREE, from_offsets, offsets_deg
from seiscore.studies.events import hypocentres_km
from seiscore.studies.trends.curve import shares
from seiscore.studies.trends.database import Database, date_of, day_of
from seiscore.studies.trends.options import NONLINEARITY

# A trend and a precedent are alike within these, in α and in lg k.
_LIKE = np.array([0.01, 0.1])
# A catalogue goes on for a while after its last event.
_GRACE_DAYS = 31
_SPHERE = ["radius_km", "latitude", "longitude", "depth_km"]


@dataclass(frozen=True)
class Cluster:
    """An ellipsoid with semi-axes to the east, north and down, and when it reaches its `precedent`'s rate."""

    latitude: float
    longitude: float
    depth_km: float
    semi_axes_km: tuple[float, float, float]
    day: float
    day_sd: float
    zones: int
    extrapolations: int
    nonlinearity: float
    reach: float
    precedent: int

    def holds(self, latitude: np.ndarray, longitude: np.ndarray, depth_km: np.ndarray) -> np.ndarray:
        east, north = offsets_deg(self.latitude, self.longitude, latitude, longitude)
        offsets = np.array([east * KM_PER_DEGREE, north * KM_PER_DEGREE, depth_km - self.depth_km])
        return ((offsets.T / self.semi_axes_km) ** 2).sum(axis=1) <= 1

    def to_json(self, database: Database) -> dict[str, Any]:
        own, precedent = dict(vars(self)), database.events.iloc[self.precedent].to_dict()
        times = {"estimated_date": date_of(own.pop("day")), "date_sd_days": own.pop("day_sd")}
        return own | times | {"precedent": {"date": date_of(precedent.pop("day"))} | precedent}


@dataclass(frozen=True, eq=False)
class Assessment:
    """The clusters of one day, those with the most extrapolations first."""

    database: Database
    day: float
    clusters: list[Cluster]


def assessed_day(database: Database, date: pd.Timestamp | None) -> float:
    """The day of a date, by default the moment after the last event. The scan must reach to it."""
    first, last = database.events["day"].iloc[[0, -1]]
    day = last + 1e-6 if date is None else day_of(date)
    if not first < day <= last + _GRACE_DAYS:
        raise SettingsError(
            f"The scan runs from {date_of(first)} to {date_of(last)}: give a date in that time."
        )
    return float(day)


def matches(database: Database, day: float, nonlinearity: float = NONLINEARITY) -> pd.DataFrame:
    """A row for each activation unfinished at `day` and each like precedent from before, with Eqs. 6 to 9."""
    days, trends, precedents = np.append(database.events["day"], np.inf), database.trends, database.precedents
    precedents = precedents[days[precedents["ended_by"]] < day]
    most_reach, precedents = precedents["reach"].max(), precedents[precedents["nonlinearity"] >= nonlinearity]
    trends = trends[(days[trends["last"]] < day) & (days[trends["ended_by"]] >= day)]
    own_tree, their_tree = (
        KDTree(np.column_stack([table[["alpha", "log_k"]] / _LIKE, table["radius_km"] * 1e4]))
        for table in (trends, precedents)
    )
    pairs = np.sort(
        own_tree.sparse_distance_matrix(their_tree, 1.0, np.inf, output_type="ndarray"), order=["i", "j"]
    )
    own, theirs = trends.iloc[pairs["i"]].reset_index(drop=True), precedents.iloc[pairs["j"]]
    s = (theirs["strong_log_rate"].to_numpy() - own["log_rate"]) * np.log(10)
    u = shares(1 - own["alpha"], own["rise"], s)
    v = own["low"] + (own["high"] - own["low"]) * shares(2 - own["alpha"], own["rise"], s)
    start = days[own["first"]]
    found = own[_SPHERE].assign(
        precedent=theirs["ended_by"].to_numpy(),
        day=start + u * (days[own["last"]] - start),
        nonlinearity=(v - u) / (v + u - 2),
        reach=2 / (1 / u + 1 / v),
    )
    return found[(u > 0) & (v > 0) & np.isfinite(u + v) & (found["reach"] <= most_reach)]


def _cluster(precedent: int, spheres: np.ndarray, values: np.ndarray, zones: int) -> Cluster:
    """From one row for each extrapolation, which weights the zones by their numbers of them."""
    radius, latitude, longitude, depth = spheres.T
    east, north = offsets_deg(latitude[0], longitude[0], latitude, longitude)
    centre = from_offsets(latitude[0], longitude[0], east.mean(), north.mean())
    offsets = np.array([east * KM_PER_DEGREE, north * KM_PER_DEGREE, depth])
    axes = (np.abs(offsets.T - offsets.mean(axis=1)).T + radius).max(axis=1)
    place = float(centre[0]), float((centre[1] + 180) % 360 - 180), float(depth.mean())
    (day, nonlinearity, reach), spread = values.mean(axis=0).tolist(), float(values[:, 0].std())
    return Cluster(
        *place, tuple(axes.tolist()), day, spread, zones, len(values), nonlinearity, reach, precedent
    )


def _clusters_of(precedent: int, found: pd.DataFrame) -> Iterator[Cluster]:
    """The busiest zone that is left, with the zones whose centres lie within the larger radius of it, and so on."""
    spheres, values = found[_SPHERE].to_numpy(), found[["day", "nonlinearity", "reach"]].to_numpy()
    zones, owners, counts = np.unique(spheres, axis=0, return_inverse=True, return_counts=True)
    points, left = hypocentres_km(*zones[:, 1:].T), np.ones(len(zones), bool)
    for seed in np.argsort(-counts, kind="stable"):
        if left[seed]:
            near = np.linalg.norm(points - points[seed], axis=1) < np.maximum(zones[:, 0], zones[seed, 0])
            joined, left = near & left, left & ~near
            yield _cluster(precedent, spheres[joined[owners]], values[joined[owners]], int(joined.sum()))


def assess(database: Database, day: float, nonlinearity: float = NONLINEARITY) -> Assessment:
    """Nothing from `day` on is used."""
    groups = matches(database, day, nonlinearity).groupby("precedent")
    clusters = [cluster for precedent, found in groups for cluster in _clusters_of(int(precedent), found)]
    return Assessment(database, day, sorted(clusters, key=lambda cluster: -cluster.extrapolations))


def precedent_summary(database: Database, day: float = np.inf) -> dict[str, Any]:
    """How many strong earthquakes before a day ended a trend, and how far those trends had been extrapolated."""
    strong = database.strong[database.strong["day"] < day]
    precedents = database.precedents[database.precedents["ended_by"].isin(strong.index)]
    return {
        "strong_earthquakes": len(strong),
        "with_precedent": precedents["ended_by"].nunique(),
        "precedents": len(precedents),
        "a_max": precedents["reach"].max(),
        "median_accuracy": precedents["accuracy"].median(),
    }


def precedents_in_words(summary: dict[str, Any]) -> str:
    """A `precedent_summary`."""
    return (
        f"{summary['with_precedent']:,} of {summary['strong_earthquakes']:,} strong earthquakes ended a trend inside "
        f"its band, which gives {summary['precedents']:,} precedents."
    )
