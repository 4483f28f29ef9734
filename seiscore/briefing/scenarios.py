"""Three ways in which the window can go, by its largest earthquake, with chances that add up as they are shown."""

from bisect import bisect
from dataclasses import dataclass

from seiscore.briefing.sizes import STRONG, largest_shock, size_in_doubt
from seiscore.forecast.course import DAMAGING
from seiscore.forecast.predictive import Forecast
from seiscore.messages import Voice
from seiscore.sequence.magnitudes import TOLERANCE
from seiscore.wording import chance_parts

# An earthquake this much under the largest is of about its size; one this much over a swarm's largest is far larger.
_ABOUT, _MUCH_LARGER = 0.5, 1.0


@dataclass(frozen=True)
class Scenario:
    chance: str
    title: str
    text: str
    rank: str


def _whole(probability: float) -> int:
    """The whole percentage that is shown, or 0 for odds."""
    form, number = chance_parts(probability)
    return number if form in ("percent", "over") else 0


def shown_shares(from_low: float, from_high: float) -> list[float]:
    """The chances of no event from a low size up, of a largest between that and a high one, and of one above.

    Those that are shown as percentages are moved, by under a point, to total 100. The last never is.
    """
    shares = [1 - from_low, from_low - from_high, from_high]
    shown = [_whole(share) for share in shares]
    if 0.01 <= from_low <= 0.99 and shown[1]:
        shown[1] = max(_whole(from_low) - shown[2], 1)
    largest = 0 if shares[0] >= shares[1] else 1
    shown[largest] += 100 - sum(shown)
    moved = [own / 100 if own and _whole(share) else share for own, share in zip(shown, shares, strict=True)]
    # "> 99%" beside "1%" would not add up.
    return [
        *(max(own, share) if own == 1 else own for own, share in zip(moved[:2], shares, strict=False)),
        from_high,
    ]


def limits_of(forecast: Forecast, swarm: bool) -> tuple[float, float]:
    """The two magnitudes that part the scenarios.

    One is the largest shock's, and the lower is the leading figure's where that leaves room, so that the scenarios
    agree with the table and the lead.
    """
    largest = min(largest_shock(forecast.sequence).magnitude, forecast.largest_hosted)
    if swarm and largest + _MUCH_LARGER <= forecast.largest_hosted:
        return largest, largest + _MUCH_LARGER
    return min(size_in_doubt(forecast), largest - _ABOUT), largest


def _harm(magnitude: float, voice: Voice) -> str:
    """What an earthquake can do, by the classes of the table's rows."""
    return voice(f"harm.{('light', 'damaging', 'strong')[bisect((DAMAGING, STRONG), magnitude + TOLERANCE)]}")


def scenarios_of(forecast: Forecast, voice: Voice) -> list[Scenario]:
    """A title gives only sizes, and a text the harm that the largest of them can do."""
    (low, high), step = limits_of(forecast, voice.swarm), forecast.sequence.settings.bin_width or 0.01
    sizes = {"low": low, "high": high, "top": high - step}
    least, most = _harm(low, voice), _harm(high - step, voice)
    middle = voice("scenarios.middle" if least == most else "scenarios.middle_wide", least=least, harm=most)
    texts = {
        "low": voice("scenarios.low", harm=_harm(low - step, voice)),
        "middle": middle + f" {voice('scenarios.middle_lower')}" * (high - low > _MUCH_LARGER),
        "high": voice("scenarios.high"),
    }
    shares = shown_shares(forecast.probability(low), forecast.probability(high))
    return [
        Scenario(
            voice.format_field(share, "chance"),
            voice(f"scenarios.{name}_title", **sizes),
            text,
            voice("scenarios.likeliest") * (share > 0.5),
        )
        for (name, text), share in zip(texts.items(), shares, strict=True)
    ]
