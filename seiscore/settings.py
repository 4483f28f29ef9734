"""The one value that decides every result, and its JSON form."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from numbers import Integral, Real
from typing import Any

from seiscore.errors import SettingsError
from seiscore.regimes import REGIMES
from seiscore.registry import DEFAULT_MODEL, models, rate_parameters
from seiscore.sequence.ellipse import Ellipse

DEFAULT_START_DAYS = 0.06
MAX_DAYS = 50_000.0
MAX_HORIZON_DAYS = 3_660.0
LOWEST_M0 = -3
MAX_EXCLUDED = 200

# Field: what users call it, and its lowest and highest value.
_RANGES = {
    "min_depth_km": ("The least depth (km)", -100, 1_000),
    "max_depth_km": ("The greatest depth (km)", -100, 1_000),
    "m0": ("The cut-off m0", LOWEST_M0, 10),
    "origin_days": ("T0 (days)", -MAX_DAYS, 0),
    "start_days": ("Ts (days)", 0, MAX_DAYS),
    "end_days": ("Te (days)", 0, MAX_DAYS),
    "horizon_days": ("The forecast window ΔT (days)", 0, MAX_HORIZON_DAYS),
    "bin_width": ("The magnitude bin width", 0, 0.5),
    "max_magnitude": ("The largest possible magnitude", 0, 10),
    "background_rate": ("The background rate (events a day)", 0, 1e6),
    "steps": ("The number of sampler steps", 200, 1_000_000),
    "simulations": ("The number of simulations", 100, 100_000),
    "seed": ("The seed", 0, 2**53),
}
_WHOLE = ("steps", "simulations", "seed")
_ABOVE_ZERO = ("end_days", "horizon_days", "background_rate")


def _number(value: Any, label: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= value <= high:  # type: ignore[operator]
        raise SettingsError(f"{label} must be a number from {low:,.10g} to {high:,.10g}, not {value!r}.")
    return float(value)


@dataclass(frozen=True)
class Prior:
    """A Gamma prior, given by its mean and standard deviation."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        _number(self.mean, "A prior's mean", 1e-9, 1e9)
        _number(self.sd, "A prior's standard deviation", 1e-9, 1e9)

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        return self.sd**2 / self.mean


