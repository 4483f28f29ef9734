"""The kinds of setting that hold more than one number or name: a zone, a line, sites, events and so on."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, astuple, dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from seiscore.errors import CatalogError, SettingsError
from seiscore.fields import Kind, Number, require_name
from seiscore.registry import rate_parameters
from seiscore.sequence.ellipse import Ellipse
from seiscore.wording import printable

MAX_EXCLUDED, MAX_SITES = 200, 100
_LONGEST_NAME = 80
_LATITUDE, _LONGITUDE = Number(-90, 90), Number(-360, 360)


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


_SPELT_OUT = {"m": "magnitude", "depth_km": "depth"}


class Numbers(Kind):
    """A tuple of numbers, each with a name and limits of its own."""

    def __init__(self, **parts: Number) -> None:
        self.parts, self.form = parts, ",".join(parts).upper()

    def checked(self, value: Any, title: str) -> tuple[float, ...]:
        if not isinstance(value, tuple | list) or len(value) != len(self.parts):
            raise SettingsError(f"{title} must be {len(self.parts)} numbers: {self.form}.")
        return tuple(
            kind.checked(own, f"The {_SPELT_OUT.get(name, name)} of {title}")
            for (name, kind), own in zip(self.parts.items(), value, strict=True)
        )

    def to_json(self, value: tuple[float, ...]) -> Any:
        return list(value)

    def to_text(self, value: tuple[float, ...]) -> str:
        return ",".join(map(json.dumps, value))

    def from_text(self, text: str) -> tuple[float, ...]:
        return tuple(map(float, text.split(",")))


ANGLES = Numbers(strike=Number(0, 360), dip=Number(0, 90), rake=Number(-180, 180))
OUTLINE = Numbers(
    lat=_LATITUDE, lon=_LONGITUDE, strike=Number(0, 360), length=Number(0.1, 2_000), width=Number(0, 500)
)
HYPOCENTRE = Numbers(m=Number(2, 9.6), lat=_LATITUDE, lon=_LONGITUDE, depth_km=Number(-10, 800))


class FileContent(Kind):
    """What was read from a file. A saved analysis holds it whole, and an address only its digest."""

    form = "FILE"

    def __init__(self, content: Any, read: Callable[[str], Any]) -> None:
        self.content, self.read = content, read

    def checked(self, value: Any, title: str) -> Any:
        if not isinstance(value, self.content):
            raise SettingsError(f"{title} must be what `{self.read.__name__}` gives.")
        return value

    def to_json(self, value: Any) -> Any:
        return value.to_json()

    def from_json(self, plain: Any) -> Any:
        return self.content.from_json(plain)

    def to_text(self, value: Any) -> str:
        return _digest(value)

    def from_flag(self, text: str) -> Any:
        try:
            return self.read(text)
        except CatalogError as error:
            raise SettingsError(str(error)) from None


@lru_cache(maxsize=8)
def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content.to_json()).encode()).hexdigest()[:12]


class Site(NamedTuple):
    """A place whose shaking is asked for."""

    name: str
    latitude: float
    longitude: float


class Sites(Kind):
    """Sites in the order given, without repeats."""

    form, repeats = "NAME,LAT,LON", True

    def checked(self, value: Any, title: str) -> tuple[Site, ...]:
        if not isinstance(value, tuple | list) or len(value) > MAX_SITES:
            raise SettingsError(f"{title} must be a list of at most {MAX_SITES} places.")
        return tuple(dict.fromkeys(map(self._one, value)))

    def _one(self, site: Any) -> Site:
        if not isinstance(site, tuple | list) or len(site) != 3 or not isinstance(site[0], str):
            raise SettingsError("A site must be a name, a latitude and a longitude.")
        name = " ".join(printable(site[0]).split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise SettingsError(f"A site needs a name of 1 to {_LONGEST_NAME} characters.")
        return Site(
            name,
            _LATITUDE.checked(site[1], "A site's latitude"),
            _LONGITUDE.checked(site[2], "A site's longitude"),
        )

    def to_json(self, value: tuple[Site, ...]) -> Any:
        return [list(site) for site in value]

    def from_flag(self, text: str) -> tuple[Site]:
        name, latitude, longitude = text.rsplit(",", 2)
        return (self._one((name, float(latitude), float(longitude))),)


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
