"""Copies of Bokeh plots. A plot belongs to one page, and copying one is far quicker than laying it out."""

from dataclasses import replace
from typing import Any

from bokeh import models
from bokeh.core.property.vectorization import Field
from bokeh.model import Model


def _copied(value: Any, copies: dict[str, Any]) -> Any:
    if isinstance(value, Model):
        if value.id not in copies:
            kind = models.Plot if isinstance(value, models.Plot) else type(value)
            own = value.properties_with_values(include_defaults=False)
            copies[value.id] = kind(**{name: _copied(item, copies) for name, item in own.items()})
        return copies[value.id]
    if isinstance(value, Field):
        return replace(value, transform=_copied(value.transform, copies))
    if isinstance(value, dict):
        return {name: _copied(item, copies) for name, item in value.items()}
    return [_copied(item, copies) for item in value] if isinstance(value, list) else value


def copy_of(plot: Any) -> Any:
    """A deep copy in which every model is new, and those that were shared still are."""
    return _copied(plot, {})
