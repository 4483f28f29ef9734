from contextlib import ExitStack

import pytest

from seiscore.catalog.fdsn import http
from tests.catalog.fdsn_server import FdsnServer, closed_port_url
from tests.catalog.made_up import made_up_sequence


@pytest.fixture(autouse=True)
def _no_network(monkeypatch):
    monkeypatch.setenv("SEISCORE_FDSN_URL", closed_port_url())
    monkeypatch.setattr(http, "FIRST_WAIT_S", 0.001)


@pytest.fixture
def serve(monkeypatch):
    with ExitStack() as servers:

        def start(events=None, *args, **kwargs):
            events = made_up_sequence(60) if events is None else events
            server = servers.enter_context(FdsnServer(events, *args, **kwargs))
            monkeypatch.setenv("SEISCORE_FDSN_URL", server.url)
            return server

        yield start
