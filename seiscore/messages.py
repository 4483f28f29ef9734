"""The briefing's sentences, from one file for each language in `assets/messages`; `en.toml` explains the form."""

import re
import string
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, tzinfo
from functools import cache
from typing import Any

import pandas as pd
from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import format_decimal

from seiscore.resources import asset_path
from seiscore.wording import chance_parts, duration_parts

DEFAULT_LANGUAGE = "en"
Entry = str | Mapping[str, str]


def _flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Entry]:
    """By dotted keys. A table with the key "other" is one entry's plural forms."""
    entries: dict[str, Entry] = {}
    for key, value in table.items():
        whole = isinstance(value, str) or "other" in value
        entries |= {prefix + key: value} if whole else _flattened(value, f"{prefix}{key}.")
    return entries


@cache
def entries_of(language: str) -> Mapping[str, Entry]:
    """What one file holds."""
    return _flattened(tomllib.loads(asset_path(f"messages/{language}.toml").read_text(encoding="utf-8-sig")))


@cache
def languages() -> Mapping[str, str]:
    """Each language's name for itself, by its code."""
    codes = sorted(path.stem for path in asset_path("messages").glob("*.toml"))
    return {code: str(entries_of(code).get("language.name", code)) for code in codes}


class Said(str):
    """An English sentence that can be said again in another language."""

    key: str
    values: Mapping[str, Any]


def said(key: str, **values: Any) -> Said:
    """A message, for a reader whose language is not known yet."""
    sentence = Said(Voice()(key, **values))
    sentence.key, sentence.values = key, values
    return sentence


@dataclass(frozen=True)
class Voice(string.Formatter):
    """Says messages in one language, with times in one zone.

    For a `swarm`, and then for a sequence of `several` large shocks, the section of that name comes first.
    """

    language: str = DEFAULT_LANGUAGE
    zone: tzinfo = UTC
    swarm: bool = False
    several: bool = False

    def __call__(self, key: str, default: str | None = None, /, **values: Any) -> str:
        """A message. One that the language lacks is taken from its parent (es for es_MX), and then from English."""
        family = dict.fromkeys((self.language, self.language.partition("_")[0], DEFAULT_LANGUAGE))
        names = [f"swarm.{key}"] * self.swarm + [f"several.{key}"] * (self.several or self.swarm) + [key]
        for entries in (entries_of(code) for code in family if code in languages()):
            if (entry := next((entries[name] for name in names if name in entries), None)) is not None:
                if not isinstance(entry, str):
                    entry = entry.get(self._locale.plural_form(values["count"]), entry["other"])
                return self.vformat(entry, (), values)
        if default is None:
            raise KeyError(key)
        return default

    @property
    def _locale(self) -> Locale:
        return _locale(self.language)

    def retold(self, text: str) -> str:
        """What was `said`, in this voice; any other text as it is."""
        return self(text.key, **text.values) if isinstance(text, Said) else text

    def number(self, value: float, pattern: str = "#,##0.##") -> str:
        return format_decimal(float(value), pattern, locale=self._locale)

    def listed(self, items: list[str]) -> str:
        """A, B and C."""
        return format_list(items, locale=self._locale)

    def format_field(self, value: Any, format_spec: str) -> str:
        """A value in one of the forms that `en.toml` lists."""
        match format_spec:
            case "":
                return self.retold(value) if isinstance(value, str) else self.number(value)
            case "chance":
                form, number = chance_parts(value)
                return self(f"chance.{form}", number=number)
            case "from" | "measured":
                return "M" + self.number(value, "0.##" if format_spec == "from" else "0.0#")
            case "span" | "next" | "last" | "per":
                count, unit = duration_parts(value)
                return self(f"{format_spec}.{unit}", count=count)
            case "day" | "short_day" | "brief_day":
                return self._date(value.astimezone(self.zone), format_spec)
            case "moment" | "brief":
                return self._moment(value, "day" if format_spec == "moment" else "brief_day")
        raise ValueError(f"A message of the language {self.language} has the unknown form {format_spec!r}.")

    def _date(self, instant: pd.Timestamp, form: str) -> str:
        return format_date(instant.date(), self(f"time.{form}"), locale=self._locale)

    def _moment(self, instant: pd.Timestamp, form: str) -> str:
        """Local time, and UTC beside it, with its own date if that is another."""
        local, universal = instant.astimezone(self.zone), instant.astimezone(UTC)

        def dated(own: pd.Timestamp) -> str:
            return self("time.dated", date=self._date(own, form), clock=_clock(own))

        if _clock(local) == _clock(universal):
            return dated(local)
        beside = _clock(universal) if local.date() == universal.date() else dated(universal)
        return f"{dated(local)} ({beside})"


@cache
def _locale(language: str) -> Locale:
    return Locale.parse(language)


def _clock(instant: pd.Timestamp) -> str:
    """08:29 AKST; or 03:34 UTC−3, where the zone has no letters."""
    name = instant.tzname() or ""
    if not name.isalpha():
        offset = re.sub(r"^(.)0?(\d+)(\d\d)$", r"\1\2:\3", f"{instant:%z}"[:5]).removesuffix(":00")
        name = "UTC" + offset.replace("-", "−").removesuffix("+0")
    return f"{instant:%H:%M} {name}"
