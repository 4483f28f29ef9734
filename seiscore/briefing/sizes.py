"""The magnitudes that a forecast is told by."""

from seiscore.forecast.course import DAMAGING
from seiscore.forecast.predictive import Forecast
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.sequence import Sequence

# A chance above this is taken as settled, and a larger size says more.
SETTLED = 0.9
STRONG = 6.0


def largest_shock(sequence: Sequence) -> Mainshock:
    """The largest of the sequence's large shocks up to Te; of equals, the first."""
    return max(sequence.shocks, key=lambda own: own.magnitude)


def whole_magnitudes(sequence: Sequence) -> tuple[float, ...]:
    """M3 to M7, and M8 after a great earthquake."""
    return (3.0, 4.0, 5.0, 6.0, 7.0, *([8.0] if largest_shock(sequence).magnitude > 8 else []))


def leading_magnitudes(forecast: Forecast) -> list[float]:
    """M5, and the whole magnitudes above it that the region can host."""
    most = max(forecast.largest_hosted, DAMAGING) + TOLERANCE
    return [own for own in whole_magnitudes(forecast.sequence) if DAMAGING <= own <= most]


def size_in_doubt(forecast: Forecast) -> float:
    """The smallest of the leading magnitudes whose chance is not settled; or else the largest."""
    sizes = leading_magnitudes(forecast)
    return next((own for own in sizes if forecast.probability(own) <= SETTLED), sizes[-1])
