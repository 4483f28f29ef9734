"""A catalogue as a CSV file that also says which span of time it covers."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from seiscore.catalog.atomic import write_atomically
from seiscore.catalog.lost import lost_records, with_lost_records
from seiscore.catalog.table import COLUMNS, Catalog, utc
from seiscore.errors import CatalogError

_TITLE = "# Seiscore catalogue"
_MOST_LOST = 10
_TEXT = ("magnitude_type", "id", "place")
# A spreadsheet would run text that starts with one of these; an apostrophe before it keeps it text.
_FORMULA = r"[=+\-@']"
_CELL_BREAKS = r"[\s,;]+"


def write_catalog(catalog: Catalog, path: str | Path) -> None:
    """Write a file that `read_catalog` gives back with the same events, limits and mechanisms."""
    table = catalog.events[list(COLUMNS)].copy()
    table["time"] = table["time"].dt.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    if catalog.mechanisms:
        planes = pd.DataFrame(map(vars, catalog.mechanisms.values()), index=list(catalog.mechanisms))
        table = table.join(planes, on="id")
    for name in _TEXT:
        table[name] = table[name].mask(table[name].str.match(_FORMULA), "'" + table[name])
    facts = {
        "source": catalog.source,
        "start": catalog.start.isoformat(),
        "end": catalog.end.isoformat(),
        "mainshock": catalog.mainshock_id,
        "fetched": "" if catalog.fetched_at is None else catalog.fetched_at.isoformat(),
        "events": str(len(catalog)),
    }
    header = [
        _TITLE,
        *(f"# {name}: {' '.join(re.split(_CELL_BREAKS, value))}" for name, value in facts.items() if value),
        *(f"# lost: {_lost_line(record)}" for record in lost_records(catalog, _MOST_LOST)),
    ]
    text = "\n".join([*header, table.to_csv(index=False, lineterminator="\n")])
    try:
        write_atomically(Path(path), text.encode())
    except OSError as error:
        raise CatalogError(f"{Path(path).name or path} cannot be written ({error.strerror}).") from error


def _lost_line(record: list[str | float | None]) -> str:
    *origin, _, reason = record
    return " ".join("-" if own is None else str(own) for own in (*origin, reason))


def declared_facts(data: bytes) -> dict[str, str]:
    """What the header of a file from `write_catalog` says; nothing for any other file."""
    head = data[:2000].decode(errors="replace")
    if _TITLE not in head:
        return {}
    lost = "\n".join(re.findall(r'(?m)^"?# lost: ((?:[^\s,;"]+ ){4}[a-z ]+)', head))
    return {"title": _TITLE, "lost": lost} | dict(
        re.findall(r'(?m)^"?# (start|end|mainshock|fetched|events): ([^\s,;"]+)', head)
    )


def without_guards(rows: pd.DataFrame) -> pd.DataFrame:
    """Text as it was before `write_catalog` guarded it."""
    return rows.assign(**{name: rows[name].str.removeprefix("'") for name in _TEXT if name in rows})


def declared_limits(facts: dict[str, str], rows: int, notes: list[str]) -> dict[str, pd.Timestamp]:
    """The start and the end. Those of a file that has lost rows would make the loss look like quiet."""
    if facts.get("events", str(rows)) != str(rows):
        notes.append(
            f"The file was written with {facts['events']} events but has {rows}, so it ends at its last."
        )
        return {}
    try:
        return {name: utc(facts[name]) for name in ("start", "end") if name in facts}
    except (ValueError, OverflowError) as error:
        raise CatalogError("The start or the end in the file's header is not a time.") from error


def as_downloaded(catalog: Catalog, facts: dict[str, str]) -> Catalog:
    """The catalogue with what its header names: the time of fetching, lost rows, and the mainshock if still in it."""
    named = facts.get("mainshock", "")
    fetched_at = pd.to_datetime(facts.get("fetched"), utc=True, errors="coerce")
    lost = (line.split(" ", 4) for line in facts.get("lost", "").splitlines())
    return replace(
        with_lost_records(catalog, [[*own[:4], "", own[4].strip()] for own in lost]),
        mainshock_id=named if named and (catalog.events["id"] == named).any() else "",
        fetched_at=None if pd.isna(fetched_at) else utc(fetched_at),
    )
