"""What a column's name says that it holds, from the words that it is made of."""

import re
import unicodedata
from functools import lru_cache

from seiscore.catalog.parsing import vocabulary
from seiscore.catalog.parsing.cells import SCALE

_BRACKETS = re.compile(r"[(\[{（]([^)\]}）]*)[)\]}）]?")
_NOT_THE_VALUE = re.compile(r"err|unc|sig|std|updat|modif|±|\+/?-")
_NEUTRAL, _ABOUT, _UNKNOWN, _ZONE = "neutral", "about", "unknown", "a zone's abbreviation"
# Words that follow a pattern: zones and numbers, scales, and a name with its hemisphere or unit joined on.
_PATTERNS = {
    rf"{SCALE}|mag\d": "scaled_magnitude",
    r"lat(?:itude)?(?:deg)?[nsew]": "latitude",
    r"lon(?:g|gitude)?(?:deg)?[nsew]": "longitude",
    r"dep(?:th)?m": "depth",
    r"[a-z]{1,3}[sd]t|[cew]et|wib|wita?|trt|msk|pht|npt": _ZONE,
    r"\d+": _NEUTRAL,
}
# In a longer word, other pairs of letters would be found by chance.
_SHORT_PARTS = re.compile(rf"id|ev|eq|km|of|y|{SCALE}")


def words(name: str) -> list[str]:
    """A name's words in lower case, without accents."""
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name.replace("º", " ").replace("ı", "i"))
    letters = "".join(
        letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter)
    )
    return re.findall(r"[^\W_]+", letters.lower())


def key(name: str) -> str:
    """A name with its case, accents and punctuation taken out."""
    return "".join(words(name))


def _inverted(table: dict[str, str]) -> dict[str, str]:
    return {key(word): role for role, listed in table.items() for word in listed.split()}


_ROLES = _inverted(
    vocabulary.HEADS | vocabulary.MODIFIERS | {_NEUTRAL: vocabulary.NEUTRAL, _ABOUT: vocabulary.ABOUT}
)
_WHOLE = _inverted(vocabulary.WHOLE_NAMES)
_FIELDS = {frozenset([role]): role for role in (*vocabulary.HEADS, *_WHOLE.values(), "scaled_magnitude")}
_FIELDS |= {frozenset(own.split()): field for field, listed in vocabulary.COMPOUNDS.items() for own in listed}


def _unspaced(word: str) -> bool:
    """Whether it is in a script that puts no spaces between words, and has words of one sign."""
    return word[0] >= "\u1100"


@lru_cache(maxsize=4096)
def _joined(word: str) -> tuple[str, ...]:
    """The roles of the known words that make this one up, such as "origintime"; nothing if none do."""
    if word in _ROLES:
        return (_ROLES[word],)
    for cut in range(len(word) - 1, 0, -1):
        parts = word[:cut], word[cut:]
        if all(len(part) > 2 or _unspaced(part) or _SHORT_PARTS.fullmatch(part) for part in parts):
            first = _ROLES.get(parts[0]) or (re.fullmatch(SCALE, parts[0]) and "scaled_magnitude")
            if first and (rest := _joined(parts[1])):
                return (first, *rest)
    return ("scaled_magnitude",) if re.fullmatch(SCALE, word) else ()


def _roles(word: str) -> tuple[str, ...]:
    patterned = tuple(role for pattern, role in _PATTERNS.items() if re.fullmatch(pattern, word))
    if found := _joined(word) or patterned[:1]:
        return found
    held = [role for own, role in _ROLES.items() if len(own) > 1 and _unspaced(own) and own in word]
    return (_UNKNOWN, *held)


def _roles_in(name: str) -> frozenset[str]:
    if len(name) > 80 or _NOT_THE_VALUE.search(" ".join(_BRACKETS.findall(name.lower()))):
        return frozenset([_ABOUT])
    bare = words(_BRACKETS.sub(" ", name))
    core = [word for word in bare if len(word) < 3 or _roles(word) != (_NEUTRAL,)]
    core = core[:-1] if core[-1:] in (["km"], ["m"]) and core[0] != "m" else core
    for whole in (key(name), "".join(bare), "".join(core)):
        if whole in _WHOLE:
            return frozenset([_WHOLE[whole]])
    roles = {role for word in bare for role in _roles(word)} - {_NEUTRAL}
    if _ZONE in roles and _WHOLE.get(bare[0]) == "time":
        return frozenset(["time"])
    if _ZONE in roles:
        roles = roles - {_ZONE} | (set() if roles & {"time", "date", "hour"} else {_UNKNOWN})
    # "Lat dd" is in decimal degrees.
    return frozenset(roles - {"day"} if "dd" in bare and len(roles) > 1 else roles)


@lru_cache(maxsize=4096)
def field_of(name: str) -> str | None:
    """The field of a name whose words are all known. A named scale such as "Mw" is a `scaled_magnitude`."""
    return _FIELDS.get(_roles_in(name))


@lru_cache(maxsize=4096)
def likely_field(name: str) -> str | None:
    """As `field_of`, but passing over unknown words, as in "LatDef" or "mag_reloc"."""
    return field_of(name) or _FIELDS.get(_roles_in(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)) - {_UNKNOWN})


def scale_in(name: str) -> str:
    """The magnitude scale in a name such as "Mw" or "Magnitude (ML)", or ""."""
    found = re.search(rf"(?<![a-z]){SCALE}(?![a-z])", name, re.IGNORECASE)
    return found[0] if found else ""
