"""The shaking's track record on earthquakes that it was not fitted to; docs/place.md gives the method."""

import json
from functools import cache
from typing import Any

from seiscore.messages import said
from seiscore.resources import asset_path
from seiscore.shaking.scales import Scale

RECORD_FILE = "shaking_record.json"


@cache
def shaking_record() -> dict[str, Any]:
    """By model, the totals of its held-out test, as `python -m tests.benchmarks.shaking` writes them."""
    return json.loads(asset_path(RECORD_FILE).read_text(encoding="utf-8"))


def record_sentence(scale: Scale) -> str:
    """How the chances on a scale have come true, and where they have not been tested."""
    own = shaking_record()[scale.model]
    weak, damaging = (own["levels"][key] for key in (scale.reported_keys[0], scale.damaging_key))
    return said(
        f"shaking.{scale.model}.record",
        sequences=own["sequences"],
        earthquakes=own["forecasts"],
        weak_expected=round(weak["expected"]),
        weak=weak["observed"],
        damaging_expected=round(damaging["expected"]),
        damaging=damaging["observed"],
    )
