"""The order of a catalogue's rows, and the reasons for which one is left out."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from seiscore.catalog.event_types import is_other_source

TIME_DTYPE = "datetime64[us, UTC]"
MAGNITUDE_RANGE = (-5.0, 10.0)
DEPTH_RANGE_KM = (-15.0, 1000.0)
_TOO_LATE = pd.Timestamp("2201-01-01", tz="UTC")
# No revision moves an event further than this.
_ONE_EVENT = {"time": pd.Timedelta(minutes=1), "latitude": 5, "east": 10}


def instants(values: pd.Series) -> pd.Series:
    """Times or ISO 8601 text as instants in UTC; NaT for anything else."""
    if not pd.api.types.is_datetime64_any_dtype(values):
        values = pd.to_datetime(values.astype("str"), format="ISO8601", utc=True, errors="coerce")
    return (values.dt.tz_localize("UTC") if values.dt.tz is None else values).astype(TIME_DTYPE)


def screened(rows: pd.DataFrame) -> tuple[np.ndarray, pd.DataFrame, str]:
    """The positions of the rows to keep, in order; the other rows; and a sentence on doubtful ids or "".

    Only positions are sorted, as moving a million rows of text is slow. Ids that prove to be no
    ids are blanked in `rows`.
    """
    order, tied = _order(rows)
    repeated, note = _repeated_ids(rows)
    faults = _faults(rows)
    codes = np.select([np.asarray(test) for test in faults.values()], range(1, len(faults) + 1), 0)
    given = (rows["reason"] != "").to_numpy() if "reason" in rows else np.zeros(len(rows), dtype=bool)
    usable = (codes == 0) & ~given
    if len(shared := order[repeated[order]]):
        codes[_superseded(rows.iloc[shared], usable[shared])] = len(faults) + 1
    # A row with a mechanism comes before its twin without one.
    twins = rows.iloc[tied[usable[tied]]].drop(columns=["updated", "strike", "dip", "rake"], errors="ignore")
    codes[twins.index[twins.duplicated() & (twins["id"] == "")]] = len(faults) + 1
    out = ((codes > 0) | given)[order]
    left_out = rows.iloc[order[out]]
    found = pd.Series(np.array(["", *faults, "duplicate"])[codes[order[out]]], left_out.index, dtype="str")
    reason = found.mask(given[order[out]], left_out["reason"]) if given.any() else found
    return order[~out], left_out.assign(reason=reason), note


def _order(rows: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Positions by time, at one instant the larger event first; and those among them that tie."""
    times = rows["time"].to_numpy("datetime64[us]")
    order = np.argsort(times, kind="stable")
    same = np.diff(times[order].view("int64")) == 0
    tied = (np.append(same, False) | np.append(False, same))[: len(order)]
    if tied.any():
        keys = ["time", "magnitude", *(name for name in rows if name not in ("time", "magnitude"))]
        order[tied] = (
            rows.iloc[order[tied]].sort_values(keys, ascending=[key != "magnitude" for key in keys]).index
        )
    return order, order[tied]


def _all_end_differently(ids: pd.Series) -> bool:
    """Whether the last eight bytes tell all ids apart. Sorting those is several times as quick as hashing the ids."""
    endings = pc.binary_slice(pa.array(ids).cast(pa.large_binary()), -8)
    try:
        packed = pa.chunked_array(endings).cast(pa.binary(8)).combine_chunks()
    except pa.ArrowInvalid:  # some are shorter
        return False
    return bool(len(ids) and np.diff(np.sort(np.frombuffer(packed.buffers()[1], np.uint64, len(ids)))).all())


def _repeated_ids(rows: pd.DataFrame) -> tuple[np.ndarray, str]:
    if _all_end_differently(rows["id"]):
        return np.zeros(len(rows), dtype=bool), ""
    codes, _ = pd.factorize(rows["id"])
    repeated = (np.bincount(codes)[codes] > 1) & (rows["id"] != "").to_numpy()
    if not repeated.any():
        return repeated, ""
    shared = rows.loc[repeated].assign(east=lambda own: own["longitude"].abs()).groupby(codes[repeated])
    spreads = (
        shared[name].transform("max") - shared[name].transform("min") > most
        for name, most in _ONE_EVENT.items()
    )
    apart = np.any(list(spreads), axis=0)
    if not apart.any():
        return repeated, ""
    # A placeholder, a network's name, or a row number that starts again in each of several joined files.
    false = np.flatnonzero(repeated)[apart]
    example, rows.loc[false, "id"], repeated[false] = rows.loc[false, "id"].min(), "", False
    return repeated, f"Ids that different events share, such as {example[:30]!r}, were ignored."


def _faults(rows: pd.DataFrame) -> dict[str, pd.Series | np.ndarray]:
    """Which rows each reason applies to. A row is counted under the first."""
    in_range = (
        (rows["latitude"].abs() <= 90)
        & (rows["longitude"].abs() <= 180)
        & (rows["time"] < _TOO_LATE)
        & rows["magnitude"].between(*MAGNITUDE_RANGE)
        & (rows["depth_km"].between(*DEPTH_RANGE_KM) | rows["depth_km"].isna())
    )
    return {
        "no time": rows["time"].isna(),
        "no location": rows["latitude"].isna() | rows["longitude"].isna(),
        "not an earthquake": is_other_source(rows["event_type"]),
        "no magnitude": rows["magnitude"].isna(),
        "out of range": ~in_range,
    }


def _superseded(shared: pd.DataFrame, usable: np.ndarray) -> pd.Index:
    """Of the rows with one id, all but the last updated, or else all but the first that is usable."""
    updated = shared["updated"].astype("str") if "updated" in shared else pd.Series("", index=shared.index)
    rank = pd.DataFrame({"id": shared["id"], "usable": usable, "updated": instants(updated)})
    rank["milliseconds"] = pd.to_numeric(updated, errors="coerce")
    rank = rank.sort_values(["updated", "milliseconds", "usable"], ascending=False, kind="stable")
    return rank.index[rank["id"].duplicated()]
