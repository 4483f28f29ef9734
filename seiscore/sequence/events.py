"""Some events of a catalogue, on the mainshock's clock."""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Events:
    """Some events of a catalogue, on the mainshock's clock.

    Its length is their number, and a mask or a slice picks some of them.

    Attributes
    ----------
    days : numpy.ndarray
        Days after the mainshock, in rising order.
    magnitudes : numpy.ndarray
        Binned, by the settings' ``bin_width``.
    rows : numpy.ndarray
        Their positions in the catalogue's ``events``.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> large = sequence.aftershocks[sequence.aftershocks.magnitudes >= 5]
    >>> sample.catalog.events.iloc[large.rows]["magnitude"].tolist()
    [5.5, 4.97, 5.44]
    """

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
