"""The briefing as a PDF of two A4 pages."""

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

from seiscore.briefing.briefing import Briefing
from seiscore.briefing.detail import Entry, detail_of
from seiscore.briefing.front import front_of
from seiscore.briefing.pictures import INCHES, Kind
from seiscore.briefing.sheet import MARGIN_MM, Sheet
from seiscore.look import ACCENT, ALERT, INK, MUTED
from seiscore.messages import entries_of
from seiscore.wording import printable

_TINT, _CAUTION, _CAUTION_TINT, _ALERT_TINT = "#eaf2fb", "#6b3d00", "#fff3d6", "#fde7df"
_GAP_MM, _LABEL_MM, _LEAD_MM, _MAP_MM, _FOOT_MM = 5, 36, 46, 121, 284


@dataclass(frozen=True)
class _Layout:
    """The scale of the type and of the pictures, and the size of the note's type, which is 0 on its other page."""

    type_scale: float
    picture_scale: float
    note_size: float


# For each page, the first that fits is used. A long note gives way before the rest of page 1 grows small.
_FIRST_PAGES = (
    *(_Layout(scale, pictures, 8.8) for scale, pictures in ((1.08, 1), (1, 1), (0.95, 0.92), (0.9, 0.84))),
    *(
        _Layout(scale, pictures, 0)
        for scale, pictures in ((0.95, 0.92), (0.86, 0.8), (0.75, 0.7), (0.6, 0.6), (0.4, 0.5))
    ),
)
_SECOND_PAGES = (_Layout(1, 1, 9), _Layout(0.9, 0.8, 8), _Layout(0.8, 0.7, 6), _Layout(0.7, 0.6, 4))


