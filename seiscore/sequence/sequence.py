"""One aftershock sequence, as it was known at Te."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from seiscore.catalog.table import Catalog, Mechanism
from seiscore.cautions import Caution, texts
from seiscore.sequence.completeness import Completeness
from seiscore.sequence.completeness_curve import CompletenessCurve
from seiscore.sequence.detection import Detection
from seiscore.sequence.ellipse import Ellipse
from seiscore.sequence.events import Events
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.ring import Ring
from seiscore.settings import Settings

# The paper stops counting the background this long before the mainshock, to leave foreshocks out.
FORESHOCK_DAYS = 30.0
# A smaller shortfall can as well be a quirk of mixed magnitude scales, and is left to the analyst.
_FAR_BELOW = 0.75
_DELAY_DAYS = 0.02
BackgroundBasis = Literal["known", "none seen", "assumed"]


@dataclass(frozen=True, eq=False)
class Recording:
    """How the catalogue records this sequence.

    `rule` is the USGS's Mc(t) for a `regional` network or the global one. `complete_from` is m0, or
    the cut-off to use where m0 lies below all that the catalogue records.
    """

    regional: bool
    rule: CompletenessCurve
    detection: Detection
    complete_from: float

    @property
    def completeness_curve(self) -> CompletenessCurve:
        """Mc(t) as this catalogue's magnitudes show it."""
        return self.rule.raised(self.detection.shift)


@dataclass(frozen=True, eq=False)
class Sequence:
    """The events that `select_sequence` picked out, with every setting decided.

    Attributes
    ----------
    settings : Settings
        With every choice that was left open filled in.
    origins : mapping of str to str
        For each setting that was left open, where its value came from.
    catalog : Catalog
        The whole catalogue.
    mainshock : Mainshock
        It triggers, but is no aftershock.
    shocks : tuple of Mainshock
        The large shocks in order of time: the mainshock, the zone's largest event from 90 days before it to Te,
        and up to five more within 0.5 of that one's magnitude.
    zone : Ellipse
        Where events are counted and forecast.
    m0 : float
        The magnitude from which they are, at the centre of a bin.
    end_days : float
        Te, in days after the mainshock.
    covered_days : float
        The end of the catalogue, in days after the mainshock.
    aftershocks : Events
        The zone's events at or above m0 in (0, Te].
    fitted : Events
        The aftershocks in [Ts, Te].
    history : Events
        What triggers: the mainshock, and the zone's events at or above m0 from T0 to Te.
    recorded : Events
        The zone's events of any size in (0, Te].
    foreshocks : Events
        The zone's events of any size in the 30 days before the mainshock.
    later : Events
        The zone's events at or above m0 after Te. They are for scoring and display: no fit or forecast reads them.
    warnings : tuple of str
        What is unusual about the sequence, whatever the model, gravest first.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> len(sequence.aftershocks), len(sequence.later)
    (365, 100)
    >>> sequence.origins["zone"]
    'proposed from the first aftershocks'
    """

    settings: Settings
    mainshock: Mainshock
    shocks: tuple[Mainshock, ...]
    zone: Ellipse
    m0: float
    end_days: float
    background_rate: float
    background_basis: BackgroundBasis
    regime: str
    live: bool
    history: Events
    recorded: Events
    foreshocks: Events
    past: Events
    """The latest events before the mainshock, in its wider neighbourhood."""
    later: Events
    ring: Ring
    covered_days: float
    completeness: Completeness | None
    recording: Recording
    origins: Mapping[str, str]
    catalog: Catalog
    notices: tuple[Caution, ...] = ()
    principal: "Sequence | None" = None
    """The same zone and instant from the largest shock on, with every large shock triggering; None if it is so."""

    @property
    def basis(self) -> "Sequence":
        """The sequence as the recommended model takes it, which is the same whichever large shock is named."""
        return self.principal or self

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices as sentences."""
        return texts(self.notices)

    @property
    def mechanism(self) -> Mechanism | None:
        """The mainshock's: that of the settings, or else the catalogue's."""
        given = self.settings.mechanism
        return Mechanism(*given) if given else self.catalog.mechanisms.get(self.mainshock.reference)

    @property
    def effective_m0(self) -> float:
        """m0; or where that lies far below what is recorded, the size from which a model may still learn."""
        complete_from = self.recording.complete_from
        return complete_from if complete_from - self.m0 > _FAR_BELOW else self.m0

    @property
    def aftershocks(self) -> Events:
        """The events at or above m0 in (0, Te]."""
        return self.history[self.history.days > 0]

    @property
    def in_fit_window(self) -> np.ndarray:
        """Which events of the history are aftershocks in [Ts, Te]."""
        return (self.history.days > 0) & (self.history.days >= self.settings.start_days)

    @property
    def fitted(self) -> Events:
        """The aftershocks in [Ts, Te]."""
        return self.history[self.in_fit_window]

    @property
    def is_mainshock(self) -> np.ndarray:
        """Which event of the history is the mainshock."""
        return self.history.rows == self.mainshock.row

    @property
    def is_second_shock(self) -> np.ndarray:
        """Which event of the history, if any, is the other large shock that should add most to the coming week."""
        history = self.history
        others = np.isin(history.rows, [own.row for own in self.shocks]) & ~self.is_mainshock
        weights = others * 10**history.magnitudes * np.log1p(7 / (self.end_days - history.days + _DELAY_DAYS))
        return others & (np.arange(len(history)) == weights.argmax())
