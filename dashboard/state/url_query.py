"""The page's address carries the sequence, the tab and every setting that differs from the sequence's own."""

import json
from collections.abc import Mapping
from dataclasses import fields
from typing import Any
from urllib.parse import urlencode

from dashboard.state.library import Source
from dashboard.state.store import State
from seiscore.errors import SettingsError
from seiscore.settings import Settings, settings_from_json, settings_to_json

_NAMES = tuple(field.name for field in fields(Settings))
_TEXT = ("mainshock", "regime", "model")
_ZONE = ("latitude", "longitude", "azimuth_deg", "major_deg", "minor_deg")


def _written(name: str, value: Any) -> str:
    if value is None:
        return ""
    if name == "zone":
        return ",".join(json.dumps(value[part]) for part in _ZONE)
    return value if name in _TEXT else json.dumps(value, separators=(",", ":"))


def _parsed(name: str, text: str) -> Any:
    if name in _TEXT or not text:
        return text or None
    try:
        return dict(zip(_ZONE, json.loads(f"[{text}]"), strict=True)) if name == "zone" else json.loads(text)
    except (ValueError, RecursionError):
        raise SettingsError(
            f"The page's address has a value for {name} that cannot be read, so its settings were not used."
        ) from None


def query_of(state: State) -> str:
    """The query string that leads back to the present view."""
    results = state.results
    own, asked = settings_to_json(results.source.analysis.settings), settings_to_json(results.settings)
    changed = {name: _written(name, value) for name, value in asked.items() if value != own[name]}
    view = {"tab": state.tab} | ({} if state.reveal else {"reveal": "no"})
    return "?" + urlencode({**results.source.address, **changed, **view}, safe=",/")


def settings_in(query: Mapping[str, str], source: Source) -> Settings:
    """The source's settings, overruled by those in a query."""
    given = {name: _parsed(name, query[name]) for name in _NAMES if name in query}
    return settings_from_json(settings_to_json(source.analysis.settings) | given)
