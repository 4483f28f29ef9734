"""Plots of Seiscore's results. Each is a HoloViews overlay that holds its data, and needs no server.

In a notebook, call `holoviews.extension("bokeh")` once, and end a cell with a plot. `holoviews.save(plot, "plot.html")`
writes one to a file. The names here are public; the modules beneath are private.
"""

from dashboard.plots.fit import cumulative_counts, rate_decay, transformed_time
from dashboard.plots.forecast import count_distribution, exceedance, fan
from dashboard.plots.map import epicentres
from dashboard.plots.posterior import posterior_pairs, posterior_traces
from dashboard.plots.sequence import frequency_magnitude, magnitude_number, magnitude_time

__all__ = [
    "count_distribution",
    "cumulative_counts",
    "epicentres",
    "exceedance",
    "fan",
    "frequency_magnitude",
    "magnitude_number",
    "magnitude_time",
    "posterior_pairs",
    "posterior_traces",
    "rate_decay",
    "transformed_time",
]
