"""The models' track record on earthquakes that played no part in any tuning; docs/skill.md gives the method."""

import json
from functools import cache
from typing import Any

from seiscore.resources import asset_path


@cache
def _record() -> dict[str, Any]:
    return json.loads(asset_path("track_record.json").read_text(encoding="utf-8"))


def track_record_sentence(model: str) -> str | None:
    """How a model's chances and its ranges have come true."""
    if (own := _record().get(model)) is None:
        return None
    five, six, dense = own["cases"]["5.0"], own["cases"]["6.0"], own["dense"]
    return (
        f"Tested on {own['mainshocks']:,} earthquakes that played no part in its tuning, this model's chances "
        f"foretold {five['expected']:,.0f} weeks with an M5+ and {six['expected']:,.0f} with an M6+; there were "
        f"{five['observed']:,} and {six['observed']:,}. In {dense['sequences']} other, busy sequences its 95% range "
        f"held the count in {round(dense['coverage'] * dense['forecasts'])} of {dense['forecasts']} forecasts."
    )
