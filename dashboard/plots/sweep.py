"""Forecasts and their scores against Te or ΔT. A point's key is its row in the sweep, so it can be clicked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboard.plots.layers import (
    INK,
    MUTED,
    Axes,
    Figure,
    Layers,
    areas,
    band,
    legend,
    lines,
    points,
    whiskers,
)
from seiscore import registry
from seiscore.registry import rate_models
from seiscore.scoring.backtest import Row
from seiscore.wording import chance

_ALONG = {"end": "Now, Te (days)", "horizon": "Forecast window, ΔT (days)"}


@dataclass(frozen=True, eq=False)
class Cut:
    """The rows of one experiment, which varies "end" or "horizon". Each has its `key`."""

    along: str
    rows: tuple[Row, ...]

    @property
    def models(self) -> list[str]:
        return [model for model in registry.models() if any(row["model"] == model for row in self.rows)]

    def column(self, model: str, name: str) -> np.ndarray:
        """One model's values in order, NaN where a test does not apply."""
        return np.array([row[name] for row in self.rows if row["model"] == model], dtype=float)

    def series(
        self, model: str, name: str, label: str, colour: str | None = None, **style: Any
    ) -> dict[str, Any]:
        """The markers of one column."""
        x, y = self.column(model, self.along), self.column(model, name)
        tell = chance if name.startswith("p_m") else "{:.4g}".format
        held = ~np.isnan(y)
        tips = [
            f"{label} at {day:g} days: {tell(value)}" for day, value in zip(x[held], y[held], strict=True)
        ]
        keys = self.column(model, "key")[held].astype(int)
        return {
            "x": x[held],
            "y": y[held],
            "tip": tips,
            "key": keys,
            "colour": colour or registry.models()[model].colour,
            "size": 8.0,
        } | style


def _joined(series: Iterable[dict[str, Any]], *guides: Any) -> Layers:
    series = list(series)
    curves = [(one["x"], one["y"], one["colour"], 0.7) for one in series]
    return lines(*guides, width=1.2, dashed=True) * lines(*curves, width=1.6) * points(*series, pick="tap")


def _levels(cut: Cut, *levels: float) -> list[Any]:
    days = [row[cut.along] for row in cut.rows]
    return [([min(days), max(days)], [level, level], MUTED, 1.0) for level in levels]


def _model_keys(models: Iterable[str]) -> list[tuple[str, str, str]]:
    return [
        (registry.models()[model].short_label, registry.models()[model].colour, "dot") for model in models
    ]


def chances(cut: Cut, model: str) -> Figure:
    """P(M5+), P(M6+) and P(M7+) by one model."""
    looks = {5: (1.0, 10.0, "dot"), 6: (0.4, 9.0, "half"), 7: (0.0, 8.0, "ring")}
    series = (
        cut.series(model, f"p_m{m}", f"M{m}+", fill=fill, size=size) for m, (fill, size, _) in looks.items()
    )
    keys = ((f"M{m}+", registry.models()[model].colour, kind) for m, (_, _, kind) in looks.items())
    axes = Axes(_ALONG[cut.along], "Chance in the window", log_y=True, chance=True)
    return Figure(
        _joined(series),
        axes,
        legend((registry.models()[model].short_label, registry.models()[model].colour, "line"), *keys),
    )


def methods(cut: Cut) -> Figure:
    """P(M6+) by every model."""
    series = (
        cut.series(model, "p_m6", registry.models()[model].short_label) for model in reversed(cut.models)
    )
    axes = Axes(_ALONG[cut.along], "Chance of M6+", log_y=True, chance=True)
    return Figure(_joined(series), axes, legend(*_model_keys(cut.models)))


