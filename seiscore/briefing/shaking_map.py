"""The forecast's map as one picture: expected aftershocks, the chance of damaging shaking, and the towns."""

import io
import textwrap

import numpy as np
from matplotlib.figure import Figure

from seiscore.briefing.fonts import families
from seiscore.briefing.limits import exercise_of
from seiscore.briefing.pictures import DRAWING
from seiscore.briefing.shaking import draw_classes, draw_layer, shaken_frame
from seiscore.look import ALERT, INK, MUTED, map_frame
from seiscore.messages import Voice
from seiscore.registry import models
from seiscore.shaking.layers import EXPECTED, chance_layer
from seiscore.shaking.limits import basis, input_notes
from seiscore.shaking.maps import ShakingMap
from seiscore.shaking.record import record_sentence
from seiscore.shaking.sites import foremost
from seiscore.wording import one_line, percent, printable

_INCHES, _MAP_INCHES, _DPI = (14.0, 8.0), (4.75, 5.0), 150
_LISTED = 20
_VOICE = Voice()


def _table(figure: Figure, chart: ShakingMap) -> None:
    scale, (sites, more) = chart.scale, foremost(chart.places, chart.scale.damaging_key, _LISTED)
    heads = [*(scale.heading(level).replace(" ", "\n", 1) for level in scale.reported), "As the\nmainshock"]
    rows = [
        [
            one_line(own.name, 22),
            *(percent(own.chances[key]) for key in scale.reported_keys),
            "–" if own.as_mainshock is None else percent(own.as_mainshock),
        ]
        for own in sites
    ]
    figure.text(0.715, 0.872, f"Chance of shaking ({scale.name})", size=10.5, weight="bold", color=INK)
    rights = [*np.linspace(0.845, 0.945, len(heads) - 1), 0.992]
    for line, (name, *cells) in enumerate([["Town or site", *heads], *rows]):
        y, colour = 0.825 - 0.0295 * line, INK if line else MUTED
        figure.text(0.715, y, name, size=8, family=families(name), color=colour, parse_math=False)
        for x, cell in zip(rights, cells, strict=True):
            figure.text(x, y, cell, ha="right", size=8 if line else 7, color=colour)
    if more or not rows:
        told = _VOICE("shaking.more", count=more) if more else "No town is likely to feel the shaking."
        figure.text(0.715, 0.825 - 0.0295 * (len(rows) + 1), told, size=8, weight="bold", color=INK)


def map_notes(chart: ShakingMap) -> tuple[list[str], list[str]]:
    """The cautions; and what the levels mean, what the figures rest on and how they have come true."""
    read = input_notes(chart.settings, chart.hazard.residuals, chart.scale)
    return [own.text for own in chart.cautions], [
        *chart.scale.meanings,
        *read,
        basis(chart.single),
        record_sentence(chart.scale),
    ]


def map_heading(chart: ShakingMap) -> tuple[str, str]:
    """Which earthquake, and which forecast of it."""
    forecast, sequence, main = chart.forecast, chart.forecast.sequence, chart.forecast.sequence.mainshock
    exercise = f"{mark}: " if (mark := exercise_of(forecast)) else ""
    start, end = (
        _VOICE("top.moment", time=main.instant(sequence.end_days + days))
        for days in (0, forecast.horizon_days)
    )
    return (
        f"{exercise}Aftershocks of the M{main.magnitude:.1f} of {_VOICE.format_field(main.time, 'day')}"
        + f", {printable(main.place)[:70]}" * bool(main.place),
        f"From {start} to {end}. Model: {models()[forecast.model].label}. No later data was used.",
    )


def map_png(chart: ShakingMap) -> bytes:
    """The whole picture."""
    aspect, (title, subtitle) = _MAP_INCHES[0] / _MAP_INCHES[1], map_heading(chart)
    width, height = (own / whole for own, whole in zip(_MAP_INCHES, _INCHES, strict=True))
    damaging = chance_layer(chart.scale, chart.scale.damaging)
    frames = {EXPECTED: map_frame(chart.forecast.sequence, aspect), damaging: shaken_frame(chart, aspect)}
    cautions, grounds = map_notes(chart)
    marks = "The star is the mainshock. The dashed outline selects aftershocks and is not a hazard zone."
    with DRAWING:
        figure = Figure(_INCHES, dpi=_DPI, facecolor="white")
        figure.text(0.012, 0.955, title, size=15, weight="bold", color=INK, parse_math=False)
        figure.text(0.012, 0.922, subtitle, size=10, color=MUTED)
        for left, (layer, box) in zip((0.012, 0.362), frames.items(), strict=True):
            figure.text(left, 0.872, layer.title(chart), size=8.5, weight="bold", color=INK)
            draw_layer(figure.add_axes((left, 0.86 - height, width, height)), chart, layer, box, _VOICE)
            draw_classes(figure.add_axes((left + 0.02, 0.835 - height, width - 0.04, 0.016)), layer, _VOICE)
        _table(figure, chart)
        top = 0.165
        for text, colour in (
            (" ".join(cautions), ALERT),
            (" ".join([marks, *grounds, _VOICE("fields.disclaimer")]), MUTED),
        ):
            lines = textwrap.wrap(text, 235)
            figure.text(
                0.012,
                top,
                "\n".join(lines),
                size=8,
                family=families(text),
                color=colour,
                va="top",
                parse_math=False,
            )
            top -= 0.0175 * len(lines) + 0.005
        figure.savefig(
            file := io.BytesIO(), format="png", bbox_inches="tight", metadata={"Software": "Seiscore"}
        )
    return file.getvalue()
