"""Runs the README's first example in this Python, in an empty folder and with no compiler on the PATH.

Give a server's address as the argument. With none, it starts this environment's own server.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from anyplan_protocol import local_server

ROOT = Path(__file__).parents[2]


def main(address=None):
    example = re.search(r"^```python\n(.*?)^```", (ROOT / "README.md").read_text("utf-8"), re.S | re.M)[1]
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        shutil.copytree(ROOT / "examples", folder / "examples")
        code = example.replace("127.0.0.1:7683", address or stack.enter_context(local_server()).address)
        code = re.sub(r"deadline_ms=\d+", "deadline_ms=60_000", code)  # so the machine's speed does not matter
        only_python = {"PATH": str(Path(sys.executable).parent)}
        printed = subprocess.check_output([sys.executable, "-I", "-c", code], cwd=folder, env=only_python, text=True)
    assert printed.startswith("optimal [["), printed


if __name__ == "__main__":
    main(*sys.argv[1:])
