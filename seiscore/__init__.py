"""Aftershock forecasting: Catalog → Sequence → Fit → Forecast → Scores → briefing.

The public API is the names that `__init__.pyi` lists; the subpackages are private. Each name is imported when
first used, so that the command line starts at once.
"""

import lazy_loader

from seiscore import memory as _memory

_memory.fit_any_limit()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
