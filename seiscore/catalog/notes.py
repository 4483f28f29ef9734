"""What a user should know about events that were kept."""

import numpy as np
import pandas as pd

# Two networks' solutions of one event differ by about this much.
LOOK_ALIKE_SECONDS = 2.0
LOOK_ALIKE_DEG = 0.2
LOOK_ALIKE_MAGNITUDE = 0.5
LARGEST_RECORDED = 9.6
_NEIGHBOURS = 3


def event_notes(events: pd.DataFrame) -> list[str]:
    """Sentences on whatever is odd about the events."""
    notes = [_look_alike_note(events), _magnitude_type_note(events)]
    if (largest := events["magnitude"].max()) > LARGEST_RECORDED:
        notes.append(f"A magnitude of {largest:g} is above any recorded, and may stand for a missing value.")
    if (last := events["time"].max()) > pd.Timestamp.now("UTC") + pd.Timedelta(days=1):
        notes.append(f"The last event is dated {last:%Y-%m-%d}, which is in the future.")
    return list(filter(None, notes))


def _look_alike_note(events: pd.DataFrame) -> str:
    """A sentence on pairs that may be one event listed twice, or ""."""
    microseconds = events["time"].astype("int64").to_numpy()
    latitude, longitude, magnitude = (
        events[name].to_numpy() for name in ("latitude", "longitude", "magnitude")
    )
    pairs = []
    for step in range(1, _NEIGHBOURS + 1):
        one = np.flatnonzero(microseconds[step:] - microseconds[:-step] <= LOOK_ALIKE_SECONDS * 1e6)
        two = one + step
        east = ((longitude[two] - longitude[one] + 180) % 360 - 180) * np.cos(np.radians(latitude[one]))
        near = np.hypot(east, latitude[two] - latitude[one]) <= LOOK_ALIKE_DEG
        alike = np.abs(magnitude[two] - magnitude[one]) <= LOOK_ALIKE_MAGNITUDE + 1e-9
        pairs.append(np.column_stack([one, two])[near & alike])
    found = np.concatenate(pairs)
    if not len(found):
        return ""
    largest = events.iloc[found[magnitude[found].sum(axis=1).argmax()]]
    names = " and ".join(f"{row.id} M{row.magnitude:g}".strip() for row in largest.itertuples())
    pair = f"{names} at {largest['time'].iloc[0]:%Y-%m-%d %H:%M:%S} UTC"
    if len(found) == 1:
        return f"Two events look like one listed twice: {pair}."
    return f"{len(found):,} pairs of events look like one listed twice; the largest is {pair}."


def _magnitude_type_note(events: pd.DataFrame) -> str:
    """A sentence on mixed magnitude scales, or ""."""
    counts = events["magnitude_type"].value_counts()
    counts = counts.groupby(counts.index.astype("str").str.lower()).sum().drop("", errors="ignore")
    counts = counts[counts > 0]
    if len(counts) < 2:
        return ""
    counts = counts.sort_values(ascending=False, kind="stable")
    listed = [f"{count:,} {name}" for name, count in counts.iloc[:4].items()]
    if len(counts) > 4:
        listed.append(f"{counts.iloc[4:].sum():,} more")
    return f"The magnitudes are of mixed types ({', '.join(listed)}) and were used as given."
