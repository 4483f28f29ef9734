import pandas as pd
import pytest

from seiscore import load_sample
from tests.browser.serving import dashboard
from tests.browser.visitor import Visitor
from tests.catalog.fdsn_server import FdsnServer


@pytest.fixture(scope="session")
def service():
    """The sample's events, moved so that the mainshock was eight days ago."""
    events = load_sample().catalog.events
    shift = pd.Timestamp.now("UTC").floor("s") - pd.Timedelta(days=8) - events["time"].iloc[0]
    with FdsnServer(events.assign(time=events["time"] + shift)) as server:
        yield server


@pytest.fixture(scope="session")
def served(service):
    with dashboard(SEISCORE_FDSN_URL=service.url) as running:
        yield running


@pytest.fixture
def arrive(browser, served, tmp_path):
    """Bring a visitor to the page. None may ask anything of the outside world, or cause a fault on either side."""
    visitors, logged = [], len(served.log)

    def arrive(query="", **options):
        visitors.append(Visitor(browser, **options))
        return visitors[-1].visit(served.url + query)

    yield arrive
    for index, visitor in enumerate(visitors):
        visitor.page.screenshot(path=tmp_path / f"visitor{index}.png")
        visitor.context.close()
        assert (visitor.outside, visitor.errors) == ([], [])
    assert "Traceback" not in served.log[logged:], served.log[logged:]
