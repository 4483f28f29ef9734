"""Numbers and text as people are told them, the same on the screen, in a terminal and in a briefing."""

import math
import re
import unicodedata

_LONGEST_ODDS = 1_000_000
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def _significant(value: float, digits: int) -> float:
    """Rounded half up to so many significant figures."""
    unit = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return math.floor(value / unit + 0.5) * unit


def chance(probability: float) -> str:
    """A whole percentage, "> 99%", or under 1% odds to one figure. Never 0% or 100%.

    >>> chance(0.237), chance(0.995), chance(0.01), chance(1e-5), chance(0.0)
    ('24%', '> 99%', '1 in 100', '1 in 100,000', '< 1 in 1,000,000')
    """
    if probability > 0.99:
        return "> 99%"
    if probability > 0.01:
        return f"{math.floor(probability * 100 + 0.5)}%"
    if probability < 1 / _LONGEST_ODDS:
        return f"< 1 in {_LONGEST_ODDS:,}"
    return f"1 in {_significant(1 / probability, 1):,.0f}"


def percent(probability: float) -> str:
    """The same without odds, for chances that are too rough for them.

    >>> percent(0.237), percent(0.01), percent(0.009)
    ('24%', '1%', '< 1%')
    """
    return "< 1%" if probability < 0.01 else chance(max(probability, 0.011))


def count_range(low: int, high: int) -> tuple[int, int]:
    """A range widened to two significant figures.

    >>> count_range(21, 2223), count_range(157, 200)
    ((21, 2300), (150, 200))
    """
    down, up = (10 ** max(len(str(end)) - 2, 0) for end in (low, high))
    return low // down * down, -(-high // up) * up


def duration(days: float) -> str:
    """A span of time in the unit that suits it.

    >>> duration(10 / 1440), duration(0.25), duration(1), duration(7.5), duration(365.2)
    ('10 minutes', '6 hours', '1 day', '7.5 days', '365 days')
    """
    if days < 59.5 / 1440:
        text, unit = f"{days * 1440:.2g}", "minute"
    elif days < 1:
        text, unit = f"{round(days * 24, 1):g}", "hour"
    else:
        text, unit = (f"{days:.3g}" if days < 100 else f"{days:,.0f}"), "day"
    return f"{text} {unit}{'' if text == '1' else 's'}"


def magnitude_label(magnitude: float) -> str:
    """M5, M7.1."""
    return f"M{round(magnitude, 2):g}"


def printable(text: str) -> str:
    """Text that any format can hold: control codes become spaces, and undecodable bytes U+FFFD."""
    text = re.sub(r"[\ud800-\udfff]", "\ufffd", "\n".join(text.splitlines()))
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", text))
