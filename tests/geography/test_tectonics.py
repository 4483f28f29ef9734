import pandas as pd
import pytest

from seiscore.calibration.regimes import agreement
from seiscore.fitted import constants, world_map
from seiscore.geography.tectonics import regime_at


@pytest.mark.parametrize(
    ("latitude", "longitude", "regime"),
    [
        (34, -119, "CAL-SCSN"),
        (40, -122, "CAL-NCSS"),
        (41, -124, "CAL-MENDOCINO"),
        (37.5, -118.8, "CAL-HYDROTHERMAL"),
        (33, -115.6, "CAL-HYDROTHERMAL"),
        (36, -118, "CAL-HYDROTHERMAL"),
        (35.77, -117.6, "CAL-SCSN"),
        (61.35, -149.96, "SZ-ONSHORE"),
        (0, -25, "ANSR-OCEANBD"),
        (58, 45, "SCR-GENERIC"),
        (35, -160, "SOR-GENERIC"),
        (90, 180, "SOR-GENERIC"),
    ],
)
def test_known_places(latitude, longitude, regime):
    assert regime_at(latitude, longitude) == regime


def test_the_map_classes_later_earthquakes_as_stated_and_better_than_plain_polygons(shared):
    events = pd.read_csv(shared / "global" / "neic_m4.5_1990-2014.csv.gz").query("year > 2006")
    found = agreement(
        world_map("regimes"),
        events.rename(columns={"strec_region": "place", "mag": "magnitude", "depth": "depth_km"}),
    )
    assert found["same_class"] > 0.83 * found["events"]
    assert found == pytest.approx(constants()["regimes_in_later_years"], abs=3)
