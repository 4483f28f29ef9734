"""The layers of a forecast's map: their fixed classes and colours, and the areas of each class."""

from dataclasses import dataclass

import contourpy
import numpy as np

from seiscore.forecast.maps import ForecastMap
from seiscore.forecast.shaking.intensity import REPORTED_LEVELS, WORDS
from seiscore.wording import duration, magnitude_label

PER_KM2 = 100
# A view of shaking takes in all that has this chance of MMI VI.
FRAMED_CHANCE = 0.05
# ColorBrewer's sequential schemes YlGnBu, YlOrRd and RdPu. Each darkens steadily, and so needs no sense of hue.
_BLUES = ("#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#253494", "#081d58")
_REDS = ("#ffffb2", "#fed976", "#feb24c", "#fd8d3c", "#fc4e2a", "#e31a1c", "#b10026")
_PURPLES = ("#feebe2", "#fcc5c0", "#fa9fb5", "#f768a1", "#c51b8a", "#7a0177")
_COUNTS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
_CHANCES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9)

Surface = tuple[np.ndarray, np.ndarray, np.ndarray]
Rings = list[np.ndarray]
"""A polygon's outline and then its holes, each of (n, 2) longitudes and latitudes."""


@dataclass(frozen=True)
class Layer:
    """A class runs from its break to the next, and the last has no top. `level` is the intensity of a chance."""

    key: str
    name: str
    breaks: tuple[float, ...]
    labels: tuple[str, ...]
    colours: tuple[str, ...]
    level: int | None = None

    @property
    def of_shaking(self) -> bool:
        return self.key != "expected"

    def title(self, chart: ForecastMap) -> str:
        """What its figures are."""
        window = f"in the next {duration(chart.forecast.horizon_days).removeprefix('1 ')}"
        if not self.of_shaking:
            return f"Expected {magnitude_label(chart.forecast.sequence.m0)}+ aftershocks per {PER_KM2} km² {window}"
        if self.level is None:
            return f"Intensity (MMI) that has a 10% chance {window}"
        numeral, word, _ = WORDS[self.level]
        return f"Chance of {word} shaking (MMI {numeral}) or more {window}"

    def surface(self, chart: ForecastMap) -> Surface:
        """Latitudes, longitudes and its values there, wherever it has any."""
        if not self.of_shaking:
            grid, counts = chart.zone_cells
            latitudes, longitudes = (
                np.concatenate([own[:1] - grid.step_deg, own, own[-1:] + grid.step_deg])
                for own in (grid.latitudes, grid.longitudes)
            )
            return latitudes, longitudes, np.pad(PER_KM2 * counts / grid.areas_km2, 1)
        nodes = chart.field.finer(5)
        return *nodes, chart.field.chance(self.level, *nodes) if self.level else chart.field.intensity(*nodes)

    def areas(self, surface: Surface) -> list[list[Rings]]:
        """The polygons of each class."""
        latitudes, longitudes, values = surface
        tracer = contourpy.contour_generator(longitudes, latitudes, values, fill_type="OuterOffset")
        return [
            [np.split(points, starts[1:-1]) for points, starts in zip(*filled, strict=True)]
            for filled in tracer.multi_filled([*self.breaks, np.inf])
        ]


def _chance_layer(level: int) -> Layer:
    labels = tuple(f"{own:.0%}" for own in _CHANCES)
    return Layer(f"mmi{level}", f"{WORDS[level][1].capitalize()} shaking", _CHANCES, labels, _REDS, level)


LAYERS = {
    layer.key: layer
    for layer in (
        Layer("expected", "Expected aftershocks", _COUNTS, tuple(f"{own:g}" for own in _COUNTS), _BLUES),
        *map(_chance_layer, REPORTED_LEVELS),
        Layer(
            "intensity",
            "Intensity at 10%",
            tuple(range(4, 10)),
            tuple(WORDS[own][0] for own in range(4, 10)),
            _PURPLES,
        ),
    )
}
