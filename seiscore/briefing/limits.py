"""What a reader must know before acting on a forecast, in plain words."""

from collections.abc import Iterable
from dataclasses import replace

from seiscore.briefing.outlook import Outlook
from seiscore.briefing.sizes import largest_shock
from seiscore.catalog.table import DRILL
from seiscore.cautions import Caution, Kind, gravest_first
from seiscore.forecast.predictive import CAPPED_IN_RANGE, Forecast
from seiscore.forecast.synthetic import SIMULATOR
from seiscore.messages import said
from seiscore.registry import models
from seiscore.sequence.mainshock import Mainshock, find_mainshock
from seiscore.sequence.sequence import Sequence
from seiscore.shaking.maps import ShakingMap

# With fewer aftershocks than this, the regional prior weighs about as much as they do.
_FEW_EVENTS = 10


def exercise_of(forecast: Forecast) -> str:
    """The mark of a forecast that is not of a real, present earthquake; or ""."""
    source = forecast.sequence.catalog.source
    kind = "simulated" if source == SIMULATOR else "drill" if source.startswith(DRILL) else ""
    return kind and said(f"exercise.{kind}")


def runaway(windows: Iterable[Outlook]) -> str:
    """From which window on the simulations were cut short; or ""."""
    capped = [window.days for window in windows if window.capped_share > CAPPED_IN_RANGE]
    return said("caution.runaway", days=min(capped)) if capped else ""


def larger_event(sequence: Sequence) -> Mainshock | None:
    """The event that a `larger-event` caution offers as the mainshock."""
    offered = [own.remedy[1] for own in sequence.notices if own.kind == Kind.LARGER_EVENT and own.remedy]
    return find_mainshock(sequence.catalog, str(offered[0]), sequence.settings.bin_width) if offered else None


def allows_for(forecast: Forecast, event: Mainshock | None) -> bool:
    """Whether the chances are those that naming the event as the mainshock would give."""
    rows = [own.row for own in forecast.sequence.shocks]
    return event is not None and forecast.model == "recommended" and event.row in rows


def _basis(forecast: Forecast) -> str:
    model = models()[forecast.model]
    if not model.learns:
        return said("caution.generic")
    if len(forecast.sequence.aftershocks) >= _FEW_EVENTS:
        return ""
    return said("caution.few_fitted" if model.rate else "caution.few")


def _live(forecast: Forecast) -> str:
    return said("caution.live") if forecast.sequence.live and models()[forecast.model].allows_for_live else ""


def _ceiling(forecast: Forecast) -> str:
    """The bound on simulated magnitudes, where it is near enough to lower the last rows of the table."""
    largest, main = forecast.sequence.settings.max_magnitude, largest_shock(forecast.sequence).magnitude
    if forecast.posterior.weights is not None or largest >= max(main, 7.0) + 1:
        return ""
    return said("caution.ceiling", magnitude=largest)


def notices_of(
    forecast: Forecast, chart: ShakingMap | None, windows: Iterable[Outlook]
) -> tuple[Caution, ...]:
    """The notices of the forecast and its map, each with plain words, and the briefing's own; gravest first.

    One that has no plain form is passed on as it is, never dropped.
    """
    reworded, larger = {Kind.RUNAWAY: runaway(windows)}, larger_event(forecast.sequence)
    if larger and allows_for(forecast, larger):
        sizes = {"magnitude": larger.magnitude, "mainshock": forecast.sequence.mainshock.magnitude}
        reworded[Kind.LARGER_EVENT] = said("caution.larger_counted", **sizes)
    notices = [replace(own, plain=reworded.get(own.kind, own.plain)) for own in forecast.notices]
    unmapped = said("caution.no_shaking")
    notices += chart.own_cautions if chart else [Caution(Kind.SHAKING, unmapped, unmapped)]
    limits = filter(None, (_live(forecast), _basis(forecast), _ceiling(forecast)))
    notices += [Caution(Kind.METHOD, limit, limit, routine=True) for limit in limits]
    return gravest_first(
        replace(own, plain=own.plain or said("caution.analyst", text=own.text)) for own in notices
    )
