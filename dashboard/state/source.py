"""An opened analysis, and the "now" that it opens at."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from seiscore.analysis import Analysis
from seiscore.catalog.table import Catalog
from seiscore.forecast.synthetic import SIMULATOR
from seiscore.sequence.mainshock import DAY, find_mainshock
from seiscore.sequence.presets import preset_for

FIRST_BRIEFING_DAYS = round(10 / 1440, 5)
# A catalogue that ended this long ago, or that runs this long past its mainshock, is opened to be studied.
_OLD, _LONG_DAYS = pd.Timedelta(days=30), 300


@dataclass(frozen=True, eq=False)
class Source:
    """`url_query` holds what the page's address needs in order to open it again."""

    title: str
    analysis: Analysis
    url_query: Mapping[str, str] = field(default_factory=dict)
    fetched_at: pd.Timestamp | None = None

    @property
    def catalog(self) -> Catalog:
        return self.analysis.catalog

    @property
    def simulated(self) -> bool:
        return self.catalog.source == SIMULATOR


def with_opening_end(analysis: Analysis) -> Analysis:
    """The analysis at its own Te or a preset's. Failing those, an old one has a window that can be scored."""
    catalog, settings = analysis.catalog, analysis.settings
    if settings.end_days:
        return analysis
    mainshock = find_mainshock(catalog, settings.mainshock, zone=settings.zone)
    preset, covered_days = preset_for(mainshock), (catalog.end - mainshock.time) / DAY
    old = pd.Timestamp.now("UTC") - catalog.end > _OLD or covered_days > _LONG_DAYS
    if covered_days <= 0:
        settings = replace(settings, end_days=FIRST_BRIEFING_DAYS)
    elif preset and preset.end_days + settings.horizon_days * old <= covered_days:
        settings = replace(settings, end_days=preset.end_days)
    elif old and (scorable := [own for own in (7.0, 1.0) if own + settings.horizon_days <= covered_days]):
        settings = replace(settings, end_days=scorable[0])
    return replace(analysis, settings=settings)
