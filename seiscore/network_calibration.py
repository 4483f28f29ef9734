"""One network's own constants for the recommended model, and the file that `seiscore calibrate` keeps them in."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from seiscore.catalog.parsing.opening import file_name
from seiscore.catalog.saved import require, saved_number, saved_text
from seiscore.errors import CatalogError, SettingsError
from seiscore.fitted import constants
from seiscore.wording import one_line

FORMAT, VERSION = "seiscore-calibration", 1
MOST_BYTES = 100_000
# Which constants forecast the later years better; "neither" if the difference is within chance.
_VERDICTS = {
    "calibrated": "The calibration forecast the later years better than the shipped constants ({p}): use it.",
    "shipped": "The shipped constants forecast the later years better ({p}): they are the better choice.",
    "neither": "The {ahead} scored better in the later years, but the difference is within chance ({p}): "
    "either will do.",
}
_SIZES = {"5.0": "M5+", "6.0": "M6+", "mainshock": "Equal or larger shock"}
# No fit moves a coefficient further than this from the shipped one, nor a spread by a larger factor.
_MOST_SHIFT, _MOST_FACTOR = 5.0, 10.0


class Region(NamedTuple):
    """A box in degrees. It runs eastwards from `west`, so `east` passes 180 where it crosses that meridian."""

    south: float
    north: float
    west: float
    east: float

    def contains(self, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
        """Whether each place lies in the box."""
        northing, easting = np.asarray(latitude), (np.asarray(longitude) - self.west) % 360
        return (northing >= self.south) & (northing <= self.north) & (easting <= self.east - self.west)

    def __str__(self) -> str:
        south, north = (f"{abs(own):g}°{'NS'[own < 0]}" for own in self[:2])
        west, east = (f"{min(own % 360, -own % 360):g}°{'EW'[own % 360 > 180]}" for own in self[2:])
        return f"{south} to {north}, {west} to {east}"


@dataclass(frozen=True)
class NetworkCalibration:
    """The recommended model's prior, as fitted to one network's catalogue.

    Attributes
    ----------
    catalogue : str
        The name of the file that was fitted.
    years : tuple of int
        The first and the last year fitted.
    region : tuple of float
        South, north, west and east, in degrees. A mainshock outside it gets the shipped constants.
    prior : mapping
        The constants, for "regional" recording or "global" or both.
    report : mapping
        The skill on the later years beside the shipped constants. Its "better" is "calibrated", "shipped" or "neither".

    Examples
    --------
    >>> import seiscore
    >>> calibration = seiscore.read_calibration("italy.json")  # doctest: +SKIP
    >>> calibration.years, calibration.report["better"]  # doctest: +SKIP
    ((1985, 2008), 'calibrated')
    """

    catalogue: str
    years: tuple[int, int]
    region: Region
    prior: Mapping[str, Mapping[str, Any]] = field(hash=False)
    report: Mapping[str, Any] = field(hash=False)

    def __str__(self) -> str:
        return f"{self.catalogue}, {self.years[0]} to {self.years[1]}"

    def facts(self) -> dict[str, str]:
        """What was fitted and scored, in words, by label."""
        report, (first, last) = self.report, self.years
        scored = (
            "{mainshocks:,.0f} mainshocks of {years[0]:.0f} to {years[1]:.0f}, in {forecasts:,.0f} forecasts"
        )
        return {
            "Catalogue": self.catalogue,
            "Region": str(self.region),
            "Mainshocks": "M{min_magnitude:g}+, no deeper than {max_depth_km:g} km".format(**report),
            "Cut-off": f"m0 = {report['m0']:g}",
            "Fitted": f"{report['fitted_mainshocks']:,.0f} mainshocks of {first} to {last}",
            "Scored": scored.format(**report),
        }

    def skill_table(self) -> list[tuple[str, str, str]]:
        """The scores of the later years as text, under a row of headings."""
        ours, theirs = _column(self.report["calibrated"]), _column(self.report["shipped"])
        return [
            ("Lower scores are better", "Calibrated", "Shipped"),
            *((key, ours[key], theirs[key]) for key in ours),
        ]

    def to_json(self) -> dict[str, Any]:
        """What the file holds."""
        return {
            "format": FORMAT,
            "version": VERSION,
            "catalogue": self.catalogue,
            "years": list(self.years),
            "region": self.region._asdict(),
            "prior": self.prior,
            "report": self.report,
        }

    @classmethod
    def from_json(cls, plain: Any, name: str = "The saved calibration") -> Self:
        """Restore the values of `to_json`. Raises SettingsError if they are damaged, or of a later version."""
        if not isinstance(plain, dict) or plain.get("format") != FORMAT:
            raise SettingsError(f"{name} is not a calibration: give a file that `seiscore calibrate` wrote.")
        if type(version := plain.get("version")) is int and version > VERSION:
            raise SettingsError(
                f"{name} is a calibration of version {version}, and this Seiscore reads up to version "
                f"{VERSION}: upgrade Seiscore to use it."
            )
        try:
            saved_number(version, "version", VERSION, VERSION)
            first, last = (int(saved_number(year, "years", 1, 9_999)) for year in plain["years"])
            require(first <= last and plain["prior"], "years")
            require(len(json.dumps(plain["report"], allow_nan=False)) < MOST_BYTES, "report")
            prior = {key: _prior(own, constants()["prior"][key]) for key, own in plain["prior"].items()}
            catalogue = saved_text(plain["catalogue"], "name", 255)
            calibration = cls(catalogue, (first, last), _region(plain["region"]), prior, plain["report"])
            require(
                calibration.facts() and calibration.skill_table() and verdict(calibration.report), "report"
            )
        except (
            SettingsError,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            OverflowError,
            RecursionError,
        ):
            raise SettingsError(f"{name} is damaged: make it again with `seiscore calibrate`.") from None
        return calibration


def verdict(report: Mapping[str, Any]) -> str:
    """Which constants a calibration's report says to use, in a sentence."""
    p = f"p = {report['p_value']:.2g}" if report["p_value"] >= 0.001 else "p < 0.001"
    ahead = "calibration" if report["gain"] > 0 else "shipped constants"
    return _VERDICTS[report["better"]].format(p=p, ahead=ahead)


