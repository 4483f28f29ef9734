"""Making a forecast's folder, for the watch or for an analyst who has reviewed it."""

import contextlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from seiscore.analysis import Analysis, Remarks, open_analysis, saved_form
from seiscore.briefing.briefing import Briefing, brief
from seiscore.briefing.occasion import Occasion, Previous, clock
from seiscore.briefing.outlook import WINDOWS
from seiscore.catalog.table import Catalog, utc
from seiscore.errors import SeiscoreError
from seiscore.export.files import DOWNLOADS
from seiscore.fields import from_json, to_json
from seiscore.forecast.methods import forecast_sequence
from seiscore.sequence.mainshock import Mainshock
from seiscore.sequence.select import selected
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings
from seiscore.watch.archive import ANALYSIS, Archive, Series
from seiscore.watch.mainshocks import large_aftershocks
from seiscore.watch.publish import publish
from seiscore.watch.record import Carried, Record, Window, iso
from seiscore.watch.schedule import SAME_DAYS, Due, Schedule

# What an analyst's review hands on to the automatic forecasts after it.
_CARRIED_SETTINGS = (
    *("zone", "m0", "min_depth_km", "max_depth_km", "excluded", "keep_duplicates"),
    *("regime", "mechanism", "rupture", "sites", "site_list", "scale", "felt", "calibration"),
)
_CARRIED_REMARKS = ("note", "organisation", "contact", "local_zone", "language")
_FILES = {"briefing.pdf": "pdf", "briefing.html": "html", "table.csv": "table", "forecast.json": "json"}


def previous_of(sequence: Sequence, own: Series | None, others: Iterable[Series]) -> Previous | None:
    """The last forecast with an earlier Te, of its own series or of those that it has taken over."""
    cut_off = sequence.mainshock.instant(sequence.end_days - SAME_DAYS)
    known = [(record, series) for series in (own, *others) if series for record in series.records]
    for record, series in sorted(known, key=lambda pair: (pair[0].cut_off, pair[0].issued), reverse=True):
        if record.cut_off <= cut_off:
            with contextlib.suppress(OSError, SeiscoreError):
                content = (series.path / record.name / "forecast.json").read_bytes()
                events = open_analysis(series.path / record.name / ANALYSIS).catalog.events
                return replace(Previous.read(content, ""), other_mainshock=series is not own, events=events)
    return None


def previous_in(archive: Archive, sequence: Sequence) -> Previous | None:
    """The same for a sequence on the page, which the archive may or may not know."""
    if (own := archive.series_of(sequence.mainshock)) is None:
        return None
    return previous_of(
        sequence, own, (other for other in archive.all_series() if other.status.get("successor") == own.key)
    )


def _windows(briefing: Briefing) -> list[Window]:
    sizes = sorted({briefing.sequence.mainshock.magnitude, *(own for own in briefing.so_far if own >= 5)})
    return [
        Window(
            days,
            {str(size): briefing.outlooks[days].cells[size].probability for size in sizes},
            briefing.outlooks[days].cells[briefing.sequence.m0].fractiles.tolist(),
        )
        for days in WINDOWS
    ]


def _saved(briefing: Briefing, settings: Settings) -> bytes:
    catalog = briefing.sequence.catalog.until(briefing.cut_off)
    sequence = briefing.sequence
    return saved_form(Analysis(catalog, replace(settings, live=sequence.live), briefing.remarks), sequence)


def _add(
    archive: Archive,
    series: Series | None,
    briefing: Briefing,
    saved: bytes,
    reason: str,
    carried: Carried | None,
    listed: Catalog,
) -> str | None:
    sequence, main = briefing.sequence, briefing.sequence.mainshock
    record = Record(
        folder="",
        event=series.last.event if series else main.reference,
        mainshock=main,
        end_days=sequence.end_days,
        issued=briefing.occasion.made,
        reason=reason,
        reviewer=briefing.remarks.reviewer.strip(),
        # The saved analysis has what was read from files, which would slow every reading of the records.
        settings=to_json(replace(sequence.settings, site_list=None, felt=None, calibration=None)),
        cautions=list(dict.fromkeys(str(own.kind) for own in briefing.notices if not own.routine)),
        windows=_windows(briefing),
        large_times=large_aftershocks(main, sequence.zone, listed.until(briefing.cut_off)),
        covered_from=sequence.catalog.start,
        listed=len(sequence.recorded),
        carried=carried,
    )
    files = {ANALYSIS: saved} | {name: DOWNLOADS[kind].content(briefing) for name, kind in _FILES.items()}
    return archive.add(record, files, series)


