"""A short cut in the pinned version of Bokeh.

Bokeh works out and validates a property's default each time that it is read, and it reads them all to
make a model and to index a page. That is half of the time that it takes to build one.
"""

from functools import cache
from typing import Any

from bokeh.core.property.descriptors import PropertyDescriptor
from bokeh.core.property.wrappers import PropertyValueContainer

_IMMUTABLE = (type(None), bool, int, float, str)
_Key = tuple[type, str]


@cache
def remember_defaults() -> None:
    """From now on, work out each class's plain and empty defaults once. All others go Bokeh's way."""
    work_out, is_unstable = PropertyDescriptor._get_default, PropertyDescriptor.has_unstable_default
    plain, empty, unstable = dict[_Key, Any](), dict[_Key, type](), dict[_Key, bool]()

    def has_unstable_default(descriptor: Any, model: Any) -> bool:
        if (key := (type(model), descriptor.name)) not in unstable:
            unstable[key] = is_unstable(descriptor, model)
        return unstable[key]

    def default(descriptor: Any, model: Any) -> Any:
        if model.themed_values():
            return work_out(descriptor, model)
        if (key := (type(model), descriptor.name)) in plain:
            return plain[key]
        own = model._unstable_default_values
        if descriptor.name in own:
            return own[descriptor.name]
        if key in empty:
            own[descriptor.name] = container = empty[key]()
            container._register_owner(model, descriptor)
            return container
        value: Any = work_out(descriptor, model)
        if not has_unstable_default(descriptor, model):
            if type(value) in _IMMUTABLE:
                plain[key] = value
        elif isinstance(value, PropertyValueContainer) and not value:
            empty[key] = type(value)
        return value

    PropertyDescriptor.has_unstable_default = has_unstable_default
    PropertyDescriptor._get_default = default
