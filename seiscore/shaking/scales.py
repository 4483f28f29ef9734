"""The scales of intensity: their classes, words and colours, and the one that a country uses."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seiscore.geography.towns import country_at

# An epicentre further than this from every town belongs to no country.
_COUNTRY_KM = 400.0
_EUROPE = (
    "AD AL AT AX BA BE BG BY CH CY CZ DE DK EE ES FI FO FR GB GG GI GR HR HU IE IM IS IT JE LI LT LU LV MC MD ME MK "
    "MT NL NO PL PT RO RS SE SI SJ SK SM UA VA XK"
)


class Level(NamedTuple):
    """One class of a scale, which begins at the intensity `bound`. `key` is its name in JSON and in files."""

    key: str
    numeral: str
    bound: float
    word: str
    effect: str
    colour: str


@dataclass(frozen=True)
class Scale:
    """A scale's classes, rising. `model` names the intensity model that gives its values.

    `reported` are the levels whose chances are listed. Maps and briefings lead with `damaging`, at which slight
    damage begins.
    """

    key: str
    name: str
    model: str
    levels: tuple[Level, ...]
    reported_keys: tuple[str, ...]
    damaging_key: str

    @property
    def reported(self) -> tuple[Level, ...]:
        return tuple(level for level in self.levels if level.key in self.reported_keys)

    @property
    def reported_columns(self) -> list[int]:
        """Where the reported levels stand among all."""
        return [self.levels.index(level) for level in self.reported]

    @property
    def damaging(self) -> Level:
        return next(level for level in self.levels if level.key == self.damaging_key)

    @property
    def bounds(self) -> np.ndarray:
        """The intensity at which each class begins."""
        return np.array([level.bound for level in self.levels])

    def phrase(self, level: Level) -> str:
        """A level as a sentence names it.

        >>> MMI.phrase(MMI.damaging), JMA.phrase(JMA.damaging)
        ('strong shaking (MMI VI)', 'JMA intensity 5−')
        """
        if self.model == "jma":
            return f"{self.name} intensity {level.numeral}"
        return f"{level.word} shaking ({self.name} {level.numeral})"

    def heading(self, level: Level) -> str:
        """A level or more, over a column of chances."""
        return f"{level.numeral} or more" if self.model == "jma" else f"{level.numeral}+"

    @property
    def meanings(self) -> list[str]:
        """A sentence on each reported level."""
        return [f"{self.name} {level.numeral}, {level.word}: {level.effect}." for level in self.reported]

    def held(self, intensities: np.ndarray) -> np.ndarray:
        """Intensities kept within the scale, which has nothing under "not felt"."""
        return np.clip(intensities, *((0, 7.5) if self.model == "jma" else (1, 10.49)))

    def in_words(self, intensity: float) -> str:
        """The class of an intensity. A numeral is the value rounded to nearest, halves up.

        >>> MMI.in_words(5.5), MMI.in_words(6.49), JMA.in_words(5.0), MMI.in_words(float("nan"))
        ('VI, strong', 'VI, strong', '5+, hard to walk', 'under III')
        """
        reached = [level for level in self.levels if intensity >= level.bound]
        return f"{reached[-1].numeral}, {reached[-1].word}" if reached else f"under {self.levels[0].numeral}"


def _numbered(colours: str, *classes: tuple[str, str]) -> tuple[Level, ...]:
    """The classes III to X of a twelve-degree scale, from each one's word and effect."""
    numerals = ("III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
    return tuple(
        Level(str(degree), numeral, degree - 0.5, *told, colour)
        for degree, numeral, told, colour in zip(
            range(3, 11), numerals, classes, colours.split(), strict=True
        )
    )


# The colours of MMI and EMS are ColorBrewer's RdPu and YlOrBr, which need no sense of hue. JMA's are the agency's own,
# but with paler blues, which would otherwise drown the map.
MMI = Scale(
    "mmi",
    "MMI",
    "mmi",
    _numbered(
        "#fff7f3 #fde0dd #fcc5c0 #fa9fb5 #f768a1 #dd3497 #ae017e #7a0177",
        ("weak", "felt by some indoors"),
        ("light", "felt indoors by many; no damage"),
        ("moderate", "felt by nearly all; small things fall"),
        ("strong", "things fall; slight damage"),
        ("very strong", "chimneys break; weak buildings are damaged"),
        ("severe", "ordinary buildings are damaged; weak ones may collapse"),
        ("violent", "heavy damage"),
        ("extreme", "many buildings are destroyed"),
    ),
    ("4", "6", "8"),
    "6",
)
EMS = Scale(
    "ems",
    "EMS",
    "mmi",
    _numbered(
        "#ffffe5 #fff7bc #fee391 #fec44f #fe9929 #ec7014 #cc4c02 #8c2d04",
        ("weak", "a few people notice it indoors"),
        ("largely observed", "many notice it indoors; dishes rattle"),
        ("strong", "buildings tremble; sleepers wake"),
        ("slightly damaging", "things fall; plaster cracks"),
        ("damaging", "walls crack; chimneys break"),
        ("heavily damaging", "wide cracks in many houses; weak ones may collapse"),
        ("destructive", "many weak buildings collapse"),
        ("very destructive", "many ordinary buildings collapse"),
    ),
    ("4", "6", "8"),
    "6",
)
JMA = Scale(
    "jma",
    "JMA",
    "jma",
    (
        Level("2", "2", 1.5, "felt by many", "hanging lamps sway a little", "#d5eeff"),
        Level("3", "3", 2.5, "felt by most", "dishes may rattle", "#a9bfff"),
        Level("4", "4", 3.5, "startling", "lamps swing hard; sleepers wake", "#fae696"),
        Level("5-", "5−", 4.5, "frightening", "dishes and books may fall", "#ffe600"),
        Level("5+", "5+", 5.0, "hard to walk", "loose furniture and block walls may topple", "#ff9900"),
        Level("6-", "6−", 5.5, "hard to stand", "tiles and windows may break and fall", "#ff2800"),
        Level("6+", "6+", 6.0, "cannot stand", "most loose furniture topples", "#a50021"),
        Level("7", "7", 6.5, "overwhelming", "even concrete walls may collapse", "#b40068"),
    ),
    ("3", "4", "5-", "6-"),
    "5-",
)
SCALES = {scale.key: scale for scale in (MMI, EMS, JMA)}


def scale_at(latitude: float, longitude: float, chosen: str | None = None) -> Scale:
    """The scale that was chosen; or else JMA's for an epicentre in Japan, EMS-98 in Europe and MMI elsewhere."""
    if chosen:
        return SCALES[chosen]
    country, away_km = country_at(latitude, longitude)
    if away_km > _COUNTRY_KM:
        return MMI
    return JMA if country == "JP" else EMS if country in _EUROPE.split() else MMI