def _column(own: Mapping[str, Any]) -> dict[str, str]:
    cells = {"Counts in their 95% range": f"{own['coverage']:.0%}", "CRPS of the count": f"{own['crps']:.3f}"}
    cells |= {f"{label}, log score": f"{own['log_score'][size]:.3f}" for size, label in _SIZES.items()}
    cells["Overall score"] = f"{own['score']:.3f}"
    return cells | {
        f"{label}, expected / observed": "{expected:.1f} / {observed:,.0f}".format(**own["cases"][size])
        for size, label in _SIZES.items()
    }


def _region(plain: Mapping[str, Any]) -> Region:
    south, west = (
        saved_number(plain["south"], "region", -90, 90),
        saved_number(plain["west"], "region", -180, 180),
    )
    north, east = (
        saved_number(plain["north"], "region", south, 90),
        saved_number(plain["east"], "region", west, 540),
    )
    return Region(south, north, west, east)


def _prior(plain: Any, shipped: Any, name: str = "") -> Any:
    """Saved constants, which must have the shipped ones' keys and lie within reach of their values."""
    if isinstance(shipped, dict):
        require(plain.keys() == shipped.keys(), name)
        return {key: _prior(plain[key], own, name or key) for key, own in shipped.items()}
    if name == "means":
        return saved_number(plain, name, shipped - _MOST_SHIFT, shipped + _MOST_SHIFT)
    if name == "forgetting":
        return saved_number(plain, name, 0, 2)
    factor = _MOST_FACTOR if name == "spreads" else _MOST_FACTOR**3
    return saved_number(plain, name, shipped / factor, shipped * factor)


def read_calibration(source: str | Path | bytes, *, name: str | None = None) -> NetworkCalibration:
    """Read the file that `seiscore calibrate CATALOGUE --out FILE.json` wrote.

    Parameters
    ----------
    source : str, pathlib.Path or bytes
        The path of the file, or its content.
    name : str, optional
        What messages call the file. By default its own name, or "upload" for bytes.

    Returns
    -------
    NetworkCalibration
        For the setting `calibration`.

    Raises
    ------
    SeiscoreError
        If the file cannot be opened, is no calibration, is damaged, or was written by a later release.

    Examples
    --------
    >>> import seiscore
    >>> settings = seiscore.Settings(calibration=seiscore.read_calibration("italy.json"))  # doctest: +SKIP
    """
    name = one_line(file_name(source, name), 255) or "upload"
    if not isinstance(source, bytes):
        try:
            with Path(source).open("rb") as file:
                source = file.read(MOST_BYTES + 1)
        except (OSError, ValueError):
            raise CatalogError(f"{name} cannot be opened: check the calibration's path.") from None
    try:
        plain = json.loads(source) if len(source) <= MOST_BYTES else None
    except (ValueError, RecursionError):
        plain = {"format": FORMAT} if FORMAT.encode() in source else None
    return NetworkCalibration.from_json(plain, name)
