"""The briefing's plot and map as PNG, each drawn once and only when it is asked for."""

import io
import textwrap
import threading
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from seiscore.briefing.phrases import DISCLAIMER, EXERCISE, MAP_CAPTION, day, moment, span
from seiscore.forecast.predictive import Forecast
from seiscore.look import ALERT, INK, MUTED
from seiscore.wording import magnitude_label

Kind = Literal["plot", "map"]

WIDTH_INCHES, HEIGHT_INCHES = 4.0, 2.55
_DPI = 250
_HEADING_INCHES, _CAPTION_INCHES = 0.5, 0.42
# Matplotlib does not promise that two threads can draw at once, even on separate figures.
DRAWING = threading.Lock()


@dataclass(frozen=True, eq=False)
class Pictures:
    """`places` holds the longitude and latitude of each of the sequence's `recorded` events."""

    forecast: Forecast
    places: np.ndarray
    simulated: bool
    _drawn: dict[tuple[Kind, bool], bytes] = field(default_factory=dict, repr=False)

    def heading(self, kind: Kind) -> str:
        if kind == "map":
            return "Aftershocks so far"
        return f"How large, in the next {span(self.forecast.horizon_days)}"

    def caption(self, kind: Kind) -> str:
        if kind == "map":
            return MAP_CAPTION
        m0 = self.forecast.sequence.m0
        dashed = f" Below {magnitude_label(m0)} it is extrapolated." if m0 > 3 else ""
        return f"The curve gives the chance of at least one earthquake of each magnitude or more.{dashed}"

    def png(self, kind: Kind, *, alone: bool = False) -> bytes:
        """A picture. One that will travel `alone` carries its heading, its issue time and its caption."""
        if (kind, alone) not in self._drawn:
            with DRAWING:
                if (kind, alone) not in self._drawn:
                    self._drawn[kind, alone] = self._draw(kind, alone)
        return self._drawn[kind, alone]

    def _draw(self, kind: Kind, alone: bool) -> bytes:
        # Matplotlib takes half a second to import, which a forecast without pictures should not pay.
        from matplotlib.figure import Figure

        from seiscore.briefing.map import draw_map
        from seiscore.briefing.plot import draw_plot

        above, below = (_HEADING_INCHES, _CAPTION_INCHES) if alone else (0.0, 0.0)
        height = HEIGHT_INCHES + above + below
        figure = Figure((WIDTH_INCHES, height), dpi=_DPI * (1.6 if alone else 1), facecolor="white")
        left, bottom = (0.5, 0.42) if kind == "plot" else (0.02, 0.02)
        size = WIDTH_INCHES - left - 0.02, HEIGHT_INCHES - bottom - 0.02
        axes = figure.add_axes(
            (left / WIDTH_INCHES, (below + bottom) / height, size[0] / WIDTH_INCHES, size[1] / height)
        )
        if kind == "plot":
            draw_plot(axes, self.forecast)
        else:
            draw_map(axes, self.forecast.sequence, self.places, size[0] / size[1])
        if self.simulated:
            box = {"facecolor": ALERT, "edgecolor": "none", "pad": 2}
            axes.text(
                0.5,
                0.985,
                EXERCISE,
                transform=axes.transAxes,
                ha="center",
                va="top",
                size=7,
                color="white",
                bbox=box,
                zorder=20,
            )
        if alone:
            caption = textwrap.fill(f"{self.caption(kind)} {DISCLAIMER}", 82)
            figure.text(
                0.02, 1 - 0.08 / height, self.heading(kind), va="top", size=10, weight="bold", color=INK
            )
            figure.text(0.02, 1 - 0.28 / height, self._issue(), va="top", size=6.5, color=MUTED)
            figure.text(0.02, (below - 0.04) / height, caption, va="top", size=6.5, color=MUTED)
        file = io.BytesIO()
        figure.savefig(file, format="png", dpi="figure", metadata={"Software": "Seiscore"})
        return file.getvalue()

    def _issue(self) -> str:
        main, end_days = self.forecast.sequence.mainshock, self.forecast.sequence.end_days
        return f"M{main.magnitude:g} of {day(main.time)}. Issued {moment(main.instant(end_days))}."
