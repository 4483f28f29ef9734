"""The briefing's pictures as PNG, each drawn once for a language, and only when it is asked for."""

import io
import textwrap
import threading
from dataclasses import dataclass, field, replace
from datetime import UTC
from typing import Literal

import numpy as np

from seiscore.forecast.predictive import Forecast
from seiscore.look import ALERT, INK, MUTED
from seiscore.messages import Voice
from seiscore.shaking.maps import ShakingMap
from seiscore.shaking.scales import MMI

Kind = Literal["shaking", "map", "plot"]

INCHES: dict[Kind, tuple[float, float]] = {"shaking": (4.7, 3.15), "map": (4.0, 2.55), "plot": (4.0, 2.55)}
# The room to the left of each picture's axes, and under them.
_MARGINS: dict[Kind, tuple[float, float]] = {
    "shaking": (0.02, 0.34),
    "map": (0.02, 0.02),
    "plot": (0.5, 0.42),
}
_DPI = 220
_HEADING_INCHES, _CAPTION_INCHES = 0.5, 0.42
# Matplotlib does not promise that two threads can draw at once, even on separate figures.
DRAWING = threading.Lock()


@dataclass(frozen=True, eq=False)
class Pictures:
    """`events` holds the longitude and latitude of each event recorded since the largest shock."""

    forecast: Forecast
    chart: ShakingMap | None
    events: np.ndarray
    exercise: str
    _drawn: dict[tuple[Kind, Voice, bool], bytes] = field(default_factory=dict, repr=False)

    def shaking_words(self, name: str, voice: Voice) -> str:
        """One of the sentences that depend on the scale of intensity."""
        return voice(
            f"shaking.{(self.chart.scale if self.chart else MMI).key}.{name}", days=self.forecast.horizon_days
        )

    def heading(self, kind: Kind, voice: Voice) -> str:
        if kind == "shaking":
            return self.shaking_words("heading", voice)
        return voice(f"pictures.{kind}", days=self.forecast.horizon_days)

    def caption(self, kind: Kind, voice: Voice) -> str:
        m0 = self.forecast.sequence.m0
        if kind == "plot":
            return voice("pictures.curve") + f" {voice('pictures.dashed', magnitude=m0)}" * (m0 > 3)
        if kind == "map":
            return voice("pictures.outline")
        return f"{self.shaking_words('meaning', voice)} {voice('shaking.caption')} {voice('shaking.stars')}"

    def png(self, kind: Kind, voice: Voice, *, alone: bool = False) -> bytes:
        """A picture. One that will travel `alone` carries its heading, its time and its caption."""
        if (key := (kind, voice if alone else replace(voice, zone=UTC), alone)) not in self._drawn:
            with DRAWING:
                if key not in self._drawn:
                    self._drawn[key] = self._draw(*key)
        return self._drawn[key]

    def _draw(self, kind: Kind, voice: Voice, alone: bool) -> bytes:
        # Matplotlib takes half a second to import, which a forecast without pictures should not pay.
        from matplotlib.figure import Figure

        from seiscore.briefing.map import draw_map
        from seiscore.briefing.plot import draw_plot
        from seiscore.briefing.shaking import draw_classes, draw_layer, shaken_frame
        from seiscore.shaking.layers import chance_layer

        above, below = (_HEADING_INCHES, _CAPTION_INCHES) if alone else (0.0, 0.0)
        (width, own_height), (left, bottom) = INCHES[kind], _MARGINS[kind]
        height, size = own_height + above + below, (width - left - 0.02, own_height - bottom - 0.02)
        figure = Figure((width, height), dpi=_DPI * (1.8 if alone else 1), facecolor="white")
        axes = figure.add_axes((left / width, (below + bottom) / height, size[0] / width, size[1] / height))
        if kind == "plot":
            draw_plot(axes, self.forecast, voice)
        elif kind == "shaking" and self.chart:
            box = shaken_frame(self.chart, size[0] / size[1])
            layer = chance_layer(self.chart.scale, self.chart.scale.damaging)
            draw_layer(axes, self.chart, layer, box, voice)
            draw_classes(figure.add_axes((0.1, (below + 0.19) / height, 0.8, 0.09 / height)), layer, voice)
        else:
            draw_map(axes, self.forecast.sequence.basis, self.events, size[0] / size[1], voice)
        if self.exercise:
            looks = {"size": 7, "color": "white", "bbox": {"facecolor": ALERT, "edgecolor": "none", "pad": 2}}
            axes.text(
                0.5,
                0.985,
                voice.retold(self.exercise),
                looks,
                transform=axes.transAxes,
                ha="center",
                va="top",
                zorder=20,
            )
        if alone:
            main, end_days = self.forecast.sequence.mainshock, self.forecast.sequence.end_days
            which = voice("pictures.alone", magnitude=main.magnitude, time=main.time)
            when = voice("fields.footer", time=main.instant(end_days))
            caption = textwrap.fill(f"{self.caption(kind, voice)} {voice('fields.disclaimer')}", 82)
            figure.text(
                0.02,
                1 - 0.06 / height,
                self.heading(kind, voice),
                va="top",
                size=10,
                weight="bold",
                color=INK,
            )
            figure.text(0.02, 1 - 0.25 / height, f"{which}\n{when}", va="top", size=6, color=MUTED)
            figure.text(0.02, (below - 0.04) / height, caption, va="top", size=6.5, color=MUTED)
        file = io.BytesIO()
        figure.savefig(file, format="png", dpi="figure", metadata={"Software": "Seiscore"})
        return file.getvalue()
