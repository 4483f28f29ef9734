"""Writing a file so that a reader finds the old content or the new, never a part."""

import os
import secrets
from pathlib import Path

from seiscore.errors import SeiscoreError


def write_atomically(path: Path, data: bytes) -> None:
    """Write beside the file, then take its place. A device or a pipe is written to directly."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)
        return
    path = path.resolve()
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_file(path: Path, content: bytes) -> None:
    """Write a result whole or not at all, so that a full disk does not cost the file that was there."""
    try:
        write_atomically(path, content)
    except OSError as error:
        raise SeiscoreError(f"{path} cannot be written: {error.strerror}.") from None
