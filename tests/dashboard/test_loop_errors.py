import asyncio
import gc
from types import SimpleNamespace

import pytest
from bokeh.protocol import Protocol
from panel.io.document import dispatch_tornado
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application
from tornado.websocket import WebSocketClosedError, WebSocketHandler, websocket_connect

from dashboard.server.loop_errors import report
from tests.loops import run_apart


@pytest.mark.parametrize("handler", [None, report])
def test_a_tab_closed_in_mid_message_is_no_fault(caplog, handler):
    """With asyncio's own handler, it shows that the pinned Panel still leaves the traceback."""

    async def send_to_one_who_left():
        asyncio.get_running_loop().set_exception_handler(handler)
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
                dispatch_tornado(connection, msg=Protocol().create("ACK"))
        server.stop()
        await asyncio.sleep(0.01)
        gc.collect()

    run_apart(send_to_one_who_left())
    assert ("WebSocketClosedError" in caplog.text) == (handler is None)


def test_any_other_error_is_logged(caplog):
    async def fail():
        report(asyncio.get_running_loop(), {"message": "A task failed", "exception": KeyError("zone")})

    run_apart(fail())
    assert "KeyError: 'zone'" in caplog.text
