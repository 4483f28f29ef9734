"""Sources that a visitor brings: an upload, or a download by id or by preset."""

from collections.abc import Callable, Mapping
from functools import partial

from dashboard.state.source import Source, with_opening_end
from dashboard.state.store import State
from seiscore.analysis import Analysis, open_analysis
from seiscore.catalog.fdsn.download import fetch_around, fetch_sequence
from seiscore.catalog.fdsn.services import parse_event_reference
from seiscore.catalog.options import ReadOptions
from seiscore.errors import SettingsError
from seiscore.parallel import Progress
from seiscore.sequence.mainshock import DAY, find_mainshock
from seiscore.sequence.presets import Preset, presets
from seiscore.settings import Settings

Adjust = Callable[[Source], Settings] | None


def downloaded(url_query: Mapping[str, str], offline: bool, refresh: bool, progress: Progress) -> Source:
    """The sequence that an address names by `preset`, or by `event` and `service`."""
    if "preset" in url_query:
        preset = next((preset for preset in presets() if preset.name == url_query["preset"]), None)
        if preset is None:
            raise SettingsError("The address names a preset that does not exist.")
        origin = (preset.time, preset.latitude, preset.longitude, preset.magnitude)
        download = fetch_around(*origin, offline=offline, refresh=refresh, progress=progress)
    else:
        service = url_query["service"]
        download = fetch_sequence(
            url_query["event"], service=service, offline=offline, refresh=refresh, progress=progress
        )
    analysis = Analysis(download.catalog)
    mainshock = find_mainshock(download.catalog, None)
    title = url_query.get("preset") or mainshock.place or f"Event {download.mainshock_id}"
    return Source(title, with_opening_end(analysis), url_query, download.fetched_at)


def _open_download(state: State, url_query: Mapping[str, str], adjust: Adjust) -> None:
    def opener(_: ReadOptions | None, progress: Progress) -> Source:
        fetch = partial(downloaded, url_query, state.library.offline, False, progress)
        return (
            state.library.room.downloads.get(tuple(url_query.items()), fetch, progress)
            if arriving
            else fetch()
        )

    arriving = state.results is None
    state.open(opener, adjust)


def open_preset(state: State, preset: Preset) -> None:
    """Download one of the paper's sequences."""
    _open_download(state, {"preset": preset.name}, None)


def open_event(state: State, reference: str, service: str) -> None:
    """Download the sequence of an event id, or of a USGS event page's address."""
    _open_download(state, {"event": parse_event_reference(reference), "service": service}, None)


def open_upload(
    state: State, name: str, content: bytes, adjust: Adjust = None, answers: ReadOptions | None = None
) -> None:
    """Open a catalogue file or a saved analysis that the visitor has sent."""

    def opener(options: ReadOptions | None, _: Progress) -> Source:
        analysis = open_analysis(content, name=name, options=options)
        copy = state.library.keeper.keep_upload(state.browser, content, options)
        return Source(name, with_opening_end(analysis), {"upload": name, "copy": copy})

    state.open(opener, adjust, answers)


def open_issued(state: State, folder: str, adjust: Adjust = None) -> None:
    """Open a forecast of the server's archive."""
    state.open(lambda *_: state.library.open_issued(folder), adjust)


def open_query(state: State, url_query: Mapping[str, str], adjust: Adjust) -> None:
    """Open what a page's address names, or the first sequence on offer."""
    if "preset" in url_query:
        _open_download(state, {"preset": url_query["preset"]}, adjust)
    elif "event" in url_query:
        _open_download(
            state, {"event": url_query["event"], "service": url_query.get("service", "usgs")}, adjust
        )
    elif "issued" in url_query:
        open_issued(state, url_query["issued"], adjust)
    elif "upload" in url_query and (
        kept := state.library.keeper.upload(state.browser, url_query.get("copy", ""))
    ):
        open_upload(state, url_query["upload"][:120], kept[0], adjust, kept[1])
    elif "upload" in url_query:
        # The settings wait for the file to be sent again.
        state.param.update(awaited_upload=(url_query["upload"], adjust), vacant=True)
    else:
        state.open_offered(url_query.get("data") or next(iter(state.library.titles)), adjust)


def moved_to(state: State, mainshock: str) -> None:
    """Make another event of the catalogue the mainshock; what was chosen for the old one is proposed anew.

    "Now" stays the moment that it was. If that is before the new mainshock, Te stays as many days.
    """
    catalog, sequence, end_days = (
        state.results.source.catalog,
        state.results.sequence,
        state.settings.end_days,
    )
    since = round(
        (sequence.mainshock.instant(sequence.end_days) - find_mainshock(catalog, mainshock).time) / DAY, 5
    )
    if since <= 0:
        end_days = sequence.end_days
    elif end_days is not None:
        end_days = since
    state.change(
        mainshock=mainshock,
        zone=None,
        m0=None,
        end_days=end_days,
        regime=None,
        background_rate=None,
        mechanism=None,
        rupture=None,
        felt=None,
    )
