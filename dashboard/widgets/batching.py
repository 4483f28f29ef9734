"""Changes to the page, made in batches."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

import panel as pn

_batch: ContextVar[tuple[Any, ExitStack] | None] = ContextVar("batch", default=None)


@contextmanager
def batched(document: Any) -> Iterator[None]:
    """Send the changes made inside as one message.

    Bokeh's own models must be changed only in a batch: Panel runs some widgets' callbacks without the page's lock.
    """
    if _batch.get() is not None or document is None:
        yield
        return
    with pn.io.hold(document), ExitStack() as stack:
        token = _batch.set((document, stack))
        try:
            yield
        finally:
            _batch.reset(token)


def restructuring() -> None:
    """Say that models are about to join or leave the page.

    Bokeh indexes the whole page again after each such change, which takes tenths of a second. After
    this call it does so once, when the batch ends.
    """
    if (batch := _batch.get()) is not None:
        document, stack = batch
        stack.enter_context(document.models.freeze())
