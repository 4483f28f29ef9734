"""The figures of Grimm et al. (2024), and the second opinion on the Forecast tab."""

from functools import lru_cache
from typing import Any

import numpy as np

from dashboard.plots.layers import (
    INK,
    MUTED,
    PALE,
    Axes,
    Figure,
    areas,
    band,
    bars,
    hover_spots,
    legend,
    lines,
    points,
    whiskers,
)
from dashboard.studies.maps import BLUE, GREEN, ORANGE, box_round, land, map_axes, within
from dashboard.widgets.chart import Missing
from seiscore.errors import SeiscoreError
from seiscore.sequence.mainshock import Mainshock
from seiscore.studies.bath.opinion import Opinion, second_event, shipped_report
from seiscore.studies.bath.plates import CLASSES
from seiscore.studies.bath.study import COVARIATES, Study
from seiscore.studies.bath.survival import FAMILIES
from seiscore.wording import chance

_COLOURS = dict(zip(CLASSES, (BLUE, "#56b4e9", GREEN, "#e69f00", ORANGE, "#cc79a7", "#6b4c9a"), strict=True))
_GAP = "Gap ΔM"


def mainshocks(study: Study) -> Figure:
    """Figure 1."""
    assert study.clusters is not None
    clusters = study.clusters
    box, classes = box_round(clusters["longitude"], clusters["latitude"]), study.report["by_class"]
    tips = [
        f"{row.time:%Y-%m-%d}, M{row.magnitude:.1f}: ΔM {'above' if row.censored else '='} {row.gap:.1f}"
        for row in clusters.itertuples()
    ]
    events = {
        "x": within(box, clusters["longitude"]),
        "y": clusters["latitude"],
        "colour": clusters["class"].map(_COLOURS) if classes else BLUE,
        "size": 4 + 2.5 * (clusters["magnitude"] - clusters["magnitude"].min()),
        "fill": np.where(clusters["censored"], 0.0, 0.7),
        "tip": tips,
    }
    keys = ((f"{CLASSES[name]} ({count:,})", _COLOURS[name], "dot") for name, count in classes.items())
    return Figure(
        land(box) * points(events),
        map_axes(box),
        legend(*keys),
        "A ring is a mainshock with no second event.",
    )


def spread(study: Study, name: str) -> Figure:
    """One part of Figure 2."""
    classes = study.report["spread"][name]
    at, (low, lower, median, upper, high) = np.arange(len(classes)) + 0.5, np.array(list(classes.values())).T
    boxes = (
        band([x - 0.3, x + 0.3], first, third, _COLOURS[kind], 0.7)
        for x, first, third, kind in zip(at, lower, upper, classes, strict=True)
    )
    tips = [f"{CLASSES[kind]}: median {value:.3g}" for kind, value in zip(classes, median, strict=True)]
    return Figure(
        lines(whiskers(at, low, high, MUTED), width=1.2)
        * areas(*boxes)
        * points({"x": at, "y": median, "tip": tips}),
        Axes("", "", x_names=tuple(classes)),
    )


def survival(study: Study) -> Figure:
    """Figure 3b."""
    curves, colours = study.report["survival"], _COLOURS | {"all": INK}
    steps = (
        (
            np.repeat([0, *own["gaps"]], 2)[1:],
            np.repeat([1, *own["kaplan_meier"]], 2)[:-1],
            colours[name],
            0.9,
        )
        for name, own in curves.items()
    )
    fits = ((own["grid"], own["gompertz"], colours[name], 0.7) for name, own in curves.items())
    return Figure(
        lines(*steps, width=1.6) * lines(*fits, width=1.2, dashed=True),
        Axes(_GAP, "Share with a larger gap", chance=True),
        legend(*((name.replace("all", "All"), colours[name], "line") for name in curves)),
        "Steps are Kaplan-Meier's estimate, and dashes the Gompertz law.",
    )


