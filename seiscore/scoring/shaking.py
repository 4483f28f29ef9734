"""The shaking scored on observed intensities: a week's at a network's stations, and single earthquakes'."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from seiscore.catalog.felt import FeltReport, FeltReports
from seiscore.catalog.intensities import Intensities
from seiscore.errors import SeiscoreError
from seiscore.forecast.methods import forecast_sequence
from seiscore.neighbourhood import aftershock_radius_km
from seiscore.parallel import Progress, silent
from seiscore.scoring.backtest import Row
from seiscore.scoring.mainshocks import Case, MainshockCriteria
from seiscore.scoring.tasks import run_in_order
from seiscore.sequence.ellipse import distances_km
from seiscore.sequence.mainshock import DAY
from seiscore.sequence.select import select_sequence
from seiscore.settings import Settings
from seiscore.shaking.earthquake import chances_of, ground_terms, imagined
from seiscore.shaking.hazard import hazard_of, intensity_of
from seiscore.shaking.model import IntensityModel
from seiscore.shaking.scales import Scale

ENDS_DAYS = (3 / 24, 1.0)
CRITERIA = MainshockCriteria(5.5, 60.0, shadow_days=30.0, shadow_radii=2.0, shadow_km=0.0)
AS_MAINSHOCK = "mainshock"
# A week is scored at the stations within so many km of the mainshock's circle, if there are so many.
_BEYOND_KM, _FEWEST_STATIONS = 60.0, 10
# One earthquake is scored from this size up and to this depth, at the places that sent so many responses from
# within the first distance, or from M6 up the second.
_LEAST_MAGNITUDE, _DEEPEST_KM, _NEAR_KM, _FEWEST_RESPONSES = 4.0, 40.0, (60.0, 150.0), 2


@dataclass(frozen=True, eq=False)
class Outcomes:
    """A row for each forecast and site, and the forecasts that could not be made.

    The columns are `forecast`, `sequence`, `year`, `magnitude` and `distance_km`; and for each level's key, such as
    "5-", its `chance 5-` and whether it was `reached 5-`.
    """

    table: pd.DataFrame
    errors: list[Row]


def _columns(keys: list[str], chances: np.ndarray, reached: np.ndarray) -> dict[str, np.ndarray]:
    return {
        f"{name} {key}": values
        for name, every in (("chance", chances), ("reached", reached))
        for key, values in zip(keys, every.T, strict=True)
    }


def _stations(
    case: Case, observed: Intensities, scale: Scale, ends: tuple[float, ...], horizon_days: float
) -> pd.DataFrame:
    """The stations that read the mainshock, whether each is `scored`, and its largest reading after each Te."""
    main, events, radius_km = case.mainshock, observed.events, aftershock_radius_km(case.mainshock.magnitude)
    inside = (
        distances_km(main.latitude, main.longitude, *events[["latitude", "longitude"]].to_numpy().T)
        <= radius_km
    )
    days = ((events["time"] - main.time) / DAY).to_numpy()
    readings = observed.readings[inside[observed.readings["event"]]]
    days = days[readings["event"]]
    own = readings[days == 0].groupby("site")["intensity"].max()
    stations = (
        observed.sites[["latitude", "longitude"]].iloc[own.index].set_axis(own.index).assign(mainshock=own)
    )
    stations["distance_km"] = distances_km(
        main.latitude, main.longitude, stations["latitude"], stations["longitude"]
    )
    stations["scored"] = (own >= scale.reported[0].bound) & (
        stations["distance_km"] <= radius_km + _BEYOND_KM
    )
    for end in ends:
        later = readings[(days > end) & (days <= end + horizon_days)]
        stations[end] = later.groupby("site")["intensity"].max().reindex(own.index, fill_value=-np.inf)
    return stations


@dataclass(frozen=True)
class ShakingSurvey:
    """How weeks are forecast. With `felt`, each forecast is given the mainshock's readings."""

    settings: Settings
    ends: tuple[float, ...]
    scale: Scale
    model: IntensityModel
    felt: bool


