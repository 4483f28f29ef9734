"""The rows left out of a catalogue that may be earthquakes, and how they are stored with it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from seiscore.catalog.event_types import is_other_source
from seiscore.catalog.table import Catalog, typed_rows

_LOST = ("time", "latitude", "longitude", "magnitude", "place", "reason")


def lost_rows(catalog: Catalog) -> pd.DataFrame:
    """The rows left out that may be earthquakes: not those that were meant to go, or are known to be blasts."""
    rows = catalog.left_out
    if rows.empty:
        return rows
    vague = rows["event_type"].str.lower().str.startswith("other")
    return rows[
        ~rows["reason"].isin(("duplicate", "deleted", "commented out"))
        & (vague | ~is_other_source(rows["event_type"]))
    ]


def lost_records(catalog: Catalog, most: int) -> list[list[str | float | None]]:
    """The largest of `lost_rows`, and then the latest, as plain values for `with_lost_records`."""
    rows = lost_rows(catalog).sort_values(["magnitude", "time"], ascending=False).head(most)
    rows = rows.assign(time=rows["time"].dt.strftime("%Y-%m-%dT%H:%M:%S.%fZ"))[list(_LOST)]
    return rows.astype(object).where(rows.notna() & ~rows.isin((np.inf, -np.inf)), None).to_numpy().tolist()


def with_lost_records(catalog: Catalog, records: list[list[str | float | None]]) -> Catalog:
    """A catalogue that was stored, with the rows that had been left out of it."""
    if not records:
        return catalog
    rows = typed_rows(pd.DataFrame(records, columns=_LOST), catalog.source)[list(catalog.left_out)]
    return replace(
        catalog,
        left_out=pd.concat([catalog.left_out, rows], ignore_index=True) if len(catalog.left_out) else rows,
    )
