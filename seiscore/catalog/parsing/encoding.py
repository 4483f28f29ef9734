"""Text in any encoding and with any line ends, as UTF-8 with line feeds."""

import codecs
import re

import pyarrow as pa
from charset_normalizer import from_bytes

from seiscore.catalog.parsing.names import field_of
from seiscore.errors import CatalogError, SettingsError

_HEAD_BYTES = 4096
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp1256", "gb18030", "cp932", "cp949", "big5", "euc_jp", "cp1252"]
_DECLARED = re.compile(rb"""(?i)<(?:\?xml[^>]{0,80}encoding|meta[^>]{0,80}charset)=["']?([\w.-]+)""")


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """Decode by the option, else by what the file marks, else by a guess that is noted."""
    if encoding := encoding or _wide_encoding(data):
        data = _recoded(data, encoding)
    _check_text(data[:_HEAD_BYTES])
    if not _is_utf8(data):
        data = _from_code_page(data, notes)
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    # Joined files carry marks in their middle, and fixed-width exports pad with NULs.
    for mark in (codecs.BOM_UTF8, b"\0"):
        if mark[:1] in data:
            data = data.replace(mark, b"")
    return data.removesuffix(b"\x1a")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:_HEAD_BYTES:2], data[1:_HEAD_BYTES:2]
    if odd.count(0) > 0.6 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None


def _recoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        raise CatalogError(f"The file is not valid {encoding}; name its encoding with --encoding.") from error
    except (LookupError, ValueError) as error:
        raise SettingsError(f"{encoding!r} is not a known text encoding.") from error


def _check_text(head: bytes) -> None:
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 50 or head.count(0) > len(head) / 2:
        raise CatalogError("The file is not text or a workbook; save the catalogue as CSV.")


def _is_utf8(data: bytes) -> bool:
    """Arrow checks the bytes where they lie; decoding them would copy the whole file."""
    ends = pa.array([0, len(data)], pa.int64()).buffers()[1]
    try:
        pa.LargeStringArray.from_buffers(1, ends, pa.py_buffer(data)).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _from_code_page(data: bytes, notes: list[str]) -> bytes:
    """Numbers are the same in every code page, so a wrong guess spoils only names."""
    if declared := _DECLARED.search(data[:_HEAD_BYTES]):
        try:
            return _recoded(data, declared[1].decode())
        except (CatalogError, SettingsError):
            pass  # A false declaration is no better than none.
    words = [word for word in re.findall(rb"[@-\xff]+", data[: 1 << 22]) if not word.isascii()][:2000]
    text = b" ".join(words).decode(errors="replace")
    if sum(letter > "\x7f" for letter in text) > 3 * text.count("\ufffd"):
        notes.append(
            "Some bytes are not valid UTF-8 and were read as cp1252, so a few names may be misspelt."
        )
        return re.sub("[\udc80-\udcff]+", _as_cp1252, data.decode(errors="surrogateescape")).encode()
    encoding = _code_page(words)
    notes.append(f"The file is not UTF-8 and was read as {encoding}; if names look wrong, give its encoding.")
    return data.decode(encoding, errors="replace").encode()


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _code_page(words: list[bytes]) -> str:
    """The likeliest code page of the words that are not ASCII."""
    # Latin scripts have an accent here and there; the others have whole words of high bytes.
    letters = b"".join(word for word in words if len(word) > 2)
    if sum(byte > 127 for byte in letters) <= 0.48 * len(letters):
        return "cp1252"
    for page in _CODE_PAGES:
        names = (word.decode(page, errors="replace") for word in words[:60])
        if {"latitude", "longitude"} <= set(map(field_of, names)):
            return page
    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
