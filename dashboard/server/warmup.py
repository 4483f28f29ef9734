"""Getting ready for the first visitor while Panel is still loading. Nothing here may import it."""

import threading
import time
from dataclasses import replace

from dashboard.state.library import Library
from dashboard.state.results import Mapped
from seiscore.engine.jit import on_compile
from seiscore.forecast.methods import forecast_sequence
from seiscore.geography.basemap import basemap
from seiscore.geography.box import Box
from seiscore.geography.towns import towns
from seiscore.parallel import silent
from seiscore.scoring.comparison import compare
from seiscore.sequence.select import select_sequence
from seiscore.shaking.maps import map_forecast

# What only later tabs need waits this long, and leaves the cores to the first page.
_FIRST_PAGE_SECONDS = 6
_LONGEST_WAIT_SECONDS = 10
_worth_no_wait = threading.Event()


def _announce(library: Library) -> None:
    library.compiling = True
    print("Compiling the numerical kernels. This happens once, and takes about a minute.", flush=True)
    _worth_no_wait.set()


def _read_map_data() -> None:
    anywhere = Box(0.0, 0.0, 1.0, 1.0)
    towns(anywhere)
    basemap(anywhere)


def _run_kernels(library: Library) -> None:
    """Run every kernel once, on the sample. Its results are kept for those who arrive to it."""
    on_compile(lambda: _announce(library))
    try:
        sample = library.open("ridgecrest")
        settings = sample.analysis.settings
        list(library.room.link(sample, settings).compute(sample, (settings.model,), silent, Mapped.NOTHING))
        _worth_no_wait.set()
        if not library.compiling:
            time.sleep(_FIRST_PAGE_SECONDS)
        small = select_sequence(sample.catalog, replace(settings, steps=200, simulations=100))
        etas = forecast_sequence(small, "etas-bayes")
        compare(etas, forecast_sequence(small, "omori-bayes"))
        chart = map_forecast(etas)
        _ = chart.zone_cells, chart.surfaces
    finally:
        library.compiling = False
        _worth_no_wait.set()


def start_warm_up(library: Library) -> None:
    """Load or compile the kernels, and read the map's data, in the background."""
    threading.Thread(target=_run_kernels, args=(library,), name="seiscore-warm-up", daemon=True).start()
    threading.Thread(target=_read_map_data, name="seiscore-map-data", daemon=True).start()


def wait_until_warm() -> None:
    """Return once a first page can be sent whole, or at once if that has to wait for the compiler."""
    _worth_no_wait.wait(_LONGEST_WAIT_SECONDS)
