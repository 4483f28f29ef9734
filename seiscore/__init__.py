"""Aftershock forecasting: Catalog → Sequence → Fit → Forecast → Scores.

The names here are the public API; the subpackages are private. Each is imported when first used,
so that the command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seiscore.analysis import open_analysis
    from seiscore.catalog.read import read_catalog
    from seiscore.engine.fit import fit_sequence
    from seiscore.errors import SeiscoreError
    from seiscore.forecast.methods import forecast_sequence
    from seiscore.samples import load_sample
    from seiscore.scoring.consistency import score_forecast
    from seiscore.sequence.ellipse import Ellipse
    from seiscore.sequence.select import select_sequence
    from seiscore.settings import Prior, Settings

__all__ = [
    "Ellipse",
    "Prior",
    "SeiscoreError",
    "Settings",
    "fit_sequence",
    "forecast_sequence",
    "load_sample",
    "open_analysis",
    "read_catalog",
    "score_forecast",
    "select_sequence",
]

_HOMES = {
    "Ellipse": "sequence.ellipse",
    "Prior": "settings",
    "SeiscoreError": "errors",
    "Settings": "settings",
    "fit_sequence": "engine.fit",
    "forecast_sequence": "forecast.methods",
    "load_sample": "samples",
    "open_analysis": "analysis",
    "read_catalog": "catalog.read",
    "score_forecast": "scoring.consistency",
    "select_sequence": "sequence.select",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'seiscore' has no attribute {name!r}")
    return getattr(importlib.import_module(f"seiscore.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
