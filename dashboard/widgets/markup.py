"""Plain text as paragraphs and tables."""

from collections.abc import Iterable, Sequence
from typing import Any

from markupsafe import Markup

from seiscore.templates import macros


def table(*rows: Sequence[Any]) -> Markup:
    """Rows of plain text, of which the first is the heading."""
    return macros("text.html").table(rows)


def paragraphs(sentences: Iterable[str], warning: bool = False) -> Markup:
    """A paragraph for each sentence."""
    return macros("text.html").paragraphs(sentences, warning)
