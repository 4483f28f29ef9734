"""The hazard curves of places on average ground, summed over the simulated aftershocks.

A catalogue spares a place with the product of its events' chances of doing so, and the forecast is the mean over
catalogues. So one with many events counts once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from seiscore.engine.jit import long_kernel
from seiscore.engine.lanes import add_row
from seiscore.parallel import Progress, in_threads, silent
from seiscore.sequence.ellipse import positions_km
from seiscore.shaking.aftershocks import Aftershocks, Sources
from seiscore.shaking.curves import LADDERS, RUNGS, log_rates
from seiscore.shaking.earthquake import source_terms
from seiscore.shaking.model import IntensityModel
from seiscore.shaking.term_fields import Terms

# A table's distances go by the leading bits of their square: 16 steps a doubling, from 2 km to 4,096 km.
_SHIFT, _FIRST_STEP, _STEPS = 19, 129 << 4, 22 << 4
_DISTANCES_KM = np.sqrt(
    (((np.arange(_STEPS) + _FIRST_STEP) << _SHIFT) + (1 << _SHIFT - 1)).astype(np.int32).view(np.float32)
)
_DEPTHS_KM = np.array(
    [4, 6.5, 9, 11.5, 17, 25, 31, 37, 43, 49, 55, 62, 80, 100, 125, 150, 175, 200], np.float32
)
_MEDIAN_STEP = 0.02
_MEDIANS = np.arange(-4, 12, _MEDIAN_STEP)
_SITES_AT_ONCE = 64


class _Table(NamedTuple):
    """Events as the kernel takes them.

    `entries`, at an event's `rows` and a distance, is a row of `spared`: the logarithm of its chance of staying under
    each rung.
    """

    ruptures: np.ndarray
    rows: np.ndarray
    entries: np.ndarray
    spared: np.ndarray


@long_kernel
def _summed(
    table: _Table, starts: np.ndarray, sites: np.ndarray, counts: np.ndarray, each: np.ndarray
) -> np.ndarray:
    """Catalogues by sites by rungs: the sum of `spared` over each one's events, and its `counts` times `each`."""
    count, zero, (ruptures, rows, entries, spared) = sites.shape[1], np.float32(0), table
    out, squared = np.empty((len(counts), count, RUNGS), np.float32), np.empty(count, np.float32)
    bits, x, y, z, each = squared.view(np.int32), sites[0], sites[1], sites[2], each.reshape(-1)
    for catalog in range(len(out)):
        own, more = out[catalog].reshape(-1), counts[catalog]
        for k in range(len(own)):
            own[k] = more * each[k]
        for i in range(starts[catalog], starts[catalog + 1]):
            cx, cy, cz, ax, ay, az, bx, by, bz, length, width, top = ruptures[i]
            for site in range(count):
                dx, dy, dz = x[site] - cx, y[site] - cy, z[site] - cz
                along, across = abs(dx * ax + dy * ay + dz * az), abs(dx * bx + dy * by + dz * bz)
                on_length, on_width = min(along, length), min(across, width)
                nearer = on_length * (along + along - on_length) + on_width * (across + across - on_width)
                squared[site] = max(dx * dx + dy * dy + dz * dz - nearer, zero) + top * top
            row = np.uint64(rows[i])
            for site in range(count):
                step = np.uint64(min((bits[site] >> _SHIFT) - _FIRST_STEP, _STEPS - 1))
                add_row(own, site, spared, entries[row, step], RUNGS)
    return out


def _depth_classes(sources: Sources) -> np.ndarray:
    return np.searchsorted((_DEPTHS_KM[1:] + _DEPTHS_KM[:-1]) / 2, sources.depths_km)


