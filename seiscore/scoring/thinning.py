"""A final catalogue made to look as it would have on the day."""

from dataclasses import replace

import numpy as np

from seiscore.catalog.table import Catalog
from seiscore.engine.posterior import Stream, generator
from seiscore.sequence.live import RIDGECREST
from seiscore.sequence.select import select_sequence
from seiscore.sequence.usable import catalog_days
from seiscore.settings import Settings

_NOISE = 0.5


def thinned(catalog: Catalog, settings: Settings) -> Catalog:
    """Of the aftershocks up to Te, only the share that Ridgecrest's catalogue had by then.

    They are ranked by their magnitude plus normal noise. Earlier and later events all stay.
    """
    sequence = select_sequence(catalog, settings)
    days, rows = catalog_days(catalog, sequence.mainshock), sequence.aftershocks.rows
    so_far = np.flatnonzero((days > 0) & (days <= sequence.end_days))
    rank = np.full(len(catalog), np.inf)
    noise = generator(sequence, Stream.THINNING).normal(0, _NOISE, len(so_far))
    rank[so_far] = catalog.events["magnitude"].to_numpy()[so_far] + noise
    ends, listed, final = np.array(RIDGECREST).T
    count = round(len(rows) * np.interp(np.log(sequence.end_days), np.log(ends), listed / final))
    least = np.sort(rank[rows])[-count] if count else np.inf
    return replace(catalog, events=catalog.events[rank >= least].reset_index(drop=True))
