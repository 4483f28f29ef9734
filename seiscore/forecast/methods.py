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
    """Forecast the window after Te, by default with the model that the sequence's settings name.

    `progress` is called with the share done; an exception that it raises stops the work.
    """
    return predict(infer(sequence, model, part(progress, 0.0, 0.6)), None, part(progress, 0.6, 1.0))
