"""Aftershock forecasting: Catalog → Sequence → Fit → Forecast → Scores → briefing.

The public API is the names that `__init__.pyi` lists; the subpackages are private. Each name is imported when
first used, so that the command line starts at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
