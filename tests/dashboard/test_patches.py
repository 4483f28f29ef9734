"""Each test also shows that the pinned Panel still has the fault. When that half fails, the mend can go."""

import asyncio
import gc
import weakref
from types import SimpleNamespace

import panel as pn
import pytest
from bokeh.document import Document
from bokeh.protocol import Protocol
from panel.io import document as sending
from panel.io.state import set_curdoc
from panel.models.file_dropper import FileDropper
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application
from tornado.websocket import WebSocketClosedError, WebSocketHandler, websocket_connect

from dashboard.server.patches import Dropper, mend
from tests.loops import run_apart


@pytest.fixture(autouse=True)
def unmended_afterwards(monkeypatch):
    monkeypatch.setattr(sending, "_dispatch_msgs", sending._dispatch_msgs)
    monkeypatch.setattr(FileDropper, "__javascript__", vars(FileDropper)["__javascript__"])
    monkeypatch.setattr(type(pn.state), "_busy_cleanup_scheduled", None)


def run(work, mended):
    async def on_a_server():
        if mended:
            mend(asyncio.get_running_loop())
        await asyncio.sleep(0)
        return await work()

    return run_apart(on_a_server())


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
    monkeypatch.setitem(sending.extra_socket_handlers, Connection, Connection.write)

    async def send():
        document, connection = Document(), Connection()
        sending.schedule_write_events(document, [connection], ["first"])
        await asyncio.sleep(0)
        connection.written.set_result(None)
        sending.schedule_write_events(document, [connection], ["last"])
        await asyncio.sleep(0.01)
        return connection.sent

    assert run(send, mended) == sent


@pytest.mark.parametrize("mended", [False, True])
def test_a_tab_closed_in_mid_message_is_no_fault(caplog, mended):
    async def send_to_one_who_left():
        opened = asyncio.Future()

        class Page(WebSocketHandler):
            def open(self):
                opened.set_result(self)

        server, sockets = HTTPServer(Application([("/", Page)])), bind_sockets(0, "127.0.0.1")
        server.add_sockets(sockets)
        tab = await websocket_connect(f"ws://127.0.0.1:{sockets[0].getsockname()[1]}/")
        connection = SimpleNamespace(_socket=await opened)
        tab.protocol.stream.close()
        with pytest.raises(WebSocketClosedError):
            for _ in range(1_000):
                sending.dispatch_tornado(connection, msg=Protocol().create("ACK"))
        server.stop()
        await asyncio.sleep(0.01)
        gc.collect()

    run(send_to_one_who_left, mended)
    assert ("WebSocketClosedError" in caplog.text) != mended


def test_any_other_error_is_logged(caplog):
    async def fail():
        asyncio.get_running_loop().call_exception_handler(
            {"message": "A task failed", "exception": KeyError("zone")}
        )

    run(fail, mended=True)
    assert "KeyError: 'zone'" in caplog.text


@pytest.mark.parametrize("mended", [False, True])
def test_the_first_visitors_page_is_not_kept_for_good(mended):
    async def visit():
        with set_curdoc(document := Document()):
            pn.state._add_busy_event("a click")
            pn.state._remove_busy_event("a click")
        page = weakref.ref(document)
        del document
        await asyncio.sleep(0)
        gc.collect()
        return page() is None

    assert run(visit, mended) == mended


def test_the_size_of_an_upload_is_limited_on_the_server_too():
    def upload(dropper, *chunks):
        for number, chunk in enumerate(chunks, 1):
            data = {
                "name": "a/b.csv",
                "type": "",
                "data": chunk,
                "chunk": number,
                "total_chunks": len(chunks),
            }
            dropper._process_event(SimpleNamespace(event_name="upload_event", data=data))

    taken, panels = [], pn.widgets.FileDropper(max_file_size="1MB")
    for dropper in (panels, Dropper(lambda *file: taken.append(file), 10**6)):
        upload(dropper, b"time,", b"mag")
        upload(dropper, bytes(600_000), bytes(600_000), b"tail")
    assert len(panels.value["a/b.csv"]) > 10**6
    assert taken == [("b.csv", b"time,mag")]
