"""The chances and counts of a forecast over a day, a week, a month and a year."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from seiscore.briefing.sizes import largest_shock, whole_magnitudes
from seiscore.forecast.counts import FRACTILE_LEVELS
from seiscore.forecast.course import Duration, duration_of
from seiscore.forecast.predictive import Forecast, predict
from seiscore.parallel import Progress, part

WINDOWS = {1.0: "day", 7.0: "week", 30.0: "month", 365.0: "year"}
# The lower edges of the USGS's classes of counts.
COUNT_CLASSES = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500)
# A window this many times as long as the sequence so far is called an extrapolation.
_FAR_BEYOND = 10


@dataclass(frozen=True, eq=False)
class Cell:
    """Events from some magnitude up in one window. `reaching` is P(N ≥ n) for each of `COUNT_CLASSES`."""

    probability: float
    fractiles: np.ndarray
    reaching: np.ndarray

    def fractile(self, level: float) -> int:
        return int(self.fractiles[np.abs(FRACTILE_LEVELS - level).argmin()])

    @property
    def likely(self) -> tuple[int, int]:
        """The 95% range of the count."""
        return self.fractile(0.025), self.fractile(0.975)


@dataclass(frozen=True, eq=False)
class Outlook:
    """One window after Te, with a cell for each whole magnitude, for the mainshock's, the largest shock's and m0."""

    days: float
    cells: Mapping[float, Cell]
    capped_share: float
    extrapolated: bool


def _cell(forecast: Forecast, magnitude: float) -> Cell:
    count = forecast.count_above(magnitude)
    return Cell(forecast.probability(magnitude), count.fractiles, 1 - count.cdf(np.array(COUNT_CLASSES) - 1))


def _outlook(forecast: Forecast) -> Outlook:
    sequence, days = forecast.sequence, forecast.horizon_days
    shocks = sequence.mainshock.magnitude, largest_shock(sequence).magnitude
    magnitudes = sorted({*shocks, sequence.m0, *whole_magnitudes(sequence)})
    cells = {magnitude: _cell(forecast, magnitude) for magnitude in magnitudes}
    return Outlook(days, cells, forecast.capped_share, days > _FAR_BEYOND * sequence.end_days)


def _held(outlook: Outlook, neighbour: Outlook, bound: Callable[..., np.ndarray]) -> Outlook:
    def held(cell: Cell, other: Cell) -> Cell:
        return Cell(
            float(bound(cell.probability, other.probability)),
            bound(cell.fractiles, other.fractiles),
            bound(cell.reaching, other.reaching),
        )

    return replace(outlook, cells={m: held(cell, neighbour.cells[m]) for m, cell in outlook.cells.items()})


def outlooks(forecast: Forecast, progress: Progress) -> tuple[dict[float, Outlook], Duration]:
    """The four windows and the forecast's own, by their days in rising order; and what the year says of those after.

    Each window has simulations of its own, whose noise could let a figure fall as the window grows.
    So each is held to its neighbour, outwards from the forecast's own window, which is never changed.
    """
    own = forecast.horizon_days
    found, year = {own: _outlook(forecast)}, forecast
    others = [days for days in WINDOWS if days != own]
    # The work grows about as the number of aftershocks does.
    shares = np.cumsum([0.0, *(math.log1p(days) for days in others)])
    shares /= shares[-1]
    for days, low, high in zip(others, shares[:-1], shares[1:], strict=True):
        other = predict(forecast.posterior, days, part(progress, float(low), float(high)))
        found[days], year = _outlook(other), other if days == max(WINDOWS) else year
    spans = sorted(found)
    for index in range(spans.index(own) + 1, len(spans)):
        found[spans[index]] = _held(found[spans[index]], found[spans[index - 1]], np.maximum)
    for index in reversed(range(spans.index(own))):
        found[spans[index]] = _held(found[spans[index]], found[spans[index + 1]], np.minimum)
    return dict(sorted(found.items())), duration_of(year)
