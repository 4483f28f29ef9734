"""Running out of memory, and running under a limit."""

import gzip
import json
import subprocess
import sys

import pytest

from seiscore.cli import info, main
from seiscore.memory import RAN_OUT


def limited(kilobytes, *words):
    program = "import sys; from seiscore.cli import main; sys.exit(main())"
    command = ["sh", "-c", f'ulimit -v {kilobytes} && exec "$@"', "sh", sys.executable, "-c", program, *words]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_forecast_runs_under_a_limit_of_2_gb_and_too_low_a_limit_is_named():
    done = limited(2_000_000, "forecast", "ridgecrest", "--json")
    assert (done.returncode, json.loads(done.stdout)["model"]) == (0, "recommended")
    done = limited(600_000, "forecast", "ridgecrest")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "limited to 0.6 GB" in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_a_file_too_large_for_the_limit_is_one_sentence(tmp_path):
    with (path := tmp_path / "large.csv.gz").open("wb") as file:
        file.write(gzip.compress(b"time,lat,lon,mag,place\n"))
        file.write(gzip.compress((b"2020-01-01T00:00Z,1,2,3," + b"x" * 975 + b"\n") * 1_000) * 400)
    done = limited(1_400_000, "info", str(path))
    assert (done.returncode, done.stderr) == (2, f"seiscore: {RAN_OUT}\n")


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("can't start new thread")])
def test_running_out_is_one_sentence(error, monkeypatch, capsys):
    def run(_):
        raise error

    monkeypatch.setattr(info, "run", run)
    assert main(["info", "ridgecrest"]) == 2
    assert capsys.readouterr().err == f"seiscore: {RAN_OUT}\n"
