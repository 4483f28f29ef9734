"""The two sequences that come with Seiscore."""

from dataclasses import replace
from functools import cache

from seiscore.analysis import Analysis
from seiscore.catalog.read import read_catalog
from seiscore.fields import require_name
from seiscore.forecast.synthetic import ZONE, Truth, synthetic_catalogs
from seiscore.resources import asset_path
from seiscore.settings import Settings

SAMPLES = {"ridgecrest": "Ridgecrest 2019, first week", "simulated": "Simulated sequence (not real)"}

TRUTH = Truth(
    mu=3.0, A=1.5, c=0.01, p=1.15, alpha=2.1, b=1.0, m0=3.0, mainshock_magnitude=7.2, max_magnitude=7.0
)


def _ridgecrest() -> Analysis:
    catalog = read_catalog(asset_path("ridgecrest_2019.csv"))
    return Analysis(
        replace(catalog, source="USGS ComCat, preliminary"),
        Settings(m0=3.0, end_days=3.0, horizon_days=3.0, regime="CAL-SCSN"),
    )


def _simulated() -> Analysis:
    settings = Settings(zone=ZONE, m0=TRUTH.m0, end_days=30.0, background_rate=TRUTH.mu)
    return Analysis(next(synthetic_catalogs(TRUTH, 40.0, seed=0)), settings)


@cache
def load_sample(name: str = "ridgecrest") -> Analysis:
    """Open one of the two sequences that come with Seiscore.

    Parameters
    ----------
    name : str, optional
        ``"ridgecrest"``, the first week after the M7.1 of 2019, with Te and ΔT at 3 days; or ``"simulated"``,
        40 days drawn from a known ETAS model, with Te at 30 days.

    Returns
    -------
    Analysis
        The catalogue, and settings that suit it. Every call gives the same object, so copy its table of
        events before changing it.

    Raises
    ------
    SettingsError
        If there is no such sample.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> len(sample.catalog), sample.settings.m0
    (830, 3.0)
    """
    require_name(name, SAMPLES, "sample")
    return _ridgecrest() if name == "ridgecrest" else _simulated()
