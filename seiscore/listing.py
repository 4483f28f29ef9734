"""A list of sequences: a CSV file that gives each catalogue file's mainshock, zone, m0 and regime."""

import csv
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from seiscore.errors import CatalogError, SettingsError
from seiscore.sequence.ellipse import Ellipse
from seiscore.settings import Settings

LIST_NAME = "sequences.csv"
_HEAD_BYTES = 8_192
_ZONE_COLUMNS = ("latitude", "longitude", "azimuth_deg", "major_deg", "minor_deg")


@dataclass(frozen=True, eq=False)
class Listed:
    """One row of a list. Its cells are checked only when it is used, so one bad row spoils no other."""

    name: str
    path: Path
    cells: Mapping[str, str]

    def settings(self, base: Settings) -> Settings:
        """`base` with the row's choices; an empty cell leaves its setting to be proposed."""
        if "" in self.cells:
            raise SettingsError(f"The list's row for {self.name} has more cells than the header has columns.")
        zone = [self._number(column) for column in _ZONE_COLUMNS]
        given = [value for value in zone if value is not None]
        if 0 < len(given) < len(zone):
            raise SettingsError(f"The zone of {self.name} needs all of {', '.join(_ZONE_COLUMNS)}, or none.")
        return replace(
            base,
            mainshock=self.cells.get("mainshock") or None,
            zone=Ellipse(*given) if given else None,
            m0=self._number("m0"),
            regime=self.cells.get("regime", "").upper() or None,
        )

    def _number(self, column: str) -> float | None:
        text = self.cells.get(column, "")
        try:
            return float(text.replace(",", ".").replace("−", "-")) if text else None
        except ValueError:
            raise SettingsError(
                f"The {column} of {self.name} in the list must be a number, not {text!r}."
            ) from None


def _text(path: Path, limit: int = -1) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limit)
    except OSError as error:
        raise CatalogError(f"{path.name} cannot be opened: {error.strerror}.") from None
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def is_listing(path: Path) -> bool:
    """Whether a file begins as a list does, with a column named file."""
    return bool(re.search(r'(?im)(^|[,;\t|\r])[ "]*file[ "]*($|[,;\t|\r])', _text(path, _HEAD_BYTES)))


def read_listing(path: Path) -> list[Listed]:
    """The rows of a list. Files are named relative to it, and only the column `file` is required."""
    text = _text(path).replace("\0", "")
    for delimiter in ",;\t|":
        try:
            rows = [
                [cell.strip() for cell in row]
                for row in csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
            ]
        except csv.Error:
            continue
        first = next((index for index, row in enumerate(rows) if "file" in map(str.lower, row)), None)
        if first is not None:
            header = [name.lower().replace(" ", "_") or "unnamed" for name in rows[first]]
            # A cell past the last column lands under the empty name.
            named = [
                dict(zip([*header, ""], row, strict=False)) for row in rows[first + 1 :] if row != rows[first]
            ]
            filled = [{column: cell for column, cell in cells.items() if cell} for cells in named]
            return [
                Listed(cells.get("name", Path(cells["file"]).stem), path.parent / cells["file"], cells)
                for cells in filled
                if "file" in cells
            ]
    raise CatalogError(f"{path.name} is no list of sequences: it needs a header with a column named file.")
