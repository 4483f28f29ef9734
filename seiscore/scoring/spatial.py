"""Whether the aftershocks came where a forecast put them."""

import numpy as np

from seiscore.forecast.place.grid import inside_km2
from seiscore.forecast.place.where import Where
from seiscore.sequence.events import Events

# So many runs are placed, or fewer down to the second number while they hold more events than the third.
_MOST_RUNS, _FEWEST_RUNS, _MOST_EVENTS = 1_000, 200, 100_000


def mean_log_shares(shares: np.ndarray, run: np.ndarray) -> np.ndarray:
    """The statistic of each run that has events, from the map's share in each event's cell."""
    counts = np.bincount(run)
    return np.bincount(run, np.log(shares))[counts > 0] / counts[counts > 0]


def spatial_scores(where: Where, observed: Events) -> tuple[float, np.ndarray, float]:
    """The statistic of what came, those of the simulated runs, and the gain over an even spread."""
    grid, events, areas = (
        where.grid,
        where.sequence.catalog.events.iloc[observed.rows],
        inside_km2(where.plane, where.grid)[1],
    )
    cells = grid.cells(events["latitude"].to_numpy(), events["longitude"].to_numpy())
    shares, even = where.shares.clip(1e-12), (areas / areas.sum()).clip(1e-12)
    affordable = int(np.searchsorted(where.runs.counts.cumsum(), _MOST_EVENTS))
    simulated = [
        mean_log_shares(shares[grid.cells(*where.plane.degrees(places.points))], part.run)
        for part, places in where.placed(
            min(max(affordable, _FEWEST_RUNS), _MOST_RUNS, len(where.runs.expected))
        )
    ]
    logs = np.log(shares[cells])
    return float(logs.mean()), np.concatenate(simulated), float((logs - np.log(even[cells])).mean())
