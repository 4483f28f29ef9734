"""The columns of a forecast's layer: its classes to draw, and its values to hover over."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.plots.map_style import RING_ON_BLUE, RING_ON_RED
from seiscore.forecast.layers import FRAMED_CHANCE, PER_KM2, Layer, Rings
from seiscore.forecast.maps import ForecastMap
from seiscore.forecast.place.rupture import rupture_sentence
from seiscore.forecast.shaking.intensity import SMALLEST_MAGNITUDE, WORDS
from seiscore.geography.box import Box, metres
from seiscore.wording import magnitude_label


def _one_path(polygons: list[Rings]) -> np.ndarray:
    """Every ring, each reached from one point and back: that fills alike, and is far quicker to send."""
    start = polygons[0][0][:1]
    return np.concatenate([part for rings in polygons for ring in rings for part in (ring, start)])


@dataclass(frozen=True)
class Shown:
    """One layer of one forecast."""

    chart: ForecastMap
    layer: Layer

    @property
    def reach(self) -> Box | None:
        """What should be in view, beside the zone."""
        return self.chart.field.reach(6, FRAMED_CHANCE) if self.layer.of_shaking else None

    @property
    def ring(self) -> dict[str, Any]:
        """The style of the events that came."""
        return RING_ON_RED if self.layer.of_shaking else RING_ON_BLUE

    @property
    def remark(self) -> str:
        """What stands after the title."""
        if not self.layer.of_shaking:
            return rupture_sentence(self.chart.where.evidence.lines.summary(self.chart.where.plane))
        cautions = " ".join(own.plain for own in self.chart.own_cautions)
        return f"From {magnitude_label(SMALLEST_MAGNITUDE)} up; soil is ignored. {cautions}"

    @property
    def reading(self) -> list[str]:
        """How `readout.js` spells a value, and the words after it."""
        if self.layer.level:
            return ["chance", f"chance of {WORDS[self.layer.level][1]} shaking or more"]
        return (
            ["intensity", "has a 10% chance"]
            if self.layer.of_shaking
            else ["count", f"expected per {PER_KM2} km²"]
        )

    def columns(self, meridian: float) -> tuple[dict[str, Any], dict[str, Any]]:
        """Those of the polygons, a row a class; and those of the surface, in one row."""
        surface = latitudes, longitudes, values = self.layer.surface(self.chart)
        turn = 360 * round((meridian - longitudes.mean()) / 360)
        areas = self.layer.areas(surface)
        paths = [metres(_one_path(own) + np.array([turn, 0])).astype(np.float32) for own in areas if own]
        drawn = {name: [[[path[:, axis].copy()]] for path in paths] for axis, name in enumerate(("xs", "ys"))}
        colours = [colour for colour, own in zip(self.layer.colours, areas, strict=True) if own]
        hovered = {
            "latitudes": latitudes,
            "longitudes": longitudes + turn,
            "values": values.ravel().astype(np.float32),
        }
        return drawn | {"colour": colours}, {name: [own] for name, own in hovered.items()}
