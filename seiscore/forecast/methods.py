"""From a sequence to a forecast, by any model."""

from dataclasses import replace

from seiscore.cautions import Caution, Kind
from seiscore.engine.posterior import Posterior
from seiscore.fields import require_name
from seiscore.forecast.predictive import Forecast, predict
from seiscore.parallel import Progress, part, silent
from seiscore.registry import models
from seiscore.sequence.sequence import Sequence


def infer(sequence: Sequence, model: str | None = None, progress: Progress = silent) -> Posterior:
    """The posterior of a model, by default the one that the sequence's settings name."""
    model = model or sequence.settings.model
    require_name(model, models(), "model")
    posterior, settings = models()[model].infer(sequence, progress), sequence.settings
    if models()[model].rate or not (settings.fixed or settings.priors):
        return posterior
    unused = (
        "Fixed parameters and edited priors belong to the paper's models, and this one does not use them."
    )
    return replace(posterior, notices=(*posterior.notices, Caution(Kind.METHOD, unused, routine=True)))


def forecast_sequence(
    sequence: Sequence, model: str | None = None, *, progress: Progress = silent
) -> Forecast:
    """Forecast the aftershocks of the window after Te.

    The sequence's settings give the window, the number of simulations and the seed. One seed gives one result.

    Parameters
    ----------
    sequence : Sequence
        What `select_sequence` returned.
    model : str, optional
        ``"recommended"``, ``"etas-bayes"``, ``"omori-bayes"``, ``"omori-evd"``, ``"rj-bayes"`` or
        ``"rj-generic"``. By default, the one that the sequence's settings name.
    progress : callable, optional
        Called with the share done, from 0 to 1. An exception that it raises stops the work.

    Returns
    -------
    Forecast
        Read its ``cautions`` before passing its numbers on.

    Raises
    ------
    SettingsError
        If there is no such model, or it fits [Ts, Te] and Te is not after Ts.
    TooFewEventsError
        If the model fits [Ts, Te], and that holds too few events. The recommended model needs none.

    Examples
    --------
    >>> import seiscore
    >>> sample = seiscore.load_sample()
    >>> sequence = seiscore.select_sequence(sample.catalog, sample.settings)
    >>> round(seiscore.forecast_sequence(sequence).probability(5.0), 1)
    0.3
    """
    return predict(infer(sequence, model, part(progress, 0.0, 0.6)), None, part(progress, 0.6, 1.0))
