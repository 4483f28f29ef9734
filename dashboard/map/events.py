"""Which events the browser is sent, and their columns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dashboard.plots.map_style import FIRST_DAY, size_px
from seiscore.geography.box import Box

ROLES = ("other", "used", "later")
# More than this and a repaint lags behind the hand.
MOST_MUTED, MOST_COLOURED = 5_000, 12_000


@dataclass(frozen=True, eq=False)
class Drawn:
    """The events to draw, smallest first, and a sentence for each kind that had to be thinned."""

    events: pd.DataFrame
    notes: tuple[str, ...]


def drawn(events: pd.DataFrame, mainshock: int, box: Box) -> Drawn:
    """Every event where there are few; otherwise the largest of those in the box."""
    magnitude, muted = events["magnitude"].to_numpy(), (events["role"] == "other").to_numpy()
    kept, notes = np.ones(len(events), bool), []
    for kind, most, name in ((muted, MOST_MUTED, "grey events"), (~muted, MOST_COLOURED, "aftershocks")):
        rows = np.flatnonzero(kind)
        if len(rows) <= most:
            continue
        kept[rows] = False
        rows = rows[box.holds(events["longitude"].to_numpy()[rows], events["latitude"].to_numpy()[rows])]
        if len(rows) > most:
            rows = rows[np.argpartition(-magnitude[rows], most)[:most]]
            notes.append(f"Only the largest {name} are drawn, from about M{magnitude[rows].min():.1f}.")
        kept[rows] = True
    rows = np.flatnonzero(kept | (events.index == mainshock))
    return Drawn(events.iloc[rows[np.argsort(magnitude[rows], kind="stable")]], tuple(notes))


def event_columns(events: pd.DataFrame, mainshock: int) -> dict[str, np.ndarray]:
    """All but the position. Only `role` depends on the zone, so only it is sent after a drag."""
    role = np.select([events["role"] == name for name in ROLES], range(len(ROLES))).astype(np.uint8)
    # The mainshock has a symbol of its own, and is here to be hovered over and picked.
    role[events.index == mainshock] = len(ROLES)
    return {
        "row": events.index.to_numpy(np.int32),
        "role": role,
        "time": events["time"].to_numpy("datetime64[ms]").astype(float),
        "magnitude": events["magnitude"].to_numpy(np.float32),
        "depth_km": events["depth_km"].to_numpy(np.float32),
        "color": np.maximum(events["days"].to_numpy(np.float32), FIRST_DAY),
        "size": size_px(events["magnitude"], events["magnitude"].at[mainshock]).astype(np.float32),
    }
