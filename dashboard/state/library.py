"""The sequences that a server offers. Visitors name them by key, so no visitor ever names a path."""

import threading
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from dashboard.state.keeping import Keeper
from dashboard.state.sharing import Room
from dashboard.state.source import Source, with_opening_end
from seiscore.analysis import Analysis, open_analysis
from seiscore.catalog.options import ReadOptions
from seiscore.errors import CatalogError
from seiscore.listing import LIST_NAME, Listed, read_listing
from seiscore.network_calibration import NetworkCalibration
from seiscore.samples import SAMPLES, load_sample
from seiscore.watch.archive import ANALYSIS, Archive
from seiscore.watch.publish import newest
from seiscore.wording import duration

_SUFFIXES = {
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".json",
    ".geojson",
    ".xml",
    ".qml",
    ".quakeml",
    ".ndk",
    ".xlsx",
    ".gz",
    ".zmap",
}


@lru_cache(maxsize=4)
def _read(path: Path, modified: int, options: ReadOptions | None) -> Analysis:
    return open_analysis(path, options=options)


@dataclass(frozen=True)
class _File:
    path: Path
    listed: Listed | None

    @property
    def title(self) -> str:
        if not self.listed:
            return self.path.name
        name = self.listed.name.replace("_", " ")
        return name.title() if name.islower() else name


def _listed_in(folder: Path) -> list[Listed]:
    return read_listing(folder / LIST_NAME) if (folder / LIST_NAME).is_file() else []


def _files_in(folder: Path) -> list[_File]:
    if not folder.is_dir():
        raise CatalogError(f"{folder} is not a folder.")
    listed = [_File(row.path, row) for row in _listed_in(folder)]
    taken = {LIST_NAME, *(file.path.name for file in listed)}
    others = [
        path for path in sorted(folder.iterdir()) if path.name not in taken and not path.name.startswith(".")
    ]
    return listed + [
        _File(path, None) for path in others if path.suffix.lower() in _SUFFIXES and path.is_file()
    ]


class Library:
    """The user's files, then the samples. Catalogues are immutable, so visitors share the ones that are open."""

    def __init__(
        self,
        files: Iterable[Path] = (),
        folder: Path | None = None,
        options: ReadOptions | None = None,
        offline: bool = False,
        archive: Archive | None = None,
        issuing: bool = False,
        calibration: NetworkCalibration | None = None,
    ) -> None:
        self.archive, self.issuing, self._calibration = archive, issuing, calibration
        self.offline, self._options, self._lock = offline, options, threading.Lock()
        self.room, self.keeper = Room(), Keeper()
        self.compiling = False  # the warm-up has found kernels to compile, and is still at it
        offered = _files_in(folder) if folder else []
        named = []
        for path in files:
            rows = [row for row in _listed_in(path.parent) if row.path.resolve() == path.resolve()]
            named.append(_File(path, rows[0] if rows else None))
        self._files: dict[str, _File] = {}
        for file in named + [
            file for file in offered if file.path.resolve() not in {own.path.resolve() for own in named}
        ]:
            key = file.path.name
            while key in self._files or key in SAMPLES:
                key += "+"
            self._files[key] = file

    @property
    def titles(self) -> dict[str, str]:
        """Each key's title, in the order of the menu."""
        return {key: file.title for key, file in self._files.items()} | SAMPLES

    def open(self, key: str, options: ReadOptions | None = None) -> Source:
        """The sequence under a key, with the settings that it opens with."""
        if key in SAMPLES:
            return Source(SAMPLES[key], load_sample(key), {"data": key})
        if (file := self._files.get(key)) is None:
            raise CatalogError("The address names a sequence that this server does not offer.")
        try:
            modified = file.path.stat().st_mtime_ns
        except OSError as error:
            raise CatalogError(f"{file.path.name} cannot be opened: {error.strerror}.") from None
        with self._lock:
            analysis = _read(file.path, modified, options or self._options)
        if file.listed:
            analysis = replace(analysis, settings=file.listed.settings(analysis.settings))
        return Source(file.title, with_opening_end(analysis), {"data": key})

    def calibrated(self, source: Source) -> Source:
        """With the server's calibration, unless it has its own. An issued forecast stays as it was issued."""
        analysis = source.analysis
        if not self._calibration or analysis.settings.calibration or "issued" in source.url_query:
            return source
        settings = replace(analysis.settings, calibration=self._calibration)
        return replace(source, analysis=replace(analysis, settings=settings))

    def first_query(self) -> dict[str, str]:
        """What a bare address opens: the user's first file, or else the archive's last forecast, or the sample."""
        last = newest(self.archive.all_series()) if self.archive and not self._files else None
        return {"issued": last.folder, "tab": "Watch"} if last else {}

    def open_issued(self, folder: str) -> Source:
        """A forecast of the archive. Who reviewed it does not vouch for what is then made of it."""
        series = self.archive and self.archive.series(folder.partition("/")[0])
        if not (series and (record := next((own for own in series.records if own.folder == folder), None))):
            raise CatalogError("The address names a forecast that is not in this server's archive.")
        with self._lock:
            analysis = _read(series.path / record.name / ANALYSIS, 0, None)
        analysis = replace(analysis, remarks=replace(analysis.remarks, reviewer="", next_update=""))
        return Source(f"Issued after {duration(record.end_days)}", analysis, {"issued": folder})
