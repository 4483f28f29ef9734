from bokeh import models
from bokeh.document import Document

from dashboard.server.defaults import remember_defaults


def test_a_remembered_empty_default_is_each_models_own_and_reports_its_changes():
    remember_defaults()
    first, second, third = (models.Column() for _ in range(3))
    document, changed = Document(), []
    document.add_root(second)
    document.on_change(lambda event: changed.append((event.model, event.attr)))

    second.children.append(child := models.Spacer())
    second.styles["opacity"] = "0.4"

    assert changed == [(second, "children"), (second, "styles")]
    assert child.document is document
    assert (first.children, third.children, third.styles, models.Column().children) == ([], [], {}, [])


def test_a_default_that_is_a_model_is_never_shared():
    remember_defaults()
    assert len({models.Plot().toolbar for _ in range(3)}) == 3
