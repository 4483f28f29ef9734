"""The fits of a sequence: Gutenberg-Richter, and each rate model with its residuals."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import kolmogorov

from seiscore.cautions import texts
from seiscore.engine.likelihood import fixed_values, maximise
from seiscore.engine.process import Process, rate_and_count
from seiscore.registry import rate_models
from seiscore.sequence.checks import early_gap
from seiscore.sequence.magnitudes import GutenbergRichter, b_positive, gutenberg_richter
from seiscore.sequence.sequence import Sequence


@dataclass(frozen=True, eq=False)
class RateFit:
    """One rate model at its maximum likelihood. The likelihood is of the times alone.

    `transformed` holds τ = ∫ λ dt from Ts to each fitted event. Where the model is right these are
    uniform, which is what the Kolmogorov-Smirnov test asks. Fitting the parameters to the same
    events makes that test lenient.
    """

    key: str
    parameters: Mapping[str, float]
    ci95: Mapping[str, tuple[float, float] | None]
    log_likelihood: float
    aic: float
    process: Process
    transformed: np.ndarray
    ks_distance: float
    ks_p_value: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Fit:
    """Every maximum-likelihood fit to the events in [Ts, Te]; `rates` is keyed "omori" and "etas"."""

    sequence: Sequence
    gutenberg_richter: GutenbergRichter
    b_positive: GutenbergRichter | None
    rates: Mapping[str, RateFit]
    warnings: tuple[str, ...]


def fit_magnitudes(sequence: Sequence) -> GutenbergRichter:
    """Gutenberg-Richter over [Ts, Te]. It refuses a window that holds too little for any fit."""
    sequence.settings.require_fit_window()
    return gutenberg_richter(sequence.fitted.magnitudes, sequence.m0, sequence.settings.bin_width)


def _kolmogorov_smirnov(shares: np.ndarray) -> tuple[float, float]:
    """Distance of sorted values from the uniform law, and its p-value with Stephens's (1970) correction."""
    count = len(shares)
    gap = np.arange(1, count + 1) / count - shares
    distance = float(max(gap.max(), (1 / count - gap).max()))
    return distance, float(kolmogorov(distance * (count**0.5 + 0.12 + 0.11 / count**0.5)))


def fit_rate(sequence: Sequence, key: str) -> RateFit:
    """One rate model, fitted to the events in [Ts, Te]."""
    beta = fit_magnitudes(sequence).beta
    settings, days = sequence.settings, sequence.fitted.days
    model = rate_models()[key](sequence)
    best = maximise(model, settings, len(days), sequence.end_days - settings.start_days)
    process = model.process(best.theta, beta)
    _, transformed = rate_and_count(process, sequence, np.append(days, sequence.end_days))
    distance, p_value = _kolmogorov_smirnov(transformed[:-1] / transformed[-1])
    return RateFit(
        key=key,
        parameters=dict(zip(model.parameters, best.theta.tolist(), strict=True)),
        ci95=best.ci95,
        log_likelihood=best.log_likelihood,
        aic=2 * int(np.isnan(fixed_values(model, settings)).sum()) - 2 * best.log_likelihood,
        process=process,
        transformed=transformed[:-1],
        ks_distance=distance,
        ks_p_value=p_value,
        warnings=best.warnings,
    )


def fit_sequence(sequence: Sequence) -> Fit:
    """Fit Gutenberg-Richter, Omori-Utsu and ETAS by maximum likelihood."""
    magnitudes = fit_magnitudes(sequence)
    rates = {key: fit_rate(sequence, key) for key in rate_models()}
    warnings = [*sequence.warnings, *texts(early_gap(sequence))]
    warnings += [warning for rate in rates.values() for warning in rate.warnings]
    positive = b_positive(sequence.aftershocks.magnitudes, sequence.settings.bin_width)
    return Fit(sequence, magnitudes, positive, rates, tuple(warnings))
