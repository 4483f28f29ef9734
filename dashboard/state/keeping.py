"""What a reload brings back: a browser's uploads and remarks. They are known by its cookie, which no link holds."""

import contextlib
import hashlib
import re
import secrets
import tempfile
import threading
import time
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import IO, Any

from seiscore.analysis import Remarks
from seiscore.catalog.options import ReadOptions

COOKIE, KEPT_HOURS = "seiscore_browser", 12
KEPT = (
    f"The server keeps an upload and the briefing's remarks for this browser alone, for {KEPT_HOURS} hours or until it "
    "stops."
)
_MOST_UPLOADS, _MOST_BYTES, _MOST_REMARKS = 200, 2 * 2**30, 5_000
_MOST_CONTENTS = 40


def browser_of(cookies: Mapping[str, str]) -> str:
    """The name in its cookie, or a new one."""
    name = cookies.get(COOKIE, "")
    return name if re.fullmatch(r"[0-9a-f]{32}", name) else secrets.token_hex(16)


@dataclass(frozen=True)
class _Upload:
    """The file has no name on the disk, so it goes with the server however that ends."""

    file: IO[bytes]
    size: int
    options: ReadOptions | None


class Keeper:
    """Where there is too much, the oldest goes first."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._uploads: dict[Hashable, tuple[float, _Upload]] = {}
        self._remarks: dict[Hashable, tuple[float, Remarks]] = {}
        self._contents: dict[Hashable, tuple[float, Any]] = {}

    def sweep(self) -> None:
        """Forget what has been kept long enough."""
        oldest = time.time() - 3_600 * KEPT_HOURS
        with self._lock:
            for key, (since, upload) in list(self._uploads.items()):
                held_bytes = sum(own.size for _, own in self._uploads.values())
                if since < oldest or len(self._uploads) > _MOST_UPLOADS or held_bytes > _MOST_BYTES:
                    upload.file.close()
                    del self._uploads[key]
            self._remarks, self._contents = (
                {key: own for key, own in list(table.items())[-most:] if own[0] >= oldest}
                for table, most in ((self._remarks, _MOST_REMARKS), (self._contents, _MOST_CONTENTS))
            )

    def _put(self, table: dict[Hashable, Any], key: Hashable, value: Any) -> None:
        table.pop(key, None)
        table[key] = time.time(), value
        self.sweep()

    def keep_upload(self, browser: str, content: bytes, options: ReadOptions | None) -> str:
        """Gives what tells it from another file of its name. A full disk only means that it is asked for again."""
        copy = hashlib.sha256(content).hexdigest()[:12]
        with contextlib.suppress(OSError), self._lock:
            if held := self._uploads.get((browser, copy)):
                file = held[1].file
            else:
                file = tempfile.TemporaryFile()  # noqa: SIM115 - `sweep` closes it
                file.write(content)
                file.flush()
            self._put(self._uploads, (browser, copy), _Upload(file, len(content), options))
        return copy

    def upload(self, browser: str, copy: str) -> tuple[bytes, ReadOptions | None] | None:
        """Its content, and the answers that it was read with."""
        with self._lock:
            self.sweep()
            if held := self._uploads.get((browser, copy)):
                held[1].file.seek(0)
                return held[1].file.read(), held[1].options
        return None

    def keep_content(self, browser: str, digest: str, content: Any) -> None:
        """Keep a list of sites, felt reports or a calibration, which an address names by its digest."""
        with self._lock:
            self._put(self._contents, (browser, digest), content)

    def content(self, browser: str, digest: str) -> Any:
        """What `keep_content` kept, or None."""
        with self._lock:
            self.sweep()
            return self._contents.get((browser, digest), (0.0, None))[1]

    def keep_remarks(self, browser: str, address: Mapping[str, str], remarks: Remarks) -> None:
        with self._lock:
            self._put(self._remarks, (browser, *address.items()), remarks)

    def remarks(self, browser: str, address: Mapping[str, str]) -> Remarks | None:
        """Those typed for the sequence at this address."""
        with self._lock:
            self.sweep()
            held = self._remarks.get((browser, *address.items()))
        return held[1] if held else None
