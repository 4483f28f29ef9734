"""The Map tab: the zone, by hand or by number, with the forecast following on the map and beside it."""

from dataclasses import astuple, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dashboard.map.layer import Shown
from dashboard.map.view import MapScene, MapView, Place
from dashboard.plots import fit, forecast
from dashboard.state.opening import moved_to
from dashboard.state.results import Mapped, Results
from dashboard.state.store import State
from dashboard.tabs.towns import TownsCard
from dashboard.widgets.batching import restructuring
from dashboard.widgets.chart import Chart
from dashboard.widgets.controls import Control, button, choice, fill, guarded, number, row
from dashboard.widgets.form import settings_form
from dashboard.widgets.view import View
from seiscore.scoring.observation import events_in_window
from seiscore.sequence.ellipse import KM_PER_DEGREE, Ellipse
from seiscore.sequence.mainshock import mainshock_at
from seiscore.sequence.usable import catalog_days
from seiscore.shaking.layers import EXPECTED, SINGLE, Layer, layer_named, layers_of
from seiscore.shaking.maps import ForecastMap, ShakingMap
from seiscore.shaking.scales import MMI, Scale, scale_at
from seiscore.shaking.sites import foremost, site_at
from seiscore.wording import one_line

_ZONE_BOXES = {
    "latitude": ("Latitude (°)", 0.01),
    "longitude": ("Longitude (°)", 0.01),
    "azimuth_deg": ("Azimuth (°)", 1.0),
    "major_deg": ("Half-length (°)", 0.01),
    "minor_deg": ("Half-width (°)", 0.01),
}
_ROLES = ("other", "used", "later")
_MOST_NAMED = 10


def _layer_names(scale: Scale) -> dict[str, str]:
    return {"Events": ""} | {layer.name: key for key, layer in layers_of(scale).items()}


def _places(chart: ShakingMap, layer: Layer) -> list[list[Place]]:
    """The places to mark, the sites to name, and the towns to name."""
    places, imagined = chart.single_places if layer.key == SINGLE else chart.places, chart.settings.imagined
    added = [own for own in places if own.added]
    # Those that were clicked or typed come first, and are always marked plainly.
    named = added[: len(chart.settings.sites)] + foremost(added, chart.scale.damaging_key, _MOST_NAMED)[0]
    marked, sites, towns = (
        [(one_line(own.name, 30), own.latitude, own.longitude) for own in some]
        for some in (added, named, places[len(added) :])
    )
    epicentre = [(f"Imagined M{imagined[0]:.1f}", *imagined[1:3])] if imagined and layer.key == SINGLE else []
    return [marked, epicentre + sites, towns]


def _events(results: Results, reveal: bool, everything: bool) -> pd.DataFrame:
    """What was known at Te, what came in the window if that is revealed, or `everything` to pick from."""
    catalog, sequence = results.source.catalog, results.sequence
    days, roles = catalog_days(catalog, sequence.mainshock), np.zeros(len(catalog), dtype=np.int8)
    roles[sequence.aftershocks.rows] = 1
    roles[events_in_window(sequence, sequence.settings.horizon_days if reveal else 0.0).rows] = 2
    events = catalog.events[["time", "latitude", "longitude", "depth_km", "magnitude"]]
    events = events.assign(days=days, role=pd.Categorical.from_codes(roles, _ROLES))
    return events if everything else events[(days <= sequence.end_days) | (roles == 2)]


