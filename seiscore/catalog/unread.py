"""Formats that are known but not read, so that a refusal can name one and say how to convert it."""

import re

_OBSPY = "convert it with ObsPy: obspy.read_events(FILE).write('events.xml', 'QUAKEML')"
_EXPORT = "export its table of events as CSV"
_NO_EVENTS = "it lists no earthquakes, so ask its source for the catalogue"
_UNPACK = "unpack it, and open the catalogue in it"

# What a format's first bytes hold, its name, and what to do.
_FORMATS = (
    (rb"\A%PDF-", "a PDF", "copy its table into a text file"),
    (rb"\APAR1", "Parquet", "convert it with pandas.read_parquet(FILE).to_csv('events.csv')"),
    (rb"\ASQLite format 3", "an SQLite database or a GeoPackage", _EXPORT),
    (rb"\A\x00\x00\x27\x0a", "a shapefile", f"open it in QGIS and {_EXPORT}"),
    (rb"\AMATLAB \d", "a MATLAB file", "save its table with writematrix or writetable"),
    (rb"\A(?:\x89HDF|CDF[\x01\x02])", "HDF5 or NetCDF", _EXPORT),
    (rb"\A7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"\ARar!", "a RAR archive", _UNPACK),
    (rb"\A\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb"(?s)\APK\x03\x04.*word/(?:document|_rels)", "a Word document", "paste its table into a spreadsheet"),
    (rb"\A\d{6}[DRQM][ \0]", "miniSEED waveforms", _NO_EVENTS),
    (rb"<(?:\w+:)?FDSNStationXML", "StationXML", _NO_EVENTS),
    (rb"<kml\b|\APK\x03\x04[^/]{26}\w+\.kml", "KML", f"open it in QGIS and {_EXPORT}"),
    (rb"<(?:rss|feed)\b", "a news feed", "ask its source for CSV, GeoJSON or QuakeML"),
    (rb"(?i)DATA_TYPE +\w+ +GSE2|BEGIN GSE2", "a GSE2 bulletin", _OBSPY),
    (rb"(?m)^NLLOC \"", "NonLinLoc's output", _OBSPY),
    (rb"(?m)^half duration:", "a CMTSOLUTION", _OBSPY),
    (rb"(?m)^HY\d{8} \d{6}", "the USGS's MCHEDR", _OBSPY),
    (rb"(?m)^Event ID +: \d", "Seismic Handler's EVT", _OBSPY),
    (
        rb"(?m)^[JUI][12]\d{15}[ \d]{5}[ \d-]{2}\d{5}",
        "the JMA's hypocentre deck",
        "ask for CSV, or cut its columns",
    ),
    (
        rb"(?m)^[12]\d{11}[ \d]{4}[ \d]\d[ S][ \d]{7}[ EW]",
        "Hypoinverse's archive",
        "ask for CSV, or cut its columns",
    ),
)


def refusal(data: bytes) -> str:
    """A sentence that names the format, or "" if it is none of these."""
    named = (
        f"This is {name}, which is not read; {way}."
        for mark, name, way in _FORMATS
        if re.search(mark, data[:8192])
    )
    return next(named, "")