@dataclass(frozen=True)
class Settings:
    """Everything that decides a result. What is None is proposed from the data up to Te.

    Times are days after the mainshock. Events from `origin_days` (T0) on trigger, those from
    `start_days` (Ts) to `end_days` (Te) are fitted, and the forecast covers the `horizon_days`
    (ΔT) after Te. `mainshock` is an event id or a UTC time. `fixed` and `priors` take a mapping
    from names such as "etas.p" (priors: also "beta"), and keep it as sorted pairs. `live` says
    that the catalogue is still being filled in. `excluded` names events to leave out, by id or UTC
    time, and `keep_duplicates` counts both entries of an event that is clearly listed twice.
    """

    mainshock: str | None = None
    zone: Ellipse | None = None
    min_depth_km: float | None = None
    max_depth_km: float | None = None
    m0: float | None = None
    origin_days: float = 0.0
    start_days: float = DEFAULT_START_DAYS
    end_days: float | None = None
    horizon_days: float = 7.0
    bin_width: float = 0.1
    max_magnitude: float = 9.5
    background_rate: float | None = None
    regime: str | None = None
    model: str = DEFAULT_MODEL
    fixed: Mapping[str, float] | tuple[tuple[str, float], ...] = ()
    priors: Mapping[str, Prior] | tuple[tuple[str, Prior], ...] = ()
    steps: int | None = None
    simulations: int = 10_000
    seed: int = 0
    live: bool | None = None
    excluded: tuple[str, ...] = ()
    keep_duplicates: bool = False

    def __post_init__(self) -> None:
        self._check_numbers()
        self._check_names()
        self._check_events()
        if 0 < self.bin_width < 0.01:
            raise SettingsError("The magnitude bin width must be 0 (no binning) or from 0.01 to 0.5.")
        # The default Ts may lie after Te: the models for the first hours do not use it.
        if self.start_days != DEFAULT_START_DAYS:
            self.require_fit_window()
        if self.m0 is not None and self.m0 >= self.max_magnitude:
            raise SettingsError(
                f"The cut-off m0 = {self.m0:g} must lie below the largest possible magnitude, "
                f"{self.max_magnitude:g}."
            )
        shallow, deep = self.depth_range_km
        if shallow > deep:
            raise SettingsError(f"The least depth, {shallow:g} km, lies below the greatest, {deep:g} km.")

    @property
    def depth_range_km(self) -> tuple[float, float]:
        """The depth range, infinite where it is open."""
        return (
            -math.inf if self.min_depth_km is None else self.min_depth_km,
            math.inf if self.max_depth_km is None else self.max_depth_km,
        )

    def require_fit_window(self) -> None:
        """Refuse a Te that leaves nothing between Ts and itself."""
        if self.end_days is not None and self.end_days <= self.start_days:
            raise SettingsError(
                f"Te = {self.end_days:g} days is not after Ts = {self.start_days:g} days: "
                "move Te later or Ts earlier."
            )

    def _check_numbers(self) -> None:
        optional = {field.name for field in fields(self) if field.default is None}
        for name, (label, low, high) in _RANGES.items():
            value = getattr(self, name)
            if value is None and name in optional:
                continue
            number = _number(value, label, low, high)
            if name in _WHOLE and not isinstance(value, Integral):
                raise SettingsError(f"{label} must be a whole number, not {value!r}.")
            if name in _ABOVE_ZERO and number < 1e-9:
                raise SettingsError(f"{label} must be above zero.")
            object.__setattr__(self, name, int(value) if name in _WHOLE else number)

    def _check_events(self) -> None:
        if not isinstance(self.live, bool | None) or not isinstance(self.keep_duplicates, bool):
            raise SettingsError("The settings live and keep_duplicates must be true or false.")
        names = self.excluded
        if not isinstance(names, tuple | list) or not all(
            isinstance(name, str) and name.strip() for name in names
        ):
            raise SettingsError("The events to leave out must be a list of ids or UTC times, as text.")
        if len(names) > MAX_EXCLUDED:
            raise SettingsError(
                f"At most {MAX_EXCLUDED} events can be left out: change the zone, depths or m0 instead."
            )
        object.__setattr__(self, "excluded", tuple(sorted({name.strip() for name in names})))

    def _check_names(self) -> None:
        if not isinstance(self.mainshock, str | None) or not isinstance(self.zone, Ellipse | None):
            raise SettingsError("The mainshock must be an id or a time as text, and the zone an Ellipse.")
        if self.model != DEFAULT_MODEL:
            require_name(self.model, models(), "model")
        if self.regime is not None:
            require_name(self.regime, REGIMES, "regime")
        fixed, priors = dict(self.fixed), dict(self.priors)
        for name, value in fixed.items():
            require_name(name, rate_parameters(), "parameter")
            fixed[name] = _number(value, f"The fixed value of {name}", *rate_parameters()[name].bounds)
        for name, prior in priors.items():
            require_name(name, {"beta": None, **rate_parameters()}, "parameter")
            if not isinstance(prior, Prior):
                raise SettingsError(f"The prior of {name} must be a Prior(mean, sd).")
        object.__setattr__(self, "fixed", tuple(sorted(fixed.items())))
        object.__setattr__(self, "priors", tuple(sorted(priors.items())))


def require_name(name: Any, known: Mapping[str, Any], kind: str) -> None:
    """Refuse a name that is not among the known ones, and list those."""
    if not isinstance(name, str) or name not in known:
        raise SettingsError(f"There is no {kind} {name!r}: choose from {', '.join(known)}.")


def settings_to_json(settings: Settings) -> dict[str, Any]:
    """The settings as plain values."""
    priors = {name: asdict(prior) for name, prior in dict(settings.priors).items()}
    return asdict(settings) | {
        "fixed": dict(settings.fixed),
        "priors": priors,
        "excluded": list(settings.excluded),
    }


def settings_from_json(values: Any) -> Settings:
    """The inverse of `settings_to_json`. A key that is left out takes its default."""
    try:
        values = dict(values)
        if values.get("zone") is not None:
            values["zone"] = Ellipse(**values["zone"])
        values["priors"] = {name: Prior(**prior) for name, prior in values.get("priors", {}).items()}
        return Settings(**values)
    except SettingsError:
        raise
    except (TypeError, ValueError, AttributeError, OverflowError):
        raise SettingsError(
            "These settings are damaged, or hold a key that Seiscore does not know."
        ) from None
