"""The three Alaska sequences of Sedghizadeh and Shcherbakov (2022), Tables 1 to 3."""

import json
import math
from dataclasses import dataclass
from functools import cache

import pandas as pd

from seiscore.resources import asset_path
from seiscore.sequence.ellipse import Ellipse, offsets_deg
from seiscore.sequence.mainshock import Mainshock


@dataclass(frozen=True)
class Preset:
    """A mainshock with its published zone, cut-off and background rate, and the Te of Figure 7."""

    name: str
    time: pd.Timestamp
    latitude: float
    longitude: float
    magnitude: float
    zone: Ellipse
    m0: float
    background_rate: float
    regime: str
    end_days: float


@cache
def presets() -> tuple[Preset, ...]:
    """Every preset."""
    entries = json.loads(asset_path("presets.json").read_text(encoding="utf-8"))
    return tuple(
        Preset(**entry | {"time": pd.Timestamp(entry["time"]), "zone": Ellipse(*entry["zone"])})
        for entry in entries
    )


def preset_for(mainshock: Mainshock) -> Preset | None:
    """The preset of this earthquake, allowing for agencies that time, place and size it differently."""
    for preset in presets():
        apart = offsets_deg(preset.latitude, preset.longitude, mainshock.latitude, mainshock.longitude)
        seconds = abs((mainshock.time - preset.time).total_seconds())
        if seconds <= 60 and math.hypot(*apart) <= 1 and abs(mainshock.magnitude - preset.magnitude) <= 1:
            return preset
    return None
