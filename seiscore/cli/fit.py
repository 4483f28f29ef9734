"""`seiscore fit`."""

import argparse
from typing import Any

from seiscore.cli.output import print_json, print_table, progress_bar
from seiscore.cli.selection import add_selection, note_results, print_selection, selected_sequence
from seiscore.engine.fit import Fit, fit_sequence
from seiscore.fields import to_json
from seiscore.registry import rate_models


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_selection(parser)


def _as_json(fit: Fit) -> dict[str, Any]:
    sequence, law, estimate = fit.sequence, fit.gutenberg_richter, fit.sequence.completeness
    rates = {
        key: dict(rate.parameters)
        | {
            "log_likelihood": rate.log_likelihood,
            "aic": rate.aic,
            "ks_p_value": rate.ks_p_value,
            "ci95": rate.ci95,
        }
        for key, rate in fit.rates.items()
    }
    return {
        "settings": to_json(sequence.settings),
        "aftershocks": len(sequence.aftershocks),
        "gutenberg_richter": {
            "a": law.a,
            "b": law.b,
            "b_positive": fit.b_positive and fit.b_positive.b,
            "ci95": law.ci95,
        },
        "completeness": estimate
        and {"goodness_of_fit": estimate.goodness_of_fit, "max_curvature": estimate.max_curvature},
        **rates,
        "warnings": fit.warnings,
    }


def _print(fit: Fit) -> None:
    def row(model: str, words: str, value: float, interval: tuple[float, float] | None) -> dict[str, Any]:
        span = interval and "{:.4g} to {:.4g}".format(*interval)
        return {"Model": model, "Parameter": words, "Value": value, "95% interval": span}

    law, positive = fit.gutenberg_richter, fit.b_positive
    print_selection(fit.sequence)
    print(f"{len(fit.sequence.aftershocks):,} aftershocks, {law.events:,} of them in the fit window\n")
    rows = [
        row("Gutenberg-Richter", "Level, a", law.a, law.ci95["a"]),
        row("", "Slope, b", law.b, law.ci95["b"]),
    ]
    rows += [row("", "b-positive", positive.b, positive.ci95["b"])] if positive else []
    for key, rate in fit.rates.items():
        model = rate_models()[key]
        for index, (name, own) in enumerate(model.parameters.items()):
            rows.append(row("" if index else model.label, own.label, rate.parameters[name], rate.ci95[name]))
    print_table(rows)
    print()
    print_table(
        [
            {
                "Model": rate_models()[key].label,
                "ln L": f"{rate.log_likelihood:.3f}",
                "AIC": f"{rate.aic:.1f}",
                "KS p-value": rate.ks_p_value,
            }
            for key, rate in fit.rates.items()
        ]
    )


def run(args: argparse.Namespace) -> None:
    analysis, sequence = selected_sequence(args)
    with progress_bar("Fitting"):
        fit = fit_sequence(sequence)
    note_results(analysis, fit.warnings)
    if args.json:
        print_json(_as_json(fit))
    else:
        _print(fit)
