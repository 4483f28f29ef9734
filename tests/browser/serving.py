"""A real `seiscore-dashboard` process on loopback."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

DASHBOARD = (sys.executable, "-m", "dashboard.server.command")


@dataclass(frozen=True)
class Served:
    url: str
    process: subprocess.Popen
    log_path: Path

    @property
    def log(self):
        return self.log_path.read_text()


@contextmanager
def dashboard(*words, program=DASHBOARD, cwd=None, **environment):
    """Serve until the block ends. With no SEISCORE_FDSN_URL it runs offline, so that it asks no real service."""
    offline = [] if "SEISCORE_FDSN_URL" in environment else ["--offline"]
    with tempfile.TemporaryDirectory() as folder:
        log_path = Path(folder) / "log"
        with log_path.open("w") as log:
            process = subprocess.Popen(
                [*program, "--port", "0", "--no-browser", *offline, *map(str, words)],
                stdout=log,
                stderr=subprocess.STDOUT,
                cwd=cwd,
                env=os.environ | {"SEISCORE_CACHE_DIR": f"{folder}/cache"} | environment,
            )
        try:
            deadline = time.monotonic() + 120
            while not (found := re.search(r"http://\S+/", log_path.read_text())):
                assert process.poll() is None, log_path.read_text()
                assert time.monotonic() < deadline, "the server did not start"
                time.sleep(0.02)
            yield Served(found[0], process, log_path)
        finally:
            process.kill()
            process.wait()
