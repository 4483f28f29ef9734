"""The briefing as HTML that makes no request: a fragment for the dashboard, and a file round it."""

import re
from base64 import b64encode
from functools import cache
from html import escape

from seiscore.briefing import text
from seiscore.briefing.briefing import Briefing
from seiscore.briefing.outlook import WINDOWS
from seiscore.briefing.phrases import DISCLAIMER, EXERCISE
from seiscore.briefing.pictures import Kind
from seiscore.resources import asset_path

_EXTRAPOLATED = "<em>extrapolated</em>"
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_FILE_STYLE = (
    "body{margin:0 auto;padding:1em;max-width:84em;background:#f4f6f8;font-size:clamp(14px,1.1vw,24px)}"
    "@media print{body{padding:0;background:none;font-size:9pt}}"
)


@cache
def _style() -> str:
    return asset_path("briefing.css").read_text(encoding="utf-8")


def _each(tag: str, sentences: list[str] | tuple[str, ...], attributes: str = "") -> str:
    return "".join(f"<{tag}{attributes}>{escape(sentence)}</{tag}>" for sentence in sentences)


def _header(briefing: Briefing) -> str:
    organisation = text.organisation(briefing)
    return (
        f'<div class="top"><div><h1 dir="auto">{escape(text.title(briefing))}</h1>'
        f'<p>{escape(text.mainshock(briefing))}</p></div><div class="issue">'
        + (f'<p class="organisation" dir="auto">{escape(organisation)}</p>' if organisation else "")
        + f"<p>{escape(text.issue(briefing))}</p><p><b>{DISCLAIMER}</b></p></div></div>"
    )


def _lead(briefing: Briefing) -> str:
    window, until = text.lead_heading(briefing)
    sentences = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", _each("li", text.lead(briefing)))
    return (
        f'<section class="lead"><p class="advice">{text.ADVICE}</p>'
        f"<h2>{window} <small>{until}</small> {_EXTRAPOLATED * briefing.own.extrapolated}</h2>"
        f"<ul>{sentences}</ul></section>"
    )


def _cautions(briefing: Briefing) -> str:
    told = "".join(f"<p><b>Caution.</b> {escape(caution)}</p>" for caution in briefing.cautions)
    return told and f'<div class="cautions">{told}</div>'


def _table(briefing: Briefing) -> str:
    windows = [briefing.outlooks[days] for days in WINDOWS]
    own = [' class="own"' * (window is briefing.own) for window in windows]
    head = '<th scope="col">Within</th>'
    for window, mark in zip(windows, own, strict=True):
        name, until = text.column(briefing, window.days)
        head += (
            f'<th scope="col"{mark}>{name}<small>{until}</small>{_EXTRAPOLATED * window.extrapolated}</th>'
        )
    body = ""
    for row in text.rows(briefing):
        body += f'<tr><th scope="row">{row.label}<small>{row.meaning}</small>{_EXTRAPOLATED * row.extrapolated}</th>'
        for window, mark in zip(windows, own, strict=True):
            chance, number = text.figures(window.cells[row.magnitude])
            long = ' class="long"' * (len(chance) > len("1 in 1,000"))
            body += f"<td{mark}><b{long}>{escape(chance)}</b><small>{number}</small></td>"
        body += "</tr>"
    return (
        f'<section class="chances"><h2>{text.TABLE_TITLE}</h2><table><thead><tr>{head}</tr></thead>'
        f'<tbody>{body}</tbody></table><p class="small">{escape(text.table_notes(briefing))}</p></section>'
    )


def _note(briefing: Briefing) -> str:
    paragraphs = _each("p", text.note(briefing), ' dir="auto"')
    return paragraphs and f'<section class="note"><h2>Analyst’s note</h2><div>{paragraphs}</div></section>'


def _picture(briefing: Briefing, kind: Kind) -> str:
    pictures = briefing.pictures
    heading, data = pictures.heading(kind), b64encode(pictures.png(kind)).decode()
    return (
        f'<section class="picture {kind}"><h2>{heading}</h2><img alt="{kind.title()}: {heading}" '
        f'src="data:image/png;base64,{data}"><p class="small">{pictures.caption(kind)}</p></section>'
    )


def _limits(briefing: Briefing) -> str:
    particular = _each("li", briefing.limits, ' class="particular"')
    standing = _each("li", text.standing_limits(briefing))
    return f'<section class="limits"><h2>Limits</h2><ul>{particular}{standing}</ul></section>'


def briefing_fragment(briefing: Briefing) -> str:
    """HTML with its own styles and pictures. Its lengths follow the font size of what holds it."""
    sources = " ".join(
        f"<span><b>{label}:</b> {escape(told)}</span>" for label, told in text.sources(briefing)
    )
    return (
        f'<style>{_style()}</style><article class="briefing">'
        + (f'<p class="exercise">{EXERCISE}</p>' if briefing.simulated else "")
        + f"{_header(briefing)}{_cautions(briefing)}"
        f'<div class="cards">{_lead(briefing)}{_table(briefing)}</div>{_note(briefing)}'
        f'<div class="cards">{_picture(briefing, "map")}{_picture(briefing, "plot")}{_limits(briefing)}</div>'
        f'<p class="sources small">{sources}</p></article>'
    )


def briefing_html(briefing: Briefing) -> bytes:
    """The fragment as a whole file."""
    name = f"{'EXERCISE: ' * briefing.simulated}{text.title(briefing)}"
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">'
        f"<title>{escape(name)}</title><style>{_FILE_STYLE}</style></head>"
        f"<body>{briefing_fragment(briefing)}</body></html>\n"
    ).encode()
