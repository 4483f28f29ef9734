"""The dark theme's colours. Plots are drawn in the light ones, and `theme.js` swaps them on the canvas."""

from seiscore.look import ACCENT, COAST, INK, LAND, MUTED, SEA

# Any other colour reads on both grounds, or belongs to a scale and must stay as its key has it.
DARK = {
    "#ffffff": "#18212b",
    INK: "#e3e9ef",
    MUTED: "#a5b1be",
    ACCENT: "#6db3f7",
    "#b4bdc7": "#566372",  # axes
    "#e9edf1": "#2a3541",  # grids
    SEA: "#0d1620",
    LAND: "#272f38",
    COAST: "#5b7386",
    "#a9c0d2": "#40566a",  # lakes' shores
    "#b3cde0": "#35506a",  # rivers
    "#c4bfb8": "#4d535b",  # states
    "#b0451f": "#ff9166",  # faults
    "#e6e2d8": "#333c46",  # the studies' land
    "#56b4e9": "#2a7aa8",  # else the twin of the accent, which turns pale
    "#6b4c9a": "#b79ce4",
    "#5c3a00": "#f0dfa8",  # omori-evd
}


def either(colour: str) -> str:
    """A colour as CSS that follows the theme."""
    return f"light-dark({colour},{DARK[colour]})" if colour in DARK else colour
