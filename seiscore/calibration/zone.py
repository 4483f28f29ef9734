"""The proposed zone's constants: the smallest zones that hold a set share of the next week's aftershocks."""

from dataclasses import astuple, dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from seiscore.calibration.sources import TrainingCase
from seiscore.scoring.mainshocks import SHALLOW_KM
from seiscore.sequence.plane_ellipse import offsets_km
from seiscore.sequence.zone import Cluster, ZoneConstants, cluster_of, outline

# By whether the network is regional. Its circle also holds unrelated small events, which no zone should chase.
SHARES = {False: 0.97, True: 0.95}
_ENDS_DAYS, _WINDOW_DAYS = (1 / 24, 1.0, 5.0), 7.0
# A forecast weighs as many events as followed it up to this many, so that no great sequence rules.
_MOST_WEIGHT = 30
_START = ZoneConstants(circle_events=5.0, sigmas=2.5, spread_km=10.0)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What was known of the cluster at some Te, and where the next week's events in the circle fell."""

    regional: bool
    cluster: Cluster
    later_km: np.ndarray


def outcomes(example: TrainingCase) -> list[Outcome]:
    """Those of one shallow mainshock."""
    case, main = example.case, example.case.mainshock
    if main.depth_km > SHALLOW_KM:
        return []
    events, regional = case.catalog.events, example.sequence(1.0).recording.regional
    points = offsets_km(main, events["latitude"].to_numpy(), events["longitude"].to_numpy())
    found = []
    for end in filter(case.stands_at, _ENDS_DAYS):
        so_far = points[events["time"].between(main.time, main.instant(end), inclusive="right")]
        later = points[case.between(end, end + _WINDOW_DAYS).rows]
        found.append(Outcome(regional, cluster_of(so_far, main.magnitude), later))
    return found


def fit_constants(known: list[Outcome]) -> ZoneConstants:
    """The constants that give the least mean logarithm of the area, at their `SHARES`."""
    clusters = Cluster(*map(np.array, zip(*(astuple(own.cluster) for own in known), strict=True)))
    counts = np.array([len(own.later_km) for own in known])
    owner, later = np.repeat(np.arange(len(known)), counts), np.concatenate([own.later_km for own in known])
    weights = np.minimum(_MOST_WEIGHT / counts[owner], 1.0)
    start = np.log(astuple(_START))

    def cost(logs: np.ndarray) -> float:
        zones = outline(clusters, ZoneConstants(*np.exp(logs)))
        gaps = later - zones.centre[owner]
        reach = np.einsum("ij,ijk,ik->i", gaps, np.linalg.inv(zones.shape)[owner], gaps)
        # A soft edge makes the share smooth, and the last term settles what the data leave open.
        share = np.average(expit((1 - np.sqrt(reach)) / 0.02), weights=weights)
        shortfall = min(share - SHARES[known[0].regional], 0)
        log_area = np.linalg.slogdet(zones.shape)[1].mean() / 2
        return log_area + 1e4 * shortfall**2 + 0.01 * ((logs - start) ** 2).sum()

    best = minimize(cost, start, method="L-BFGS-B", bounds=np.column_stack([start - 3, start + 3]))
    return ZoneConstants(*np.exp(best.x).round(2).tolist())
