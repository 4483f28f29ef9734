"""Checks on the plain values from which a saved list of sites or of felt reports is restored."""

from collections.abc import Mapping
from typing import Any

from seiscore.errors import SettingsError
from seiscore.wording import one_line

_MOST_SENTENCES, _LONGEST_SENTENCE = 100, 1000


def require(holds: object, what: str) -> None:
    """Raise SettingsError, naming what is damaged, unless a condition holds."""
    if not holds:
        raise SettingsError(f"The saved data are damaged in their {what}; open the original file again.")


def saved_rows(plain: object, name: str, width: int, most: int) -> list[Any]:
    """The rows under a key: from one to `most` lists of `width` values."""
    rows: Any = plain.get(name) if isinstance(plain, Mapping) else None
    require(isinstance(rows, list | tuple) and 0 < len(rows) <= most, name)
    require(all(isinstance(row, list | tuple) and len(row) == width for row in rows), name)
    return list(rows)


def saved_number(value: Any, what: str, low: float, high: float) -> float:
    """A number within its range."""
    require(isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high, what)
    return float(value)


def saved_count(value: Any, what: str, least: int) -> int | None:
    """A whole number of people, or None."""
    if value is not None:
        require(saved_number(value, what, least, 1e10).is_integer(), what)
    return None if value is None else int(value)


def saved_text(value: Any, what: str, longest: int = _LONGEST_SENTENCE) -> str:
    """One printable line that is not blank."""
    require(isinstance(value, str) and len(value) <= longest and one_line(value), what)
    return one_line(value, longest)


def saved_sentences(plain: Mapping[str, Any], name: str) -> tuple[str, ...]:
    """The sentences under a key, which may be absent."""
    sentences = plain.get(name, ())
    require(isinstance(sentences, list | tuple) and len(sentences) <= _MOST_SENTENCES, name)
    return tuple(saved_text(sentence, name) for sentence in sentences)
