"""Published equations: for intensity, which the fitted model leans on where data run out, and for ground motion.

Distances are to the rupture, in km. docs/sources.md says what each was checked against.
"""

import numpy as np

Values = np.ndarray | float
"""A number, or an array of them that broadcasts with the other arguments."""

# Ground motion grows no further above this magnitude (Morikawa and Fujiwara, 2013); the rupture still does.
SATURATION_MAGNITUDE = 8.2
# Worden et al. (2012): MMI = a + b log10(Y), as (a, b) below MMI 2, up to a break and above it; and the break.
_GROUND_MOTION = {
    "pga_cm_s2": (((1.71, 2.08), (1.78, 1.55), (-1.60, 3.70)), 4.22),
    "pgv_cm_s": (((4.62, 2.17), (3.78, 1.47), (2.89, 3.16)), 4.56),
}


def allen_2012(magnitude: Values, distance_km: Values) -> np.ndarray:
    """The median MMI of Allen, Wald and Worden (2012), for active crust."""
    near = 1 + 0.813 * np.exp(magnitude - 5)
    return 3.950 + 0.913 * magnitude - 1.107 * np.log(np.hypot(distance_km, near))


def atkinson_2014(magnitude: Values, distance_km: Values, stable: bool = False) -> np.ndarray:
    """The median MMI of Atkinson, Worden and Wald (2014), for western North America or the `stable` east."""
    reach, distance = np.hypot(distance_km, 14), np.asarray(distance_km, float)
    spreading = 1.77 * np.log10(np.maximum(reach / 50, 1)) - 1.672 * np.log10(reach) - 0.00219 * reach
    east = 0.7 + 0.001 * distance + 0.8 * np.log10(distance.clip(50, 150) / 50)
    return 0.309 + magnitude * (1.864 - 0.383 * np.log10(reach)) + spreading + stable * east


def dowrick_2005_slab(magnitude: Values, distance_km: Values, depth_km: Values) -> np.ndarray:
    """The median MMI of Dowrick and Rhoades (2005), for earthquakes inside New Zealand's slab."""
    return 3.76 + 1.48 * magnitude - 3.50 * np.log10(distance_km) + 0.0031 * depth_km


def morikawa_2013(magnitude: Values, distance_km: Values, kind: str) -> np.ndarray:
    """The median JMA intensity of Morikawa and Fujiwara (2013), in the "crust", on an "interface" or in a "slab"."""
    absorption, constant = {
        "crust": (-0.003736, 6.9301),
        "interface": (-0.003320, 6.9042),
        "slab": (-0.004195, 7.2975),
    }[kind]
    size = np.minimum(magnitude, SATURATION_MAGNITUDE)
    spreading = np.log10(distance_km + 0.005078 * 10 ** (0.5 * size))
    return 2 * (-0.0321 * (size - 16) ** 2 + absorption * distance_km + constant - spreading)


def ground_motion(mmi: Values, measure: str) -> np.ndarray:
    """The peak ground acceleration or velocity that goes with an MMI, by Worden et al. (2012)."""
    (lines, top), mmi = _GROUND_MOTION[measure], np.asarray(mmi, float)
    constant, slope = np.array(lines)[np.searchsorted((2, top), mmi, side="right")].T
    return 10 ** ((mmi - constant) / slope)


def _jma_and_mmi() -> tuple[np.ndarray, np.ndarray]:
    """Matching intensities by way of PGV, after Fujimoto and Midorikawa (2005) and Worden et al. (2012)."""
    mmi = np.arange(1, 12.01, 0.25)
    velocity = np.log10(ground_motion(mmi, "pgv_cm_s"))
    strong = 2.002 + 2.603 * velocity - 0.213 * velocity**2
    return np.where(velocity < np.log10(7), 2.165 + 2.262 * velocity, strong), mmi


def jma_to_mmi(intensity: np.ndarray) -> np.ndarray:
    """The MMI that has the same peak ground velocity as a JMA intensity."""
    return np.interp(intensity, *_jma_and_mmi())


def mmi_to_jma(intensity: np.ndarray) -> np.ndarray:
    """The JMA intensity that has the same peak ground velocity as an MMI."""
    return np.interp(intensity, *_jma_and_mmi()[::-1])
