"""The page's address carries the sequence, the tab and every setting that differs from the sequence's own."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from dashboard.state.source import Source
from dashboard.state.store import PartlyRestored, State
from seiscore.fields import described, to_texts, with_texts
from seiscore.kinds import FileContent
from seiscore.settings import Settings
from seiscore.shaking.layers import layer_named
from seiscore.shaking.scales import MMI


def query_of(state: State) -> str:
    """The query string that leads back to the present view."""
    source = state.results.source
    own = to_texts(source.analysis.settings) | dict(source.analysis.studies)
    asked = to_texts(state.results.settings) | state.studies
    changed = {name: text for name, text in asked.items() if text != own.get(name)}
    view = (
        {"tab": state.tab}
        | ({} if state.reveal else {"reveal": "no"})
        | ({"present": "yes"} if state.presenting else {})
        | ({"layer": state.layer} if state.layer else {})
    )
    return "?" + urlencode({**source.url_query, **changed, **view}, safe=",/")


def settings_in(
    query: Mapping[str, str], source: Source, kept: Callable[[str], Any] = lambda _: None
) -> Settings:
    """The source's settings, overruled by those in a query. `kept` gives what was read from a file, by its digest."""
    known, own = described(Settings), source.analysis.settings
    files = {
        name: getattr(own, name) if text == to_texts(own)[name] else kept(text)
        for name, text in query.items()
        if text and name in known and isinstance(known[name].kind, FileContent)
    }
    settings = with_texts(own, {name: text for name, text in query.items() if name not in files})
    settings = replace(settings, **files)
    lacking, told = [name for name, content in files.items() if content is None], []
    if labels := [known[name].label.lower() for name in lacking if name != "calibration"]:
        told.append(
            f"The shaking is without the {' and the '.join(labels)} that this address names, which the server does "
            "not hold for this browser. Drop each file on “Your data”, beside a map of shaking."
        )
    if "calibration" in lacking:
        told.append(
            "The forecast is without the calibration that this address names, which the server does not hold for "
            "this browser. Drop its file on “Calibration”, in the Fit tab."
        )
    if told:
        raise PartlyRestored(" ".join(told), settings)
    return settings


def studies_in(query: Mapping[str, str]) -> dict[str, str]:
    """The studies' controls in a query: the names with a dot, such as "bath.days"."""
    return {name: text for name, text in query.items() if "." in name}


def layer_in(query: Mapping[str, str]) -> str:
    """The map's layer in a query, or none."""
    return query["layer"] if layer_named(query.get("layer", ""), MMI) else ""
