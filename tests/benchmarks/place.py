"""The place score of the maps as `seiscore map` gives them, beside that of plain smoothing."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from seiscore import Settings, forecast_sequence, score_forecast, select_sequence
from seiscore.forecast.place.grid import inside_km2
from seiscore.forecast.place.plane import located
from seiscore.scoring.observation import events_in_window
from seiscore.shaking.maps import map_forecast
from tests.benchmarks.skill import WORLD, dense_cases, later_cases
from tests.benchmarks.timing import Figure
from tests.conftest import SHARED
from tests.sequences import listed, real

ENDS = {"1 hour": 1 / 24, "6 hours": 0.25, "1 day": 1.0, "3 days": 3.0, "7 days": 7.0}
# The reference names no least width, and events that share a place would have none.
LEAST_WIDTH_KM, FEWEST_IN_THE_WORLD = 0.5, 20


def plain_smoothing(where, came):
    """Each event so far, spread by (1 + r²/h²)^-2 / h² for h its fourth neighbour's distance, and 3% evenly."""
    known, (centres, areas) = (
        located(where.sequence, where.sequence.history).points,
        inside_km2(where.plane, where.grid),
    )
    flat = known.view(float).reshape(-1, 2)
    widths = KDTree(flat).query(flat, [min(5, len(flat))])[0][:, 0].clip(LEAST_WIDTH_KM)
    if len(known) == 1:
        widths[0] = where.plane.axes_km.imag / 2

    def density(points):
        return sum(
            (1 + np.abs(points - own) ** 2 / h**2) ** -2 / h**2 for own, h in zip(known, widths, strict=True)
        )

    mean = np.average(density(centres[areas > 0]), weights=areas[areas > 0])
    return np.log(0.97 * density(located(where.sequence, came).points) / mean + 0.03).mean()


def gain_of(chart, came):
    """As a reader of the command's JSON would score it: scaled to the cells whose centres are inside."""
    grid, sequence = chart.grid, chart.forecast.sequence
    inside, events = (
        sequence.zone.contains(grid.latitudes[:, None], grid.longitudes),
        sequence.catalog.events.iloc[came.rows],
    )
    even = chart.expected[inside].sum() / (inside * grid.areas_km2).sum()
    cells = grid.cells(events["latitude"].to_numpy(), events["longitude"].to_numpy())
    return np.log((chart.expected / grid.areas_km2)[cells] / even).mean()


def scores(sequences):
    """Rows of Te, our gain, plain smoothing's and the S-test's verdict, for the forecasts that any event followed."""
    rows = []
    for sequence in sequences:
        if len(came := events_in_window(sequence, 7.0)):
            forecast = forecast_sequence(sequence)
            chart, test = map_forecast(forecast), score_forecast(forecast).spatial
            rows.append(
                (sequence.end_days, gain_of(chart, came), plain_smoothing(chart.where, came), test.rejected)
            )
    return np.array(rows)


def _sequences(cases):
    """With zones proposed from what was known."""
    for case, m0 in cases:
        settings = Settings(mainshock=case.mainshock.reference, m0=m0, simulations=2_000)
        for end in filter(case.stands_at, ENDS.values()):
            yield select_sequence(case.catalog, replace(settings, end_days=end))


def _lead(label, rows):
    ours, plain = rows[:, 1:3].mean(axis=0)
    beside = f"{ours:.3f} against {plain:.3f} in {len(rows)}; S-test passed {1 - rows[:, 3].mean():.0%}"
    return Figure(label, ours - plain, "nats", 0.05, True, beside)


def measure():
    known = scores(real(SHARED, name, end_days=end) for name in listed(SHARED) for end in ENDS.values())
    yield Figure(
        "Place score of the 14 sequences", known[:, 1].mean(), "nats", 1.19, True, _lead("", known).beside
    )
    seen = [real(SHARED, name).mainshock.time for name in listed(SHARED)]
    world = [
        (case, None)
        for case in later_cases(WORLD, 14.0)
        if len(case.between(0.0, 1.0)) >= FEWEST_IN_THE_WORLD
        and all(abs((case.mainshock.time - time).total_seconds()) > 60 for time in seen)
    ]
    for kind, cases in (("regional", dense_cases()), ("global", world)):
        rows = scores(_sequences(cases))
        yield _lead(f"Lead over plain smoothing, {len(cases)} unseen {kind} sequences", rows)
        for label, end in ENDS.items():
            yield _lead(f"  after {label}", rows[rows[:, 0] == end])
