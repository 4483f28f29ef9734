"""The tables and preformatted text of a web page."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

from seiscore.catalog.parsing.sheets import tab_separated

_MOST_SPAN = 100


@dataclass
class _Table:
    """Each cell is a list of pieces of text. `above` holds the cells that reach down, and how far, by column."""

    rows: list[list[list[str]]] = field(default_factory=list)
    above: dict[int, tuple[list[str], int]] = field(default_factory=dict)
    cell: list[str] | None = None

    def open_cell(self, across: int, down: int) -> None:
        if not self.rows:
            self.rows.append([])
        self.fill()
        self.cell = []
        for cell in (self.cell, *[[]] * (across - 1)):
            if down > 1:
                self.above[len(self.rows[-1])] = cell, len(self.rows) + down - 1
            self.rows[-1].append(cell)

    def fill(self) -> None:
        """Repeat the cells of earlier rows that reach into this one here."""
        while self.rows and (own := self.above.get(len(self.rows[-1]))) and own[1] >= len(self.rows):
            self.rows[-1].append(own[0])


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.texts: list[list[str]] = []
        self._open: list[_Table] = []
        self._in_text = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "pre":
            self._in_text = True
            self.texts.append([])
        elif tag == "table":
            self._open.append(_Table())
            self.tables.append(self._open[-1])
        elif tag in ("br", "p", "div"):
            self.handle_data("\n")
        elif tag == "tr" and self._open:
            self._open[-1].fill()
            self._open[-1].rows.append([])
        elif tag in ("td", "th") and self._open:
            spans = ((dict(attrs).get(name) or "")[:9] for name in ("colspan", "rowspan"))
            self._open[-1].open_cell(*(min(int(own), _MOST_SPAN) if own.isdecimal() else 1 for own in spans))

    def handle_endtag(self, tag: str) -> None:
        if tag == "pre":
            self._in_text = False
        elif tag == "table" and self._open:
            self._open.pop().fill()
        elif tag in ("td", "th", "tr") and self._open:
            self._open[-1].cell = None

    def handle_data(self, data: str) -> None:
        if self._in_text:
            self.texts[-1].append(data)
        elif self._open and (cell := self._open[-1].cell) is not None and not self.cdata_elem:
            cell.append(data)


def page_parts(data: bytes) -> dict[str, str]:
    """Each block of text, and each table as tab-separated text. Tables under one header are joined."""
    reader = _Reader()
    reader.feed(data.decode(errors="replace").replace("<![", "<!"))  # the parser fails on a damaged section
    reader.close()
    tables: dict[str, str] = {}
    for table in reader.tables:
        text = tab_separated(map("".join, row) for row in table.rows)
        header = text.partition("\n")[0]
        tables[header] = tables.get(header, "") + text
    parts = {f"Text {number}": "".join(text) for number, text in enumerate(reader.texts, 1)}
    parts |= {f"Table {number}": text for number, text in enumerate(tables.values(), 1)}
    return {title: text for title, text in parts.items() if text.strip()}
