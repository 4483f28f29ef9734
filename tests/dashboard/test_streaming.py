import numpy as np
import pytest

from dashboard.plots import fit, forecast
from dashboard.plots.streaming import LivePlot
from seiscore import fit_sequence, forecast_sequence
from tests.sequences import QUICK, ridgecrest

PLOTS = {
    "rate": lambda sequence: fit.rate_decay(fit_sequence(sequence)),
    "largest": lambda sequence: forecast.exceedance(forecast_sequence(sequence, "omori-bayes"), True, True),
}


@pytest.mark.parametrize("plot", PLOTS.values(), ids=PLOTS)
def test_a_quick_plot_shows_what_a_fresh_one_would_without_its_stream(plot):
    first, second = (plot(ridgecrest(end_days=end, **QUICK)) for end in (2.0, 2.3))
    quick = LivePlot(None, quick=True)
    figure = quick.show("scene", first)
    quick._pipe = None
    assert quick.show("scene", second) is figure
    for own, fresh in zip(figure.renderers, LivePlot(None).show("scene", second).renderers, strict=True):
        np.testing.assert_equal(dict(own.data_source.data), dict(fresh.data_source.data))
