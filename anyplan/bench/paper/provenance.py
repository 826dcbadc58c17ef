"""Which code and which machine made a run."""

import json
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from anyplan.kernel.machine import cores

_CLONE = Path(__file__).parents[3]


@cache
def commit() -> str | None:
    """Of the clone that this runs from, or that pip was given as a URL. A wheel has none."""
    with suppress(OSError, subprocess.SubprocessError):
        if (_CLONE / ".git").exists():
            describe = ["git", "-C", str(_CLONE), "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            return subprocess.run(describe, capture_output=True, text=True, check=True).stdout.strip()
    with suppress(metadata.PackageNotFoundError, KeyError):
        return str(
            json.loads(metadata.distribution("anyplan").read_text("direct_url.json") or "{}")["vcs_info"]["commit_id"]
        )
    return None


@cache
def machine() -> str:
    processor = platform.machine()
    with suppress(OSError):
        if found := re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            processor = found[1]
    return f"{platform.node()}: {processor}, {cores()} cores, {platform.system()}, Python {platform.python_version()}"
