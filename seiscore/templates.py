"""Markup from the Jinja templates in `assets/templates`. Every value is escaped, unless it is itself markup."""

from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from seiscore.resources import asset_path


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(asset_path("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


def render(name: str, /, **values: Any) -> Markup:
    """A whole template, such as "briefing.html"."""
    return Markup(_environment().get_template(name).render(values))


def macros(name: str) -> Any:
    """The macros of a template, as functions that give markup."""
    return _environment().get_template(name).module
