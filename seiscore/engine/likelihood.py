"""Maximum likelihood for any rate model: several starts, analytic gradients, Fisher intervals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from seiscore.engine.rate_model import RateModel
from seiscore.sequence.magnitudes import Z95
from seiscore.settings import Settings


def fixed_values(model: RateModel, settings: Settings) -> np.ndarray:
    """Each parameter's fixed value, NaN where it is free."""
    fixed = dict(settings.fixed)
    return np.array([fixed.get(f"{model.key}.{name}", np.nan) for name in model.parameters])


def parameter_bounds(model: RateModel) -> np.ndarray:
    """Two rows: each parameter's lowest and highest value."""
    return np.array([own.bounds for own in model.parameters.values()]).T.copy()


@dataclass(frozen=True, eq=False)
class Maximum:
    """The best parameters found, with a 95% interval for each that has one."""

    theta: np.ndarray
    log_likelihood: float
    ci95: Mapping[str, tuple[float, float] | None]
    warnings: tuple[str, ...]


class _Search:
    """The likelihood in coordinates of about equal scale and little curvature.

    Those are ln(triggered count) for the productivity, ln c, the background's share of the
    events for μ, and the other parameters as they are.
    """

    def __init__(self, model: RateModel, fixed: np.ndarray, events: int, duration_days: float) -> None:
        names = list(model.parameters)
        self.model, self.fixed, self.events = model, fixed, events
        self.free = np.isnan(fixed)
        self.bounds = parameter_bounds(model)
        self.lead = names.index(model.productivity)
        self.logged = np.array([own.search == "log" for own in model.parameters.values()])
        self.logged[self.lead] = True
        self.scale = np.array(
            [1.0 if own.prior else events / duration_days for own in model.parameters.values()]
        )

    def coordinates(self, theta: np.ndarray) -> np.ndarray:
        x = theta / self.scale
        x[self.logged] = np.log(x[self.logged])
        return x[self.free]

    def theta(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The parameters at `x`, and the gradient of ln(unit count) where the productivity is free."""
        full = np.zeros(len(self.free))
        full[self.free] = x
        theta = np.where(self.free, np.where(self.logged, np.exp(full), full * self.scale), self.fixed)
        if not self.free[self.lead]:
            return theta, np.zeros(len(theta))
        count, gradient = self.model.unit_count(theta)
        theta[self.lead] /= count
        return theta, gradient / count

    def cost(self, x: np.ndarray) -> tuple[float, np.ndarray]:
        theta, count_gradient = self.theta(x)
        value, gradient = self.model.log_likelihood(theta)
        gradient = gradient - gradient[self.lead] * theta[self.lead] * count_gradient
        gradient *= np.where(self.logged, theta, self.scale)
        return -value / self.events, -gradient[self.free] / self.events

    def run(self, start: Mapping[str, float]) -> OptimizeResult:
        low, high = self.bounds.copy()
        low[self.lead], high[self.lead] = 1e-6 * self.events, 10.0 * self.events
        high = np.where(self.scale == 1, high, np.minimum(high, 10 * self.scale))
        theta = np.array([start.get(name, self.events) for name in self.model.parameters], dtype=float)
        limits = np.column_stack([self.coordinates(low), self.coordinates(high)])
        options = {"ftol": 1e-14, "gtol": 1e-8, "maxiter": 400, "maxcor": 20}
        return minimize(
            self.cost, self.coordinates(theta), jac=True, method="L-BFGS-B", bounds=limits, options=options
        )


def _errors(model: RateModel, theta: np.ndarray, inner: np.ndarray) -> np.ndarray | None:
    """Standard errors of the `inner` parameters, if their information is positive."""
    information = (model.information(theta) * np.outer(theta, theta))[np.ix_(inner, inner)]
    try:
        factor = np.linalg.cholesky(information)
    except np.linalg.LinAlgError:
        return None
    return theta[inner] * np.linalg.norm(np.linalg.inv(factor), axis=0)


def maximise(model: RateModel, settings: Settings, events: int, duration_days: float) -> Maximum:
    """The highest of the maxima reached from the model's starts."""
    search = _Search(model, fixed_values(model, settings), events, duration_days)
    names = list(model.parameters)
    if not search.free.any():
        return Maximum(search.fixed, model.log_likelihood(search.fixed)[0], dict.fromkeys(names), ())
    best = min((search.run(start) for start in model.starts()), key=lambda result: result.fun)
    theta, _ = search.theta(best.x)
    low, high = search.bounds
    at_bound = search.free & (np.isclose(theta, low, 1e-6, 1e-12) | np.isclose(theta, high, 1e-6, 0))
    at_bound[search.lead] = search.free[search.lead] and (
        theta[search.lead] * model.unit_count(theta)[0] < 1e-3 * events
    )
    inner = search.free & ~at_bound
    warnings = [
        f"{model.label}: {names[index]} is at its bound, {theta[index]:.3g}, where an interval means nothing."
        for index in np.flatnonzero(at_bound)
    ]
    steep = np.abs(best.jac[inner[search.free]]) * events > 0.05 + 1e-5 * events
    if steep.any() or not math.isfinite(best.fun):
        unsettled = ", ".join(np.array(names)[inner][steep])
        warnings.append(f"{model.label}: the fit did not converge in {unsettled}; do not rely on its values.")

    ci95: dict[str, tuple[float, float] | None] = dict.fromkeys(names)
    if (errors := _errors(model, theta, inner)) is None:
        loose = ", ".join(np.array(names)[inner])
        warnings.append(f"{model.label}: the events do not pin down {loose}, so there are no intervals.")
    else:
        for index, error in zip(np.flatnonzero(inner), errors, strict=True):
            value = float(theta[index])
            ci95[names[index]] = (max(value - Z95 * float(error), 0.0), value + Z95 * float(error))
    return Maximum(theta, -float(best.fun) * events, ci95, tuple(warnings))
