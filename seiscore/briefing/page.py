"""The briefing as HTML that makes no request: a fragment for the dashboard, and a file round it."""

from base64 import b64encode

from markupsafe import Markup

from seiscore.briefing import phrases, text
from seiscore.briefing.briefing import Briefing
from seiscore.templates import render


def briefing_fragment(briefing: Briefing) -> str:
    """HTML with its own styles and pictures. Its lengths follow the font size of what holds it."""
    pictures = {kind: b64encode(briefing.pictures.png(kind)).decode() for kind in ("map", "plot")}
    return str(
        render("briefing.html", briefing=briefing, base64_pictures=pictures, text=text, phrases=phrases)
    )


def briefing_html(briefing: Briefing) -> bytes:
    """The fragment as a whole file."""
    fragment = Markup(briefing_fragment(briefing))
    return render("briefing_file.html", title=text.document_title(briefing), fragment=fragment).encode()
