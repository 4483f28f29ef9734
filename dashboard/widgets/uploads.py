"""A drop zone for one file."""

from collections.abc import Callable
from typing import Any

import panel as pn


class Dropper(pn.widgets.FileDropper):
    """Hands each file on as bytes, and keeps none. The size limit holds on the server too, not only in the browser."""

    def __init__(self, on_file: Callable[[str, bytes], None], limit_bytes: int) -> None:
        super().__init__(
            max_file_size=f"{limit_bytes // 10**6}MB",
            previews=[],
            layout="compact",
            sizing_mode="stretch_width",
            margin=(2, 4),
            height=84,
        )
        self._on_file, self._limit_bytes = on_file, limit_bytes
        self._chunks: list[bytes] = []

    def _process_event(self, event: Any) -> None:
        if event.event_name != "upload_event":
            return
        data = event.data
        if data["chunk"] == 1:
            self._chunks = []
        if (
            data["chunk"] != len(self._chunks) + 1
            or sum(map(len, self._chunks)) + len(data["data"]) > self._limit_bytes
        ):
            self._chunks = []
            return
        self._chunks.append(bytes(data["data"]))
        if data["chunk"] == data["total_chunks"]:
            content, self._chunks = b"".join(self._chunks), []
            self._on_file(str(data["name"]).replace("\\", "/").rpartition("/")[2][:120], content)
