"""What each test found, in a word or two and in one sentence that anyone can repeat."""

import math
from dataclasses import dataclass
from typing import Literal

from seiscore.forecast.counts import Counts
from seiscore.scoring.comparison import GainTest
from seiscore.scoring.consistency import REJECT_BELOW, LargestTest, NumberTest, QuantileTest, SpatialTest
from seiscore.wording import chance, magnitude_label


@dataclass(frozen=True)
class Verdict:
    """`figures` are the test's own numbers, for those who want them."""

    status: Literal["pass", "fail", "neutral"]
    word: str
    sentence: str
    figures: str = ""


def _share(value: float) -> str:
    return "< 0.001" if value < 0.001 else "> 0.999" if value > 0.999 else f"= {value:.3f}"


def number_verdict(test: NumberTest, counts: Counts) -> Verdict:
    """The N-test."""
    figures = f"δ1 {_share(test.at_least)}, δ2 {_share(test.at_most)}"
    told = f"The forecast was {counts.low:,} to {counts.high:,} aftershocks and {test.observed:,} came"
    if not test.rejected:
        return Verdict("pass", "Consistent", f"{told}, so the number was as forecast.", figures)
    side = "few" if test.at_least < test.at_most else "many"
    return Verdict("fail", f"Too {side} forecast", f"{told}, so it expected too {side}.", figures)


def magnitude_verdict(test: QuantileTest) -> Verdict:
    """The M-test."""
    figures = f"κ {_share(test.quantile)}"
    if test.rejected:
        sentence = "The mix of small and large aftershocks was not what was forecast."
        return Verdict("fail", "Rejected", sentence, figures)
    if test.quantile > 1 - REJECT_BELOW:
        # The score is highest when events crowd into the lowest bins, so this test cannot reject that.
        sentence = (
            "The aftershocks were bunched at small sizes more than forecast, which this test does not fail."
        )
        return Verdict("neutral", "Not rejected", sentence, figures)
    return Verdict("pass", "Consistent", "The mix of small and large aftershocks was as forecast.", figures)


def largest_verdict(test: LargestTest) -> Verdict:
    """The Bayesian p-value."""
    size, given = magnitude_label(test.observed), chance(test.p_value)
    told = f"The largest was {size}; the chance given to that or more was {given}"
    figures = f"p {_share(test.p_value)}"
    if not test.rejected:
        return Verdict("pass", "Consistent", f"{told}, so it was no surprise.", figures)
    side = "large" if test.p_value < REJECT_BELOW else "small"
    return Verdict("fail", f"Surprisingly {side}", f"{told}, so it was surprisingly {side}.", figures)


def spatial_verdict(test: SpatialTest) -> Verdict:
    """The S-test, and the gain over an even spread."""
    figures, factor = f"ζ {_share(test.quantile)}, gain {test.gain:+.2f}", math.exp(test.gain)
    told = f"The map did {factor:,.1f} times as well as an even spread"
    if test.rejected:
        return Verdict(
            "fail", "Rejected", f"{told}, but too many came where it did not expect them.", figures
        )
    return Verdict("pass", "Consistent", f"{told}, and the places were as forecast.", figures)


def ratio_verdict(test: QuantileTest, base: str, rival: str) -> Verdict:
    """The R-test, for models named in words."""
    figures = f"α {_share(test.quantile)}"
    if test.rejected:
        sentence = f"What came favours {rival} more than it could if {base} were right."
        return Verdict("fail", "Rejected", sentence, figures)
    return Verdict("pass", "Not rejected", f"What came gives no reason to drop {base} for {rival}.", figures)


def gain_verdict(test: GainTest, first: str, second: str) -> Verdict:
    """The T-test, for models named in words."""
    figures = f"gain {test.gain:+.3f}" + (" ({:+.3f} to {:+.3f})".format(*test.ci95) if test.ci95 else "")
    if test.ci95 is None:
        sentence = "One aftershock is too few to tell the two models apart."
        return Verdict("neutral", "Undecided", sentence, figures)
    if test.ci95[0] <= 0 <= test.ci95[1]:
        sentence = f"{first} and {second} foresaw what came about equally well."
        return Verdict("neutral", "No clear winner", sentence, figures)
    better, worse = (first, second) if test.gain > 0 else (second, first)
    factor = math.exp(min(abs(test.gain), 50))
    sentence = f"{better} did better: it made each aftershock {factor:.2f} times as likely as {worse} did."
    return Verdict("neutral", f"{better} is better", sentence, figures)
