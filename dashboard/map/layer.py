"""The columns of a forecast's layer: its classes to draw, and its values to hover over."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.plots.map_style import RING_ON_BLUE, RING_ON_RED
from seiscore.forecast.place.rupture import rupture_sentence
from seiscore.geography.box import Box, metres
from seiscore.shaking.layers import FRAMED_CHANCE, PER_KM2, SINGLE, Layer, Rings
from seiscore.shaking.maps import ForecastMap, ShakingMap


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
    def shaking(self) -> ShakingMap | None:
        """The map, if the layer is of its shaking."""
        return self.chart if self.layer.scale and isinstance(self.chart, ShakingMap) else None

    @property
    def subject(self) -> Any:
        """What the view is framed on. It is framed anew only when this changes."""
        return self.shaking and (self.layer.key == SINGLE and (self.shaking.settings.imagined or SINGLE),)

    @property
    def reach(self) -> Box | None:
        """What should be in view, beside the zone."""
        if self.shaking and self.layer.key == SINGLE:
            return self.shaking.single.box(self.shaking.scale.damaging.bound - 0.5)
        return self.shaking.reach(FRAMED_CHANCE) if self.shaking else None

    @property
    def ring(self) -> dict[str, Any]:
        """The style of the events that came."""
        return RING_ON_RED if self.shaking else RING_ON_BLUE

    @property
    def remark(self) -> str:
        """What stands after the title."""
        if not self.shaking:
            return rupture_sentence(self.chart.where.rupture)
        imagining = self.layer.key == SINGLE and self.shaking.settings.imagined
        learnt = ["It learns from the mainshock's felt reports."] * bool(
            self.shaking.hazard.residuals and not imagining
        )
        found = self.shaking.single_cautions if self.layer.key == SINGLE else self.shaking.own_cautions
        cautions = dict.fromkeys(own.plain for own in found)
        return " ".join(["Soft ground shakes harder.", *learnt, *cautions])

    @property
    def reading(self) -> list[str]:
        """How `readout.js` spells a value, the words after it, and any classes of intensity."""
        if not (scale := self.layer.scale):
            return ["count", f"expected per {PER_KM2} km²"]
        if self.layer.level:
            return ["chance", f"chance of {scale.phrase(self.layer.level)} or more"]
        classes = (own for level in scale.levels for own in (str(level.bound), level.numeral))
        return ["intensity", "is the estimate" if self.layer.key == SINGLE else "has a 10% chance", *classes]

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
