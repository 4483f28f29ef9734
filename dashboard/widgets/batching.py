"""Changes to the page, made in batches."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

import panel as pn
from panel.io import document as sending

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


_send_queued = sending._dispatch_msgs


async def _send_all_queued(document: Any) -> None:
    if document in sending._WRITE_MSGS:
        sending._WRITE_BLOCK[document] = True
    await _send_queued(document)


def never_strand_a_batch() -> None:
    """Mend a race in the pinned Panel.

    When it finishes sending, it clears the flag of a batch that was queued meanwhile. That batch then waits for
    the next, so that the last one of a change never arrives.
    """
    sending._dispatch_msgs = _send_all_queued
