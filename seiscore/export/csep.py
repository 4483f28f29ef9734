"""The runs behind a forecast, as a catalogue-based forecast that pyCSEP loads."""

import io
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from seiscore.engine.simulation import Catalogs, simulated_catalogs
from seiscore.errors import SettingsError
from seiscore.forecast.predictive import Forecast
from seiscore.sequence.mainshock import Mainshock

# About 60 MB.
MOST_ROWS = 1_000_000
_HEADER = b"lon,lat,mag,time_string,depth,catalog_id,event_id\n"
_OPTIONS = pa.csv.WriteOptions(include_header=False, quoting_style="none")


def runs_written(forecast: Forecast) -> int:
    """How many of the runs fit in the file. They are the first ones, and so a fair sample."""
    rows = np.cumsum(np.maximum(forecast.runs.counts, 1))
    return int(np.searchsorted(rows, MOST_ROWS, side="right"))


def _table(batch: Catalogs, first_run: int, main: Mainshock, event_id: str) -> pa.Table:
    """A row for each event, and for an empty run a row that holds only its number."""
    rows = np.maximum(batch.sizes, 1)
    blank = np.repeat(batch.sizes == 0, rows)

    def spread(values: np.ndarray) -> pa.Array:
        cells = np.zeros(len(blank), values.dtype)
        cells[~blank] = values
        return pa.array(cells, mask=blank)

    def constant(value: float | str) -> pa.Array:
        return pc.if_else(blank, None, str(value))

    origin = main.time.tz_localize(None).to_datetime64().astype("datetime64[us]")
    times = spread(origin + np.ceil(batch.days * 86_400e6).astype("timedelta64[us]"))
    columns = [
        constant(main.longitude),
        constant(main.latitude),
        spread(batch.magnitudes),
        pc.replace_substring(times.cast(pa.string()), " ", "T"),
        constant(float(np.nan_to_num(main.depth_km))),
        pa.array(first_run + np.repeat(np.arange(len(rows)), rows)),
        constant(event_id),
    ]
    return pa.table(columns, names=_HEADER.decode().strip().split(","))


def csep_catalogs(forecast: Forecast, *, simulated: bool = False) -> bytes:
    """The models say nothing of place, so every event is put at the mainshock's hypocentre."""
    if (count := runs_written(forecast)) == 0:
        raise SettingsError("The simulated catalogues are too large to list: raise m0 or shorten the window.")
    runs = replace(
        forecast.runs, process=forecast.runs.process[:count], by_time=forecast.runs.by_time[:count]
    )
    file, first_run = io.BytesIO(), 0
    file.write(_HEADER)
    for batch in simulated_catalogs(forecast.sequence, runs):
        table = _table(batch, first_run, forecast.sequence.mainshock, "EXERCISE" if simulated else "")
        pa.csv.write_csv(table, file, _OPTIONS)
        first_run += len(batch.sizes)
    return file.getvalue()