def _weeks(case: Case, stations: pd.DataFrame, survey: ShakingSurvey, progress: Progress) -> Outcomes:
    main, levels, sites = case.mainshock, survey.scale.reported, stations[stations["scored"]]
    places, bounds = (
        sites[["latitude", "longitude"]].to_numpy().T,
        np.array([level.bound for level in levels]),
    )
    reports = tuple(FeltReport(*own) for own in stations[["latitude", "longitude", "mainshock"]].to_numpy())
    tables, errors = [pd.DataFrame()], []
    for end in filter(case.stands_at, survey.ends):
        progress(0.0)
        try:
            sequence = select_sequence(
                case.catalog, replace(survey.settings, mainshock=main.reference, end_days=end)
            )
            hazard = hazard_of(
                forecast_sequence(sequence), survey.model, FeltReports("", reports) if survey.felt else None
            )
        except SeiscoreError as error:
            errors.append(
                {"sequence": main.reference, "model": survey.settings.model, "end": end, "error": str(error)}
            )
            continue
        curves, terms, largest = (
            hazard.summation.curves(*places),
            hazard.terms(*places),
            sites[end].to_numpy(),
        )
        chances = (
            hazard.chances(curves, terms.aftershocks, bounds),
            hazard.against_mainshock(curves, terms, *places)[1],
        )
        reached = largest[:, None] >= bounds, largest >= sites["mainshock"]
        named = {"forecast": f"{main.reference} {end:g}", "sequence": main.reference, "end": end}
        outcomes = _columns(
            [*(level.key for level in levels), AS_MAINSHOCK], *map(np.column_stack, (chances, reached))
        )
        tables.append(
            pd.DataFrame(
                named
                | {"year": main.time.year, "magnitude": main.magnitude, "distance_km": sites["distance_km"]}
                | outcomes
            )
        )
    return Outcomes(pd.concat(tables), errors)


def score_weeks(
    cases: Iterable[Case],
    observed: Intensities,
    survey: ShakingSurvey,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Outcomes:
    """Forecast each mainshock by the default path, and compare with each station's largest reading in the window.

    The stations are those near it that it shook at the scale's lowest reported level. One that lists no later
    reading was not shaken.
    """
    tasks = []
    for case in cases:
        stations = _stations(case, observed, survey.scale, survey.ends, survey.settings.horizon_days)
        if stations["scored"].sum() >= _FEWEST_STATIONS:
            tasks.append(partial(_weeks, case, stations, survey))
    each = run_in_order(tasks, scheduler, progress)
    table = pd.concat([pd.DataFrame(), *(own.table for own in each)], ignore_index=True)
    return Outcomes(table, [error for own in each for error in own.errors])


def score_earthquakes(
    pairs: pd.DataFrame, scale: Scale, model_for: Callable[[int], IntensityModel], progress: Progress = silent
) -> Outcomes:
    """Compare the shaking of single earthquakes with their felt reports, given as `observed_pairs` gives them.

    A place with no report is unknown, and is not scored. `model_for` gives the model for a sequence. The table also
    has each place's `error`, the median less what was observed.
    """
    near = pairs["epicentral_km"] <= np.where(pairs["magnitude"] >= 6, *_NEAR_KM[::-1])
    shallow = (pairs["magnitude"] >= _LEAST_MAGNITUDE) & (pairs["depth_km"] <= _DEEPEST_KM)
    events = pairs[near & shallow & (pairs["responses"] >= _FEWEST_RESPONSES)].groupby(["sequence", "event"])
    keys, bounds, tables = (
        [own.key for own in scale.reported],
        np.array([own.bound for own in scale.reported]),
        [],
    )
    for done, ((sequence, event), own) in enumerate(events):
        progress(done / len(events))
        model, places = model_for(sequence), own[["site_latitude", "site_longitude"]].to_numpy().T
        earthquake = imagined(*own[["magnitude", "latitude", "longitude", "depth_km"]].iloc[0])
        medians, variances = intensity_of(earthquake, model, ground_terms(model, *places), *places)
        named = {"forecast": str(event), "sequence": str(sequence), "magnitude": earthquake.magnitude}
        outcomes = _columns(
            keys, chances_of(medians, variances, bounds), own[["intensity"]].to_numpy() >= bounds
        )
        found = {
            "year": own["time"].dt.year,
            "distance_km": own["epicentral_km"],
            "error": medians - own["intensity"],
        }
        tables.append(pd.DataFrame(named | found | outcomes))
    return Outcomes(pd.concat([pd.DataFrame(), *tables], ignore_index=True), [])
