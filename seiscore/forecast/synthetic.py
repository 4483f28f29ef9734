"""Whole sequences drawn from known ETAS parameters, for the simulated sample and for checking the methods."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from seiscore.catalog.table import TIME_DTYPE, Catalog
from seiscore.engine.posterior import Posterior, Stream, generator
from seiscore.engine.process import Process
from seiscore.engine.simulation import simulate, simulated_catalogs
from seiscore.parallel import silent
from seiscore.sequence.ellipse import Ellipse, from_offsets
from seiscore.sequence.magnitudes import LN10
from seiscore.sequence.select import select_sequence
from seiscore.settings import Settings

SIMULATOR = "Seiscore's ETAS simulator"
MAINSHOCK_ID = "mainshock"
ORIGIN_TIME = pd.Timestamp("2000-01-01T00:00:00Z")
# In the open Pacific, where nobody can take it for a real sequence.
ZONE = Ellipse(-20.0, -125.0, 60.0, 0.5, 0.2)


@dataclass(frozen=True)
class Truth:
    """The parameters of a simulated sequence. With `K` the mainshock has a productivity of its own."""

    mu: float
    A: float
    c: float
    p: float
    alpha: float
    b: float
    m0: float
    mainshock_magnitude: float
    max_magnitude: float = 9.5
    K: float | None = None

    def process(self) -> Process:
        own = self.A * math.exp(self.alpha * (self.mainshock_magnitude - self.m0)) * self.c**self.p
        K = own if self.K is None else self.K
        return Process.of(mu=self.mu, K=K, A=self.A, c=self.c, p=self.p, alpha=self.alpha, beta=self.b * LN10)


def _catalog(days: np.ndarray, magnitudes: np.ndarray, span_days: float, rng: np.random.Generator) -> Catalog:
    """Events scattered over `ZONE`, the first at its centre. The model has no space, so places mean nothing."""
    radius, angle = 0.95 * np.sqrt(rng.beta(1, 2.5, len(days))), rng.uniform(0, 2 * np.pi, len(days))
    radius[0] = 0
    offset = (ZONE.major_deg * np.cos(angle) + 1j * ZONE.minor_deg * np.sin(angle)) * radius
    turned = offset * np.exp(1j * math.radians(ZONE.azimuth_deg))
    latitude, longitude = from_offsets(ZONE.latitude, ZONE.longitude, turned.imag, turned.real)
    frame = pd.DataFrame(
        {
            "time": ORIGIN_TIME + pd.to_timedelta(np.ceil(days * 86_400e6).astype(np.int64), unit="us"),
            "latitude": latitude.round(4),
            "longitude": longitude.round(4),
            "depth_km": rng.uniform(4, 16, len(days)).round(1),
            "magnitude": magnitudes,
        }
    )
    events = frame.astype({"time": TIME_DTYPE}).assign(magnitude_type="", id="", place="")
    events.loc[0, "id"] = MAINSHOCK_ID
    end = ORIGIN_TIME + pd.Timedelta(days=span_days)
    return Catalog(events, SIMULATOR, ORIGIN_TIME, end, mainshock_id=MAINSHOCK_ID)


def synthetic_catalogs(truth: Truth, span_days: float, seed: int, count: int = 1) -> Iterator[Catalog]:
    """`count` independent sequences of `span_days`, each with its mainshock first."""
    first = np.array([truth.mainshock_magnitude])
    settings = Settings(zone=ZONE, m0=truth.m0, end_days=1e-9, max_magnitude=truth.max_magnitude, seed=seed)
    sequence = select_sequence(_catalog(np.zeros(1), first, span_days, np.random.default_rng(seed)), settings)
    posterior = Posterior("truth", sequence, truth.process(), truth.process())
    runs = simulate(posterior, span_days - 1e-9, count, silent)
    rng = generator(sequence, Stream.PLACING)
    for batch in simulated_catalogs(sequence, runs):
        ends = np.cumsum(batch.sizes)[:-1]
        for days, sizes in zip(np.split(batch.days, ends), np.split(batch.magnitudes, ends), strict=True):
            yield _catalog(np.append(0.0, days), np.append(first, sizes), span_days, rng)
