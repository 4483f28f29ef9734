"""The observed rate, to set beside a model's."""

import numpy as np
from scipy.special import gammaincinv

from seiscore.sequence.sequence import Sequence

_BINS_PER_DECADE = 5


def binned_rate(sequence: Sequence) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Days, and events a day with the ends of the exact 95% Poisson interval, in bins of equal log time.

    Empty bins are left out, since a logarithmic axis cannot show them.
    """
    days = sequence.aftershocks.days
    first = min(max(days[0], sequence.end_days * 1e-6), sequence.end_days / 10)
    count = int(np.ceil(_BINS_PER_DECADE * np.log10(sequence.end_days / first)))
    edges = np.geomspace(first, sequence.end_days, count + 1)
    counts = np.histogram(days, edges)[0]
    held = counts > 0
    counts, widths, centres = counts[held], np.diff(edges)[held], np.sqrt(edges[1:] * edges[:-1])[held]
    return (
        centres,
        counts / widths,
        gammaincinv(counts, 0.025) / widths,
        gammaincinv(counts + 1, 0.975) / widths,
    )
