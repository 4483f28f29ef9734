"""`make bench`: every figure beside its target. `make bench ARGS="core page"` runs only some parts."""

import importlib
import sys

import seiscore.cli  # noqa: F401 - holds OpenBLAS to one thread, as the commands do
from tests.benchmarks.timing import Figure
from tests.conftest import SHARED

# Each part, and whether it needs the real catalogues.
PARTS = {
    "core": True,
    "skill": True,
    "live": True,
    "place": True,
    "shaking": True,
    "scedc": True,
    "scaling": False,
    "loading": False,
    "page": True,
    "room": True,
    "memory": True,
    "bath": True,
    "declustering": False,
    "background": True,
    "trends": True,
    "rupture": True,
    "watch": True,
    "drill": True,
}


def main(names):
    for name in names or PARTS:
        print(f"\n{name}", flush=True)
        if PARTS[name] and not SHARED.is_dir():
            print("  skipped: the real catalogues (../shared/data) are not beside this checkout")
            continue
        for figure in importlib.import_module(f"tests.benchmarks.{name}").measure():
            print(f"  {Figure(*figure)}", flush=True)


main(sys.argv[1:])
