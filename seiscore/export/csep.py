"""The runs behind a forecast and its map, as the catalogue-based and gridded forecasts that pyCSEP loads."""

import io

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from seiscore.engine.simulation import Cascades
from seiscore.errors import SettingsError
from seiscore.forecast.place.placing import Places
from seiscore.forecast.place.where import Where, where_of
from seiscore.forecast.predictive import Forecast
from seiscore.geography.box import unwrapped
from seiscore.shaking.maps import ForecastMap

# About 60 MB.
MOST_ROWS = 1_000_000
_MAGNITUDE_STEP = 1.0
_HEADER = b"lon,lat,mag,time_string,depth,catalog_id,event_id\n"
_OPTIONS = pa.csv.WriteOptions(include_header=False, quoting_style="none")


def runs_written(forecast: Forecast) -> int:
    """How many of the runs fit in the file. They are the first ones, and so a fair sample."""
    rows = np.cumsum(np.maximum(forecast.runs.counts, 1))
    return int(np.searchsorted(rows, MOST_ROWS, side="right"))


def _table(runs: Cascades, places: Places, where: Where, event_id: str) -> pa.Table:
    """A row for each event, and for an empty run a row that holds only its number."""
    rows, order = np.maximum(runs.sizes, 1), runs.time_order()
    blank = np.repeat(runs.sizes == 0, rows)

    def spread(values: np.ndarray) -> pa.Array:
        cells = np.zeros(len(blank), values.dtype)
        cells[~blank] = values[order]
        return pa.array(cells, mask=blank)

    origin = where.sequence.mainshock.time.tz_localize(None).to_datetime64().astype("datetime64[us]")
    times = spread(origin + np.ceil(runs.days * 86_400e6).astype("timedelta64[us]"))
    latitude, longitude = where.plane.degrees(places.points)
    columns = [
        spread(unwrapped(longitude, 0).round(4)),
        spread(latitude.round(4)),
        spread(runs.magnitudes),
        pc.replace_substring(times.cast(pa.string()), " ", "T"),
        spread(places.depths_km.round(1)),
        pa.array(runs.first + np.repeat(np.arange(len(rows)), rows)),
        pc.if_else(blank, None, event_id),
    ]
    return pa.table(columns, names=_HEADER.decode().strip().split(","))


def csep_catalogs(forecast: Forecast, *, simulated: bool = False) -> bytes:
    """The first runs, with each event's place and depth."""
    if (count := runs_written(forecast)) == 0:
        raise SettingsError("The simulated catalogues are too large to list: raise m0 or shorten the window.")
    file, where = io.BytesIO(), where_of(forecast)
    file.write(_HEADER)
    for runs, places in where.placed(count):
        pa.csv.write_csv(_table(runs, places, where, "EXERCISE" if simulated else ""), file, _OPTIONS)
    return file.getvalue()


def csep_grid(chart: ForecastMap) -> bytes:
    """CSEP's ten columns: a row for each cell of the zone and each unit of magnitude, with its mean count."""
    (grid, counts), forecast = chart.zone_cells, chart.forecast
    sequence, (rows, columns) = forecast.sequence, np.nonzero(counts)
    edges = np.arange(sequence.m0, sequence.settings.max_magnitude, _MAGNITUDE_STEP).round(6)
    # By the runs' own laws, as their few largest events would leave bins empty by chance.
    above = forecast.runs.expected @ forecast.runs.shares_above(edges)
    shares, half = -np.diff(above, append=0) / above[0], grid.step_deg / 2
    west, south = unwrapped(grid.longitudes[columns], 0) - half, grid.latitudes[rows] - half
    order = np.lexsort((south, west))
    places = (
        own[order].round(8).repeat(len(edges)) for own in (west, west + 2 * half, south, south + 2 * half)
    )
    depths, lows = np.clip(sequence.settings.depth_range_km, 0, 800), np.tile(edges, len(rows))
    rates = np.outer(counts[rows, columns][order], shares).ravel().astype(np.float32)
    table = np.broadcast_arrays(*places, *depths, lows, (lows + _MAGNITUDE_STEP).round(6), rates, 1)
    options = pa.csv.WriteOptions(include_header=False, delimiter=" ")
    pa.csv.write_csv(pa.table(list(table), names=list("0123456789")), file := io.BytesIO(), options)
    return file.getvalue()
