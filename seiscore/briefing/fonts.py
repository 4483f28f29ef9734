"""Fonts for the PDF and the pictures: DejaVu Sans, then Noto Sans CJK, then the system's for other scripts."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path

from fontTools.ttLib import TTFont, TTLibError
from matplotlib import get_data_path

REGULAR, BOLD = (Path(get_data_path(), "fonts", "ttf", f"DejaVuSans{style}.ttf") for style in ("", "-Bold"))


@cache
def _characters(path: Path) -> frozenset[int]:
    """What a font can draw in outline; nothing if it is a bitmap font, or cannot be read."""
    try:
        with TTFont(path, fontNumber=0, lazy=True) as font:
            outlines = ("glyf" in font or "CFF " in font) and "CBDT" not in font and "sbix" not in font
            return frozenset(font.getBestCmap() or ()) if outlines else frozenset()
    except (OSError, TTLibError, KeyError, AssertionError):
        return frozenset()


def _candidates() -> Iterator[Path]:
    from matplotlib.font_manager import findSystemFonts

    yield REGULAR
    yield Path(str(files("noto_cjk_sans_jp_regular") / "NotoSansCJKjp-Regular.otf"))
    system = map(Path, findSystemFonts())
    yield from sorted(system, key=lambda path: ("Regular" not in path.name, "Sans" not in path.name, path))


def fallbacks(text: str) -> tuple[list[Path], set[str]]:
    """The further fonts that a text needs, and the characters that no font has."""
    visible = {ord(c) for c in text if not c.isspace() and unicodedata.category(c) != "Cf"}
    missing, needed = visible - (_characters(REGULAR) & _characters(BOLD)), []
    for path in _candidates():
        if not missing:
            break
        if found := missing & _characters(path):
            needed.append(path)
            missing -= found
    return needed, set(map(chr, missing))


@cache
def _family(path: Path) -> str:
    """The name under which Matplotlib knows a font, once it is told of it."""
    from matplotlib.font_manager import FontProperties, fontManager

    fontManager.addfont(path)
    return FontProperties(fname=path).get_name()


def families(text: str) -> list[str]:
    """The font families with which Matplotlib can draw a text, such as a site's name."""
    return [_family(path) for path in (REGULAR, *fallbacks(text)[0])]
