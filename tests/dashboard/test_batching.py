import asyncio

import pytest
from bokeh.document import Document
from panel.io import document as sending

from dashboard.widgets.batching import never_strand_a_batch
from tests.loops import run_apart


class Connection:
    """Its own socket and protocol, whose messages are the events themselves."""

    def __init__(self):
        self._socket = self.protocol = self
        self.sent, self.written = [], asyncio.Future()

    def create(self, kind, events):
        return events

    def write(self, msg):
        self.sent += msg
        return [self.written]


@pytest.mark.parametrize(("mended", "sent"), [(False, ["first"]), (True, ["first", "last"])])
def test_a_batch_queued_just_as_the_one_before_is_written_still_goes_out(monkeypatch, mended, sent):
    """Unmended, it shows that the pinned Panel still has the race; when that fails, the mend can go."""
    monkeypatch.setitem(sending.extra_socket_handlers, Connection, Connection.write)
    monkeypatch.setattr(sending, "_dispatch_msgs", sending._dispatch_msgs)
    if mended:
        never_strand_a_batch()

    async def send():
        document, connection = Document(), Connection()
        sending.schedule_write_events(document, [connection], ["first"])
        await asyncio.sleep(0)
        connection.written.set_result(None)
        sending.schedule_write_events(document, [connection], ["last"])
        await asyncio.sleep(0.01)
        return connection.sent

    assert run_apart(send()) == sent
