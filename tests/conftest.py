import gc
from pathlib import Path

import pytest

import seiscore.cli  # noqa: F401 - holds OpenBLAS to one thread, as the commands do
from tests.browser.chromium import chromium

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays on one worker. Chromium's tests share one, whose server compiles the kernels for all."""
    for item in items:
        folder = item.path.parent.name
        item.add_marker(
            pytest.mark.xdist_group(folder if folder == "browser" else f"{folder}.{item.path.stem}")
        )


def pytest_collection_finish():
    """Keep the imported libraries out of every later garbage collection, which they would slow."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def shared():
    """The folder of real catalogues beside the checkout, read in place."""
    if not SHARED.is_dir():
        pytest.skip("the real catalogues (../shared/data) are not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def browser():
    """One Chromium for every folder: a process can run Playwright only once at a time."""
    with chromium() as started:
        yield started


@pytest.fixture(autouse=True)
def _private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SEISCORE_CACHE_DIR", str(tmp_path / "cache"))
