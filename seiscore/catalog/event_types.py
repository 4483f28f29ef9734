"""Which of the agencies' event types and codes stand for an earthquake."""

import numpy as np
import pandas as pd

# QuakeML's words, SCEDC's codes and ISC's codes.
_OTHER = (
    r".*(?:blast|explosion|quarry|nuclear|collapse|burst|slide|avalanche|eruption|sonic|acoustic|noise|meteor"
    r"|thunder|crash|debris|landslide|lahar|cavity|road cut|levee|tremor|calibration|false"
    r"|rocket|artillery|bomb|aircraft|calving|rock ?fall|pyroclastic|爆破|塌陷).*"
    r"|(?:ice|frost|snow|glacial|moon) ?(?:earth)?quake|other(?: event)?|(?:anthropogenic|atmospheric) event"
    r"|not (?:existing|locatable|an? earthquake)|non.?earthquake|duplicate|shot|fake"
    r"|qb|ex|nt|sn|sh|ls|rs|mi|bc|th|ot|st|av|co|df|ve|[ks][hmnrx]"
)
# A type that says nothing is taken for an earthquake, as the agencies themselves take it.
_EARTHQUAKE = (
    r"|.*(?:quake|tectonic|shock|induced|triggered|mining|reservoir|fluid).*|eq?|[ksfd]e|[ks]i|le|re|ts|uk"
    r"|local|regional|unknown|not reported|not set|null|outside of network interest|.*地震"
)


def _plain(names: pd.Index) -> pd.Series:
    return pd.Series(list(names), dtype="str").str.lower().str.replace("_", " ").str.strip()


def is_other_source(event_type: pd.Series) -> np.ndarray:
    """Which events are known not to be earthquakes."""
    codes, names = pd.factorize(event_type)
    return _plain(names).str.fullmatch(_OTHER).to_numpy(bool)[codes]


def unknown_type_note(event_type: pd.Series) -> str:
    """A sentence on kept events whose type is not a known word for an earthquake, or ""."""
    counts = event_type.value_counts().sort_index()
    counts = counts[counts > 0]
    unknown = counts[~_plain(counts.index).str.fullmatch(_EARTHQUAKE).to_numpy(bool)]
    if unknown.empty:
        return ""
    listed = ", ".join(repr(name[:30]) for name in unknown.index[:3])
    return (
        f"Events of an unknown type, such as {listed}, were kept as earthquakes ({unknown.sum():,} in all)."
    )
