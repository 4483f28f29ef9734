"""Tectonic regimes, and what the USGS expects of a sequence in each before any aftershock is seen.

The figures are those of the USGS aftershock forecasting software (opensha-oaf, CC0); the global
Reasenberg-Jones rows come from Page et al. (2016).

A regime is a set of parameters for a wide region, and says nothing of one earthquake's depth or fault: Palu 2018
was strike-slip in a region classed as subduction. So a label names a choice in a menu, and never an earthquake.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Regime:
    """Generic parameters, with b = 1.

    Reasenberg-Jones: the daily rate at or above M is 10^(a + Mm - M) (t + c)^-p. In the USGS's
    ETAS every event adds such a term, with `etas_a` in place of a.
    """

    label: str
    a: float
    sigma0: float
    sigma1: float
    p: float
    c_days: float
    etas_a: float

    def a_sigma(self, mainshock_magnitude: float) -> float:
        """The spread of a between sequences: sqrt(σ0² + σ1² / 10^max(Mm, 6))."""
        return math.sqrt(self.sigma0**2 + self.sigma1**2 / 10 ** max(mainshock_magnitude, 6.0))


def _world(label: str, a: float, sigma1: float, p: float, etas_a: float) -> Regime:
    return Regime(label, a, 0.49, sigma1, p, 0.018, etas_a)


def _california(label: str, a: float, sigma: float, p: float, c_days: float) -> Regime:
    return Regime(label, a, sigma, 0.0, p, c_days, -2.35)


REGIMES = {
    "ANSR-SHALCON": _world("Active region, shallow seismicity", -2.42, 570, 0.98, -2.463),
    "ANSR-DEEPCON": _world("Active region, also deep seismicity", -2.13, 250, 0.98, -2.23),
    "ANSR-HOTSPOT": _world("Hot spot", -3.00, 680, 1.12, -3.143),
    "ANSR-OCEANBD": _world("Oceanic ridge or transform", -3.19, 500, 1.08, -2.959),
    "ANSR-ABSLSHC": _world("Slab region, shallow seismicity", -2.85, 800, 1.06, -2.652),
    "ANSR-ABSLDEC": _world("Slab region, also deep seismicity", -2.29, 560, 1.01, -2.2),
    "ANSR-ABSLOCB": _world("Slab region, oceanic", -2.82, 890, 0.64, -2.52),
    "SZ-GENERIC": _world("Subduction region", -2.47, 570, 0.88, -2.268),
    "SZ-ONSHORE": _world("Subduction region, onshore", -2.34, 500, 0.81, -2.282),
    "SZ-INLBACK": _world("Subduction region, inland or back-arc", -2.43, 640, 0.86, -2.47),
    "SZ-OUTERTR": _world("Subduction region, beyond the trench", -2.42, 540, 0.92, -2.298),
    "SCR-GENERIC": _world("Stable continent", -2.85, 870, 0.73, -2.364),
    "SCR-ABVSLAB": _world("Stable continent, above a slab", -2.85, 870, 0.73, -2.364),
    "SOR-GENERIC": _world("Stable ocean", -3.04, 650, 0.97, -3.302),
    "SOR-ABVSLAB": _world("Stable ocean, above a slab", -3.04, 650, 0.97, -3.302),
    "CAL-SCSN": _california("Southern California", -2.30, 0.50, 0.83, 0.0033),
    "CAL-NCSS": _california("Northern California", -2.64, 0.48, 0.96, 0.012),
    "CAL-MENDOCINO": _california("California, Mendocino", -3.18, 0.47, 1.15, 0.050),
    "CAL-HYDROTHERMAL": _california("California, geothermal field", -1.79, 0.29, 0.94, 0.026),
}


def subducts(regime: str) -> bool:
    """Whether a regime has a megathrust, as the end of Cascadia at Mendocino does too."""
    return regime.startswith("SZ") or regime == "CAL-MENDOCINO"
