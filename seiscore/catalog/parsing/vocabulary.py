"""The words that columns' names are made of, in the languages of the main agencies. Case and accents do not count."""

# What each word names.
HEADS = {
    "time": """time timestamp epoch zeit uhrzeit tempo tiempo temps saat zaman zamani waktu tid tími время χρόνος
        زمان 時刻 时刻 时间 時間 日時 시각 시간 일시""",
    "date": """date datum dato dagur fecha data tarih tarihi tanggal tgl dags дата ημερομηνία تاریخ 日期 日付
        年月日 発生日 날짜""",
    "year": "year yr yyyy yyy yy jahr año anno année yıl tahun год έτος 年 년",
    "month": "month mon mth monat mes mese mois bulan месяц μήνας 月 월",
    "day": "day dy dd tag dia giorno jour gün hari день ημέρα 日 일",
    "hour": "hour hours hr hh stunde hora ora heure jam час ώρα 時 时 시",
    "minute": "minute minutes min mins mnt minuto minutos dakika menit минута 分 분",
    "second": "second seconds sec secs ss ssss sekunde segundo segundos secondo seconde saniye detik секунда 秒 초",
    "millisecond": "millisecond milliseconds msec",
    "microsecond": "microsecond microseconds usec",
    "latitude": """latitude lat lats latit latitud latitudine breite breitengrad breidd breddegrad enlem lintang
        широта πλάτος عرض 緯度 纬度 北緯 北纬 위도""",
    "longitude": """longitude lon long lng lons longit longtitude longitud longitudine länge laenge längengrad lengd
        lengdegrad boylam bujur долгота μήκος طول 経度 经度 經度 東経 东经 경도""",
    "depth": """depth dep depths tiefe prof profundidad profundidade profondità profondeur adâncime diepte dybde
        dýpi derinlik derinliği kedalaman глубина βάθος عمق 深さ 深度 깊이""",
    "magnitude": """magnitude mag mags magn magnitud magnitudo magnitudine magnituda büyüklük büyüklüğü stärke stærð
        kekuatan магнитуда μέγεθος بزرگی 震级 震級 規模 규모 マグニチュード""",
    "id": "id",
    "place": """place region location locality ort lugar località localización localização ubicación zona yer
        referencia wilayah lokasi район регион περιοχή 地名 地点 位置 위치""",
    "event_type": "type typ tipo tip tipi тип τύπος 类型 類型 種別",
    "status": "status",
    "updated": "update updated modified modification",
    "strike": "strike strike1 str1 stk strk",
    "dip": "dip dip1",
    "rake": "rake rake1 rak",
}

# These name something only with another word.
MODIFIERS = {"scale": "scale escala", "moment": "moment", "zone": "zone", "catalog": "catalog"}

# What several words name together.
COMPOUNDS = {
    "time": ["date time", "date hour"],
    "day_of_year": ["day year"],
    "time_zone": ["time zone"],
    "latitude_minutes": ["latitude minute"],
    "longitude_minutes": ["longitude minute"],
    "latitude_seconds": ["latitude second"],
    "longitude_seconds": ["longitude second"],
    "magnitude_type": ["magnitude event_type", "magnitude scale"],
    "scaled_magnitude": ["magnitude scaled_magnitude", "magnitude moment"],
    "updated": ["updated time", "updated date"],
    "catalog_id": ["catalog id"],
}

# Abbreviations that mean this only as a whole name.
WHOLE_NAMES = {
    "time": "otime ot origin t0 utc gmt hhmmss hhmmssss hrmnsec",
    "date": "yyyymmdd yyymmdd yymmdd",
    "decimal_year": "decimalyear decyear decyr yeardecimal yeardec dyear decimaldate",
    "month": "mo",
    "day": "da",
    "day_of_year": "doy jday julday julianday",
    "hour": "ho",
    "minute": "mi",
    "second": "sc se",
    "half_day": "ampm meridiem",
    "time_zone": "tz utcoffset",
    "latitude": "evla",
    "longitude": "evlo",
    "latitude_minutes": "latm",
    "longitude_minutes": "lonm",
    "depth": "evdp z der cd",
    "magnitude": "m xm",
    "magnitude_type": "mtype magt",
    "id": "unid",
    "event_type": "etype et",
}

# Words that can stand beside another without changing what it names.
NEUTRAL = """
    event ev eq earthquake quake evento sismo terremoto séisme erdbeben deprem gempa землетрясения 地震 事件 지진
    origin origen origine herd oluş oluşma γένεσης очаге очага 発生 发生 发震 発震 발생 震源 震央 震中 진앙
    epicenter epicentre epicentral epicentro hypo hypocenter hypocentre hypocentral focal focus
    geogr geographic geográfica geografica geographische γεωγρ γεωγραφικό جغرافیایی
    preferred pref value name public cusp flynn evaluation last properties geometry string richter
    np1 nodal plane plane1 参考 值 値 芮氏
    decimal deg degree degrees grados wgs wgs84 km kms m meters metres kilometers kilometres
    n s e w north south east west utc gmt ut local locale lokal lt iso unix
    of in the and y de del di du la et в の
"""

# A name with one of these is about the value, and not the value.
ABOUT = """
    err er error errors errore erreur erro fehler hata unc uncertainty incertidumbre sig sigma std sd delta diff
    max station stations sta nst count num author source agency method fixed ошибка σφάλμα 誤差 误差 오차
"""
