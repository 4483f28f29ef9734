"""A file's bytes, taken out of any compression and held to the size limit."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from seiscore.catalog.parsing.limits import check_size
from seiscore.errors import CatalogError

_CHUNK_BYTES = 1 << 22
_MAX_LAYERS = 3
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


def file_bytes(path: Path) -> bytes:
    """What a file or a pipe holds."""
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as stream:
            if path.is_file():
                return stream.read()
            gathered = io.BytesIO()
            while chunk := stream.read(_CHUNK_BYTES):
                gathered.write(chunk)
                check_size(gathered.tell())
            return gathered.getvalue()
    except OSError as error:
        raise CatalogError(f"The file cannot be opened ({error.strerror}).") from error


def is_workbook(data: bytes) -> bool:
    """Whether the bytes are an Excel or OpenDocument workbook."""
    if not data.startswith(b"PK\x03\x04"):
        return data.startswith(b"\xd0\xcf\x11\xe0")
    with _intact(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()))


def unpacked(data: bytes) -> bytes:
    """The content of a gzip, bzip2, xz, zip or tar file. Anything else is returned as it is."""
    check_size(len(data))
    for _ in range(_MAX_LAYERS + 1):
        with _intact():
            inner = _inner(data)
        if inner is None:
            return data
        data = inner
    raise CatalogError("The file is packed too many times over; unpack it first.")


def check_workbook(data: bytes) -> None:
    """Refuse a workbook that unpacks past the limit, or that declares XML entities."""
    if not data.startswith(b"PK"):
        return
    with _intact(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        # A member is never read past its declared size, so the declared sizes can be trusted.
        check_size(sum(member.file_size for member in archive.infolist()))
        for member in archive.infolist():
            with archive.open(member) as stream:
                if b"<!ENTITY" in stream.read(_CHUNK_BYTES).replace(b"\0", b""):
                    raise CatalogError("The workbook declares XML entities, which are never expanded.")


@contextmanager
def _intact() -> Iterator[None]:
    try:
        yield
    except CatalogError:
        raise
    except (*_DAMAGE, RuntimeError, ValueError) as error:
        raise CatalogError("The compressed file is damaged, cut short or encrypted; get it again.") from error


def _inner(data: bytes) -> bytes | None:
    for magic, opener in _STREAMS.items():
        if data.startswith(magic):
            return _bounded(partial(_stream, opener, data))
    if data.startswith(b"PK\x03\x04") and not is_workbook(data):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            name = _only([member.filename for member in archive.infolist() if not member.is_dir()])
            check_size(archive.getinfo(name).file_size)
            return _bounded(lambda: archive.open(name))
    if data[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as bundle:
            name = _only([member.name for member in bundle if member.isfile()])
            return _bounded(lambda: bundle.extractfile(name))
    return None


def _only(names: list[str]) -> str:
    names = [name for name in names if not PurePosixPath(name).name.startswith(".")]
    if len(names) != 1:
        raise CatalogError(f"The archive holds {len(names)} files; unpack it and open the catalogue itself.")
    return names[0]


def _bounded(opener: Callable[[], Any]) -> bytes:
    """Measure first and keep nothing, so that refusing a huge content takes no memory."""
    size_bytes = 0
    with opener() as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            size_bytes += len(chunk)
            check_size(size_bytes)
    with opener() as stream:
        return stream.read(size_bytes)


def _stream(opener: Callable[[io.BytesIO], Any], data: bytes) -> Any:
    return opener(io.BytesIO(data))
