"""The hazard curves of places on average ground, summed over the simulated aftershocks.

A catalogue spares a place with the product of its events' chances of doing so, and the forecast is the mean over
catalogues. So one with many events counts once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from seiscore.engine.jit import long_kernel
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
_SITES_AT_ONCE = 256


class _Table(NamedTuple):
    """Events as the kernel takes them. `entries`, at an event's `rows` and a distance, is a row of `chances`."""

    ruptures: np.ndarray
    rows: np.ndarray
    entries: np.ndarray
    chances: np.ndarray


@long_kernel
def _summed(table: _Table, starts: np.ndarray, sites: np.ndarray, adding: bool) -> np.ndarray:
    """Catalogues by sites by rungs: the product over each one's events of 1 less their chances; or the sum of these."""
    count, one, zero = sites.shape[1], np.float32(1), np.float32(0)
    out = np.full((len(starts) - 1, count, RUNGS), 0.0 if adding else 1.0, np.float32)
    squared, x, y, z = np.empty(count, np.float32), sites[0], sites[1], sites[2]
    bits, gathered = squared.view(np.int32), np.empty(count * RUNGS, np.float32)
    # Rows are copied four numbers at a time, so that the loops over them are ones that vectorise.
    fours, known = gathered.view(np.complex128), table.chances.view(np.complex128).reshape(-1)
    for catalog in range(len(out)):
        own = out[catalog].reshape(-1)
        for i in range(starts[catalog], starts[catalog + 1]):
            cx, cy, cz, ax, ay, az, bx, by, bz, length, width, top = table.ruptures[i]
            for site in range(count):
                dx, dy, dz = x[site] - cx, y[site] - cy, z[site] - cz
                along, across = abs(dx * ax + dy * ay + dz * az), abs(dx * bx + dy * by + dz * bz)
                on_length, on_width = min(along, length), min(across, width)
                nearer = on_length * (along + along - on_length) + on_width * (across + across - on_width)
                squared[site] = max(dx * dx + dy * dy + dz * dz - nearer, zero) + top * top
            entries = table.entries[table.rows[i]]
            for site in range(count):
                step = np.uint64(min((bits[site] >> _SHIFT) - _FIRST_STEP, _STEPS - 1))
                for k in range(RUNGS // 4):
                    fours[np.uint64(RUNGS // 4 * site + k)] = known[np.uint64(RUNGS // 4 * entries[step] + k)]
            if adding:
                for k in range(len(own)):
                    own[k] += gathered[k]
            else:
                for k in range(len(own)):
                    own[k] *= max(one - gathered[k], zero) if own[k] > np.float32(1e-20) else zero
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
        typical = len(self.small.rows)

        def chances(first: int) -> np.ndarray:
            own = sites[first : first + size].T.copy()
            spared = _summed(self.large, aftershocks.starts, own, False)
            if counts.any():
                rates = counts[:, None, None] * (
                    _summed(self.small, np.array([0, typical]), own, True) / -typical
                )
                spared *= np.exp(np.maximum(rates, -30, out=rates), out=rates)
            return np.tensordot(weights, np.subtract(1, spared, out=spared), 1)

        size = min(_SITES_AT_ONCE, max(len(sites) // 2 + 1, 16))
        parts = in_threads(chances, range(0, len(sites), size), progress)
        return log_rates(np.concatenate([np.empty((0, RUNGS)), *parts]))


def summation_of(aftershocks: Aftershocks, model: IntensityModel) -> Summation:
    """Tabulate a model for some aftershocks' magnitudes and depths."""
    large, typical, stable = aftershocks.large, aftershocks.typical, aftershocks.regime.startswith("SCR")
    spreads = np.sqrt((1 - model.site_share) * model.variance(_MEDIANS))[:, None]
    chances = ndtr((_MEDIANS[:, None] - LADDERS[model.key]) / spreads).astype(np.float32)
    chances[chances < 1e-20] = 0  # arithmetic on the smallest floats is slow

    def entries(magnitudes: np.ndarray, classes: np.ndarray) -> np.ndarray:
        medians = model.median(magnitudes[..., None], _DISTANCES_KM, _DEPTHS_KM[classes][..., None], stable)
        return np.rint((medians - _MEDIANS[0]) / _MEDIAN_STEP).clip(0, len(_MEDIANS) - 1).astype(np.int32)

    kinds, rows = np.unique(
        np.rint(10 * large.magnitudes).astype(int) * 100 + _depth_classes(large), return_inverse=True
    )
    classes, small_rows = np.unique(_depth_classes(typical), return_inverse=True)
    sizes, which = np.unique(aftershocks.small_magnitudes.round(1), return_inverse=True)
    shares = np.bincount(which, aftershocks.small_shares).astype(np.float32)
    mixed = np.tensordot(shares, chances[entries(sizes[:, None], classes)], 1).reshape(-1, RUNGS)
    source = source_terms(model, typical.latitudes, typical.longitudes, typical.depths_km)
    return Summation(
        aftershocks,
        model,
        Terms(*np.mean(source, axis=1, keepdims=True)),
        _Table(_packed(large), rows, entries(kinds // 100 / 10, kinds % 100), chances),
        _Table(
            _packed(typical), small_rows, np.arange(len(mixed), dtype=np.int32).reshape(-1, _STEPS), mixed
        ),
    )
