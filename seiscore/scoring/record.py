"""The models' track record on earthquakes to which no constant was fitted; see docs/skill.md for its limits."""

import json
from functools import cache
from typing import Any

from seiscore.messages import said
from seiscore.resources import asset_path


@cache
def _record() -> dict[str, Any]:
    return json.loads(asset_path("track_record.json").read_text(encoding="utf-8"))


def track_record_sentence(model: str) -> str | None:
    """How a model's chances and its ranges have come true."""
    if (own := _record().get(model)) is None:
        return None
    five, six, dense = own["cases"]["5.0"], own["cases"]["6.0"], own["dense"]
    return said(
        "sources.record",
        mainshocks=own["mainshocks"],
        five_expected=round(five["expected"]),
        six_expected=round(six["expected"]),
        five=five["observed"],
        six=six["observed"],
        sequences=dense["sequences"],
        held=round(dense["coverage"] * dense["forecasts"]),
        forecasts=dense["forecasts"],
    )
