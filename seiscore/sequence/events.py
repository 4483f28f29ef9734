"""Some events of a catalogue, on the mainshock's clock."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Events:
    """Days after the mainshock in rising order, binned magnitudes, and rows in the catalogue."""

    days: np.ndarray
    magnitudes: np.ndarray
    rows: np.ndarray

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, which: Any) -> "Events":
        return Events(self.days[which], self.magnitudes[which], self.rows[which])

    def last(self, count: int) -> "Events":
        """The latest so many."""
        return self[max(len(self) - max(count, 0), 0) :]

    def largest(self, count: int) -> "Events":
        """The largest so many, still in order of time."""
        return self[np.sort(np.argsort(-self.magnitudes, kind="stable")[:count])]
