"""What a reader must know of the shaking: what it rests on, and its cautions."""

import numpy as np

from seiscore.catalog.felt import FeltReports
from seiscore.cautions import Caution, Kind
from seiscore.forecast.place.rupture import given_rupture, heaped
from seiscore.geography.basemap import on_land
from seiscore.geography.positions import position_doubts
from seiscore.messages import said
from seiscore.sequence.sequence import Sequence
from seiscore.settings import Settings
from seiscore.shaking.aftershocks import Sources
from seiscore.shaking.felt import FEWEST_REPORTS, Residuals
from seiscore.shaking.model import SMALLEST_MAGNITUDE
from seiscore.shaking.scales import JMA, Scale, scale_at
from seiscore.shaking.single import SingleShaking
from seiscore.shaking.sites import added_sites, columns_of
from seiscore.wording import magnitude_label, one_line

# Each model has few observations of earthquakes deeper than this.
_DEEP_KM = {"mmi": 70.0, "jma": 150.0}
# Felt reports that are further than this from the model on average may be of another earthquake, or scale.
_UNLIKELY_RESIDUAL = 1.3
_REACH_KM = (150.0, 1_200.0)


def model_name(shaking: SingleShaking) -> str:
    """What the intensities were fitted to."""
    model = shaking.model
    data = "the JMA's readings" if model.key == "jma" else "the USGS's felt reports"
    return f"Seiscore's model, fitted to {data} of {model.earthquakes:,} earthquakes"


def basis(shaking: SingleShaking, summed: bool = True) -> str:
    """What every map of shaking says of itself: of one earthquake's, or if `summed` of the aftershocks'."""
    return " ".join(
        [
            f"Intensities are by {model_name(shaking)}"
            + f", summed over aftershocks from {magnitude_label(SMALLEST_MAGNITUDE)} up" * summed
            + ".",
            *["EMS-98 is taken to equal MMI."] * (shaking.scale.key == "ems"),
            "The ground is mapped only in Japan, and roughly; soft ground shakes harder.",
        ]
    )


def input_notes(settings: Settings, residuals: Residuals | None, scale: Scale) -> list[str]:
    """What was read from the files of sites and of felt reports, and what was assumed of them."""
    notes, sites, felt = list[str](), settings.site_list, settings.felt
    if sites:
        notes += [f"{one_line(sites.source, 60)}: {len(sites.sites):,} sites.", *sites.notes]
    if felt and residuals:
        converted = f", converted from {felt.scale.upper()}" if felt.scale not in (None, scale.model) else ""
        used = f"{len(residuals.values):,} of {len(felt.reports):,} observed intensities are near enough to be used"
        notes += [f"{one_line(felt.source, 60)}: {used}{converted}.", *felt.notes]
    return notes


def _model_cautions(shaking: SingleShaking, sources: Sources | None) -> list[Caution]:
    """Where the model is used on earthquakes that are unlike those that it was fitted to."""
    quake, key, found = shaking.earthquake, shaking.model.key, {}
    depth_km = np.median(sources.depths_km) if sources else quake.depth_km
    places = (
        (sources.latitudes[:200], sources.longitudes[:200])
        if sources
        else ([quake.latitude], [quake.longitude])
    )
    if depth_km > _DEEP_KM[key]:
        found["deep"] = (
            f"The source is about {depth_km:,.0f} km deep, and the model has few observations of such. Shaking "
            "can travel far along a slab: take it as rough, and perhaps too low far away."
        )
    if key == "mmi" and on_land(*np.array(places)).mean() <= 0.5:
        found["offshore"] = (
            "The source is offshore, where places and depths are poorly known: take the shaking on the coast as "
            "a rough guide. It says nothing of tsunamis."
        )
    if key == "mmi" and quake.stable:
        found["stable"] = (
            "In stable crust the model rests on Oklahoma's shallow, induced earthquakes and on an equation for "
            "eastern North America."
        )
    if key == "jma" and scale_at(quake.latitude, quake.longitude) is not JMA:
        found["abroad"] = (
            "JMA's scale was fitted to Japanese earthquakes and magnitudes, and is untested elsewhere."
        )
    return [Caution(Kind.SHAKING, text, said(f"caution.shaking_{name}")) for name, text in found.items()]


def rupture_cautions(sequence: Sequence) -> list[Caution]:
    """Where a given rupture, or the aftershocks' positions, were set aside."""
    found = []
    if sequence.settings.rupture and not given_rupture(sequence):
        text = "The given rupture lies far from the epicentre, so it was not used: check the slip model's coordinates."
        found.append(Caution(Kind.RUPTURE, text, said("caution.rupture")))
    if heaped(sequence).any():
        text = (
            "Most aftershocks are listed at one point, so they cannot show the rupture, which is given the usual size "
            "for its magnitude. The map is too high at that point and too low around it: check the coordinates."
        )
        found.append(Caution(Kind.RUPTURE, text, said("caution.heaped")))
    return found


def _site_cautions(settings: Settings, shaking: SingleShaking) -> list[Caution]:
    """The sites that were left out, or whose positions are doubtful. A misplaced site would only look safe."""
    if not (sites := added_sites(settings)):
        return []
    quake, reach_km = (
        shaking.earthquake,
        float(np.clip(shaking.reach_km(shaking.scale.levels[0].bound), *_REACH_KM)),
    )
    latitudes, longitudes, _ = columns_of(sites)
    doubts = position_doubts(
        [site.name for site in sites], latitudes, longitudes, quake.latitude, quake.longitude, reach_km
    )
    read = settings.site_list.doubts if settings.site_list else ()
    return [Caution(Kind.SITE, text, said("caution.site")) for text in (*read, *doubts)]


def _report_cautions(felt: FeltReports | None, residuals: Residuals | None, scale: Scale) -> list[Caution]:
    """Where felt reports could not be used, or do not look like the mainshock's."""
    if felt is None:
        return []
    name = one_line(felt.source, 60)
    if residuals is None:
        text = (
            f"{name} has under {FEWEST_REPORTS} intensities from where this earthquake was clearly felt, so it was not "
            "used: check that it is of this mainshock, and the signs of its coordinates."
        )
        return [Caution(Kind.FELT, text, said("caution.felt_unused"))]
    if abs(gap := residuals.trend[1].mean()) > _UNLIKELY_RESIDUAL:
        text = (
            f"The intensities in {name} are {abs(gap):.1f} {'above' if gap > 0 else 'below'} the model's on average: "
            f"check that they are of this mainshock, and on the {scale.name} scale."
        )
        return [Caution(Kind.FELT, text, said("caution.felt_unlike"))]
    return []


def single_cautions(
    shaking: SingleShaking, settings: Settings, aftershocks: Sources | None = None
) -> list[Caution]:
    """The cautions on an earthquake's sites and felt reports, and on the model for it or else for its `aftershocks`."""
    reports = _report_cautions(settings.felt, shaking.residuals, shaking.scale)
    return _site_cautions(settings, shaking) + reports + _model_cautions(shaking, aftershocks)
