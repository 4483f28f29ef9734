"""Made-up events, written as agencies' programs and spreadsheets write them."""

import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import xlwt


def _second(event):
    return event.time.second + event.time.microsecond / 1e6


def nordic(events):
    lines = []
    for e in events.itertuples():
        t = e.time
        clock = f" {t.year} {t.month:2}{t.day:2} {t.hour:02}{t.minute:02} "
        first = f"{clock}{_second(e):4.1f} L {e.latitude:7.3f}{e.longitude:8.3f}{e.depth_km:5.1f}  XXX  6 0.3"
        precise = f"{clock}{_second(e):6.3f} {e.latitude:9.5f} {e.longitude:10.5f} {e.depth_km:8.3f}"
        lines += [f"{first}{e.magnitude:4.1f}LXXX".ljust(79) + "1", precise.ljust(79) + "H"]
        lines += [
            " STAT SP IPHASW D HRMM SECON".ljust(79) + "7",
            " AAA  SZ IP       10 0  7.10".ljust(80),
            "",
        ]
    return "\n".join(lines).encode()


def isf(events):
    lines = ["DATA_TYPE BULLETIN IMS1.0:short", "A bulletin"]
    for e in events.itertuples():
        origin = (
            f"{e.time:%Y/%m/%d %H:%M}:{_second(e):05.2f}".ljust(36) + f"{e.latitude:8.4f} {e.longitude:9.4f}"
        )
        origin = (origin.ljust(71) + f"{e.depth_km:5.1f}f").ljust(115)
        lines += [
            f"Event {e.id:>8} Some Region",
            "",
            "   Date       Time        Err   RMS Latitude Longitude  Smaj",
        ]
        lines += [
            f"{origin}ke ISC              2",
            " (#PRIME)",
            f"{origin[:36]} 10.0000   10.0000".ljust(115) + "uk X  1",
        ]
        lines += ["", "Magnitude  Err Nsta Author      OrigID", "ML     1.1          X                1"]
        lines += [f"mb    {e.magnitude:4.1f} 0.1   20 ISC              2", ""]
    return "\n".join([*lines, "STOP", ""]).encode()


def seiscomp(events):
    def value(tag, number):
        return f"<{tag}><value>{number}</value></{tag}>"

    origins = (
        f'<origin publicID="o{e.id}">{value("time", e.time.isoformat())}{value("latitude", e.latitude)}'
        f"{value('longitude', e.longitude)}{value('depth', e.depth_km)}<magnitude>{value('magnitude', 1.1)}</magnitude>"
        f'<magnitude publicID="m{e.id}">{value("magnitude", e.magnitude)}<type>M</type></magnitude></origin>'
        for e in events.itertuples()
    )
    named = (
        f'<event publicID="{name}"><preferredOriginID>o{name}</preferredOriginID>'
        f"<preferredMagnitudeID>m{name}</preferredMagnitudeID></event>"
        for name in events["id"]
    )
    body = "\n".join([*origins, *named])
    return f'<?xml version="1.0"?><seiscomp><EventParameters>{body}</EventParameters></seiscomp>'.encode()


def _clock(e):
    return (
        f"{e.time.year} {e.time.month:2} {e.time.day:2} {e.time.hour:2} {e.time.minute:2} {_second(e):6.3f}"
    )


def _lines(events, line, *header):
    return "\n".join([*header, *(line(e) for e in events.itertuples()), ""]).encode()


def hypodd(events):
    offsets = "     120.5-123456.1**********      2.1      1.4      4.2"
    return _lines(
        events,
        lambda e: (
            f"{e.Index + 1:9} {e.latitude:10.6f} {e.longitude:11.6f} {e.depth_km:9.3f} {offsets} "
            f"{_clock(e)} {e.magnitude:4.1f}   102    97     0     0  0.005 -9.000   1"
        ),
    )


