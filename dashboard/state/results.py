"""What the page shows, and the steps that bring it up to date while reusing what a change leaves alone."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, get_args

from dashboard.state.source import Source
from seiscore import registry
from seiscore.engine.fit import Fit, fit_magnitudes, fit_sequence
from seiscore.errors import SeiscoreError
from seiscore.fields import Step, described
from seiscore.forecast.methods import infer
from seiscore.forecast.predictive import Forecast, predict
from seiscore.parallel import Progress, part
from seiscore.sequence.magnitudes import MIN_EVENTS
from seiscore.sequence.select import select_sequence
from seiscore.sequence.sequence import Sequence
from seiscore.settings import SHAKING_SETTINGS, Settings
from seiscore.shaking.maps import ForecastMap, ShakingMap, map_forecast
from seiscore.wording import duration


class Mapped(IntEnum):
    """How much of a forecast's map is wanted. Each takes in the one before."""

    NOTHING = 0
    PLACES = 1
    SHAKING = 2


@dataclass(frozen=True, eq=False)
class Results:
    """A sentence stands in for a result that cannot be had.

    `settings` are the user's, with open choices still open. The models in `stale` have a forecast
    from earlier settings, kept so that it can be drawn dimmed until the new one comes.
    """

    source: Source
    settings: Settings
    sequence: Sequence
    fit: Fit | str
    forecasts: Mapping[str, Forecast | str] = field(default_factory=dict)
    stale: frozenset[str] = frozenset()
    mapped: tuple[Forecast, ForecastMap | str] | None = None

    def forecast(self, model: str | None = None) -> Forecast | str | None:
        """A model's current forecast, by default the chosen model's; None while it is still to come."""
        model = model or self.settings.model
        return None if model in self.stale else self.forecasts.get(model)

    def chart(self, mapped: Mapped) -> ForecastMap | str | None:
        """The map of the chosen model's forecast, with as much as is `mapped`; None while that is still to come."""
        if not isinstance(forecast := self.forecast(), Forecast):
            return forecast
        chart = self.mapped[1] if self.mapped and self.mapped[0] is forecast else None
        if mapped < Mapped.SHAKING or isinstance(chart, str):
            return chart
        return (
            chart
            if isinstance(chart, ShakingMap)
            and shaking_choices(chart.settings) == shaking_choices(self.settings)
            else None
        )

    def has(self, models: tuple[str, ...], mapped: Mapped) -> bool:
        """Whether these models' forecasts are current, and as much as is `mapped` of the chosen one's map."""
        return None not in map(self.forecast, models) and not (mapped and self.chart(mapped) is None)


def shaking_choices(settings: Settings) -> tuple[Any, ...]:
    """The values of the settings that change the shaking alone."""
    return tuple(getattr(settings, name) for name in SHAKING_SETTINGS)


def _holds(step: Step, old: Settings, new: Settings) -> bool:
    """Whether a step's result under `old` settings is also its result under `new` ones."""
    later = get_args(Step)[get_args(Step).index(step) + 1 :]
    return all(
        own.affects in later or vars(old)[name] == vars(new)[name]
        for name, own in described(Settings).items()
    )


def _attempt(function: Any, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except SeiscoreError as error:
        return str(error)


def _too_little(sequence: Sequence) -> str | None:
    """Why nothing can be fitted yet. Early in a sequence that is no fault, and must not read as one."""
    start, count = sequence.settings.start_days, len(sequence.fitted)
    if sequence.end_days <= start:
        return f"It is early yet: the best fits use the events from {duration(start)} after the mainshock."
    if count < MIN_EVENTS:
        return f"The best fits need {MIN_EVENTS} events from {duration(start)} on; so far there are {count}."
    return None


def _fitted(sequence: Sequence) -> Fit | str:
    return _too_little(sequence) or _attempt(fit_sequence, sequence)


def _selected(source: Source, settings: Settings, before: Results | None) -> Results:
    if before and before.source.catalog is not source.catalog:
        before = None
    if before and before.settings == settings:
        return replace(before, source=source)
    sequence = select_sequence(source.catalog, settings)
    moved_in_time = before and replace(before.settings, end_days=settings.end_days) == settings
    if registry.models()[settings.model].rate and not moved_in_time:
        fit_magnitudes(sequence)  # these need a fit, so too little for one refuses the change
    if before is None:
        return Results(source, settings, sequence, _fitted(sequence))
    old, new = before.sequence.settings, sequence.settings
    fit = before.fit if _holds("fit", old, new) else _fitted(sequence)
    stale = before.stale if _holds("forecast", old, new) else frozenset(before.forecasts)
    return Results(source, settings, sequence, fit, before.forecasts, stale, before.mapped)


def _forecast(results: Results, model: str, progress: Progress) -> Forecast | str:
    sequence, old = results.sequence, results.forecasts.get(model)
    if registry.models()[model].rate and (reason := _too_little(sequence)):
        return reason
    if isinstance(old, Forecast) and _holds("posterior", old.sequence.settings, sequence.settings):
        return predict(replace(old.posterior, sequence=sequence), None, progress)
    return predict(infer(sequence, model, part(progress, 0.0, 0.6)), None, part(progress, 0.6, 1.0))


def _chart(forecast: Forecast, settings: Settings, mapped: Mapped, progress: Progress) -> ForecastMap:
    """A map with its slow parts worked out here, off the page's thread."""
    if mapped < Mapped.SHAKING:
        _ = (plain := ForecastMap(forecast)).zone_cells
        return plain
    chart = map_forecast(forecast, progress, settings)
    _ = chart.surfaces, chart.places, chart.own_cautions
    return chart


def compute(
    source: Source,
    settings: Settings,
    models: tuple[str, ...],
    before: Results | None,
    progress: Progress,
    mapped: Mapped = Mapped.NOTHING,
) -> Generator[tuple[Results, bool], None, None]:
    """The results after the fits, after each of `models` and after any map, and whether they are then complete."""
    results = _selected(source, settings, before)
    missing = [model for model in dict.fromkeys(models) if results.forecast(model) is None]
    steps = len(missing) + bool(mapped)
    for index, model in enumerate(missing):
        yield results, False
        forecast = _attempt(_forecast, results, model, part(progress, index / steps, (index + 1) / steps))
        results = replace(
            results, forecasts={**results.forecasts, model: forecast}, stale=results.stale - {model}
        )
    if mapped and results.chart(mapped) is None and isinstance(forecast := results.forecast(), Forecast):
        yield results, False
        results = replace(
            results,
            mapped=(
                forecast,
                _attempt(_chart, forecast, settings, mapped, part(progress, 1 - 1 / steps, 1.0)),
            ),
        )
    yield results, True
