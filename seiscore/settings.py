"""The one value that decides every result."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from seiscore.catalog.felt import FeltReports, read_felt
from seiscore.catalog.sites import SiteList, read_sites
from seiscore.errors import SettingsError
from seiscore.fields import Choice, Number, Options, Switch, Text, setting
from seiscore.kinds import ANGLES, HYPOCENTRE, OUTLINE, Events, FileContent, Fixed, Prior, Priors, Sites, Zone
from seiscore.network_calibration import NetworkCalibration, read_calibration
from seiscore.regimes import REGIMES
from seiscore.registry import DEFAULT_MODEL, models
from seiscore.sequence.ellipse import Ellipse

DEFAULT_START_DAYS = 0.06
MAX_DAYS = 50_000.0
LOWEST_M0 = -5  # the smallest magnitude that is read
DEPTH = Number(-100, 1_000, 5.0, "KM")
SHAKING_SETTINGS = ("sites", "scale", "site_list", "felt", "imagined")
"""The settings that change a map of shaking, and not its forecast."""


@dataclass(frozen=True)
class Settings(Options):
    """Everything that decides a result. What is None is proposed from the data up to Te.

    Times are days after the mainshock. Events from T0 on trigger, those from Ts to Te are fitted, and
    the forecast covers the ΔT after Te.

    Parameters
    ----------
    {parameters}

    Raises
    ------
    SeiscoreError
        If a value is out of range, or at odds with another. The message says what to change.

    Examples
    --------
    >>> from dataclasses import replace
    >>> from seiscore import Settings
    >>> replace(Settings(m0=3.5, end_days=1), horizon_days=30).horizon_days
    30.0
    """

    # fmt: off
    # A new field goes last, since released programs may pass these by position.
    mainshock: str | None = setting(
        None, "Mainshock", Text("TIME_OR_ID"), "An id, or a UTC time: the largest event within a minute of it.",
        empty="proposed", place=None,
    )
    zone: Ellipse | None = setting(
        None, "Zone", Zone(), "The ellipse, in degrees. In a command, write --zone=... for a negative latitude.",
        empty="proposed", place=None,
    )
    min_depth_km: float | None = setting(None, "Top", DEPTH, unit="km", empty="any", flag="", place="map")
    max_depth_km: float | None = setting(None, "Base", DEPTH, unit="km", empty="any", flag="", place="map")
    m0: float | None = setting(
        None, "Cut-off, m0", Number(LOWEST_M0, 10, 0.1, "M"),
        "Smaller events are left out. It should be a magnitude above which all are recorded.",
        empty="proposed", place=None,
    )
    origin_days: float = setting(
        0.0, "Trigger from, T0", Number(-MAX_DAYS, 0, 1.0, "T0"),
        "Zero or earlier. Set it earlier to let foreshocks trigger.", unit="days", flag="--origin", place="fit",
    )
    start_days: float = setting(
        DEFAULT_START_DAYS, "Fit from, Ts", Number(0, MAX_DAYS, 0.01, "TS"),
        "For the best fits and the paper's models; the others use Mc(t).", unit="days", flag="--start", place="fit",
    )
    end_days: float | None = setting(
        None, "Now, Te", Number(0, MAX_DAYS, 1.0, "TE", above_zero=True),
        "Days after the mainshock. Nothing later enters a fit or a forecast.",
        unit="days", empty="the catalogue's end", flag="--end", place=None,
    )
    horizon_days: float = setting(
        7.0, "Forecast window, ΔT", Number(0, 3_660, 1.0, "DAYS", above_zero=True),
        "The forecast covers this long after now.", unit="days", flag="--horizon", group="forecast", affects="forecast",
    )
    bin_width: float = setting(
        0.1, "Magnitude bin", Number(0, 0.5, 0.1, "WIDTH"),
        "Magnitudes are rounded to this before any cut; 0 for none.", place="fit",
    )
    max_magnitude: float = setting(
        9.5, "Largest possible magnitude", Number(0, 10, 0.1, "M"), "No simulated event is larger.",
        group="sampling", place="sampling", affects="posterior",
    )
    background_rate: float | None = setting(
        None, "Background rate", Number(0, 1e6, 0.01, "RATE", above_zero=True),
        "At or above m0, before the mainshock; it centres μ's prior.",
        unit="per day", empty="estimated", place="sampling", affects="posterior",
    )
    regime: str | None = setting(
        None, "Tectonic setting", Choice(lambda: {name: own.label for name, own in REGIMES.items()}),
        "What sequences usually do in such a place; it matters most in the first hours. "
        "Choosing one overrules what nearby sequences say.",
        empty="looked up from the epicentre", affects="posterior",
    )
    model: str = setting(
        DEFAULT_MODEL, "Model", Choice(lambda: {name: own.label for name, own in models().items()}),
        "The headline figures and the briefing use this one.", group="forecast", affects="choice",
    )
    fixed: Mapping[str, float] | tuple[tuple[str, float], ...] = setting(
        (), "Parameters held fixed", Fixed(), "By name, as omori.p=1.", flag="--fix", place=None
    )
    priors: Mapping[str, Prior] | tuple[tuple[str, Prior], ...] = setting(
        (), "Priors", Priors(), "By name, as etas.p=1.1,0.2; beta is one too.",
        flag="--prior", group="sampling", place=None, affects="posterior",
    )
    steps: int | None = setting(
        None, "Sampler steps", Number(200, 1_000_000, 1_000, "N"), "Over four chains; the first half is discarded.",
        empty="until converged", group="sampling", place="sampling", affects="posterior",
    )
    simulations: int = setting(
        10_000, "Simulations", Number(100, 100_000, 1_000, "N"), "How many possible futures are drawn.",
        group="sampling", place="sampling", affects="forecast",
    )
    seed: int = setting(
        0, "Seed", Number(0, 2**53, 1, "N"), "One seed gives one result.",
        group="sampling", place="sampling", affects="posterior",
    )
    live: bool | None = setting(
        None, "Live catalogue, still being filled in", Switch(), empty="if it was downloaded within a day of Te"
    )
    excluded: tuple[str, ...] = setting(
        (), "Events left out", Events(), "Each by its id or UTC time.", flag="--exclude", place=None
    )
    keep_duplicates: bool = setting(
        False, "Keep duplicates", Switch(), "Count both entries of an event that is listed twice.", place=None
    )
    mechanism: tuple[float, float, float] | None = setting(
        None, "Mechanism", ANGLES, "A nodal plane of the mainshock, in degrees. It guides the line of the rupture.",
        empty="the catalogue's", place=None, affects="forecast",
    )
    rupture: tuple[float, float, float, float, float] | None = setting(
        None, "Rupture", OUTLINE, "Its middle and strike in degrees, and its length and width from above in km.",
        empty="from the aftershocks", place=None, affects="forecast",
    )
    sites: tuple[tuple[str, float, float], ...] = setting(
        (), "Sites", Sites(), "Places whose shaking is listed beside the towns'.",
        flag="--site", group="map", place=None, affects="choice",
    )
    scale: str | None = setting(
        None, "Scale of intensity", Choice(lambda: {"mmi": "MMI", "ems": "EMS-98", "jma": "JMA"}, "mmi|ems|jma"),
        empty="that of the epicentre's country", group="map", place=None, affects="choice",
    )
    site_list: SiteList | None = setting(
        None, "List of sites", FileContent(SiteList, read_sites),
        "A table of name, latitude, longitude and perhaps amplification and population, for up to 10,000 sites.",
        flag="--sites", group="map", place=None, affects="choice",
    )
    felt: FeltReports | None = setting(
        None, "Felt reports", FileContent(FeltReports, read_felt),
        "The mainshock's observed intensities: a table of latitude, longitude and intensity, a DYFI file, or "
        "ShakeMap's station list.", group="map", place=None, affects="choice",
    )
    imagined: tuple[float, float, float, float] | None = setting(
        None, "Imagined earthquake", HYPOCENTRE, "The map's layer of one earthquake shows its shaking.",
        empty="the mainshock", flag="", group="map", place=None, affects="choice",
    )
    calibration: NetworkCalibration | None = setting(
        None, "Calibration", FileContent(NetworkCalibration, read_calibration),
        "A network's own constants for the recommended model, as `seiscore calibrate` writes them.",
        empty="the shipped constants", group="sampling", place=None, affects="posterior",
    )
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        if 0 < self.bin_width < 0.01:
            raise SettingsError("The magnitude bin width must be 0 (no binning) or from 0.01 to 0.5.")
        # The default Ts may lie after Te: the models for the first hours do not use it.
        if self.start_days != DEFAULT_START_DAYS:
            self.require_fit_window()
        if self.m0 is not None and self.m0 >= self.max_magnitude:
            raise SettingsError(
                f"The cut-off m0 = {self.m0:g} must lie below the largest possible magnitude, "
                f"{self.max_magnitude:g}."
            )
        shallow, deep = self.depth_range_km
        if shallow > deep:
            raise SettingsError(f"The least depth, {shallow:g} km, lies below the greatest, {deep:g} km.")

    @property
    def depth_range_km(self) -> tuple[float, float]:
        """The depth range, infinite where it is open."""
        return (
            -math.inf if self.min_depth_km is None else self.min_depth_km,
            math.inf if self.max_depth_km is None else self.max_depth_km,
        )

    def require_fit_window(self) -> None:
        """Refuse a Te that leaves nothing between Ts and itself."""
        if self.end_days is not None and self.end_days <= self.start_days:
            raise SettingsError(
                f"Te = {self.end_days:g} days is not after Ts = {self.start_days:g} days: "
                "move Te later or Ts earlier."
            )
