"""The recommended model: what past sequences teach, handing over smoothly to this one's own events."""

import math
from dataclasses import replace

from seiscore.engine.posterior import Posterior
from seiscore.models.recommended.calibrated import calibration_notices, calibration_used
from seiscore.models.recommended.expectation import expectation_for, facts_of, fitted_expectation
from seiscore.models.recommended.inference import posterior_of
from seiscore.models.recommended.place import place_of
from seiscore.parallel import Progress
from seiscore.registry import Model
from seiscore.sequence.foreshocks import foreshock_count
from seiscore.sequence.sequence import Sequence


def _times(offset: float) -> str:
    factor = math.exp(offset)
    return "about" if 0.85 < factor < 1.15 else f"{factor:.2g} times"


def prior_sentence(sequence: Sequence) -> str:
    """What the recommended model expected before any aftershock, against an average sequence, and why."""
    sequence = sequence.basis
    place = place_of(sequence)
    facts, by = facts_of(sequence, place), expectation_for(sequence).means["productivity"]
    reasons = [
        "the chosen setting" if place.mapped_to is None else f"sequences nearby up to {place.mapped_to}"
    ]
    if abs(place.depth_offset) > 0.1:
        reasons.append(f"a depth of {sequence.mainshock.depth_km:,.0f} km")
    if (count := round(foreshock_count(sequence))) > 0:
        reasons.append(f"{count:,} foreshock{'s' * (count > 1)}")
    offset = sum(facts[name] * by[name] for name in ("place", "depth", "foreshocks"))
    if calibration := calibration_used(sequence):
        shipped = fitted_expectation(sequence.recording.regional).means["productivity"]
        offset += sum(facts[name] * (by[name] - shipped[name]) for name in ("constant", "size"))
        reasons.append(f"the network's own calibration ({calibration})")
    told = " and ".join(filter(None, (", ".join(reasons[:-1]), reasons[-1])))
    return f"Expected at the outset: {_times(offset)} the usual number of aftershocks for its size, going by {told}."


def _posterior(sequence: Sequence, progress: Progress) -> Posterior:
    posterior = posterior_of(sequence.basis, progress)
    notices = (*posterior.notices, *calibration_notices(sequence.basis))
    return replace(posterior, sequence=sequence, notices=notices, of_basis=True)


MODELS = (
    Model(
        "recommended",
        "Recommended",
        "Recommended",
        "#0b5cad",
        _posterior,
        sampled=True,
        allows_for_live=True,
        assumed=prior_sentence,
    ),
)
