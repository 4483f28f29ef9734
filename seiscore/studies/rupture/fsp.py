"""SRCMOD's FSP format, with one segment or several."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from seiscore.catalog.parsing.encoding import as_utf8
from seiscore.catalog.parsing.unpack import file_bytes, unpacked
from seiscore.errors import SeiscoreError
from seiscore.studies.rupture.geometry import degrees, local_km, plane_axes
from seiscore.studies.rupture.slip import Segment, SlipModel, moment_magnitude

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NEEDED = ("LAT", "LON", "Z", "SLIP")
_KEPT = ("Mo", "RAKE", "HypX", "HypZ", "avTr", "avVr", "Fmin", "Fmax", "Ntw", "SHF")
_RULE = "% " + "-" * 98
_MOST_CELLS, _MOST_SLIP_M = 100_000, 200


class FspError(SeiscoreError):
    """A file that cannot be read as a slip model."""


def _facts(text: str) -> dict[str, float]:
    """Every NAME = number; of a name that comes twice, the first."""
    return {name: float(value) for name, value in reversed(re.findall(rf"(\w+)\s*=\s*({_NUMBER})", text))}


def _needed(facts: dict[str, float], names: tuple[str, ...], where: str) -> list[float]:
    if missing := [name for name in names if not np.isfinite(facts.get(name, np.nan))]:
        raise FspError(f"{where} gives no {missing[0]}, so it is no whole FSP file.")
    return [facts[name] for name in names]


def _cells(block: str, where: str) -> pd.DataFrame:
    titles = re.search(r"(?m)^%\s*(LAT\s+LON\s.*)$", block)
    names = titles[1].split() if titles else []
    if not set(_NEEDED) <= set(names) or len(set(names)) < len(names):
        raise FspError(f"{where} has no table with the columns {', '.join(_NEEDED)}.")
    rows = [line.split() for line in block.splitlines() if line.strip()[:1] not in ("", "%")]
    for number, words in enumerate(rows, 1):
        if len(words) != len(names) or not all(re.fullmatch(_NUMBER, word) for word in words):
            raise FspError(
                f"{where}: subfault {number} does not have a number in each of its {len(names)} columns."
            )
    cells = pd.DataFrame(np.array(rows, float).reshape(-1, len(names)), columns=names)
    possible = cells["LAT"].between(-90, 90) & cells["LON"].between(-360, 360) & cells["Z"].between(-10, 800)
    if not (possible := possible & cells["SLIP"].between(0, _MOST_SLIP_M)).all():
        raise FspError(f"{where}: subfault {possible.argmin() + 1} has an impossible place or slip.")
    return cells


def _segment(block: str, facts: dict[str, float], header: dict[str, float], where: str) -> Segment:
    strike, dip, length, width = _needed(facts, ("STRIKE", "DIP", "LEN", "WID"), where)
    if not (0 < min(length, width) <= max(length, width) < 5000 and 0 <= dip <= 180):
        raise FspError(f"{where} has an impossible length, width or dip.")
    cells = _cells(block, where)
    if not 0 < len(cells) == facts.get("Nsbfs", len(cells)) <= _MOST_CELLS:
        raise FspError(
            f"{where} has {len(cells):,} subfaults, where it declares {facts.get('Nsbfs', 0):,.0f}."
        )
    origin = cells["LAT"].iloc[0], cells["LON"].iloc[0]
    along = local_km(origin, cells["LAT"], cells["LON"], cells["Z"]) @ plane_axes(strike, dip)[:2].T
    # Rows are told by their depths, and on a level fault by the header's subfault.
    rows = (
        cells["Z"].round(2).nunique()
        if dip
        else max(round(width / (facts.get("Dz") or header.get("Dz") or width)), 1)
    )
    if len(cells) % rows:
        raise FspError(f"{where}: its {len(cells):,} subfaults at {rows} depths make no rectangle.")
    order = np.argsort(cells["Z"].to_numpy() if dip else along[:, 1], kind="stable").reshape(rows, -1)
    order = np.take_along_axis(order, np.argsort(along[order, 0], axis=1, kind="stable"), axis=1)
    return Segment(strike, dip, length, width, rows, cells.iloc[order.ravel()].reset_index(drop=True))


def _from_centres(segment: Segment) -> Segment:
    """The USGS's files place each subfault by its centre."""
    origin = segment.cells["LAT"].iloc[0], segment.cells["LON"].iloc[0]
    tops = segment.centres(origin) - segment.axes[1] * segment.cell_km[1]
    latitude, longitude = degrees(origin, tops)
    return replace(segment, cells=segment.cells.assign(LAT=latitude, LON=longitude, Z=tops[:, 2]))


def _earth(header: str) -> tuple[np.ndarray, float | None]:
    part = header.partition("VELOCITY-DENSITY")[2].partition("SOURCE MODEL")[0]
    rows = [line.split() for line in re.findall(rf"(?m)^%[ \t]+((?:{_NUMBER}[ \t]+)*{_NUMBER})[ \t]*$", part)]
    modulus = [float(row[0]) * 1e10 for row in rows if len(row) == 1 and "shear modulus" in part.lower()]
    width = min((len(row) for row in rows if len(row) >= 4), default=4)
    layers = np.array([row[:width] for row in rows if len(row) >= 4], float).reshape(-1, width)
    # Some give the density in kg/m³, and some write 999 for a velocity that they do not know.
    layers[:, 3] /= np.where(layers[:, 3] > 1000, 1000, 1)
    sound = np.all((layers[:, 2] >= 0) & (layers[:, 2] < 10) & (layers[:, 3] < 10)) and np.all(
        np.diff(layers[:, 0]) >= 0
    )
    return layers if sound else layers[:0], next((value for value in modulus if 1e8 < value < 1e12), None)