def counts(cut: Cut) -> Figure:
    """Each model's median count and 95% range, against the observed count."""
    models = [model for model in cut.models if registry.models()[model].sampled]
    # A logarithmic axis has no zero, so a count of none is drawn just under one.
    shades = []
    for model in models:
        low, high = (np.maximum(cut.column(model, end), 0.7) for end in ("low", "high"))
        shades.append(band(cut.column(model, cut.along), low, high, registry.models()[model].colour, 0.13))
    series = [
        cut.series(model, "median", f"{registry.models()[model].short_label}'s median", size=6.0)
        for model in reversed(models)
    ]
    series += [cut.series(model, "observed", "Observed", INK, fill=0.0, size=10.0) for model in models[:1]]
    series = [one | {"y": np.maximum(one["y"], 0.7)} for one in series]
    axes = Axes(_ALONG[cut.along], "Aftershocks", log_y=True)
    return Figure(
        areas(*shades) * _joined(series), axes, legend(*_model_keys(models), ("Observed", INK, "ring"))
    )


def score(cut: Cut, name: str, label: str) -> Figure:
    """One quantile score of every model, with the usual levels for rejection."""
    series = (
        cut.series(model, name, registry.models()[model].short_label, size=7.0)
        for model in reversed(cut.models)
    )
    levels = (0.025, 0.05) if name == "kappa" else (0.025, 0.975)
    axes = Axes(_ALONG[cut.along], label, y_low=-0.04, y_high=1.04)
    return Figure(_joined(series, *_levels(cut, *levels)), axes, legend(*_model_keys(cut.models)))


def ratio(cut: Cut) -> Figure:
    """The R-test's α, with each model as the base."""
    series = (
        cut.series("etas-bayes", "alpha", "ETAS as base"),
        cut.series("etas-bayes", "alpha_reverse", "Omori as base", rate_models()["omori"].colour),
    )
    keys = legend(
        ("ETAS as base", rate_models()["etas"].colour, "dot"),
        ("Omori as base", rate_models()["omori"].colour, "dot"),
    )
    return Figure(
        _joined(series, *_levels(cut, 0.025, 0.05)),
        Axes(_ALONG[cut.along], "α", y_low=-0.04, y_high=1.04),
        keys,
    )


def gain(cut: Cut) -> Figure:
    """ETAS's information gain over Omori, with its 95% interval."""
    x, low, high = (cut.column("etas-bayes", name) for name in (cut.along, "gain_low", "gain_high"))
    layers = _joined([cut.series("etas-bayes", "gain", "Gain")], *_levels(cut, 0.0))
    return Figure(
        lines(whiskers(x, low, high, rate_models()["etas"].colour), width=1.4) * layers,
        Axes(_ALONG[cut.along], "Gain (nats an event)"),
        legend(("Above zero favours ETAS over Omori", rate_models()["etas"].colour, "dot")),
    )


def parameter(rows: tuple[Row, ...], names: tuple[str, ...], label: str, log: bool) -> Figure:
    """Fitted values against Te with their 95% intervals. One at a bound, or not pinned down, is a ring."""
    series, strokes, keys = [], [], []
    for name in names:
        own, key = [row for row in rows if row["name"] == name], name.partition(".")[0]
        colour = rate_models()[key].colour if key in rate_models() else INK
        x, y = np.array([[row["end"], row["value"]] for row in own]).reshape(-1, 2).T
        low, high = np.array([row["ci95"] or (np.nan, np.nan) for row in own]).reshape(-1, 2).T
        tips = [
            f"Te = {a:g}: {b:.3g}" + ("" if np.isnan(c) else f" ({c:.3g} to {d:.3g})")
            for a, b, c, d in zip(x, y, low, high, strict=True)
        ]
        series.append(
            {
                "x": x,
                "y": y,
                "colour": colour,
                "tip": tips,
                "fill": 1.0 - np.isnan(low),
                "key": [row["key"] for row in own],
            }
        )
        # An early fit's interval can be so wide that it would flatten the rest.
        floor, ceiling = (y / 10, y * 10) if log else (0.0, 2 * y.max(initial=0.0))
        strokes.append(whiskers(x, np.maximum(low, floor), np.minimum(high, ceiling), colour))
        keys += [(rate_models()[key].label, colour, "dot")] if key in rate_models() else []
    return Figure(
        lines(*strokes, width=1.4) * _joined(series), Axes(_ALONG["end"], label, log_y=log), legend(*keys)
    )