def growclust(events):
    rest = "  1  1  20  5  30  28  0.01  0.02 -1.000 -1.000 -1.000  10.00000  10.00000  5.000"
    return _lines(
        events,
        lambda e: (
            f"{_clock(e)} {e.Index + 1:9} {e.latitude:9.5f} {e.longitude:10.5f} {e.depth_km:7.3f} "
            f"{e.magnitude:5.2f}{rest}"
        ),
    )


def kandilli(events):
    return _lines(
        events,
        lambda e: (
            f"{e.time.tz_convert('Europe/Istanbul'):%Y.%m.%d %H:%M:%S}  {e.latitude:.4f}   {e.longitude:.4f} "
            f"{e.depth_km:10.1f}      -.-  {e.magnitude:.1f}  -.-   BIR YER (BIR IL)        "
            + ("REVIZE01   (2020.03.15 15:01:00)" if e.magnitude > 4 else "İlksel")
        ),
        "Tarih      Saat      Enlem(N)  Boylam(E) Derinlik(km)  MD   ML   Mw    Yer                     Çözüm Niteliği",
        "---------- --------  --------  -------   ----------    ------------    --------------          --------------",
    )


def noa(events):
    return _lines(
        events,
        lambda e: (
            f" {e.time.year} {e.time:%b} {e.time.day:2}   {e.time:%H %M} {_second(e):04.1f} ".upper()
            + f"{e.latitude:7.4f} {e.longitude:7.4f} {e.depth_km:4.1f}         {e.magnitude:.1f}"
        ),
        "      DATE         TIME     LAT.   LONG.  DEPTH    MAGNITUDE",
        "                   (GMT)    (N)    (E)    (km)       (Local)",
    )


def _table(events):
    columns = events[["time", "latitude", "longitude", "depth_km", "magnitude"]]
    rows = (
        [time.tz_localize(None).to_pydatetime(), *rest] for time, *rest in columns.itertuples(index=False)
    )
    return [["Time", "Lat", "Lon", "Depth", "Mag"], *rows]


def _marked(events, row, cell):
    return "\n".join(
        row.format("".join(cell.format(escape(str(own))) for own in cells)) for cells in _table(events)
    )


def html(events):
    table = _marked(events, "<tr>{}", "<td><a href='x'>{}</a>&nbsp;")
    menu = "<table><tr><td>Home</td><td>Contact</td></tr></table>"
    return (
        f"<!DOCTYPE html><html><body>{menu}<table><tr><td><table>{table}</table></td></tr></table>".encode()
    )


def preformatted(events):
    return b"<HTML><title>Son Depremler</title><pre>\n" + kandilli(events) + b"</pre></HTML>"


def spreadsheetml(events):
    rows = _marked(events, "<Row>{}</Row>", '<Cell><Data ss:Type="String">{}</Data></Cell>')
    rows = rows.replace("<Row><Cell>", '<Row><Cell ss:Index="3">')
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="S"><Table>{rows}</Table></Worksheet>'
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>'.encode()


def xlsx(events):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in _table(events):
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def xls(events):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Events"), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm:ss")
    for down, row in enumerate(_table(events)):
        for across, value in enumerate(row):
            sheet.write(down, across, value, *[dated] * (across == 0))
    book.save(stream)
    return stream.getvalue()


def ods(events):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = _marked(events, "<table:table-row>{}</table:table-row>", cell)
    spaces = " ".join(
        f'xmlns:{own}="urn:oasis:names:tc:opendocument:xmlns:{own}:1.0"'
        for own in ("office", "table", "text")
    )
    body = f'<office:body><office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet>'
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{body}</office:body></office:document-content>"
        )
    return stream.getvalue()


WRITERS = (
    nordic,
    isf,
    seiscomp,
    hypodd,
    growclust,
    kandilli,
    noa,
    html,
    preformatted,
    spreadsheetml,
    xlsx,
    xls,
    ods,
)
