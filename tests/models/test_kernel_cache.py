"""This fails if Numba moves the private parts that the cache reaches into."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest

from seiscore.engine import jit

PROGRAM = (
    "from seiscore.engine.jit import on_compile; from seiscore.outer import outer\n"
    "on_compile(lambda: print('compiled', end=' ')); print(outer(1.0), end='')"
)
KERNEL = "from seiscore.engine.jit import kernel\n{}\n@kernel\ndef {}(x):\n    return {}\n"


@pytest.fixture
def package(tmp_path):
    """A kernel that calls one in another file, which uses a constant from a third."""
    own = tmp_path / "seiscore"
    (own / "engine").mkdir(parents=True)
    shutil.copy(jit.__file__, own / "engine")
    for name, text in {
        "__init__": "",
        "constant": "FACTOR = 2.0\n",
        "inner": KERNEL.format("from seiscore.constant import FACTOR", "inner", "FACTOR * x"),
        "outer": KERNEL.format("from seiscore.inner import inner", "outer", "inner(x) + 1"),
        "unrelated": "",
    }.items():
        (own / f"{name}.py").write_text(text)
    return own


def run(package):
    # Python's own bytecode goes by whole seconds and sizes, and would miss so quick an edit.
    environment = os.environ | {"PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", PROGRAM]
    return subprocess.check_output(command, cwd=package.parent, env=environment, text=True)


def edit(path: Path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_kernel_is_compiled_again_exactly_when_what_it_rests_on_changes_or_is_damaged(package):
    assert run(package) == "compiled 3.0"
    (package / "unrelated.py").write_text("X = 1\n")
    assert run(package) == "3.0"
    edit(package / "inner.py", "FACTOR * x", "FACTOR - x")
    assert run(package) == "compiled 2.0"
    edit(package / "constant.py", "2.0", "5.0")
    assert run(package) == "compiled 5.0"
    for cached in package.glob("__pycache__/outer*.nb?"):
        cached.write_bytes(b"damaged")
    assert run(package) == "compiled 5.0"


def test_a_kernel_can_be_passed_to_another_by_its_address():
    signature = numba.float64(numba.float64)
    inner, outer = numba.njit(lambda x: 2 * x), numba.njit(lambda function, x: function(x) + 1)
    entry = outer.compile((numba.types.FunctionType(signature), numba.float64))
    assert entry(jit.address(inner, signature), 3.0) == 7
