"""Events written as the services write them."""

import csv
import io
import json
from xml.sax.saxutils import escape

import pandas as pd

COMCAT = (
    "time,latitude,longitude,depth,mag,magType,nst,gap,dmin,rms,net,id,updated,place,type,"
    "horizontalError,depthError,magError,magNst,status,locationSource,magSource"
)
TEXT = (
    "EventID|Time|Latitude|Longitude|Depth/km|Author|Catalog|Contributor|ContributorID|MagType|Magnitude|"
    "MagAuthor|EventLocationName"
)
ANGLES = ("strike", "dip", "rake")


def _known(value):
    return None if pd.isna(value) else value


def _cell(value):
    return "" if pd.isna(value) else str(value)


def _time(event):
    return event.time.tz_localize(None).isoformat(timespec="microseconds")


def comcat_csv(events):
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COMCAT.split(","))
    for e in events.itertuples():
        origin = [
            _time(e) + "Z",
            e.latitude,
            e.longitude,
            _cell(e.depth_km),
            _cell(e.magnitude),
            e.magnitude_type,
        ]
        record = ["us", e.id, "2025-01-01T00:00:00.000Z", e.place, e.event_type]
        writer.writerow([*origin, "", "", "", "", *record, "", "", "", "", "reviewed", "us", "us"])
    return stream.getvalue()


def fdsn_text(events, bar="|", typed=False):
    lines = ["#" + bar.join(TEXT.split("|") + ["EventType"] * typed)]
    for e in events.itertuples():
        cells = [e.id, _time(e), e.latitude, e.longitude, e.depth_km, "XX", "", "", "", e.magnitude_type]
        lines.append(bar.join(map(_cell, [*cells, e.magnitude, "XX", e.place] + [e.event_type] * typed)))
    return "\n".join(lines) + "\n"


def usgs_feature(e, aliases=(), plane=None):
    properties = {"mag": _known(e.magnitude), "place": e.place, "time": e.time.value // 10**6, "tz": None}
    properties |= {
        "ids": f",{','.join([e.id, *aliases])},",
        "magType": e.magnitude_type,
        "type": e.event_type,
    }
    if plane:
        angles = {f"nodal-plane-1-{angle}": str(getattr(plane, angle)) for angle in ANGLES}
        properties["products"] = {"moment-tensor": [{"preferredWeight": 1, "properties": angles}]}
    point = {"type": "Point", "coordinates": [e.longitude, e.latitude, _known(e.depth_km)]}
    return {"type": "Feature", "properties": properties, "geometry": point, "id": e.id}


def usgs_geojson(events):
    return json.dumps(
        {"type": "FeatureCollection", "features": [usgs_feature(e) for e in events.itertuples()]}
    )


def emsc_json(events):
    features = []
    for e in events.itertuples():
        properties = {"time": _time(e) + "Z", "flynn_region": e.place, "lat": e.latitude, "lon": e.longitude}
        properties |= {"depth": _known(e.depth_km), "mag": _known(e.magnitude), "magtype": e.magnitude_type}
        properties |= {
            "unid": e.id,
            "source_id": "1",
            "evtype": "ke" if e.event_type == "earthquake" else "kx",
        }
        point = {"type": "Point", "coordinates": [e.longitude, e.latitude, _known(-e.depth_km)]}
        features.append({"geometry": point, "type": "Feature", "id": e.id, "properties": properties})
    return json.dumps(
        {"type": "FeatureCollection", "metadata": {"count": len(features)}, "features": features}
    )


def _value(tag, value):
    return "" if pd.isna(value) else f"<{tag}><value>{value}</value></{tag}>"


def quakeml(events, mechanisms=None):
    parts = ['<?xml version="1.0" encoding="UTF-8"?>\n<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" ']
    parts.append('xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"><eventParameters publicID="smi:test/all">\n')
    for e in events.itertuples():
        parts.append(f'<event publicID="smi:test/evid={e.id}"><type>{e.event_type}</type>')
        parts.append(f"<description><text>{escape(e.place)}</text><type>region name</type></description>")
        where = _value("latitude", e.latitude) + _value("longitude", e.longitude)
        parts.append(
            f"<origin>{_value('time', _time(e))}{where}{_value('depth', e.depth_km * 1000)}</origin>"
        )
        parts.append(f"<magnitude>{_value('mag', e.magnitude)}<type>{e.magnitude_type}</type></magnitude>")
        if pd.notna(mb := getattr(e, "mb", None)):
            parts.append(f'<magnitude publicID="smi:test/mb">{_value("mag", mb)}<type>mb</type></magnitude>')
            parts.append("<preferredMagnitudeID>smi:test/mb</preferredMagnitudeID>")
        if plane := (mechanisms or {}).get(e.id):
            angles = "".join(_value(angle, getattr(plane, angle)) for angle in ANGLES)
            parts.append(
                f"<focalMechanism><nodalPlanes><nodalPlane1>{angles}</nodalPlane1></nodalPlanes></focalMechanism>"
            )
        parts.append("</event>\n")
    return "".join(parts) + "</eventParameters></q:quakeml>\n"
