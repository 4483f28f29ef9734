"""What a reader must know before acting on a forecast, in plain words."""

from collections.abc import Iterable
from dataclasses import replace

from seiscore.briefing.outlook import Outlook
from seiscore.briefing.phrases import span
from seiscore.cautions import Caution, Kind, gravest_first
from seiscore.forecast.predictive import CAPPED_IN_RANGE, Forecast
from seiscore.registry import models
from seiscore.wording import magnitude_label

# With fewer aftershocks than this, the regional prior weighs about as much as they do.
_FEW_EVENTS = 10


def _runaway(windows: Iterable[Outlook]) -> str:
    capped = [window.days for window in windows if window.capped_share > CAPPED_IN_RANGE]
    if not capped:
        return ""
    return (
        f"Over the next {span(min(capped))} and beyond, some simulated sequences kept growing and had to be "
        "cut short. For those periods, the top of each range and the chances of the largest earthquakes may "
        "be higher than the model could work out."
    )


def _basis(forecast: Forecast) -> str:
    if not models()[forecast.model].learns:
        return (
            "These figures use only the mainshock's size and past sequences in similar regions, not this "
            "earthquake's own aftershocks, so the ranges are wide."
        )
    if len(forecast.sequence.aftershocks) >= _FEW_EVENTS:
        return ""
    basis = (
        "on very little"
        if models()[forecast.model].rate
        else "largely on what is usual after such an earthquake"
    )
    return (
        f"Few aftershocks have been recorded so far, so these figures rest {basis}. They may change a lot as "
        "records come in."
    )


def _live(forecast: Forecast) -> str:
    if not (forecast.sequence.live and models()[forecast.model].allows_for_live):
        return ""
    return "The records are still being filled in. The figures allow for the small aftershocks that are not listed yet."


def _ceiling(forecast: Forecast) -> str:
    """The bound on simulated magnitudes, where it is near enough to lower the last rows of the table."""
    largest, main = forecast.sequence.settings.max_magnitude, forecast.sequence.mainshock.magnitude
    if forecast.posterior.weights is not None or largest >= max(main, 7.0) + 1:
        return ""
    return (
        f"The model allows no earthquake above {magnitude_label(largest)}, which lowers the smallest chances."
    )


def notices_of(forecast: Forecast, windows: Iterable[Outlook]) -> tuple[Caution, ...]:
    """The forecast's notices, each with plain words, and the routine limits of its briefing; gravest first.

    One that has no plain form is passed on as it is, never dropped.
    """
    notices = [own for own in forecast.notices if own.kind != Kind.RUNAWAY]
    if runaway := _runaway(windows):
        notices.append(
            Caution(Kind.RUNAWAY, runaway, runaway, routine=forecast.capped_share <= CAPPED_IN_RANGE)
        )
    limits = filter(None, (_live(forecast), _basis(forecast), _ceiling(forecast)))
    notices += [Caution(Kind.METHOD, limit, limit, routine=True) for limit in limits]
    return gravest_first(replace(own, plain=own.plain or f"For the analyst: {own.text}") for own in notices)
