"""The layers of a forecast's map: their fixed classes and colours, and the areas of each class."""

from dataclasses import dataclass

import contourpy
import numpy as np

from seiscore.shaking.maps import ForecastMap, ShakingMap
from seiscore.shaking.scales import SCALES, Level, Scale
from seiscore.wording import duration, magnitude_label

PER_KM2 = 100
SINGLE = "earthquake"
# A view of shaking takes in all that has this chance of the scale's damaging level.
FRAMED_CHANCE = 0.05
# ColorBrewer's sequential schemes YlGnBu and YlOrRd. Each darkens steadily, and so needs no sense of hue.
_BLUES = ("#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#253494", "#081d58")
_REDS = ("#ffffb2", "#fed976", "#feb24c", "#fd8d3c", "#fc4e2a", "#e31a1c", "#b10026")
_COUNTS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
_CHANCES = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9)

Surface = tuple[np.ndarray, np.ndarray, np.ndarray]
Rings = list[np.ndarray]
"""A polygon's outline and then its holes, each of (n, 2) longitudes and latitudes."""


@dataclass(frozen=True)
class Layer:
    """A class runs from its break to the next, and the last has no top.

    A layer of shaking has a `scale`, and one of chances the `level` that they are of.
    """

    key: str
    name: str
    breaks: tuple[float, ...]
    labels: tuple[str, ...]
    colours: tuple[str, ...]
    scale: Scale | None = None
    level: Level | None = None

    def title(self, chart: ForecastMap) -> str:
        """What its figures are."""
        window = f"in the next {duration(chart.forecast.horizon_days).removeprefix('1 ')}"
        if not (self.scale and isinstance(chart, ShakingMap)):
            return f"Expected {magnitude_label(chart.forecast.sequence.m0)}+ aftershocks per {PER_KM2} km² {window}"
        if self.level:
            return f"Chance of {self.scale.phrase(self.level)} or more {window}"
        if self.key == "intensity":
            return f"Intensity ({self.scale.name}) that has a 10% chance {window}"
        whose = "an IMAGINED M{:.1f}" if chart.settings.imagined else "the M{:.1f} mainshock"
        return f"Estimated intensity ({self.scale.name}) of {whose.format(chart.single.earthquake.magnitude)}"

    def surface(self, chart: ForecastMap) -> Surface:
        """Latitudes, longitudes and its values there, wherever it has any."""
        if not (self.scale and isinstance(chart, ShakingMap)):
            grid, counts = chart.zone_cells
            latitudes, longitudes = (
                np.concatenate([own[:1] - grid.step_deg, own, own[-1:] + grid.step_deg])
                for own in (grid.latitudes, grid.longitudes)
            )
            return latitudes, longitudes, np.pad(PER_KM2 * counts / grid.areas_km2, 1)
        if self.key == SINGLE:
            return chart.single.surface
        latitudes, longitudes, chances, intensity = chart.surfaces
        return latitudes, longitudes, chances[self.level.key] if self.level else intensity

    def areas(self, surface: Surface) -> list[list[Rings]]:
        """The polygons of each class."""
        latitudes, longitudes, values = surface
        tracer = contourpy.contour_generator(longitudes, latitudes, values, fill_type="OuterOffset")
        return [
            [np.split(points, starts[1:-1]) for points, starts in zip(*filled, strict=True)]
            for filled in tracer.multi_filled([*self.breaks, np.inf])
        ]


EXPECTED = Layer("expected", "Expected aftershocks", _COUNTS, tuple(f"{own:g}" for own in _COUNTS), _BLUES)


def chance_layer(scale: Scale, level: Level) -> Layer:
    """The chance of a level or more. Its key is such as mmi6 or jma5-."""
    name = f"{level.word.capitalize()} shaking" if scale.key == "mmi" else f"{scale.name} {level.numeral}"
    return Layer(
        scale.key + level.key, name, _CHANCES, tuple(f"{own:.0%}" for own in _CHANCES), _REDS, scale, level
    )


def layers_of(scale: Scale) -> dict[str, Layer]:
    """Every layer of a map on one scale, by key."""
    _, numerals, bounds, _, _, colours = zip(*scale.levels[1:], strict=True)
    layers = (
        EXPECTED,
        *(chance_layer(scale, level) for level in scale.reported),
        Layer("intensity", "Intensity at 10%", bounds, numerals, colours, scale),
        Layer(SINGLE, "One earthquake", bounds, numerals, colours, scale),
    )
    return {layer.key: layer for layer in layers}


def layer_named(key: str, scale: Scale) -> Layer | None:
    """The layer of a key. For the chance of another scale's level, it is that of the like level on this one."""
    for other in SCALES.values():
        if key not in layers_of(scale) and (layer := layers_of(other).get(key)) and layer.level:
            step = other.reported.index(layer.level) - other.reported.index(other.damaging)
            like = 0 if step < 0 else scale.reported.index(scale.damaging) + step
            return chance_layer(scale, scale.reported[like])
    return layers_of(scale).get(key)