@dataclass(frozen=True)
class Issuer:
    """Issues automatic forecasts."""

    archive: Archive
    schedule: Schedule
    settings: Settings
    remarks: Remarks

    def issue(
        self,
        mainshock: Mainshock,
        due: Due,
        catalogs: tuple[Catalog, Catalog],
        series: Series | None,
        others: list[Series],
        now: pd.Timestamp,
    ) -> str | None:
        """`catalogs` are the sequence's, and the list of large events that the next rounds will go by."""
        carried = series.last.carried if series else None
        base = to_json(self.settings) | (carried.settings if carried else {})
        settings = replace(
            from_json(Settings, base),
            mainshock=mainshock.reference,
            end_days=due.end_days,
            live=True,
        )
        remarks = from_json(Remarks, to_json(self.remarks) | (carried.remarks if carried else {}))
        sequence = selected(catalogs[0].until(mainshock.instant(due.end_days)), settings, hindsight=False)
        briefing = brief(forecast_sequence(sequence), remarks)
        occasion = Occasion(
            made=now if self.archive.exercise else clock(),
            previous=previous_of(sequence, series, others),
            archived=True,
            automatic=True,
            next_due=self.schedule.next_time(mainshock, due.end_days, now),
            carried=utc(carried.time) if carried else None,
        )
        briefing = replace(briefing, occasion=occasion)
        return _add(
            self.archive, series, briefing, _saved(briefing, settings), due.reason, carried, catalogs[1]
        )


def check_review(archive: Archive, briefing: Briefing) -> tuple[Series | None, pd.Timestamp]:
    """Refuse what an analyst may not issue. Gives the series that it would join, and the archive's present."""
    series = archive.series_of(briefing.sequence.mainshock)
    now = (archive.checked if archive.exercise else None) or clock()
    if not briefing.remarks.reviewer.strip():
        raise SeiscoreError("Fill in “Reviewed by” before issuing.")
    if briefing.exercise and not archive.exercise:
        raise SeiscoreError("An exercise cannot be issued into an archive of real forecasts.")
    if archive.exercise and not briefing.exercise:
        raise SeiscoreError(
            "This archive holds a drill: open one of its forecasts in the Watch tab to issue from it."
        )
    if briefing.cut_off > now + pd.Timedelta(days=SAME_DAYS):
        raise SeiscoreError(f"Te lies after the archive's present, {now:%Y-%m-%d %H:%M} UTC: move it back.")
    if series and briefing.sequence.end_days < series.last.end_days - SAME_DAYS:
        raise SeiscoreError(
            "A forecast with later data has been issued: open that one in the Watch tab, and review it."
        )
    if series and series.state in ("taken over", "withdrawn"):
        raise SeiscoreError(f"This sequence has been {series.state}, so nothing more is issued for it.")
    return series, now


def _chosen(options: Settings | Remarks, names: Iterable[str]) -> dict[str, Any]:
    """Those that differ from their defaults."""
    given, defaults = to_json(options), to_json(type(options)())
    return {name: given[name] for name in names if given[name] != defaults[name]}


def issue_reviewed(archive: Archive, briefing: Briefing, settings: Settings) -> str:
    """Issue what an analyst has on the page, and give its folder. What `settings` leave proposed stays so."""
    archive.prepare(archive.exercise)
    (series, now), main = check_review(archive, briefing), briefing.sequence.mainshock
    saved = _saved(briefing, settings)
    with contextlib.suppress(OSError):
        if series and saved == (series.path / series.last.name / ANALYSIS).read_bytes():
            raise SeiscoreError("This very briefing has been issued already.")
    carried = Carried(
        iso(now), _chosen(settings, _CARRIED_SETTINGS), _chosen(briefing.remarks, _CARRIED_REMARKS)
    )
    due = (
        archive.schedule.next_time(main, briefing.sequence.end_days, now)
        if series and series.automatic
        else None
    )
    occasion = Occasion(now, previous_in(archive, briefing.sequence), True, next_due=due)
    briefing = replace(briefing, occasion=occasion)
    if not (folder := _add(archive, series, briefing, saved, "analyst", carried, briefing.sequence.catalog)):
        raise SeiscoreError(
            "Another forecast has just been issued: open that one in the Watch tab, and review it."
        )
    with contextlib.suppress(SeiscoreError):  # it is issued, and the next round mends the pages
        publish(archive)
    return folder
