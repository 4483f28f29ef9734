"""A setting is one field of a frozen dataclass. Its check, flag, widget, address and saved form follow from it."""

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, replace
from numbers import Integral, Real
from typing import Any, ClassVar, Literal, TypeVar

from seiscore.errors import SettingsError

# The steps of the computation, in order. The choice among finished forecasts comes last.
Step = Literal["fit", "posterior", "forecast", "choice"]
T = TypeVar("T", bound="Options")


def require_name(name: Any, known: Mapping[str, Any], noun: str) -> None:
    """Refuse a name that is not among the known ones, and list those."""
    if not isinstance(name, str) or name not in known:
        raise SettingsError(f"There is no {noun} {name!r}: choose from {', '.join(known)}.")


class Kind:
    """The values that a setting takes, and how they are written. `form` stands for one in a command's help."""

    form = "TEXT"
    repeats = False
    """A value is a tuple, and each use of its flag adds to it."""

    @property
    def limits(self) -> str:
        return ""

    def checked(self, value: Any, title: str) -> Any:
        """The value in its one stored form, or a SettingsError."""
        return value

    def to_json(self, value: Any) -> Any:
        return value

    def from_json(self, plain: Any) -> Any:
        return plain

    def to_text(self, value: Any) -> str:
        return json.dumps(self.to_json(value), separators=(",", ":"))

    def from_text(self, text: str) -> Any:
        return self.from_json(json.loads(text))

    def from_flag(self, text: str) -> Any:
        return self.from_text(text)


@dataclass(frozen=True)
class Number(Kind):
    """From `low` to `high`, and whole if `step`, the step of its box, is an int."""

    low: float
    high: float
    step: float = 0.1
    form: str = "X"
    above_zero: bool = False

    @property
    def limits(self) -> str:
        return f"From {self.low:,.16g} to {self.high:,.16g}."

    def checked(self, value: Any, title: str) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or not self.low <= value <= self.high:  # type: ignore[operator]
            raise SettingsError(
                f"{title} must be a number from {self.low:,.16g} to {self.high:,.16g}, not {value!r}."
            )
        if isinstance(self.step, int) and not isinstance(value, Integral):
            raise SettingsError(f"{title} must be a whole number, not {value!r}.")
        if self.above_zero and value < 1e-9:
            raise SettingsError(f"{title} must be above zero.")
        return type(self.step)(value)

    def from_flag(self, text: str) -> float:
        return type(self.step)(text)


class Switch(Kind):
    """On or off."""

    def checked(self, value: Any, title: str) -> bool:
        if not isinstance(value, bool):
            raise SettingsError(f"{title} must be true or false.")
        return value


@dataclass(frozen=True)
class Text(Kind):
    """At most `longest` characters."""

    form: str = "TEXT"
    longest: int = 10_000

    @property
    def limits(self) -> str:
        return f"At most {self.longest:,} characters." if self.longest < Text.longest else ""

    def checked(self, value: Any, title: str) -> str:
        if not isinstance(value, str) or len(value) > self.longest:
            raise SettingsError(f"{title} must be text of at most {self.longest:,} characters.")
        return value

    def to_text(self, value: str) -> str:
        return value

    def from_text(self, text: str) -> str:
        return text


@dataclass(frozen=True)
class Choice(Kind):
    """One of some names. `options` gives each name's label, and is called only when needed."""

    options: Callable[[], Mapping[str, str]]
    form: str = "NAME"
    to_text, from_text = Text.to_text, Text.from_text

    def checked(self, value: Any, title: str) -> str:
        if not isinstance(value, str) or value not in self.options():
            raise SettingsError(f"{title} must be one of {', '.join(self.options())}, not {value!r}.")
        return value

    def from_flag(self, text: str) -> str:
        return next((name for name in self.options() if name.lower() == text.lower()), text)


