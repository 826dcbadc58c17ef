import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from manual import ROOT


@pytest.fixture
def run(tmp_path, address):
    """Runs an example as a reader would, from a clone's top folder."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    shutil.copytree(ROOT / "protocol" / "c", tmp_path / "protocol" / "c")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "SDL_VIDEODRIVER": "dummy"}

    def run(*command, text):
        text = re.sub(r"(127\.0\.0\.1[: ])7683", lambda found: found[1] + address.rpartition(":")[2], text)
        done = subprocess.run(
            [*command, text], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert "Traceback" not in done.stderr

    return run
