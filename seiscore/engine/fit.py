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
    """One rate model at its maximum likelihood, with t in days and the rate λ in events a day at or above m0.

    Omori-Utsu is λ(t) = K / (t + c)^p. ETAS is λ(t) = mu + Σ A exp(alpha (mᵢ - m0)) / (1 + (t - tᵢ) / c)^p,
    over the earlier events.

    Attributes
    ----------
    key : str
        The model, as ``"omori"`` or ``"etas"``.
    parameters : mapping of str to float
        By name. c is in days, mu and A in events a day, alpha per unit of magnitude, and K in events times
        days^(p - 1).
    ci95 : mapping of str to tuple of float or None
        Each parameter's 95% interval, or None where it has none, as when it is held fixed.
    log_likelihood : float
        Of the times alone, in nats.
    aic : float
        Akaike's criterion, which counts the free parameters. Lower is better.
    transformed : numpy.ndarray
        τ = ∫ λ dt from Ts to each fitted event. Where the model is right these are uniform.
    ks_distance, ks_p_value : float
        The Kolmogorov-Smirnov test of that. Fitting the parameters to the same events makes it lenient.
    warnings : tuple of str
        Sentences on a parameter that is at a bound or is not pinned down.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> omori = seiscore.fit_sequence(sequence).rates["omori"]
    >>> list(omori.parameters), round(omori.parameters["p"], 1)
    (['K', 'c', 'p'], 1.4)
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
    """Every maximum-likelihood fit to the aftershocks in [Ts, Te].

    Attributes
    ----------
    sequence : Sequence
        What was fitted.
    gutenberg_richter : GutenbergRichter
        The law of the magnitudes.
    b_positive : GutenbergRichter or None
        Van der Elst's (2021) b, from the rises between successive magnitudes in (0, Te], which early gaps
        do not bias. Its ``a`` counts rises, not events. None with too few of them.
    rates : mapping of str to RateFit
        By model: ``"omori"`` and ``"etas"``.
    warnings : tuple of str
        Those of the sequence, and of each fit.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> fit = seiscore.fit_sequence(sequence)
    >>> min(fit.rates, key=lambda key: fit.rates[key].aic)
    'omori'
    """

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
    """Fit Gutenberg-Richter, Omori-Utsu and ETAS to the aftershocks in [Ts, Te], by maximum likelihood.

    A forecast does not need this: each model makes its own inference.

    Parameters
    ----------
    sequence : Sequence
        Its settings' ``fixed`` holds parameters at given values.

    Returns
    -------
    Fit
        The estimates, with their 95% intervals.

    Raises
    ------
    SettingsError
        If Te is not after Ts.
    TooFewEventsError
        If the window holds fewer than three events, or all are of one magnitude.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> round(seiscore.fit_sequence(sequence).gutenberg_richter.b, 2)
    0.94
    """
    magnitudes = fit_magnitudes(sequence)
    rates = {key: fit_rate(sequence, key) for key in rate_models()}
    warnings = [*sequence.warnings, *texts(early_gap(sequence))]
    warnings += [warning for rate in rates.values() for warning in rate.warnings]
    positive = b_positive(sequence.aftershocks.magnitudes, sequence.settings.bin_width)
    return Fit(sequence, magnitudes, positive, rates, tuple(warnings))
