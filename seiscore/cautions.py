"""What a reader must know before acting on a forecast. Code goes by a caution's kind, never by its words."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Kind(StrEnum):
    """What a caution is about, gravest first."""

    LARGER_EVENT = "larger-event"
    BELOW_COMPLETENESS = "below-completeness"
    MAGNITUDES = "magnitudes"
    SWARM = "swarm"
    DEEP = "deep"
    DUPLICATES = "duplicates"
    LIVE = "live"
    LATE_RECORDS = "late-records"
    RUNAWAY = "runaway"
    CONVERGENCE = "convergence"
    ZONE = "zone"
    SILENCE = "silence"
    EARLY_GAP = "early-gap"
    METHOD = "method"


@dataclass(frozen=True)
class Caution:
    """`text` tells the analyst what to change, and `plain` tells a briefing's reader what it means.

    `remedy` is the setting that would mend it, as a name and a value. A `routine` one comes with plain
    sequences too: it is among a forecast's warnings, but not its cautions.
    """

    kind: Kind
    text: str
    plain: str = ""
    remedy: tuple[str, str | float | bool] | None = None
    routine: bool = False


def gravest_first(cautions: Iterable[Caution]) -> tuple[Caution, ...]:
    """In the order of their kinds, without repeats."""
    return tuple(sorted(dict.fromkeys(cautions), key=lambda caution: list(Kind).index(caution.kind)))


def texts(cautions: Iterable[Caution]) -> tuple[str, ...]:
    """The analyst's sentences."""
    return tuple(caution.text for caution in cautions)


def as_json(cautions: Iterable[Caution]) -> list[dict[str, Any]]:
    """As commands print them."""
    return [
        {"kind": str(own.kind), "text": own.text, "remedy": own.remedy and dict([own.remedy])}
        for own in cautions
    ]
