"""What a column's name says that it holds."""

import re
import unicodedata
from functools import lru_cache

from seiscore.catalog.parsing.cells import SCALE

_ALIASES = {
    "time": """time datetime dateandtime timestamp timestring origintime otime ot origin t0 isotime epoch
        unixtime utc gmt hhmmss hhmmssss hrmnsec zeit uhrzeit herdzeit tempo tempoorigine fechahora
        fechayhora dataora datahora dateheure saat zaman olusmazamani oluszamani waktu время 時刻 时间 時間
        发震时刻 地震の発生時刻 発生時刻 발생시각""",
    "date": """date yyyymmdd yyymmdd datum fecha data tarih olustarihi tanggal tgl дата 日期 日付 发震日期
        地震の発生日 発生日""",
    "decimal_year": "decimalyear decyear decyr yeardecimal yeardec dyear decimaldate",
    "year": "year yr yyyy yyy yy jahr ano anno annee год 年",
    "month": "month mo mon mth monat mes mese mois месяц 月",
    "day": "day dy dd da tag dia giorno jour день 日",
    "day_of_year": "doy dayofyear jday julday julianday",
    "hour": "hour hours hr hh ho stunde hora ora heure час 時 时",
    "minute": "minute minutes min mins mnt mi minuto минута 分",
    "second": "second seconds sec secs ss ssss sc se sekunde segundo secondo seconde секунда 秒",
    "millisecond": "millisecond milliseconds msec",
    "microsecond": "microsecond microseconds usec",
    "half_day": "ampm meridiem",
    "time_zone": "timezone tz utcoffset",
    "latitude": """latitude lat lats evla latitud latitudine breite breitengrad enlem lintang широта 緯度 纬度
        위도""",
    "longitude": """longitude lon long lng lons evlo longtitude longitud longitudine lange laenge langengrad
        boylam bujur долгота 経度 经度 經度 경도""",
    "latitude_minutes": "latmin latm latminutes latitudemin latitudeminutes",
    "longitude_minutes": "lonmin lonm longmin lonminutes longitudemin longitudeminutes",
    "latitude_seconds": "latsec latseconds latitudesec latitudeseconds",
    "longitude_seconds": "lonsec longsec lonseconds longitudesec longitudeseconds",
    "depth": """depth dep depths evdp z focaldepth tiefe prof profundidad profundidade profondita profondeur
        derinlik der kedalaman глубина 深さ 深度 震源深度 깊이""",
    "magnitude": """magnitude mag mags m xm magn magnitud magnitudo buyukluk starke магнитуда 震级 規模 규모
        マグニチュード""",
    "magnitude_type": "magnitudetype magtype mtype magt typemag magnitudescale magscale tipomagnitud",
    "id": "id eventid evid eqid publicid unid quakeid cuspid",
    "place": """place region regionname locationname eventlocationname location locality
        flynnregion ort lugar localita zona yer
        referencia 震央地名 参考位置""",
    "event_type": "eventtype evtype etype et type",
    "status": "status evaluationstatus",
    "updated": "updated lastupdate modificationtime modified",
    "catalog_id": "catalogid",
    "strike": "strike strike1 str1 stk strk np1strike nodalplane1strike",
    "dip": "dip dip1 np1dip nodalplane1dip",
    "rake": "rake rake1 rak np1rake nodalplane1rake",
}

# Words that can stand beside a name without changing what it holds.
_QUALIFIERS = re.compile(
    r"event|origin|origen|eq|earthquake|quake|preferred|pref|epicent(?:er|re|ral)|hypo(?:cent(?:er|re|ral))?"
    r"|properties|geometry|value|of|in|the|decimal|deg|degrees?|dd|wgs|wgs84|km|kms|m|met(?:er|re)s"
    r"|kilomet(?:er|re)s|[nsew]|north|south|east|west|utc|gmt|ut|local|locale|lokal|lt|iso|\d+"
)
_ZONE_WORD = re.compile(r"[a-z]{1,3}[sd]t|[cew]et|wib|wita?|trt|msk|pht|npt")
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_NOT_THE_VALUE = re.compile(r"err|unc|sig|std|updat|modif|±|\+/?-")


def words(name: str) -> list[str]:
    """A name's words in lower case, without accents."""
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name.replace("º", " ").replace("ı", "i"))
    letters = "".join(
        letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter)
    )
    return re.findall(r"[^\W_]+", letters.lower())


def key(name: str) -> str:
    """A name with its case, accents and punctuation taken out."""
    return "".join(words(name))


_FIELD_OF = {key(alias): field for field, aliases in _ALIASES.items() for alias in aliases.split()}


@lru_cache(maxsize=4096)
def field_of(name: str) -> str | None:
    """The field that a name stands for. A named scale such as "Mw" is a `scaled_magnitude`."""
    if len(name) > 80:
        return None
    if key(name) in _FIELD_OF:
        return _FIELD_OF[key(name)]
    if _NOT_THE_VALUE.search(" ".join(_BRACKETS.findall(name.lower()))):
        return None
    bare = words(_BRACKETS.sub(" ", name))
    core = [word for word in bare if not _QUALIFIERS.fullmatch(word)]
    unzoned = "".join(word for word in core if not _ZONE_WORD.fullmatch(word))
    if field := _FIELD_OF.get("".join(bare)) or _FIELD_OF.get("".join(core)):
        return field
    if _FIELD_OF.get(unzoned) in ("time", "date", "hour"):
        return _FIELD_OF[unzoned]
    if re.fullmatch(r"(?:lat|lon|long|latitude|longitude)(?:deg)?[nsew]?", unzoned):
        return "latitude" if unzoned.startswith("lat") else "longitude"
    if re.fullmatch(r"dep(?:th)?k?m", unzoned):
        return "depth"
    if re.fullmatch(r"(?:origin|date)?time(?:utc|gmt)|(?:utc|gmt|local)(?:date)?time", unzoned):
        return "time"
    if re.fullmatch(rf"(?:mag|magnitude)?{SCALE}(?:mag|magnitude)?|mag\d|momentmagnitude", unzoned):
        return "scaled_magnitude"
    return None


def scale_in(name: str) -> str:
    """The magnitude scale in a name such as "Mw" or "Magnitude (ML)", or ""."""
    found = re.search(rf"(?<![a-z]){SCALE}(?![a-z])", name, re.IGNORECASE)
    return found[0] if found else ""
