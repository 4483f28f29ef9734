"""The kinds of setting that hold more than one number or name: a zone, events, and values by parameter."""

import json
from dataclasses import asdict, astuple, dataclass
from typing import Any

from seiscore.errors import SettingsError
from seiscore.fields import Kind, Number, require_name
from seiscore.registry import rate_parameters
from seiscore.sequence.ellipse import Ellipse

MAX_EXCLUDED = 200


@dataclass(frozen=True)
class Prior:
    """A Gamma prior on one parameter, in that parameter's unit.

    Parameters
    ----------
    mean : float
        Its mean, above zero.
    sd : float
        Its standard deviation, above zero.

    Raises
    ------
    SeiscoreError
        If either lies outside 1e-9 to 1e9.

    Examples
    --------
    >>> from seiscore import Prior, Settings
    >>> Settings(priors={"etas.p": Prior(1.1, 0.2)}).priors
    (('etas.p', Prior(mean=1.1, sd=0.2)),)
    """

    mean: float
    sd: float

    def __post_init__(self) -> None:
        Number(1e-9, 1e9).checked(self.mean, "A prior's mean")
        Number(1e-9, 1e9).checked(self.sd, "A prior's standard deviation")

    @property
    def shape(self) -> float:
        """The Gamma law's shape, (mean / sd)²."""
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        """The Gamma law's scale, sd² / mean."""
        return self.sd**2 / self.mean


class Zone(Kind):
    """An ellipse."""

    form = "LAT,LON,AZIMUTH,MAJOR,MINOR"

    def checked(self, value: Any, title: str) -> Ellipse:
        if not isinstance(value, Ellipse):
            raise SettingsError(f"{title} must be an Ellipse.")
        return value

    def to_json(self, value: Ellipse) -> Any:
        return asdict(value)

    def from_json(self, plain: Any) -> Ellipse:
        return Ellipse(**plain)

    def to_text(self, value: Ellipse) -> str:
        return ",".join(map(json.dumps, astuple(value)))

    def from_text(self, text: str) -> Ellipse:
        return Ellipse(*map(float, text.split(",")))


class Events(Kind):
    """Ids or UTC times, kept in order and without repeats."""

    form, repeats = "TIME_OR_ID", True

    def checked(self, value: Any, title: str) -> tuple[str, ...]:
        if not isinstance(value, tuple | list) or not all(
            isinstance(own, str) and own.strip() for own in value
        ):
            raise SettingsError(f"{title} must be a list of ids or UTC times, as text.")
        if len(value) > MAX_EXCLUDED:
            raise SettingsError(
                f"At most {MAX_EXCLUDED} events can be left out: change the zone, depths or m0 instead."
            )
        return tuple(sorted({name.strip() for name in value}))

    def to_json(self, value: tuple[str, ...]) -> Any:
        return list(value)

    def from_flag(self, text: str) -> tuple[str]:
        return (text,)


class Fixed(Kind):
    """Values by names such as "etas.p", given as a mapping and kept as sorted pairs."""

    form, repeats = "NAME=VALUE", True

    def checked(self, value: Any, title: str) -> tuple[tuple[str, Any], ...]:
        return tuple(sorted((name, self._one(name, own)) for name, own in dict(value).items()))

    def _one(self, name: str, value: Any) -> Any:
        require_name(name, rate_parameters(), "parameter")
        return Number(*rate_parameters()[name].bounds).checked(value, f"The fixed value of {name}")

    def to_json(self, value: Any) -> Any:
        return dict(value)

    def from_json(self, plain: Any) -> Any:
        return dict(plain)

    def from_flag(self, text: str) -> Any:
        name, value = text.split("=")
        return ((name.strip(), float(value)),)


class Priors(Fixed):
    """Likewise a `Prior` for each, and for "beta"."""

    form = "NAME=MEAN,SD"

    def _one(self, name: str, value: Any) -> Any:
        require_name(name, {"beta": None, **rate_parameters()}, "parameter")
        if not isinstance(value, Prior):
            raise SettingsError(f"The prior of {name} must be a Prior(mean, sd).")
        return value

    def to_json(self, value: Any) -> Any:
        return {name: asdict(prior) for name, prior in value}

    def from_json(self, plain: Any) -> Any:
        return {name: Prior(**prior) for name, prior in plain.items()}

    def from_flag(self, text: str) -> Any:
        name, values = text.split("=")
        return ((name.strip(), Prior(*map(float, values.split(",")))),)
