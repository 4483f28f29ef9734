"""What every tab has in common."""

from typing import Any

import panel as pn

from dashboard.state.results import Mapped, Results
from dashboard.state.store import State
from dashboard.widgets.chart import given


class View(pn.viewable.Viewer):
    """Built when first shown, and refreshed only while it is shown."""

    layout: Any

    def __init__(self, state: State) -> None:
        super().__init__()
        self.state = state

    def __panel__(self) -> Any:
        return self.layout

    def models(self) -> tuple[str, ...]:
        """The models whose forecasts it needs, beside the chosen one."""
        return ()

    def mapped(self) -> Mapped:
        """How much it needs of the chosen model's map."""
        return Mapped.NOTHING

    def refresh(self) -> None:
        """Bring it up to date. There are results by now, though they may be behind the settings."""
        raise NotImplementedError

    def leave(self) -> None:
        """Stop work that only this view wants."""

    @property
    def current(self) -> Results | None:
        """The results, unless they belong to earlier settings."""
        return None if self.state.behind else self.state.results

    @property
    def scene(self) -> str:
        """Changes when the plots show another sequence, and should forget their zoom."""
        results = self.state.results
        return f"{results.source.title} {results.sequence.mainshock.time}"

    def fit(self) -> Any:
        """The current fits, as `Chart.draw` takes them."""
        return self.current and given(self.current.fit)

    def forecast(self, model: str | None = None) -> Any:
        """A current forecast, as `Chart.draw` takes it."""
        return self.current and given(self.current.forecast(model))

    def models_changed(self, *_: Any) -> None:
        """Ask for what `models` and `mapped` now name, after a control has changed it."""
        self.state.want(self.models(), self.mapped())
        self.refresh()