class MapTab(View):
    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._map = MapView(
            self._dragged,
            lambda rows: state.param.update(selected=frozenset(rows)),
            self._picked,
            self._sited,
        )
        self._shown: tuple[Any, ...] | None = None
        self._reframe = False
        self._extras: tuple[Any, ...] = (frozenset(), None)
        self._boxes = {
            name: Control(
                number(label, None, step, format="0.[000]"), guarded(state, partial(self._typed, name))
            )
            for name, (label, step) in _ZONE_BOXES.items()
        }
        self._form = settings_form(state)
        propose = button(
            "Propose",
            "Go back to the preset's zone, or one fitted to the first aftershocks, and forget a slip model.",
            self._propose,
        )
        self._zone = row(
            *(box.widget for box in self._boxes.values()),
            *self._form.placed("map"),
            propose,
            css_classes=["compact"],
        )
        for name, share in {"longitude": 1.2, "major_deg": 1.75, "minor_deg": 1.75}.items():
            self._boxes[name].widget.styles = {"flex": f"{share} 1 0"}
        self._rate, self._largest = (
            Chart("Decay of the rate", quick=True),
            Chart("The largest aftershock to come", quick=True),
        )
        self._layer = Control(
            choice(_layer_names(MMI), css_classes=["choice", "small", "layers"], margin=(0, 0, 4, 0)),
            self._layer_chosen,
        )
        self._charts = fill(self._rate, self._largest)
        self._towns: TownsCard | None = None
        self.layout = fill(
            fill(
                self._layer.widget,
                self._map,
                self._zone,
                css_classes=["card"],
                margin=4,
                styles={"flex": "2.25 1 0"},
            ),
            self._charts,
            across=True,
        )

    def mapped(self) -> Mapped:
        return {"": Mapped.NOTHING, EXPECTED.key: Mapped.PLACES}.get(self.state.layer, Mapped.SHAKING)

    def _layer_chosen(self, key: str) -> None:
        self.state.layer = key
        self.models_changed()

    def _sited(self, latitude: float, longitude: float) -> None:
        self.state.change(sites=(*self.state.settings.sites, site_at(latitude, longitude)))

    def _dragged(self, zone: Ellipse) -> None:
        self.state.change(zone=zone)

    def _typed(self, name: str, value: float | None) -> None:
        zone = self.state.settings.zone or self.state.results.sequence.zone
        self.state.change(zone=replace(zone, **{name: np.nan if value is None else value}))

    def _propose(self) -> None:
        self._reframe = True
        self.state.change(zone=None, rupture=None)
        self.refresh()

    def _picked(self, row: int) -> None:
        self.state.picking = False
        moved_to(self.state, mainshock_at(self.state.results.source.catalog, row).reference)

    def _show_zone(self, zone: Ellipse) -> None:
        for (name, box), value in zip(self._boxes.items(), astuple(zone), strict=True):
            label = _ZONE_BOXES[name][0] + (
                f" {value * KM_PER_DEGREE:.0f} km" if name.startswith("m") else ""
            )
            box.show(value, label=label)

    def _show_map(self, results: Results) -> None:
        state, sequence = self.state, results.sequence
        mechanism = sequence.mechanism
        if self._shown != (shown := (sequence, state.reveal, state.picking, mechanism)):
            events = _events(results, state.reveal, state.picking)
            row = sequence.mainshock.row
            others = tuple(own.row for own in sequence.shocks if own.row != row)
            self._map.show(MapScene(self.scene, events, row, sequence.zone, mechanism, others))
            self._shown = shown
        if self._reframe:
            self._reframe = False
            self._map.frame()

    def _show_layer(self) -> None:
        state, main = self.state, self.state.results.sequence.mainshock
        scale = scale_at(main.latitude, main.longitude, state.results.settings.scale)
        layer = layer_named(state.layer, scale)
        chart, shaking = (
            self.current.chart(self.mapped()) if self.current else None,
            bool(layer and layer.scale),
        )
        if layer and chart is None:
            self._map.dim_layer(True)
        elif layer and isinstance(chart, ForecastMap):
            places = _places(chart, layer) if shaking and isinstance(chart, ShakingMap) else []
            self._map.show_layer(Shown(chart, layer), *places)
        else:
            self._map.show_layer(None)
        # The card also says why there is no map.
        listed = not state.presenting and (shaking or bool(layer and isinstance(chart, str)))
        if listed and self._towns is None:
            self._towns = TownsCard(state)
            restructuring()
            self.layout.append(self._towns)
        self._layer.show(layer.key if layer else "", options=_layer_names(scale))
        if self._towns:
            self._charts.visible, self._towns.__panel__().visible = not listed, listed
            if listed:
                self._towns.show(chart if isinstance(chart, ShakingMap | str) else None)

    def refresh(self) -> None:
        state, results = self.state, self.state.results
        zone = (state.settings.zone if state.behind else None) or results.sequence.zone
        self._show_zone(zone)
        self._form.show(state.settings)
        self._map.param.update(picking=state.picking, tiles=state.tiles)
        if state.behind:
            self._shown = None  # so that a refused drag puts the handles back
        else:
            self._show_map(results)
        if state.selected is not self._extras[0]:
            self._map.highlight(sorted(state.selected))
        if state.faults is not self._extras[1]:
            self._map.set_faults(state.faults)
        self._extras = (state.selected, state.faults)
        self._show_layer()
        self._zone.visible = self._rate.__panel__().visible = not state.presenting
        if self._charts.visible and not state.presenting:
            self._rate.draw(self.scene, fit.rate_decay, self.fit())
        if self._charts.visible:
            self._largest.draw(self.scene, forecast.exceedance, self.forecast(), True, state.reveal)
