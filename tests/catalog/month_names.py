"""Writes assets/month_names.json from the Unicode CLDR, as Babel carries it: `python -m tests.catalog.month_names`.

Babel itself is 36 MB, which is why the names are shipped and it is not.
"""

import json
from collections import defaultdict
from functools import cache

from babel import Locale, localedata

from seiscore.catalog.parsing.names import key, words
from seiscore.resources import asset_path

# Polish, Czech and Croatian are left out, since "listopad" is November in two of them and October in the third.
LANGUAGES = "af az bg ca da de el en es fi fil fr hu id is it lv ms nb nl pt ro ru sk sl sq sr sv sw tr uk"
# German Excel's March, which the CLDR lacks.
OTHERS = {"mrz": 3}


@cache
def cldr_names(width):
    """Each (language, name, month) of every locale, in the "wide" or the "abbreviated" form."""
    return {
        (locale.language, key(name), month)
        for locale in map(Locale.parse, localedata.locale_identifiers())
        for context in ("format", "stand-alone")
        for month, name in locale.months[context][width].items()
        if key(name).isalpha() and len(words(name)) == 1 and locale.script in (None, "Latn", "Cyrl")
    }


def month_names():
    """The names in `LANGUAGES`, and each shortening such as "Febr" that starts no other month's name anywhere."""
    every = cldr_names("wide") | cldr_names("abbreviated")
    started = defaultdict(set)
    for _, name, month in every:
        for length in range(3, len(name) + 1):
            started[name[:length]].add(month)
    known = {(name, month) for language, name, month in every if language in LANGUAGES.split()}
    known.remove(("jui", 6))  # Morocco's June, but also juillet cut to three letters
    assert len(dict(known)) == len(known), "one name stands for two months"
    short = {name[:n]: month for name, month in known for n in range(3, 7) if started[name[:n]] == {month}}
    return dict(sorted((short | dict(known) | OTHERS).items()))


if __name__ == "__main__":
    asset_path("month_names.json").write_text(json.dumps(month_names(), ensure_ascii=False), encoding="utf-8")
