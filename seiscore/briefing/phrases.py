"""Times, windows and counts as a briefing words them."""

import pandas as pd

from seiscore.wording import chance, count_range, duration

EXERCISE = "EXERCISE: simulated data, not a real earthquake"
DISCLAIMER = "This is not an official forecast, and it is not a prediction."
MAP_CAPTION = (
    "The outline only selects the earthquakes to count. It is not a hazard zone: "
    "damage can reach well beyond it."
)


def day(instant: pd.Timestamp) -> str:
    """30 November 2018."""
    return f"{instant.day} {instant.month_name()} {instant.year}"


def moment(instant: pd.Timestamp) -> str:
    """30 November 2018, 17:29 UTC."""
    return f"{day(instant)}, {instant:%H:%M} UTC"


def span(days: float) -> str:
    """A span that can follow "the next".

    >>> span(1), span(7), span(1 / 24)
    ('24 hours', '7 days', 'hour')
    """
    return "24 hours" if (text := duration(days)) == "1 day" else text.removeprefix("1 ")


def spoken_chance(probability: float) -> str:
    """A chance inside a sentence, where signs are words."""
    return chance(probability).replace("> ", "over ").replace("< ", "less than ")


def likely_number(low: int, high: int) -> str:
    """A 95% range, widened to two figures. One that ends at none does not rule an event out."""
    if high == 0:
        return "unlikely"
    low, high = count_range(low, high)
    return f"{low:,} to {high:,}" if low < high else f"about {high:,}"


def listed(items: list[str]) -> str:
    """A, B and C."""
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))