@dataclass(frozen=True)
class Setting:
    """What is said of one field. See `setting`."""

    label: str
    kind: Kind
    help: str = ""
    unit: str = ""
    empty: str = ""
    """What None stands for, such as "proposed". A field may be None only if that is its default."""
    flag: str | None = None
    """By default the field's name with dashes; "" for none."""
    group: Literal["selection", "forecast", "sampling", "map"] = "selection"
    """Which commands have the flag: all that select a sequence, make one forecast, sample, or map."""
    place: Literal["sidebar", "map", "fit", "sampling"] | None = "sidebar"
    """Where the page shows its widget; None if a view places it by name."""
    affects: Step = "fit"
    """The first step that the page must do again when it changes."""
    default: Any = None

    @property
    def title(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def explanation(self) -> str:
        """The title, the help, the choices and the default, for a reader who has no widget to look at."""
        default = f"{self.default:g}" if isinstance(self.default, float) else self.default
        choices = f"One of {', '.join(self.kind.options())}." if isinstance(self.kind, Choice) else ""
        told = f"Default: {self.empty or default}." if self.empty or default or default == 0 else ""
        return " ".join(filter(None, (f"{self.title}.", self.help, self.kind.limits, choices, told)))


def setting(default: Any, label: str, kind: Kind, help: str = "", **more: Any) -> Any:
    """A field of an `Options` dataclass. `more` takes the other attributes of `Setting`."""
    return field(default=default, metadata={"setting": Setting(label, kind, help, default=default, **more)})


class Options:
    """The base of a frozen dataclass whose fields are all made by `setting`.

    It checks the values, and writes the fields into the subclass's docstring where that says {parameters}.
    """

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
    _described: ClassVar[dict[str, Setting]] = {}

    def __init_subclass__(cls) -> None:
        added = {name: own.metadata["setting"] for name, own in vars(cls).items() if isinstance(own, Field)}
        cls._described, lines = cls._described | added, []
        for name, own in added.items():
            annotation = cls.__annotations__[name]
            told = (f"{own.title}.", own.help, own.kind.limits, own.empty and f"None: {own.empty}.")
            lines += [
                f"{name} : {inspect.formatannotation(annotation)}",
                f"    {' '.join(filter(None, told))}",
            ]
        cls.__doc__ = inspect.cleandoc(cls.__doc__ or "").replace("{parameters}", "\n".join(lines))

    def __post_init__(self) -> None:
        for name, own in described(type(self)).items():
            if (value := getattr(self, name)) is not own.default:
                object.__setattr__(self, name, own.kind.checked(value, f"“{own.title}”"))


def described(cls: type[Options]) -> Mapping[str, Setting]:
    """The settings of a class, by name."""
    return cls._described


def to_json(options: Options) -> dict[str, Any]:
    """The settings as plain values."""
    known = described(type(options))
    return {
        name: value if value is None else known[name].kind.to_json(value)
        for name, value in vars(options).items()
    }


def from_json(cls: type[T], values: Any) -> T:
    """The inverse of `to_json`. A key that is left out takes its default."""
    try:
        known = described(cls)
        return cls(
            **{
                name: None if plain is None else known[name].kind.from_json(plain)
                for name, plain in values.items()
            }
        )
    except SettingsError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, OverflowError):
        raise SettingsError(
            "These settings are damaged, or hold a key that Seiscore does not know."
        ) from None


def to_texts(options: Options) -> dict[str, str]:
    """The settings as an address has them. None is empty text."""
    known = described(type(options))
    return {
        name: "" if value is None else known[name].kind.to_text(value)
        for name, value in vars(options).items()
    }


def with_texts(options: T, texts: Mapping[str, str]) -> T:
    """The settings, overruled by those among `texts`, which are written as by `to_texts`."""
    given = {}
    for name, own in described(type(options)).items():
        try:
            if name in texts:
                given[name] = own.kind.from_text(texts[name]) if texts[name] else own.default
        except SettingsError:
            raise
        except (TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            raise SettingsError(
                f"The value given for {name} cannot be read, so no setting was changed."
            ) from None
    return replace(options, **given)
