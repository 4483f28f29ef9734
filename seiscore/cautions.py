"""What a reader must know before acting on a forecast. Code goes by a caution's kind, never by its words."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Kind(StrEnum):
    """What a caution is about, gravest first."""

    LARGER_EVENT = "larger-event"
    LOST_ROWS = "lost-rows"
    BELOW_COMPLETENESS = "below-completeness"
    MAGNITUDES = "magnitudes"
    SWARM = "swarm"
    DEEP = "deep"
    DUPLICATES = "duplicates"
    LIVE = "live"
    LATE_RECORDS = "late-records"
    RUNAWAY = "runaway"
    CONVERGENCE = "convergence"
    CALIBRATION = "calibration"
    ZONE = "zone"
    RUPTURE = "rupture"
    SITE = "site"
    FELT = "felt"
    SHAKING = "shaking"
    SILENCE = "silence"
    EARLY_GAP = "early-gap"
    METHOD = "method"


@dataclass(frozen=True)
class Caution:
    """Something that a reader must know before acting on a forecast.

    Attributes
    ----------
    kind : str
        What it is about, such as ``"larger-event"``, ``"below-completeness"`` or ``"swarm"``. Programs
        should go by this, since the sentences may change.
    text : str
        Tells the analyst what to change.
    plain : str
        Tells a briefing's reader what it means, or is "".
    remedy : tuple or None
        The name of a setting, and the value that would mend it.
    routine : bool
        It comes with plain sequences too, and so is among a forecast's warnings but not its cautions.

    Examples
    --------
    >>> import seiscore
    >>> settings = seiscore.Settings(m0=1.0, end_days=3)
    >>> sequence = seiscore.select_sequence(seiscore.load_sample().catalog, settings)
    >>> caution = seiscore.forecast_sequence(sequence, "rj-generic").cautions[0]
    >>> print(caution.kind, caution.remedy[0])
    below-completeness m0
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