def _packed(sources: Sources) -> np.ndarray:
    return np.column_stack(sources.ruptures).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Summation:
    """Simulated aftershocks with an intensity model. `source` is the mean source term of their hypocentres."""

    aftershocks: Aftershocks
    model: IntensityModel
    source: Terms
    large: _Table
    small: _Table
    outside: _Table

    @property
    def ladder(self) -> np.ndarray:
        """The intensities of a curve's rungs."""
        return LADDERS[self.model.key]

    def curves(
        self, latitudes: np.ndarray, longitudes: np.ndarray, progress: Progress = silent
    ) -> np.ndarray:
        """Places by rungs: the hazard curves, before the site's part of the scatter."""
        sites, aftershocks = positions_km(latitudes, longitudes).astype(np.float32), self.aftershocks
        counts, weights = (own.astype(np.float32) for own in (aftershocks.small_counts, aftershocks.weights))

        def total(table: _Table, own: np.ndarray, wanted: bool = True) -> np.ndarray:
            everyone, none = (
                np.array([0, len(table.rows) * wanted]),
                np.zeros((1, own.shape[1], RUNGS), np.float32),
            )
            return _summed(table, everyone, own, np.zeros(1, np.float32), none)

        def chances(first: int) -> np.ndarray:
            own = sites[first : first + _SITES_AT_ONCE].T.copy()
            small = total(self.small, own, bool(counts.any())) / len(self.small.rows)
            spared = _summed(self.large, aftershocks.starts, own, counts, small)
            spared += total(self.outside, own)
            np.exp(np.maximum(spared, -30, out=spared), out=spared)
            return np.tensordot(weights, np.subtract(1, spared, out=spared), 1)

        parts = in_threads(chances, range(0, len(sites), _SITES_AT_ONCE), progress)
        return log_rates(np.concatenate([np.empty((0, RUNGS)), *parts]))


def summation_of(aftershocks: Aftershocks, model: IntensityModel) -> Summation:
    """Tabulate a model for some aftershocks' magnitudes and depths."""
    large, typical, stable = aftershocks.large, aftershocks.typical, aftershocks.regime.startswith("SCR")
    spreads = np.sqrt((1 - model.site_share) * model.variance(_MEDIANS))[:, None]
    spared = log_ndtr((LADDERS[model.key] - _MEDIANS[:, None]) / spreads).astype(np.float32)
    spared[spared > -1e-20] = 0  # arithmetic on the smallest floats is slow

    def entries(magnitudes: np.ndarray, classes: np.ndarray) -> np.ndarray:
        medians = model.median(magnitudes[..., None], _DISTANCES_KM, _DEPTHS_KM[classes][..., None], stable)
        return np.rint((medians - _MEDIANS[0]) / _MEDIAN_STEP).clip(0, len(_MEDIANS) - 1).astype(np.int32)

    def singly(sources: Sources, table: np.ndarray, firsts: np.ndarray | int = 0) -> _Table:
        keys = (np.rint(10 * sources.magnitudes).astype(int) * 100 + _depth_classes(sources)) * 100 + firsts
        kinds, rows = np.unique(keys, return_inverse=True)
        own = entries(kinds // 10_000 / 10, kinds // 100 % 100) + (kinds % 100 * len(_MEDIANS))[:, None]
        return _Table(_packed(sources), rows, own.astype(np.int32), table)

    counts, of_count = np.unique(aftershocks.outside_counts, return_inverse=True)
    by_count = (counts[:, None, None] * np.expm1(spared)).astype(np.float32).reshape(-1, RUNGS)
    by_count[by_count > -1e-20] = 0
    classes, small_rows = np.unique(_depth_classes(typical), return_inverse=True)
    sizes, which = np.unique(aftershocks.small_magnitudes.round(1), return_inverse=True)
    shares = np.bincount(which, aftershocks.small_shares).astype(np.float32)
    # A Poisson number of events spares a place with the exponential of less the number expected to shake it.
    mixed = np.tensordot(shares, np.expm1(spared)[entries(sizes[:, None], classes)], 1).reshape(-1, RUNGS)
    source = source_terms(model, typical.latitudes, typical.longitudes, typical.depths_km)
    return Summation(
        aftershocks,
        model,
        Terms(*np.mean(source, axis=1, keepdims=True)),
        singly(large, spared),
        _Table(
            _packed(typical), small_rows, np.arange(len(mixed), dtype=np.int32).reshape(-1, _STEPS), mixed
        ),
        singly(aftershocks.outside, by_count, of_count),
    )
