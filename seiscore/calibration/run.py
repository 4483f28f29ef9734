"""Every stage of the fit in turn. None reads a shipped constant: the result rests on the catalogues alone."""

import io
import json
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from seiscore.calibration import place, prior, regimes, spread, tails, zone
from seiscore.calibration.sources import Source, TrainingCase, mapped, training_cases
from seiscore.errors import TooFewEventsError
from seiscore.fitted import CONSTANTS_FILE, MAPS_FILE, network_name, value_at
from seiscore.models.recommended.place import Place
from seiscore.parallel import Progress, part, silent
from seiscore.regimes import REGIMES
from seiscore.scoring.mainshocks import SHALLOW_KM, MainshockCriteria, find_cases

ROUNDS = 4
_FEWEST_FORECASTS, _FOLLOWED_DAYS = 10, 21.0


@dataclass(frozen=True, eq=False)
class Calibration:
    """What `seiscore.fitted` reads."""

    constants: dict[str, Any]
    maps: dict[str, np.ndarray]

    def files(self) -> dict[str, bytes]:
        """By name."""
        np.savez_compressed(packed := io.BytesIO(), allow_pickle=False, **self.maps)
        return {
            CONSTANTS_FILE: (json.dumps(self.constants, indent=1) + "\n").encode(),
            MAPS_FILE: packed.getvalue(),
        }


def _zones(training: list[TrainingCase], scheduler: str | None, progress: Progress) -> dict[str, Any]:
    outcomes, fitted = list(chain(*mapped(zone.outcomes, training, scheduler, progress))), {}
    for regional in (False, True):
        network, own = network_name(regional), [one for one in outcomes if one.regional == regional]
        if sum(len(outcome.later_km) > 0 for outcome in own) < _FEWEST_FORECASTS:
            raise TooFewEventsError(f"Too few sequences from a {network} network: give more years.")
        fitted[network] = asdict(zone.fit_constants(own))
    return fitted


def _priors(
    training: list[TrainingCase], places: list[Place], rounds: int, scheduler: str | None, progress: Progress
) -> dict[str, Any]:
    sequences = mapped(prior.sequences_of, training, scheduler, part(progress, 0.0, 0.1))
    items = [(one, own) for several, own in zip(sequences, places, strict=True) for one in several]
    expectation, fitted = prior.START, {}
    # Regional sequences are few, so their constants are drawn to the global network's.
    for regional, low, high in ((False, 0.1, 0.85), (True, 0.85, 1.0)):
        own, anchor = [item for item in items if item[0].recording.regional == regional], expectation
        for done in range(rounds):
            share = part(part(progress, low, high), done / rounds, (done + 1) / rounds)
            trials = mapped(partial(prior.trial, expectation), own, scheduler, share)
            expectation = prior.improve(expectation, anchor, trials)
        fitted[network_name(regional)] = asdict(expectation)
    return fitted


def _spreads(
    training: list[TrainingCase], rounds: int, scheduler: str | None, progress: Progress
) -> dict[str, Any]:
    sequences, fitted = (
        list(chain(*mapped(spread.sequences_of, training, scheduler, part(progress, 0.0, 0.2)))),
        {},
    )
    for regional, low, high in ((False, 0.2, 0.6), (True, 0.6, 1.0)):
        own = [sequence for sequence in sequences if sequence.recording.regional == regional]
        if not own:
            raise TooFewEventsError(
                f"Too few sequences from a {network_name(regional)} network: give more years."
            )
        line, events = spread.fit_constants(own, rounds, part(progress, low, high))
        fitted[network_name(regional)] = {"line": asdict(line), "events": asdict(events)}
    return fitted


def _tails(world: Source, scheduler: str | None, progress: Progress) -> dict[str, Any]:
    criteria = MainshockCriteria(world.min_magnitude, SHALLOW_KM, world.first_year, world.last_year)
    cases = list(find_cases(world.catalog, criteria, _FOLLOWED_DAYS))
    trials = list(chain(*mapped(tails.ring_trials, cases, scheduler, progress)))
    return {"large": tails.fit_large(world, cases), "ring": asdict(tails.fit_ring(trials))}


def calibrate(
    world: Source,
    others: list[Source],
    rounds: int = ROUNDS,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Calibration:
    """The constants and maps. The world catalogue has each event's regime in its column `place`."""
    sources, events = [world, *others], world.catalog.events
    later = events["time"].dt.year > world.last_year
    regime_map, training = regimes.regime_map(events[~later]), training_cases(sources)
    full = [example for example in training if example.full]
    zones = _zones(full, scheduler, part(progress, 0.0, 0.03))
    latest = max(source.catalog.end.year for source in sources)
    years = sorted({*(source.last_year for source in sources), world.catalog.end.year, latest})
    evidence = mapped(place.evidence, training, scheduler, part(progress, 0.03, 0.25))
    found = place.fit_place(training, evidence, years)
    places = [own for own, example in zip(found.places, training, strict=True) if example.full]
    mains = [example.case.mainshock for example in full]
    classed = value_at(regime_map, [main.latitude for main in mains], [main.longitude for main in mains])
    mean_a = round(float(np.mean([REGIMES[regimes.NAMES[index]].etas_a for index in classed])), 3)
    constants = {
        "sources": [vars(source) | {"catalog": source.catalog.source} for source in sources],
        "mainshocks": {"constants": len(full), "maps": len(training)},
        "regimes": regimes.NAMES,
        "regimes_in_later_years": regimes.agreement(regime_map, events[later]),
        "zone": zones,
        "place": {"years": years, "scale_km": found.scale_km, "pull": found.pull, "depth": found.depth}
        | {"mean_etas_a": mean_a},
        "prior": _priors(full, places, rounds, scheduler, part(progress, 0.25, 0.8)),
        "spread": _spreads(full, rounds, scheduler, part(progress, 0.8, 0.95)),
        **_tails(world, scheduler, part(progress, 0.95, 1.0)),
    }
    maps = {f"productivity_{year}": own for year, own in found.maps.items()}
    return Calibration(constants, {"regimes": regime_map} | maps)
