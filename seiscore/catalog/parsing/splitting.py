"""Lines of text as rows of cells."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator

SPACES = " "
WIDE_SPACES = "  "
SEPARATORS = ("\t", ";", "|", ",", WIDE_SPACES, SPACES)

# A hash starts a comment, unless it is a spreadsheet's error in the first cell.
COMMENT = r"[ \t]*(?:#(?![A-Z/0]+[!?]|N/A|#+[,;\t])|%|//|```)"
_FOUR_NUMBERS = re.compile(rf"(?!{COMMENT})(?:\D*+\d++){{4}}").match
_LONGEST_CELL_LINES = 50
# Between spaces, these still make one cell: quoted text, a date with its time, and "Depth (km)".
_TOKEN = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]\d]*[)\]])?)')
_WRAPPED = re.compile(r'"(?:[^"]|"")*+"')


def lines_of(data: bytes) -> Iterator[str]:
    """The lines of UTF-8 text, without their ends."""
    return (line.decode(errors="replace").removesuffix("\n") for line in io.BytesIO(data))


def split(line: str, separator: str) -> list[str]:
    """One line's cells."""
    if separator == SPACES:
        if not any(mark in line for mark in '"(['):
            return line.split()
        return [quoted or bare for quoted, bare in _TOKEN.findall(line)]
    if separator == WIDE_SPACES:
        return re.split(r"\s{2,}", line.strip())
    if '"' not in line:
        return line.split(separator)
    if _WRAPPED.fullmatch(line) and line.count(separator) >= 3:
        # A spreadsheet that took the whole row for one cell has saved it in quotes.
        return split(line[1:-1].replace('""', '"'), separator)
    if not _is_open(line, separator):
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            pass  # A cell too long for the csv module; the row will not fit and is left out.
    return line.replace('"', "").split(separator)


def names_in(line: str, separator: str) -> list[str]:
    """The cells of a header, which may be written as a comment."""
    return [name.strip() for name in split(re.sub(r"^ *[#%]+ *", "", line), separator)]


def is_row(line: str) -> bool:
    """Whether a line has the figures of an event."""
    return _FOUR_NUMBERS(line) is not None


def _is_open(line: str, separator: str) -> bool:
    """Whether a cell opens a quotation that the line does not close."""
    return line.count('"') % 2 == 1 and (line.startswith('"') or f'{separator}"' in line)


def records(lines: Iterable[str], separator: str, width: int) -> Iterator[str]:
    """Lines, joined where a quoted cell runs over several. A stray quote swallows no other row."""
    ahead: deque[str] = deque()
    source = iter(lines)
    while (line := ahead.popleft() if ahead else next(source, None)) is not None:
        if '"' in line and _is_open(line, separator):
            while len(ahead) < _LONGEST_CELL_LINES and (more := next(source, None)) is not None:
                ahead.append(more)
            line = _closed(line, ahead, separator, width)
        yield line


def _closed(line: str, ahead: deque[str], separator: str, width: int) -> str:
    whole_rows = int(line.count(separator) >= width - 1)
    for count, more in enumerate(ahead, 1):
        whole_rows += more.count(separator) >= width - 1
        if whole_rows > 1:
            break
        if more.count('"') % 2:
            return " ".join([line, *(ahead.popleft() for _ in range(count))])
    return line


def spans(line: str, cells: list[str]) -> list[tuple[int, int]]:
    """Where each of a line's cells starts and ends, also one that was put together from the parts of a time."""
    found, end = [], 0
    for cell in cells:
        starts = []
        for part in re.split("[ :]+", cell):
            starts.append(line.find(part, end))
            end = starts[-1] + len(part)
        found.append((starts[0], end))
    return found
