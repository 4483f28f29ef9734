"""What a table of places holds, and which of its columns holds what."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from seiscore.catalog.parsing.cells import BLANKS, angle, is_number, plain
from seiscore.catalog.parsing.columns import hemisphere_columns
from seiscore.catalog.parsing.heading import Heading
from seiscore.catalog.parsing.names import field_of, key, likely_field, words
from seiscore.errors import CatalogError

HEMISPHERES = {"latitude": "NS", "longitude": "EWO"}
_NAMES = """name nombre nom nome naam navn nafn nume bezeichnung isim ad adı nama название наименование όνομα
    ονομασία نام 名称 名稱 名前 施設名 地点名 観測点名 이름 명칭"""
_PLACES = "site sitio facility label title station school bridge dam hospital town city village place"
_IDS = "id code codigo fid objectid no number"
# A title with one of these words is about a value, and not the value.
_ABOUT = re.compile(
    r"err(?:or)?|unc(?:ertainty)?|sigma|std(?:dev)?|sd|flag|type|source|class|density|densidad|year|date|predicted"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([,. '’])(?:\d{2,3}\1)*\d{3}")


@dataclass(frozen=True)
class Column:
    """A column of values: the words that may head it, the likeliest first, and how a cell is read (NaN if not)."""

    titles: str
    read: Callable[[str], float]
    required: bool = False


@dataclass(frozen=True)
class PlaceKind:
    """A kind of table: what its rows are, how many it may have, its values, and its orders without a header."""

    noun: str
    most: int
    columns: Mapping[str, Column]
    orders: Sequence[tuple[str, ...]]

    def check_count(self, rows: int) -> None:
        """Refuse a table with too many rows."""
        if rows > self.most:
            raise CatalogError(f"The file has more than {self.most:,} {self.noun}; cut it to the region.")


@dataclass
class PlaceRow:
    """A row's cells by field. `text` shows the row in a message, and `fault` says why it cannot be used."""

    cells: dict[str, str]
    text: str = ""
    fault: str = ""
    doubt: str = ""
    number: int = 0
    latitude: float = math.nan
    longitude: float = math.nan


def is_blank(cell: str) -> bool:
    """Whether a cell holds nothing, or one of the ways to write nothing."""
    return plain(cell).lower() in BLANKS


def decimal(cell: str) -> float:
    """The number in a cell, with a decimal point or comma, or NaN. "(0.5)" and "0.5-" are negative."""
    text = plain(cell).replace(",", ".").removeprefix("'").removesuffix(".")
    if negative := re.fullmatch(r"\(([\d.]+)\)|([\d.]+)-", text):
        text = f"-{negative[1] or negative[2]}"
    return float(text) if is_number(text) else math.nan


def head_count(cell: str) -> float:
    """A number of people, in which a mark before three digits separates thousands, or NaN."""
    text = plain(cell).removeprefix("'").removeprefix("+")
    if found := re.fullmatch(rf"(?:{_GROUPED.pattern})(?P<part>(?!\1)[.,]\d+)?", text):
        text = text.replace(found[1], "")
    count = decimal(text)
    return round(count) if 0 <= count <= 1e10 else math.nan


def degrees(cell: str, coordinate: str) -> float:
    """The latitude or longitude in a cell, however it is spelt, or NaN."""
    if not math.isnan(value := decimal(cell)):
        return value
    return angle(plain(cell).replace(",", ".").removeprefix("'").removesuffix("."), HEMISPHERES[coordinate])


def coordinate_columns(heading: Heading) -> dict[str, int]:
    """The columns of the latitude and the longitude, as far as a header names them."""
    found = {}
    for coordinate, axis in (("latitude", "y"), ("longitude", "x")):
        ranks = {}
        for at, name in enumerate(heading.names):
            claims = (field_of(name) == coordinate, likely_field(name) == coordinate, axis in words(name)[:2])
            if claims[1] or (claims[2] and not likely_field(name)):
                cells = heading.values(at)[:20]
                ranks[at] = (any(abs(degrees(cell, coordinate)) <= 360 for cell in cells), *claims)
        if ranks:
            found[coordinate] = max(ranks, key=ranks.__getitem__)
    return found if len(set(found.values())) == len(found) else {}


def place_columns(heading: Heading, kind: PlaceKind) -> dict[str, int]:
    """The column of each field that a header names. With no column of names, the first of text stands in."""
    found = coordinate_columns(heading)
    for at, name in enumerate(heading.names):
        if re.fullmatch(r"l\w+_(?:minutes|seconds)", part := field_of(name) or ""):
            found[part] = at
    for coordinate in HEMISPHERES.keys() & found.keys():
        for step, part in enumerate(("minutes", "seconds"), 1):
            at = found[coordinate] + step
            if at < len(heading.names) and key(heading.names[at]) in (part, part[:3]):
                found[f"{coordinate}_{part}"] = at
    found |= hemisphere_columns(heading, found)
    titles = {own: column.titles for own, column in kind.columns.items()}
    for own, listed in (titles | {"name": _NAMES, "id": _IDS}).items():
        if (column := _titled(heading, listed, found)) is not None:
            found[own] = column
    if "name" not in found:
        free = [at for at in range(len(heading.names)) if at not in found.values()]
        named = [
            _titled(heading, _PLACES, found),
            *(at for at in free if field_of(heading.names[at]) == "place"),
        ]
        named += [at for at in free if "id" not in found and heading.mostly(at, r".*[^\W\d].*")]
        if (column := next((at for at in named if at is not None), None)) is not None:
            found["name"] = column
    return found


def _titled(heading: Heading, titles: str, taken: Mapping[str, int]) -> int | None:
    """The free column whose whole title is a listed word, or else whose title has such a word in it."""
    listed, ranks = [key(title) for title in titles.split()], []
    for at, name in enumerate(heading.names):
        bare = re.sub(r"[(\[（].*", "", name)
        parts = [part.rstrip("0123456789") for part in words(name)]
        if at in taken.values():
            continue
        for rank, title in enumerate(listed):
            within = title in parts or ((title >= "\u1100" or len(title) > 5) and title in key(name))
            if title in (key(name), key(bare)):
                ranks.append((0, rank, at))
            elif within and len(title) > 1 and not any(map(_ABOUT.fullmatch, words(bare))):
                ranks.append((1, rank, at))
    return min(ranks)[2] if ranks else None
