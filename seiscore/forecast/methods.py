"""The forecasting methods by name. Each is a function from a sequence to a posterior."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from seiscore.cautions import Caution, Kind
from seiscore.forecast import paper, reasenberg_jones
from seiscore.forecast.posterior import Posterior
from seiscore.forecast.predictive import Forecast, predict
from seiscore.forecast.recommended import recommended
from seiscore.parallel import Progress, part, silent
from seiscore.sequence.sequence import Sequence
from seiscore.settings import PAPER_MODELS, require_name

METHODS: dict[str, Callable[[Sequence, Progress], Posterior]] = {
    "recommended": recommended,
    "etas-bayes": partial(paper.bayesian, "etas"),
    "omori-bayes": partial(paper.bayesian, "omori"),
    "omori-evd": paper.extreme_value,
    "rj-bayes": reasenberg_jones.bayesian,
    "rj-generic": reasenberg_jones.generic,
}


def infer(sequence: Sequence, model: str | None = None, progress: Progress = silent) -> Posterior:
    """The posterior of a model, by default the one that the sequence's settings name."""
    model = model or sequence.settings.model
    require_name(model, METHODS, "model")
    posterior, settings = METHODS[model](sequence, progress), sequence.settings
    if model in PAPER_MODELS or not (settings.fixed or settings.priors):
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
