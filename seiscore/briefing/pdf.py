"""The briefing as a PDF of one or two A4 pages."""

import io
import re

from fpdf import FPDF

from seiscore.briefing import fonts, text
from seiscore.briefing.briefing import Briefing
from seiscore.briefing.outlook import WINDOWS
from seiscore.briefing.phrases import DISCLAIMER, EXERCISE, moment
from seiscore.briefing.pictures import HEIGHT_INCHES, WIDTH_INCHES, Kind
from seiscore.look import ACCENT, ALERT, INK, MUTED, RULE

_TINT, _CAUTION = "#eaf2fb", "#8a4b00"
_MARGIN_MM, _GAP_MM, _LABEL_MM = 15, 6, 36
# The note's type size, the pictures' scale, and the pages that may take: the first that fits is used.
_LAYOUTS = ((9.5, 1.0, 1), (9.5, 0.78, 1), (9.5, 1.0, 2), (7.0, 0.78, 2), (4.5, 0.78, 2))
# The height of a line for each point of type.
_MM_PER_POINT = 0.47
# From Hebrew to Khmer, letters join, reorder or run from the right.
_NEEDS_SHAPING = re.compile(r"[\u0590-\u109f\u1780-\u18af\ufb1d-\ufdff\ufe70-\ufefc]")


class _Sheet(FPDF):
    """Pages in the briefing's fonts, with what every page must say."""

    def __init__(self, briefing: Briefing) -> None:
        super().__init__(format="A4")
        self.briefing = briefing
        self.alias_nb_pages("")  # or "{nb}" in a note would become a number
        self.set_margins(_MARGIN_MM, 11)
        self.set_auto_page_break(True, 14)
        self.c_margin = 0
        self.add_font("text", "", fonts.REGULAR)
        self.add_font("text", "B", fonts.BOLD)
        theirs = [
            text.title(briefing),
            text.organisation(briefing),
            text.mainshock(briefing),
            *text.note(briefing),
        ]
        further, self.unprintable = fonts.fallbacks("".join(theirs) + str(text.sources(briefing)))
        for index, path in enumerate(further):
            self.add_font(f"further{index}", "", path)
        if further:
            self.set_fallback_fonts([f"further{index}" for index in range(len(further))], exact_match=False)

    def header(self) -> None:
        if self.briefing.simulated:
            self.pen(10, "#ffffff", bold=True)
            self.set_fill_color(ALERT)
            self.set_y(6)
            self.cell(0, 6.5, EXERCISE, align="C", fill=True)
            self.set_y(15)

    def footer(self) -> None:
        self.set_y(-12)
        self.pen(7, MUTED)
        self.cell(0, 4, f"{DISCLAIMER} Issued {moment(self.briefing.issued)}.")
        self.cell(0, 4, f"Page {self.page_no()}", align="R")

    def pen(self, size: float, colour: str = INK, *, bold: bool = False) -> None:
        self.set_font("text", "B" if bold else "", size)
        self.set_text_color(colour)

    def say(
        self,
        words: str,
        size: float,
        colour: str = INK,
        *,
        bold: bool = False,
        marked: bool = False,
        width: float = 0,
        fill: bool = False,
    ) -> None:
        """A paragraph. Only our own sentences are `marked`."""
        self.pen(size, colour, bold=bold)
        self.set_text_shaping(bool(_NEEDS_SHAPING.search(words)))
        self.multi_cell(
            width,
            size * _MM_PER_POINT,
            self._drawable(words),
            align="L",
            markdown=marked,
            fill=fill,
            padding=(2, 3) if fill else 0,
            new_x="LMARGIN",
            new_y="NEXT",
        )
        self.set_text_shaping(False)

    def height_of(self, words: str, size: float, width: float) -> float:
        self.pen(size)
        lines = self.multi_cell(width, 1, self._drawable(words), align="L", dry_run=True, output="LINES")
        return size * _MM_PER_POINT * len(list(lines))  # type: ignore[arg-type]

    def _drawable(self, words: str) -> str:
        """A character that no font has shows as its code."""
        return "".join(f"[U+{ord(c):04X}]" if c in self.unprintable else c for c in words)

    def room(self, height_mm: float) -> None:
        """Start a page unless so much fits on this one."""
        if self.will_page_break(height_mm):
            self.add_page()

    def heading(self, words: str, following_mm: float) -> None:
        self.ln(2.4)
        self.room(following_mm + 6)
        self.say(words, 10.5, ACCENT, bold=True)
        self.ln(0.8)

    def bullet(self, words: str, size: float, colour: str = INK, *, marked: bool = False) -> None:
        self.room(size)
        self.pen(size, ACCENT)
        self.cell(4, size * _MM_PER_POINT, "•")
        self.say(words, size, colour, marked=marked)
        self.ln(0.8)

    def rule(self, colour: str = RULE) -> None:
        self.set_draw_color(colour)
        self.line(self.l_margin, self.y, self.l_margin + self.epw, self.y)


def _top(sheet: _Sheet, briefing: Briefing) -> None:
    if organisation := text.organisation(briefing):
        sheet.say(organisation, 10, ACCENT, bold=True)
    title = text.title(briefing)
    sheet.say(title, 18 if len(title) <= 45 else 13, bold=True)
    sheet.say(text.mainshock(briefing), 9, MUTED)
    sheet.say(text.issue(briefing), 9, MUTED)
    sheet.say(DISCLAIMER, 9, bold=True)
    sheet.ln(2.5)
    sheet.set_fill_color(_TINT)
    sheet.say(text.ADVICE, 9.5, bold=True, fill=True)


