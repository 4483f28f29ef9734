"""The top of a table, and the question of which of its columns is meant."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from seiscore.catalog.options import AmbiguousCatalogError, ReadOptions
from seiscore.catalog.parsing.cells import BLANKS, plain, shown
from seiscore.catalog.parsing.names import field_of, key
from seiscore.errors import CatalogError

SAMPLE_ROWS = 200
_MOST_CHOICES = 40


@dataclass(frozen=True)
class Heading:
    """A table's column names ("" where it has none), its first rows and the text above it."""

    names: Sequence[str]
    sample: Sequence[Sequence[str]]
    preamble: str = ""

    def values(self, column: int) -> list[str]:
        """The sample's cells in a column, without the blanks."""
        cells = (plain(row[column]) for row in self.sample if column < len(row))
        return [cell for cell in cells if cell.lower() not in BLANKS]

    def mostly(self, column: int, pattern: str) -> bool:
        """Whether most of a column's cells match."""
        values = self.values(column)
        return sum(bool(re.fullmatch(pattern, cell, re.IGNORECASE)) for cell in values) > len(values) / 2

    def handle(self, column: int) -> str:
        """What to call a column in an option: its name where that is unique, else its number."""
        name = self.names[column]
        unique = [key(each) for each in self.names].count(key(name)) == 1
        return name if unique and key(name) and not name.isdecimal() else str(column + 1)

    def column(self, wanted: str) -> int:
        """The column that a number or a name stands for."""
        if re.fullmatch(r"[0-9]{1,5}", wanted) and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        for same in (str.strip, key):
            matches = [column for column, name in enumerate(self.names) if same(name) == same(wanted) != ""]
            if len(matches) == 1:
                return matches[0]
        raise CatalogError(
            f"No one column is called {shown(wanted)}; give its name or a number from 1 to {len(self.names)}."
        )

    def one_of(self, field: str, columns: Sequence[int], taken: Collection[int], options: ReadOptions) -> int:
        """The only candidate for a field. Raises the question where there are several, or none."""
        if len(columns) == 1:
            return columns[0]
        if columns:
            cause = f"The {field} could be in {' or '.join(shown(self.names[each]) for each in columns[:6])}"
        else:
            cause = f"No {field} column was recognised"
            free = (at for at, name in enumerate(self.names) if at not in taken and field_of(name) is None)
            columns = [at for at in free if self.mostly(at, r".{0,12}\d.*")]
        if not columns:
            raise CatalogError(
                f"The file has no {field} column; add one, or name it with --column {field}=NAME."
            )
        raise AmbiguousCatalogError(
            f"{cause}; give its name or number with --column {field}=COLUMN.",
            f"Which column holds the {field}?",
            {self._label(at): options.with_column(field, self.handle(at)) for at in columns[:_MOST_CHOICES]},
        )

    def _label(self, column: int) -> str:
        handle = self.handle(column)
        examples = ", ".join(cell[:30] for cell in self.values(column)[:2])
        return f"{'Column ' * handle.isdecimal()}{handle} ({examples or 'blank'}, …)"
