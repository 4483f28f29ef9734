"""Omori-Utsu on a steady background, λ(t) = μ + K / (t + c)^p: a whole model in one file."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from seiscore.engine.bayesian import bayesian
from seiscore.engine.exponentials import power_integral
from seiscore.engine.jit import kernel
from seiscore.engine.process import Process
from seiscore.engine.rate_model import BACKGROUND, DECAY, DELAY, Parameter, RateModel
from seiscore.kinds import Prior


class Data(NamedTuple):
    days: np.ndarray
    start: float
    end: float


@kernel
def unit_count(theta, data):
    _, _, c, p = theta
    return (data.start + c) ** -p * power_integral(data.end - data.start, data.start + c, p)


@kernel
def value(theta, data):
    mu, K, c, p = theta
    total = -mu * (data.end - data.start) - K * unit_count(theta, data)
    for day in data.days:
        total += math.log(mu + K * (day + c) ** -p)
    return total


class SteadyOmori(RateModel):
    key, label, colour = "steady", "Omori on a background", "#332288"
    parameters: ClassVar = {
        "mu": BACKGROUND,
        "K": Parameter("Productivity, K", (1e-6, 1e9), Prior(1e4, 1e5)),
        "c": DELAY,
        "p": DECAY,
    }
    productivity = "K"
    value_kernel, count_kernel = staticmethod(value), staticmethod(unit_count)

    def __init__(self, sequence):
        self.data = Data(sequence.fitted.days, sequence.settings.start_days, sequence.end_days)

    def process(self, theta, beta):
        mu, K, c, p = theta.T
        return Process.of(mu=mu, K=K, c=c, p=p, beta=beta)


MODELS = (bayesian(SteadyOmori, "Steady"),)