def effect(study: Study, name: str) -> Figure:
    """One part of Figure 5."""
    own = study.report["effects"][name]
    named = name == "class"
    x = np.arange(len(own["at"])) + 0.5 if named else own["at"]
    tips = [
        f"{CLASSES[at] if named else f'{at:.3g}'}: {mean:.2f} ({low:.2f} to {high:.2f})"
        for at, mean, low, high in zip(*own.values(), strict=True)
    ]
    if named:
        layers = lines(whiskers(x, own["low"], own["high"], BLUE)) * points(
            {"x": x, "y": own["mean"], "colour": BLUE, "tip": tips}
        )
    else:
        layers = (
            areas(band(x, own["low"], own["high"], BLUE, 0.18))
            * lines((x, own["mean"], BLUE, 1.0))
            * points(hover_spots(x, own["mean"], tips))
        )
    ceiling = 1.5 * max(max(each["mean"]) for each in study.report["effects"].values())
    names = tuple(own["at"]) if named else ()
    return Figure(layers, Axes("", "Mean gap", y_low=0, y_high=round(ceiling, 1), x_names=names))


def residuals(study: Study) -> Figure:
    """Figure 6."""
    assert study.clusters is not None
    seen = study.clusters.dropna(subset="residual")
    x = seen["magnitude"]
    return Figure(
        lines(([x.min(), x.max()], [0, 0], MUTED, 1.0), width=1.2, dashed=True)
        * points(
            {"x": x, "y": seen["residual"], "colour": BLUE, "size": 5, "fill": 0.4, "edge": 0}, tips=None
        ),
        Axes(COVARIATES["magnitude"], "Observed less expected gap"),
        caption="A censored gap has no residual, so those of small mainshocks lean negative.",
    )


def families(experiments: dict[str, Any]) -> Figure:
    """Figure 3a."""
    own = experiments["families"]
    x, best = np.array(own["gaps"]), min(fit["aic"] for fit in own["fits"].values())
    fits = list(zip(own["fits"].items(), (BLUE, ORANGE, GREEN), strict=True))
    half = (x[1] - x[0]) / 2
    return Figure(
        areas(bars(np.append(x - half, x[-1] + half), np.array(own["density"]), PALE, 0.6))
        * lines(*((x, fit["density"], colour, 1.0) for (_, fit), colour in fits)),
        Axes(_GAP, "Density", y_low=0),
        legend(
            *(
                (f"{FAMILIES[name][0]}, AIC +{fit['aic'] - best:,.0f}", colour, "line")
                for (name, fit), colour in fits
            )
        ),
        "A million simulated sequences after an M8, with b = 1.",
    )


def bias(experiments: dict[str, Any]) -> Figure:
    """Figure 4."""
    drops = dict(
        zip(dict.fromkeys(row["drop"] for row in experiments["bias"]), (BLUE, ORANGE, GREEN), strict=True)
    )
    truths, errors, marks = [], [], []
    for drop, colour in drops.items():
        rows = [row for row in experiments["bias"] if row["drop"] == drop]
        x, true, naive, mean, error = (
            np.array([row[name] for row in rows]) for name in ("magnitude", "true", "naive", "mean", "error")
        )
        truths.append((x, true, colour, 0.8))
        errors.append(whiskers(x, mean - error, mean + error, colour))
        marks += [{"x": x, "y": mean, "colour": colour}, {"x": x, "y": naive, "colour": colour, "fill": 0}]
    return Figure(
        lines(*truths, width=1.4, dashed=True) * lines(*errors, width=1.4) * points(*marks, tips="@y{0.00}"),
        Axes(COVARIATES["magnitude"], "Mean gap"),
        legend(
            ("True", INK, "dash"),
            ("Censored fit", INK, "dot"),
            ("Naive mean", INK, "ring"),
            *((f"δM = {drop:g}", colour, "line") for drop, colour in drops.items()),
        ),
        "1,000 simulated sequences a point, seen from M5, with one standard error.",
    )


@lru_cache(maxsize=8)
def opinion_on(mainshock: Mainshock) -> Opinion | Missing:
    """The second opinion, as `Chart.draw` takes it."""
    try:
        return second_event(mainshock.magnitude, mainshock.depth_km)
    except SeiscoreError as error:
        return Missing(error)


def opinion(own: Opinion) -> Figure:
    """The chance of a second event against its magnitude."""
    x, y, report = own.magnitudes, own.chances, shipped_report()
    tips = (f"M{m:.1f}+: {chance(p)}" for m, p in zip(x, y, strict=True))
    return Figure(
        lines((x, y, MUTED, 1.0)) * points(hover_spots(x, y, tips)),
        Axes("Magnitude of the second largest event, or more", "Chance", y_low=0, y_high=1, chance=True),
        caption="It covers the whole sequence, foreshocks too, not the forecast window, and takes the mainshock to "
        f"stay the largest. It rests on {report['clusters']:,} clusters worldwide, and on none of these aftershocks.",
    )