class _Pages:
    """Lays the briefing out on a sheet. A `trial` leaves the pictures out."""

    def __init__(self, briefing: Briefing, *, trial: bool) -> None:
        self.voice, self.pictures, self.trial = briefing.voice, briefing.pictures, trial
        self.front, self.detail = front_of(briefing), detail_of(briefing)
        self.footer = self.voice("fields.footer", time=briefing.cut_off)
        theirs = (briefing.remarks, briefing.sequence.mainshock, briefing.sequence.catalog)
        texts = (own for holder in theirs for own in vars(holder).values() if isinstance(own, str))
        self.sheet = Sheet(
            printable("".join(texts)) + str((self.front, self.detail, entries_of(self.voice.language)))
        )

    def page(self, number: int, layout: _Layout) -> bool:
        """Add page 1 or 2, and say whether it fits."""
        sheet = self.sheet
        sheet.add_page()
        sheet.scale = 1
        sheet.set_y(_FOOT_MM + 1)
        sheet.say(f"{self.front.small_print} {self.footer}", 6.5, MUTED, width=sheet.epw - 22)
        sheet.set_y(_FOOT_MM + 1)
        sheet.say(self.voice("fields.page", number=number), 6.5, MUTED, align="R")
        sheet.set_y(10)
        if self.front.exercise:
            sheet.set_y(6)
            sheet.say(self.front.exercise, 9, "#ffffff", bold=True, align="C", fill=ALERT)
            sheet.gap(1.5)
        sheet.scale = layout.type_scale
        (self._first if number == 1 else self._second)(layout)
        return sheet.y <= _FOOT_MM

    def _beside(self, *columns: Callable[[], None]) -> None:
        top = bottom = self.sheet.y
        for column in columns:
            self.sheet.set_y(top)
            column()
            bottom = max(bottom, self.sheet.y)
        self.sheet.set_y(bottom)

    def _picture(self, kind: Kind, left: float, width: float) -> None:
        sheet, height = self.sheet, width * INCHES[kind][1] / INCHES[kind][0]
        if not self.trial:
            png, heading = self.pictures.png(kind, self.voice), self.pictures.heading(kind, self.voice)
            sheet.image(io.BytesIO(png), MARGIN_MM + left, sheet.y, h=height, alt_text=heading)
        sheet.set_y(sheet.y + height)

    def _note(self, size: float) -> None:
        if self.front.note and size:
            self.sheet.gap(1.5)
            self.sheet.heading(self.front.note_heading)
            for paragraph in self.front.note:
                self.sheet.say(paragraph, size)

    def _lead(self) -> None:
        sheet, front, top = self.sheet, self.front, self.sheet.y
        sheet.set_font("text", "B", 34)
        size = min(34, 34 * (_LEAD_MM - 4) / sheet.get_string_width(front.chance))
        sheet.gap((34 - size) * 0.22)
        sheet.say(front.chance, size, ACCENT, bold=True, width=_LEAD_MM)
        left = sheet.get_string_width(front.chance) + 5
        sheet.set_y(top + 0.6)
        sheet.say(front.headline, 13, bold=True, left=left)
        sheet.say(front.meaning, 9, left=left)
        sheet.gap(0.6)
        sheet.say(front.larger, 10, marked=True, left=left)
        sheet.say(front.nearby, 9, marked=True, left=left)
        sheet.gap(1.5)

    def _places(self, left: float) -> None:
        sheet, voice, places = self.sheet, self.voice, self.front.places
        for index, (name, chance) in enumerate(
            [(voice("shaking.towns"), voice("shaking.chance"))] * bool(places) + places
        ):
            size, colour, top = (9, INK, sheet.y) if index else (7.5, MUTED, sheet.y)
            sheet.say(chance, size, colour, bold=bool(index), left=left, align="R")
            width = sheet.epw - left - sheet.get_string_width(chance) - 1
            sheet.set_y(top)
            sheet.say(name, size, colour, left=left, width=width)
            sheet.gap(0.7)
            sheet.rule(left=left)
            sheet.gap(0.7)
        if self.front.places_note:
            sheet.say(self.front.places_note, 7.5 if places else 9, left=left)
        sheet.gap(1)
        sheet.say(self.pictures.caption("shaking", voice), 7, MUTED, left=left)

    def _scenario(self, index: int) -> None:
        sheet, scenario, top = self.sheet, self.front.scenarios[index], self.sheet.y
        width = (sheet.epw - 2 * _GAP_MM) / 3
        left = index * (width + _GAP_MM)
        sheet.set_fill_color(ACCENT if scenario.rank else MUTED)
        sheet.rect(MARGIN_MM + left, top, width, 0.7 if scenario.rank else 0.25, "F")
        sheet.gap(1.4)
        sheet.say(scenario.chance, 14, ACCENT, bold=True, left=left, width=width)
        below = sheet.y
        sheet.set_y(top + 3.2 * sheet.scale)
        sheet.say(scenario.rank, 8, ACCENT, left=left, width=width, align="R")
        sheet.set_y(below)
        sheet.say(scenario.title, 9, bold=True, left=left, width=width)
        sheet.say(scenario.text, 8.3, left=left, width=width)

    def _first(self, layout: _Layout) -> None:
        sheet, front, voice = self.sheet, self.front, self.voice
        if front.organisation:
            sheet.say(front.organisation, 9.5, ACCENT, bold=True)
        sheet.say(front.title, 16 if len(front.title) <= 50 else 12, bold=True)
        sheet.say(front.event, 8.8)
        sheet.gap(0.5)
        sheet.labelled(front.times, 7.8)
        sheet.gap(1.5)
        sheet.rule(MUTED)
        sheet.gap(1.5)
        self._lead()
        if front.cautions:
            cautions = "\n".join(f"{voice('caution.label')} {own}" for own in front.cautions)
            sheet.say(cautions, 8.5, _CAUTION, bold=True, fill=_CAUTION_TINT)
        sheet.gap(2)
        if self.pictures.chart:
            width = _MAP_MM * layout.picture_scale
            sheet.heading(self.pictures.heading("shaking", voice))
            self._beside(lambda: self._picture("shaking", 0, width), lambda: self._places(width + _GAP_MM))
            sheet.gap(1.5)
        if front.tsunami:
            sheet.say(front.tsunami, 8.8, ALERT, bold=True, fill=_ALERT_TINT)
        sheet.say(front.advice, 8.8, bold=True, fill=_TINT)
        sheet.gap(2.5)
        sheet.heading(front.scenarios_heading)
        self._beside(*(partial(self._scenario, index) for index in range(len(front.scenarios))))
        sheet.gap(3)
        sheet.labelled(front.answers, 8.8, marked=True)
        self._note(layout.note_size)
        sheet.gap(1)
        if front.remarks:
            sheet.say(" ".join(front.remarks), 7.5, _CAUTION)
        sheet.gap(1.2)
        sheet.rule(MUTED)
        sheet.gap(1.2)
        sheet.labelled(front.fields, 8)

    def _line(self, entries: list[Entry], size: float) -> None:
        """One line of the table."""
        sheet, top = self.sheet, self.sheet.y
        width = (sheet.epw - _LABEL_MM) / (len(entries) - 1)
        height = (13.2 if any(own.extrapolated for own in entries) else 10) * sheet.scale
        for index, entry in enumerate(entries):
            left, wide, align = (
                (_LABEL_MM + (index - 1) * width, width, "C") if index else (0, _LABEL_MM, "L")
            )
            if own := index == self.detail.own:
                sheet.set_fill_color(_TINT)
                sheet.rect(MARGIN_MM + left, top + 0.1, wide, height - 0.1, "F")
            sheet.set_y(top + 1)
            points = size if index and len(entry.figure) < 12 else 9 if len(entry.figure) < 15 else 7.5
            sheet.say(
                entry.figure, points, ACCENT if own else INK, bold=True, left=left, width=wide, align=align
            )
            small = ((entry.words, MUTED), (self.voice("table.extrapolated") * entry.extrapolated, _CAUTION))
            for words, colour in small:
                sheet.say(words, 7.8, colour, left=left, width=wide, align=align)
        sheet.set_y(top + height)

    def _captioned(self, kind: Kind, left: float, width: float, scale: float) -> None:
        self.sheet.heading(self.pictures.heading(kind, self.voice), left, width)
        self._picture(kind, left, width * scale)
        self.sheet.say(self.pictures.caption(kind, self.voice), 7.5, left=left, width=width)

    def _second(self, layout: _Layout) -> None:
        sheet, detail, voice = self.sheet, self.detail, self.voice
        sheet.say(self.front.event, 8.8, MUTED)
        self._note(layout.note_size)
        sheet.gap(3)
        sheet.heading(voice("table.heading"))
        self._line(detail.columns, 9)
        sheet.rule(MUTED)
        for row in detail.rows.values():
            self._line(row, 10)
            sheet.rule()
        sheet.gap(1.2)
        sheet.say(detail.notes, 7.5, MUTED)
        sheet.gap(3)
        sheet.heading(voice("recorded.heading"))
        sheet.say(detail.recorded, 8.8)
        sheet.gap(3)
        width = (sheet.epw - _GAP_MM) / 2
        self._beside(
            lambda: self._captioned("map", 0, width, layout.picture_scale),
            lambda: self._captioned("plot", width + _GAP_MM, width, layout.picture_scale),
        )
        sheet.gap(3)
        sheet.heading(voice("limits.heading"))
        sheet.labelled([("•", limit) for limit in detail.limits], 8.3, marked=True)
        sheet.gap(2)
        sheet.labelled([*detail.sources, *[("", voice("sources.codes"))] * bool(sheet.unprintable)], 7.3)

    def fitting(self, number: int, layouts: Iterable[_Layout]) -> _Layout:
        """The first that fits, or else the last."""
        for layout in layouts:
            if self.page(number, layout):
                break
        return layout


def briefing_pdf(briefing: Briefing) -> bytes:
    """Page 1 holds all but the detail, however much that is."""
    trial, pages = _Pages(briefing, trial=True), _Pages(briefing, trial=False)
    first = trial.fitting(1, _FIRST_PAGES)
    second = trial.fitting(
        2, (replace(own, note_size=0) if first.note_size else own for own in _SECOND_PAGES)
    )
    pages.page(1, first)
    pages.page(2, second)
    sheet = pages.sheet
    sheet.set_title(pages.front.document_title)
    sheet.set_author(pages.front.organisation)
    sheet.set_creator("Seiscore")
    sheet.set_lang(briefing.voice.language.replace("_", "-"))
    sheet.set_creation_date(briefing.occasion.made.floor("min").to_pydatetime())
    return bytes(sheet.output())
