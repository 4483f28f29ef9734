"""The intensity model: the median intensity of one earthquake at a distance from its rupture, and the scatter."""

import io
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from seiscore.errors import SettingsError
from seiscore.resources import asset_path
from seiscore.shaking.published import SATURATION_MAGNITUDE, Values
from seiscore.shaking.term_fields import TermField

# Aftershocks are summed from this magnitude up, whatever m0 is. Smaller ones add little to any level that is shown.
SMALLEST_MAGNITUDE = 3.0
MODELS_FILE, FIELDS_FILE = "intensity.json", "intensity_fields.npz"
# Earthquakes above and below this depth have their own fields of source terms.
CRUSTAL_KM = 25.0
# An earthquake below this depth is in a slab, whatever crust lies above it.
SLAB_KM = 60.0
# No earthquake below this depth enters the fit, and the model can be several degrees too low for one.
DEEPEST_KM = 250.0


def terms(magnitude: Values, distance_km: Values, depth_km: Values, stable: Any) -> dict[str, Any]:
    """The named terms whose weighted sum is the median intensity. The arguments broadcast."""
    size, distance = np.minimum(magnitude, SATURATION_MAGNITUDE) - 5, np.asarray(distance_km)
    spreading = np.log10(np.hypot(distance, 6 * 1.4**size) / 30)
    far, absorption = np.log10(np.hypot(distance / 70, 1)), distance / 100
    shallow, slab = np.interp(depth_km, (4, 14), (1, 0)), np.interp(depth_km, (20, SLAB_KM), (0, 1))
    stable = stable * (np.asarray(depth_km) <= SLAB_KM)
    return {
        "constant": 1.0,
        "magnitude": size,
        "magnitude_squared": size**2,
        "large": np.maximum(size - 1, 0) ** 2,
        "spreading": spreading,
        "spreading_by_magnitude": spreading * size,
        "spreading_by_magnitude_squared": spreading * size**2,
        "far": far,
        "far_by_magnitude": far * size,
        "absorption": absorption,
        "shallow": shallow,
        "shallow_by_magnitude": shallow * np.minimum(size, 1.5),
        "slab": slab,
        "slab_by_magnitude": slab * size,
        "slab_spreading": slab * spreading,
        "deep": np.interp(depth_km, (60, 200), (0, 1)),
        "stable": 1.0 * stable,
        "stable_far": stable * np.log10(np.clip(distance / 40, 1, 5)),
        "stable_absorption": stable * absorption,
        "stable_shallow": stable * shallow,
    }


@dataclass(frozen=True, eq=False)
class IntensityModel:
    """The fitted model of one scale.

    The scatter's variance runs between `variances` as the median runs between `variance_medians`, and has three
    parts. `site_share` of it is the same for every aftershock of a sequence at one site: its ground, its path, and
    what the sequence's earthquakes have in common. `event_share` is each earthquake's own, and the rest is no one's.

    The covariances are shares of that variance too, one for each of `kriging.LENGTHS_KM`. They are those of a
    mainshock's residuals with each other and with its aftershocks', and what the ground adds to both where no field
    has it. One felt report has the further `response_variance`. Observations count where the median is at least
    `weakest`. `fields` are named ground, crustal and deep.
    """

    key: str
    coefficients: Mapping[str, float]
    variance_medians: tuple[float, ...]
    variances: tuple[float, ...]
    site_share: float
    event_share: float
    mainshock_covariances: tuple[float, ...]
    carried_covariances: tuple[float, ...]
    ground_covariances: tuple[float, ...]
    response_variance: float
    weakest: float
    earthquakes: int
    years: tuple[int, int]
    fields: Mapping[str, TermField] = field(default_factory=dict, repr=False)

    def median(self, magnitude: Values, distance_km: Values, depth_km: Values, stable: Any) -> np.ndarray:
        """The median intensity on average ground, at a distance from the rupture."""
        each = terms(magnitude, distance_km, depth_km, stable)
        return np.asarray(sum(self.coefficients[name] * term for name, term in each.items()))

    def variance(self, median: np.ndarray) -> np.ndarray:
        """The whole variance of one earthquake's intensity at one site."""
        return np.interp(median, self.variance_medians, self.variances)


Models = Mapping[str, IntensityModel]


def model_files(models: Models) -> dict[str, bytes]:
    """The files that `read_models` reads, by name."""
    plain = {key: vars(own) | {"fields": list(own.fields)} for key, own in models.items()}
    fields = {name: own for model in models.values() for name, own in model.fields.items()}
    arrays = {f"{name}_{part}": values for name, own in fields.items() for part, values in vars(own).items()}
    np.savez_compressed(packed := io.BytesIO(), allow_pickle=False, **arrays)
    return {MODELS_FILE: (json.dumps(plain, indent=1) + "\n").encode(), FIELDS_FILE: packed.getvalue()}


def read_models(folder: Path) -> Models:
    """The models that `seiscore calibrate` wrote to a folder, by the keys mmi and jma."""
    try:
        plain = json.loads((folder / MODELS_FILE).read_text(encoding="utf-8"))
        with np.load(folder / FIELDS_FILE) as arrays:
            names = {name for own in plain.values() for name in own["fields"]}
            fields = {name: TermField(arrays[f"{name}_corner"], arrays[f"{name}_nodes"]) for name in names}
        return {
            key: IntensityModel(
                **plain[key] | {"fields": {name: fields[name] for name in plain[key]["fields"]}}
            )
            for key in ("mmi", "jma")
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError, BadZipFile):
        raise SettingsError(
            f"{folder} holds no intensity model: make one with `seiscore calibrate`."
        ) from None


@cache
def shipped_models() -> Models:
    """The models that come with Seiscore."""
    return read_models(asset_path("fitted"))
