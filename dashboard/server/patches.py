"""All that reaches into the private parts of the pinned Panel. Each mends a fault; `patches.js` has the browser's."""

from asyncio import AbstractEventLoop
from collections.abc import Callable
from typing import Any

import panel as pn
from panel.io import document as sending
from panel.io.resources import bundled_files
from panel.models.file_dropper import FileDropper
from tornado.websocket import WebSocketClosedError

_send_queued = sending._dispatch_msgs


def mend(loop: AbstractEventLoop) -> None:
    """Apply the mends to a server that will run on this loop."""
    sending._dispatch_msgs = _send_all_queued
    FileDropper.__javascript__ = ["assets/painter.js", *bundled_files(FileDropper)]
    # Left to itself, Panel starts this timer from the first visitor's page, and so keeps that page for good.
    loop.call_soon(pn.state._schedule_busy_cleanup)
    loop.set_exception_handler(_report)


async def _send_all_queued(document: Any) -> None:
    """When Panel finishes sending, it clears the flag of a batch queued meanwhile, which then never arrives."""
    if document in sending._WRITE_MSGS:
        sending._WRITE_BLOCK[document] = True
    await _send_queued(document)


def _report(loop: AbstractEventLoop, context: dict[str, Any]) -> None:
    """Panel writes a message in parts, and leaves a traceback in the log if the tab closes between two."""
    if not isinstance(context.get("exception"), WebSocketClosedError):
        loop.default_exception_handler(context)


class Dropper(pn.widgets.FileDropper):
    """A drop zone that hands each file on as bytes. Panel's keeps them all, and limits size only in the browser."""

    def __init__(self, on_file: Callable[[str, bytes], None], limit_bytes: int) -> None:
        looks = {"layout": "compact", "sizing_mode": "stretch_width", "margin": (2, 4), "height": 84}
        super().__init__(max_file_size=f"{limit_bytes // 10**6}MB", previews=[], **looks)
        self._on_file, self._limit_bytes = on_file, limit_bytes
        self._chunks: list[bytes] = []

    def _process_event(self, event: Any) -> None:
        if event.event_name != "upload_event":
            return
        data = event.data
        if data["chunk"] == 1:
            self._chunks = []
        size = sum(map(len, self._chunks)) + len(data["data"])
        if data["chunk"] != len(self._chunks) + 1 or size > self._limit_bytes:
            self._chunks = []
            return
        self._chunks.append(bytes(data["data"]))
        if data["chunk"] == data["total_chunks"]:
            content, self._chunks = b"".join(self._chunks), []
            self._on_file(str(data["name"]).replace("\\", "/").rpartition("/")[2][:120], content)