def read_fsp(source: Path | bytes, name: str) -> SlipModel:
    """Places come from LAT and LON alone: files disagree on which of X and Y is north."""
    text = as_utf8(unpacked(source if isinstance(source, bytes) else file_bytes(source)), None, []).decode()
    text = re.sub(r"(?m)^[ \t]+%", "%", "\n".join(text.replace("−", "-").splitlines()))
    header, *blocks = re.split(r"(?m)^(?=%\s*SEGMENT\s*#)", text)
    facts = _facts(header)
    latitude, longitude, depth = _needed(facts, ("LAT", "LON", "DEP"), name)
    if len(blocks or [header]) != facts.get("Nsg", len(blocks or [header])):
        raise FspError(f"{name} has {len(blocks)} segments, where it declares {facts['Nsg']:g}.")
    segments = [
        _segment(own, _facts(own), facts, f"Segment {at} of {name}") for at, own in enumerate(blocks, 1)
    ]
    if not blocks:
        declared = {"Nsbfs": facts["Nx"] * facts["Nz"]} if facts.get("Nx") and facts.get("Nz") else {}
        segments = [_segment(header, declared | facts | {"STRIKE": facts.get("STRK", np.nan)}, facts, name)]
    if re.search(r"given for (the )?cent(er|re)", header):
        segments = list(map(_from_centres, segments))
    kept = {key: facts[key] for key in _KEPT if key in facts}
    if window := re.search(rf"LEN\s*=\s*({_NUMBER})\s*s\b", header):
        kept["window"] = float(window[1])
    title = re.search(r"Event\s*:(.*)", header)
    title_text = " ".join(title[1].split())[:120] if title else name
    model = SlipModel(title_text, (latitude, longitude), depth, tuple(segments), *_earth(header), kept)
    if abs(latitude) > 90 or not model.moment_nm > 0:
        raise FspError(f"{name} has no slip, or an impossible epicentre.")
    return model


def _header(model: SlipModel) -> list[str]:
    first, facts = model.segments[0], {"Mo": model.moment_nm} | dict(model.facts)

    def given(*units: tuple[str, str]) -> str:
        return "    ".join(f"{key} = {facts[key]:.6g} {unit}".rstrip() for key, unit in units if key in facts)

    length, columns = (
        sum(values)
        for values in zip(*((own.length_km, own.slip.shape[1]) for own in model.segments), strict=True)
    )
    window = f"LEN = {facts['window']:g} s    " if "window" in facts else ""
    return [
        "% " + "  FINITE-SOURCE RUPTURE MODEL  ".center(98, "-"),
        f"% Event : {' '.join(model.name.replace('=', '-').split())}",
        f"% Loc  : LAT = {model.origin[0]:.5f}    LON = {model.origin[1]:.5f}    DEP = {model.depth_km:g}",
        f"% Size : LEN = {length:g} km    WID = {first.width_km:g} km    "
        f"Mw = {moment_magnitude(model.moment_nm):.2f}    " + given(("Mo", "Nm")),
        f"% Mech : STRK = {first.strike:g}    DIP = {first.dip:g}    {given(('RAKE', ''))}    "
        f"Htop = {min(own.cells['Z'].min() for own in model.segments):.2f} km",
        "% Rupt : " + given(("HypX", "km"), ("HypZ", "km"), ("avTr", "s"), ("avVr", "km/s")),
        _RULE,
        f"% Invs : Nx = {columns}    Nz = {first.rows}    " + given(("Fmin", "Hz"), ("Fmax", "Hz")),
        "% Invs : Dx = {:.4g} km    Dz = {:.4g} km".format(*first.cell_km),
        f"% Invs : {given(('Ntw', ''))}    Nsg = {len(model.segments)}",
        f"% Invs : {window}" + given(("SHF", "s")),
        _RULE,
        "% VELOCITY-DENSITY STRUCTURE",
        f"% No. of layers = {max(len(model.layers), 1)}",
        "%   DEPTH   P-VEL   S-VEL   DENS   QP   QS",
        "%   [km]   [km/s]   [km/s]   [g/cm^3]",
        *("% " + "".join(f"{value:9g}" for value in row) for row in model.layers),
        *(["% shear modulus [10**10 N/m^2]", f"%   {model.rigidity / 1e10:g}"] if model.rigidity else []),
        _RULE,
        "% SOURCE MODEL PARAMETERS",
        "%   X,Y,Z coordinates in km; SLIP in m; RAKE in deg; RISE and TRUP in s; slip in each TW in m",
        "%   Coordinates are given for top-center of each subfault or segment: |'|",
    ]


def fsp_text(model: SlipModel) -> str:
    """A file that `read_fsp` gives back with the same subfaults."""
    lines = _header(model)
    for number, own in enumerate(model.segments, 1):
        top = own.centres(model.origin)[: own.slip.shape[1]].mean(axis=0) - own.axes[1] * own.cell_km[1] / 2
        if len(model.segments) > 1:
            lines += [
                _RULE,
                f"% SEGMENT # {number:3}:  STRIKE = {own.strike:g} deg    DIP = {own.dip:g} deg",
                f"%   LEN = {own.length_km:g} km    WID = {own.width_km:g} km",
                f"%   depth to top:   Z2top = {top[2]:.2f} km",
                "%   coordinates of top-center:",
                "%   LAT = {:.4f},    LON = {:.4f}".format(*degrees(model.origin, top)),
            ]
        lines += [
            f"%   Nsbfs = {len(own.cells)} subfaults",
            _RULE,
            "% " + " ".join(f"{name:>11}" for name in own.cells),
            _RULE,
        ]
        lines += ["  " + " ".join(f"{value:11.8g}" for value in row) for row in own.cells.to_numpy().round(5)]
    return "\n".join(lines) + "\n"
