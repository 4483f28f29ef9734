"""One visit to each study. Their numbers are checked in tests/studies."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

from seiscore import read_catalog
from seiscore.catalog.write import write_catalog
from seiscore.studies.bath.opinion import shipped_report
from seiscore.studies.examples import etas_events
from seiscore.studies.rupture.fsp import read_fsp
from seiscore.studies.trends.options import Scan
from seiscore.studies.trends.scan import scan
from tests.commands import command_json
from tests.studies.catalogs import pairs, swarms
from tests.studies.slip_files import result_file


def turn_to(visitor, page, title):
    visitor.press(page)
    expect(visitor.page.get_by_role("heading", name=title).locator("visible=true")).to_be_visible()
    visitor.settle()


@pytest.mark.load
def test_baths_law_gives_a_second_opinion_and_fits_a_dropped_catalogue(arrive, tmp_path):
    visitor = arrive("?tab=Forecast")
    visitor.press("Båth's law")
    visitor.sees("foreshocks too, not the forecast window")
    visitor.tab("Studies")
    visitor.sees("This is the shipped global fit")
    visitor.sees(f"{shipped_report()['clusters']:,} (")
    write_catalog(pairs(300), path := tmp_path / "global.csv")
    visitor.upload(path)
    visitor.type("Days", 50)
    visitor.sees("{clusters} ({censored})".format(**command_json("bath", path, "--days", 50)))
    turn_to(visitor, "Effects", "Heat flow")
    visitor.sees("Left out of yours, as no file of heat flow was given")
    turn_to(visitor, "Mainshocks", "Mainshocks")
    visitor.type("Mc", 9)
    expect(visitor.alert).to_contain_text("Mc must lie between")
    expect(visitor.box("Mc")).to_have_value("5")
    assert {name: text for name, text in visitor.query.items() if "." in name} == {"bath.days": "50.0"}
    visitor.visit(visitor.page.url + "&bath.lengths=3")
    expect(visitor.box("Days")).to_have_value("50")
    expect(visitor.box("Radius")).to_have_value("3")


@pytest.mark.load
def test_the_background_is_declustered_and_downloaded(arrive, tmp_path):
    write_catalog(catalog := etas_events(900)[0], path := tmp_path / "region.csv")
    visitor = arrive("?tab=Data")
    with visitor.changing():
        visitor.upload(path)
    visitor.tab("Studies", "Background")
    visitor.type("From M", 3)
    visitor.sees(f"{len(catalog):,} from M3")
    visitor.page.get_by_text("Decluster", exact=True).click()
    visitor.sees("Control: declustered")
    turn_to(visitor, "Declustering", "Probability of being background")
    kept = read_catalog(visitor.download("Background as CSV").path())
    visitor.sees(f"Background, {len(kept):,}")


@pytest.mark.load
def test_trends_show_the_zone_and_a_databases_null_test(arrive, tmp_path):
    scan(swarms(600).events, path := tmp_path / "trends.db", Scan((150,), 5.4))
    visitor = arrive("?tab=Studies/Energy trends")
    visitor.sees("experimental and disputed")
    visitor.sees("Trend: attenuation")
    visitor.upload(path)
    turn_to(visitor, "Precedents and null test", "Does it beat chance?")
    visitor.sees("No skill is shown")
    turn_to(visitor, "Clusters", "Activations that have precedents")
    visitor.sees("They are no forecast")


def test_the_rupture_shows_planes_and_opens_a_result(arrive, tmp_path):
    visitor = arrive("?tab=Studies/Rupture")
    plane = command_json("rupture", "planes", "ridgecrest")["planes"][0]
    visitor.sees(f"Plane 1, {plane['events']} events")
    visitor.sees(f"{plane['strike']:.0f}°")
    with visitor.context.expect_page() as manual:
        visitor.page.get_by_role("link", name="Manual").click()
    expect(manual.value.get_by_role("heading", level=1)).to_have_text("The rupture under the aftershocks")
    manual.value.close()
    (path := tmp_path / "made.rupture.json").write_text(
        json.dumps(result_file(np.outer([1, 4, 1], [1, 4, 5, 1])))
    )
    visitor.upload(path)
    visitor.sees("from the mainshock: it is misplaced")
    visitor.sees("<b>Made up</b>")
    turn_to(visitor, "History", "Moment rate")
    turn_to(visitor, "Waveforms", "Fourier spectra")
    assert read_fsp(visitor.download("FSP").path(), "").segments[0].slip.max() == 20
