"""The server's guards, tried against servers that these tests start."""

import re
import signal
import socket
import subprocess

import pytest
import requests
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from dashboard.server.starting import starting_page
from tests.browser.access import violations
from tests.browser.serving import DASHBOARD, dashboard
from tests.browser.visitor import Visitor
from tests.loops import run_apart


def test_the_websocket_refuses_another_origin(served):
    token = re.search(r'"token":"([^"]+)"', requests.get(served.url, timeout=60).text)[1]

    async def connect(origin):
        request = HTTPRequest(served.url.replace("http", "ws") + "ws", headers={"Origin": origin})
        (await websocket_connect(request, subprotocols=["bokeh", token])).close()

    run_apart(connect(served.url.rstrip("/")))
    with pytest.raises(HTTPClientError, match="403"):
        run_apart(connect("http://elsewhere.example"))


def test_only_the_pages_own_files_are_served(served):
    assert ">The recommended model" in requests.get(served.url + "method", timeout=60).text
    assert requests.get(served.url + "assets/page.css", timeout=60).ok
    for path in (
        "assets/%2e%2e/presets.json",
        "assets/..%2f..%2fpyproject.toml",
        "static/%2e%2e/%2e%2e/__init__.py",
    ):
        assert requests.get(served.url + path, timeout=60).status_code in (403, 404)


def test_the_port_says_that_the_server_is_starting_and_is_then_free():
    with starting_page("127.0.0.1", 0) as port:
        answer = requests.get(f"http://127.0.0.1:{port}/?tab=Map")
    assert (answer.status_code, "Starting" in answer.text) == (503, True)
    socket.create_server(("127.0.0.1", port)).close()


def test_a_password_keeps_strangers_out_and_ctrl_c_stops_cleanly(browser):
    with dashboard(SEISCORE_PASSWORD="open sesame") as guarded:
        visitor = Visitor(browser, color_scheme="dark")
        visitor.page.goto(guarded.url)
        for password in ("guess", "open sesame"):
            assert "/login" in visitor.page.url
            assert violations(visitor.page) == []
            visitor.page.locator("input[name=password]").fill(password)
            with visitor.page.expect_navigation():
                visitor.page.locator("input[name=password]").press("Enter")
        visitor.settle()
        assert visitor.outside == []
        visitor.type("Now, Te", 0.5)
        guarded.process.send_signal(signal.SIGINT)
        assert guarded.process.wait(30) == 0
        assert guarded.log.endswith("Seiscore has stopped.\n")
        assert "Traceback" not in guarded.log
        visitor.context.close()


def test_a_port_in_use_and_an_unreadable_file_get_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for words, told in (
            (["--port", str(taken.getsockname()[1])], "is in use"),
            (["--port", "0", str(tmp_path / "no.csv")], "no.csv"),
        ):
            done = subprocess.run(
                [*DASHBOARD, "--no-browser", *words], capture_output=True, text=True, timeout=120
            )
            assert (done.returncode, done.stderr.count("\n")) == (2, 1)
            assert told in done.stderr
