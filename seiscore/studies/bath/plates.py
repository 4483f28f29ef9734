"""Bird's files: the steps of the plate boundaries (2003), and the heat flow at a grid's nodes (2008)."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from seiscore.catalog.parsing.encoding import as_utf8
from seiscore.catalog.parsing.unpack import file_bytes, unpacked
from seiscore.errors import CatalogError
from seiscore.sequence.ellipse import positions_km

CLASSES = {
    "SUB": "Subduction zone",
    "OCB": "Oceanic convergence",
    "OTF": "Oceanic transform",
    "OSR": "Oceanic ridge",
    "CCB": "Continental convergence",
    "CTF": "Continental transform",
    "CRB": "Continental rift",
}
_STEP = re.compile(rf"[A-Z]{{2}}[-/\\][A-Z]{{2}}((?:\s+\S+){{12}})\s+:?({'|'.join(CLASSES)})\*?\s*$")
_NODE_COUNTS = re.compile(r"\s*(\d+\s+){4}[TF]\b")
# W/m². Anything higher is in other units, or another column.
_MOST_HEAT_FLOW = 5.0
# A step is up to 110 km long, so these find the nearest step to within 3 km.
_POINTS_A_STEP = 20


@dataclass(frozen=True, eq=False)
class Sites:
    """Values at scattered points, of which an epicentre takes the nearest."""

    tree: KDTree
    values: pd.DataFrame

    def nearest(self, points_km: np.ndarray) -> tuple[np.ndarray, pd.DataFrame]:
        """For each point, the straight distance in km to its site, and that site's values."""
        distances, rows = self.tree.query(points_km)
        return distances, self.values.iloc[rows].reset_index(drop=True)


def _lines(source: Path | bytes, what: str) -> list[tuple[int, str]]:
    """The numbered lines that hold anything."""
    try:
        data = as_utf8(unpacked(source if isinstance(source, bytes) else file_bytes(source)), None, [])
    except CatalogError as error:
        raise CatalogError(f"{what}: {error}") from None
    text = re.sub(r'[;"]|,(?!\d)', " ", data.decode().replace("−", "-"))
    return [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(word) for word in text.split()]
    except ValueError:
        return []
    return numbers if np.isfinite(numbers).all() else []


def _on_earth(longitude: float, latitude: float) -> bool:
    return abs(longitude) <= 360 and abs(latitude) <= 90


def read_steps(source: Path | bytes) -> Sites:
    """PB2002_steps.dat: points along each step, with its `class`, `velocity` (mm a year) and `age` (Ma)."""
    rows, classes = [], []
    for number, line in _lines(source, "The plate boundaries"):
        numbers = _numbers(found[1]) if (found := _STEP.search(line)) else []
        if found and numbers and _on_earth(*numbers[:2]) and _on_earth(*numbers[2:4]):
            rows.append(numbers)
            classes.append(found[2])
        elif found or (rows and re.match(r"\s*\d", line)):
            raise CatalogError(f"Line {number} of the plate boundaries is no step of PB2002_steps.dat.")
    if not rows:
        raise CatalogError("The file of plate boundaries holds no steps: give Bird's PB2002_steps.dat.")
    table = np.array(rows)
    starts, ends = (positions_km(table[:, at + 1], table[:, at])[:, None] for at in (0, 2))
    along = (np.arange(_POINTS_A_STEP)[:, None] + 0.5) / _POINTS_A_STEP
    steps = pd.DataFrame({"class": classes, "velocity": table[:, 6], "age": table[:, 11]})
    return Sites(
        KDTree((starts + along * (ends - starts)).reshape(-1, 3)),
        steps.loc[steps.index.repeat(_POINTS_A_STEP)],
    )


def read_heat_flow(source: Path | bytes) -> Sites:
    """`heat_flow` (W/m²) from a grid such as Earth5R.feg, or from lines of longitude, latitude and heat flow."""
    lines = _lines(source, "The heat flow")
    counted = next((at for at, (_, line) in enumerate(lines[:9]) if _NODE_COUNTS.match(line)), None)
    if counted is None:
        lines = [(number, line.replace(",", " ")) for number, line in lines]
        first = next(
            (at for at, (_, line) in enumerate(lines) if any(map(_numbers, line.split()))), len(lines)
        )
        swapped = first and re.search(r"(?i)lat.*lon", lines[first - 1][1])
        lines, columns, widths = lines[first:], [1, 0, 2] if swapped else [0, 1, 2], range(3, 4)
    else:
        nodes = int(lines[counted][1].split()[0])
        lines, columns, widths = lines[counted + 1 :][:nodes], [1, 2, 4], range(5, 20)
        if len(lines) < nodes:
            raise CatalogError(
                f"The grid of heat flow is cut short: it has {len(lines)} of its {nodes} nodes."
            )
    rows = []
    for number, line in lines:
        numbers = _numbers(line)
        row = [numbers[column] for column in columns] if len(numbers) in widths else None
        if row is None or not _on_earth(*row[:2]) or not 0 <= row[2] <= _MOST_HEAT_FLOW:
            raise CatalogError(
                f"Line {number} of the heat flow gives no longitude, latitude and heat flow in W/m²."
            )
        rows.append(row)
    if not rows:
        raise CatalogError("The file of heat flow holds no values: give Bird's Earth5R.feg.")
    longitude, latitude, heat_flow = np.array(rows).T
    return Sites(KDTree(positions_km(latitude, longitude)), pd.DataFrame({"heat_flow": heat_flow}))


def reader_for(content: bytes) -> tuple[str, Callable[[bytes], Sites]] | None:
    """Which of Bird's files this is, "steps" or "heat", and its reader; None for any other file."""
    head = unpacked(content)[:4000].decode(errors="replace").splitlines()[:9]
    if any(_STEP.search(line) for line in head):
        return "steps", read_steps
    return ("heat", read_heat_flow) if any(_NODE_COUNTS.match(line) for line in head) else None
