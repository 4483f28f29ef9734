"""Widgets made from settings, by way of one Param parameter for each."""

from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn
import param

from dashboard.state.store import State
from dashboard.widgets.controls import guarded
from seiscore.fields import Choice, Number, Options, Setting, Switch, described
from seiscore.settings import Settings


def _parameter(own: Setting) -> Any:
    """It has no bounds, so that a value out of range is refused in a sentence, and not silently moved."""
    told = {"label": own.title, "doc": own.help or None}
    match own.kind:
        case Number(step=step):
            return (param.Integer if isinstance(step, int) else param.Number)(None, step=step, **told)
        case Choice(options=options):
            empty = {own.empty.capitalize(): ""} if own.default is None else {}
            return param.Selector(objects=empty | {label: name for name, label in options().items()}, **told)
        case Switch():
            # A group of one box, since a Checkbox's label cannot be clicked.
            return param.ListSelector([], objects=[own.title], **told)
    return param.String("", **told)


def _widget(own: Setting) -> tuple[Any, dict[str, Any]]:
    match own.kind:
        case Number(step=int()):
            return pn.widgets.IntInput, {"placeholder": own.empty}
        case Number():
            return pn.widgets.FloatInput, {"placeholder": own.empty, "format": "0.[00000]"}
        case Choice():
            return pn.widgets.Select, {}
        case Switch():
            return pn.widgets.CheckBoxGroup, {"margin": (8, 4, 4, 4)}
    return pn.widgets.TextInput, {
        "placeholder": own.empty,
        "max_length": getattr(own.kind, "longest", 10_000),
    }


@cache
def _holder(cls: Any) -> Any:
    return param.parameterized_class(
        cls.__name__, {name: _parameter(own) for name, own in described(cls).items()}
    )


class Form:
    """Widgets for the settings of a class. `on_edit(name, value)` hears the user's changes, and may refuse them.

    An emptied box gives the setting's default.
    """

    def __init__(self, state: State, cls: type[Options], on_edit: Callable[[str, Any], None]) -> None:
        self._state, self._on_edit, self._described = state, on_edit, described(cls)
        self._values, self._showing = _holder(cls)(), False  # type: ignore[arg-type]
        self.widgets: dict[str, Any] = {}

    def widget(self, name: str, **more: Any) -> Any:
        """Make one setting's widget. `more` overrules its looks."""
        kind, looks = _widget(self._described[name])
        looks = {"margin": (2, 4)} | looks | ({} if "width" in more else {"sizing_mode": "stretch_width"})
        self.widgets[name] = kind.from_param(self._values.param[name], **looks | more)
        self._values.param.watch(guarded(self._state, lambda event: self._edited(name, event.new)), name)
        return self.widgets[name]

    def placed(self, place: str) -> list[Any]:
        """Make the widgets of all the settings that name this place."""
        return [self.widget(name) for name, own in self._described.items() if own.place == place]

    def _edited(self, name: str, shown: Any) -> None:
        if self._showing:
            return
        own = self._described[name]
        if isinstance(own.kind, Switch):
            self._on_edit(name, bool(shown))
        elif shown is None or shown == "":
            self._on_edit(name, own.default)
        else:
            self._on_edit(name, own.kind.from_text(shown) if isinstance(shown, str) else shown)

    def _shown(self, name: str, value: Any) -> Any:
        own = self._described[name]
        if isinstance(own.kind, Switch):
            return [own.title] if value else []
        if isinstance(own.kind, Number):
            return value
        return "" if value is None else own.kind.to_text(value)

    def show(self, options: Options, **instead: Any) -> None:
        """Put values in the widgets: those of `options`, or those given `instead`."""
        values = vars(options) | instead
        self._showing = True
        try:
            self._values.param.update({name: self._shown(name, values[name]) for name in self.widgets})
        finally:
            self._showing = False


def settings_form(state: State) -> Form:
    """A form whose edits change the visitor's settings."""
    return Form(state, Settings, lambda name, value: state.change(**{name: value}))
