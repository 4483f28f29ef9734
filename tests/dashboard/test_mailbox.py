import asyncio
import threading

from dashboard.state.mailbox import Mailbox
from tests.loops import run_apart


class Document:
    session_context = "open"

    def __init__(self):
        self.added = []

    def add_next_tick_callback(self, callback):
        self.added.append((threading.current_thread(), *callback.args))


def test_only_the_loops_thread_touches_the_document_and_order_is_kept():
    async def visit():
        mailbox = Mailbox(document := Document())
        await asyncio.to_thread(mailbox.post, "early")
        assert document.added == []
        mailbox.open()
        await asyncio.to_thread(lambda: [mailbox.post(action) for action in ("first", "second")])
        return threading.current_thread(), document.added

    loops_thread, added = run_apart(visit())
    assert added == [(loops_thread, action) for action in ("early", "first", "second")]
