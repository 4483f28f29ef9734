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
from seiscore.shaking.felt import FEWEST_REPORTS, Residuals, unchecked_residuals
from seiscore.shaking.model import DEEPEST_KM, SLAB_KM, SMALLEST_MAGNITUDE
from seiscore.shaking.scales import JMA, Scale, scale_at
from seiscore.shaking.single import SingleShaking
from seiscore.shaking.sites import added_sites, columns_of
from seiscore.wording import magnitude_label, one_line, significant

# Each model has few observations of earthquakes deeper than this.
_DEEP_KM = {"mmi": 70.0, "jma": 150.0}
# From this magnitude up, the way that a rupture runs moves the intensity near it by half a degree or more.
_LONG_FROM = 7.5
_REACH_KM = (150.0, 1_200.0)
_NAMED = 3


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
        count = len(sites.sites)
        notes += [f"{one_line(sites.source, 60)}: {count:,} site{'s' * (count != 1)}.", *sites.notes]
    if felt and residuals:
        converted = f", converted from {felt.scale.upper()}" if felt.scale not in (None, scale.model) else ""
        assumed = "" if felt.scale else f", and are taken to be on the {scale.name} scale"
        used = f"{len(residuals.values):,} of {len(felt.reports):,} observed intensities are near enough to be used"
        notes += [f"{one_line(felt.source, 60)}: {used}{converted}{assumed}.", *felt.notes]
    return notes


def model_cautions(shaking: SingleShaking, sources: Sources | None = None) -> list[Caution]:
    """Where the model is used on earthquakes that are unlike those that it was fitted to."""
    quake, key, found = shaking.earthquake, shaking.model.key, {}
    depth_km = np.median(sources.depths_km) if sources else quake.depth_km
    deepest_km = max(depth_km, quake.depth_km)
    places = (
        (sources.latitudes[:200], sources.longitudes[:200])
        if sources
        else ([quake.latitude], [quake.longitude])
    )
    if deepest_km > DEEPEST_KM:
        found["too_deep"] = (
            f"The source is about {deepest_km:,.0f} km deep, and the model does not hold below {DEEPEST_KM:g} km. "
            "The shaking can be several degrees stronger than it gives, even 1,000 km away: do not act on its figures."
        )
    elif depth_km > _DEEP_KM[key]:
        found["deep"] = (
            f"The source is about {depth_km:,.0f} km deep, and the model has few observations of such. Shaking "
            "can travel far along a slab: take it as rough, and perhaps well too low."
        )
    if not sources and quake.magnitude >= _LONG_FROM and depth_km <= DEEPEST_KM and not quake.strike_known:
        found["strike"] = (
            f"The rupture is some {significant(2 * np.median(quake.ruptures.half_lengths_km), 1):,.0f} km long and its "
            "strike is unknown, so the shaking is a mean over the ways that it could run: too low along the true fault "
            "and too high across it. By a trench, that is too low along the coast and too high inland. If you know "
            "the fault, open a catalogue that holds this earthquake, if only as its one row, and give --rupture."
        )
    if on_land(*np.array(places)).mean() <= 0.5:
        found["offshore"] = (
            "The source is offshore, where places and depths are poorly known: take the shaking on the coast as "
            "a rough guide. It says nothing of tsunamis."
        )
    if key == "mmi" and quake.stable and depth_km <= SLAB_KM:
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
    names = [one_line(sites[at].name, 30) for rows in doubts.values() for at in rows[: _NAMED + 1]]
    named = said("caution.site_named", names=", ".join(names[:_NAMED] + ["…"] * (len(names) > _NAMED)))
    return [
        *(Caution(Kind.SITE, text, said("caution.site")) for text in read),
        *(Caution(Kind.SITE, text, named) for text in doubts),
    ]


def _report_cautions(felt: FeltReports | None, shaking: SingleShaking) -> list[Caution]:
    """Why felt reports were set aside."""
    if felt is None or shaking.residuals:
        return []
    name = one_line(felt.source, 60)
    if not (found := unchecked_residuals(felt, shaking.earthquake, shaking.model)):
        text = (
            f"{name} has under {FEWEST_REPORTS} intensities from where this earthquake was clearly felt, so it was not "
            "used: check that it is of this mainshock, and the signs of its coordinates."
        )
        return [Caution(Kind.FELT, text, said("caution.felt_unused"))]
    side, felt_as = ("above", "stronger") if found.gap > 0 else ("below", "weaker")
    text = (
        f"The intensities in {name} are {abs(found.gap):.1f} {side} the model's on average, so they were not used: "
        f"check that they are of this mainshock, and on the {(felt.scale or shaking.scale.name).upper()} scale. "
        f"If they are, its shaking was {felt_as} than is shown: check its magnitude and depth."
    )
    return [Caution(Kind.FELT, text, said("caution.felt_unlike"))]


def single_cautions(
    shaking: SingleShaking, settings: Settings, aftershocks: Sources | None = None
) -> list[Caution]:
    """The cautions on an earthquake's sites and felt reports, and on the model for it or else for its `aftershocks`."""
    reports = _report_cautions(settings.felt, shaking)
    return _site_cautions(settings, shaking) + reports + model_cautions(shaking, aftershocks)
