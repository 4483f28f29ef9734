"""Whose constants a sequence is forecast with: a network's own where they apply, and otherwise the shipped ones."""

from seiscore.cautions import Caution, Kind
from seiscore.fitted import network_name
from seiscore.network_calibration import NetworkCalibration
from seiscore.sequence.sequence import Sequence


def _misfit(calibration: NetworkCalibration, sequence: Sequence) -> str:
    """Why a calibration does not apply to a sequence, or "" if it does."""
    main, regional = sequence.mainshock, sequence.recording.regional
    if not calibration.region.contains(main.latitude, main.longitude):
        return f"The mainshock lies outside the calibration's region ({calibration.region})"
    if network_name(regional) not in calibration.prior:
        here, fitted = ("small", "only larger") if regional else ("only larger", "small")
        return (
            f"The catalogue lists {here} events here, and the calibration is for one that lists {fitted} ones"
        )
    return ""


def calibration_used(sequence: Sequence) -> NetworkCalibration | None:
    """The settings' calibration, if there is one and it applies to this sequence."""
    calibration = sequence.settings.calibration
    return calibration if calibration and not _misfit(calibration, sequence) else None


def calibration_notices(sequence: Sequence) -> tuple[Caution, ...]:
    """Whether the settings' calibration is unused, did worse than the shipped constants, or has seen this sequence."""
    if (calibration := sequence.settings.calibration) is None:
        return ()
    if misfit := _misfit(calibration, sequence):
        return (Caution(Kind.CALIBRATION, f"{misfit}, so the shipped constants are used."),)
    notices, (first, last) = [], calibration.years
    if calibration.report["better"] == "shipped":
        text = "The shipped constants forecast this network's later years better than its calibration: leave it out."
        notices.append(Caution(Kind.CALIBRATION, text))
    if first <= sequence.mainshock.time.year <= last:
        text = f"The calibration learnt from this mainshock's own years, {first} to {last}: this is no test of it."
        notices.append(Caution(Kind.CALIBRATION, text, routine=True))
    return tuple(notices)