def _lead(sheet: _Sheet, briefing: Briefing) -> None:
    for caution in briefing.cautions:
        sheet.ln(1.5)
        sheet.say(f"Caution. {caution}", 9, _CAUTION, bold=True)
    sheet.heading(", ".join(text.lead_heading(briefing)) + " (extrapolated)" * briefing.own.extrapolated, 20)
    for sentence in text.lead(briefing):
        sheet.bullet(sentence, 9.5, marked=True)


def _line(sheet: _Sheet, cells: list[tuple[str, str, bool]], size: float, own: int | None) -> None:
    """One line of the table. A cell has a figure, small words under it, and perhaps is extrapolated."""
    top, width = sheet.y, (sheet.epw - _LABEL_MM) / len(WINDOWS)
    height = 12.2 if any(extrapolated for _, _, extrapolated in cells) else 8.9
    for index, (figure, words, extrapolated) in enumerate(cells):
        left, wide = (
            (_MARGIN_MM + _LABEL_MM + (index - 1) * width, width) if index else (_MARGIN_MM, _LABEL_MM)
        )
        if index == own:
            sheet.set_fill_color(_TINT)
            sheet.rect(left, top + 0.1, wide, height - 0.1, "F")
        lines = [
            (figure, size if index else 9, ACCENT if index == own else INK, 0.8),
            (words, 8, MUTED, 4.6),
            ("extrapolated" * extrapolated, 7.5, _CAUTION, 8.0),
        ]
        for told, points, colour, down in lines:
            sheet.set_xy(left, top + down)
            sheet.pen(points, colour, bold=told is figure)
            if told:
                sheet.cell(wide, 3.8, told, align="C" if index else "L")
    sheet.set_y(top + height)


def _table(sheet: _Sheet, briefing: Briefing) -> None:
    windows, rows = briefing.columns, text.rows(briefing)
    own = windows.index(briefing.own) + 1 if briefing.own in windows else None
    sheet.heading(text.TABLE_TITLE, 12.2 * (len(rows) + 2))
    heads = [(*text.column(briefing, window.days), window.extrapolated) for window in windows]
    _line(sheet, [("Within", "", False), *heads], 9, own)
    sheet.rule(MUTED)
    for row in rows:
        cells = [(*text.figures(window.cells[row.magnitude]), False) for window in windows]
        _line(sheet, [(row.label, row.meaning, row.extrapolated), *cells], 10, own)
        sheet.rule()
    sheet.ln(1.2)
    sheet.say(text.table_notes(briefing), 7.5, MUTED)


def _pictures(sheet: _Sheet, briefing: Briefing, scale: float) -> None:
    width = (sheet.epw - _GAP_MM) / 2
    height = scale * width * HEIGHT_INCHES / WIDTH_INCHES
    sheet.ln(2.4)
    sheet.room(height + 18)
    top, bottom = sheet.y, sheet.y
    lefts: dict[Kind, float] = {"map": _MARGIN_MM, "plot": _MARGIN_MM + width + _GAP_MM}
    for kind, left in lefts.items():
        heading = briefing.pictures.heading(kind)
        sheet.set_xy(left, top)
        sheet.say(heading, 10.5, ACCENT, bold=True, width=width)
        sheet.image(io.BytesIO(briefing.pictures.png(kind)), left, top + 6, h=height, alt_text=heading)
        sheet.set_xy(left, top + 7 + height)
        sheet.say(briefing.pictures.caption(kind), 7.5, INK, width=width)
        bottom = max(bottom, sheet.y)
    sheet.set_y(bottom)


def _small_print(sheet: _Sheet, briefing: Briefing) -> None:
    sentences = (*briefing.limits, *text.standing_limits(briefing))
    sources = " ".join(f"{label}: {told}" for label, told in text.sources(briefing))
    if sheet.unprintable:
        sources += " Characters with no font here show as [U+…] codes; the HTML file has them."
    # The limits and the sources stay on one page together.
    height = sum(sheet.height_of(sentence, 8, sheet.epw - 4) + 0.8 for sentence in sentences)
    sheet.heading("Limits", height + 1 + sheet.height_of(sources, 7, sheet.epw))
    for sentence in sentences:
        sheet.bullet(sentence, 8, _CAUTION if sentence in briefing.limits else INK)
    sheet.ln(1)
    sheet.say(sources, 7, MUTED)


def _laid_out(briefing: Briefing, note_size: float, picture_scale: float) -> _Sheet:
    sheet = _Sheet(briefing)
    sheet.add_page()
    _top(sheet, briefing)
    _lead(sheet, briefing)
    _table(sheet, briefing)
    if note := text.note(briefing):
        sheet.heading("Analyst’s note", 10)
        for paragraph in note:
            sheet.say(paragraph, note_size)
    _pictures(sheet, briefing, picture_scale)
    _small_print(sheet, briefing)
    return sheet


def briefing_pdf(briefing: Briefing) -> bytes:
    """One page if smaller pictures allow it, and otherwise two."""
    for note_size, picture_scale, pages in _LAYOUTS:
        if (sheet := _laid_out(briefing, note_size, picture_scale)).page_no() <= pages:
            break
    sheet.set_title(text.document_title(briefing))
    sheet.set_author(text.organisation(briefing))
    sheet.set_creator("Seiscore")
    sheet.set_lang("en")
    # The issue time, not the clock's, so that one briefing is always one file.
    sheet.set_creation_date(briefing.issued.to_pydatetime())
    return bytes(sheet.output())
