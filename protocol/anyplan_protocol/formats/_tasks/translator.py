"""Runs Fast Downward's translator. It is under the GPL, so it is always a separate process and is never imported."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from ..._errors import PlannerError
from ..._extras import missing_extra

_MODULE = "fast_downward.translate"
_OUT_OF_MEMORY, _BAD_INPUT = 20, 31  # its exit codes
_ONLY_BINARY_VARIABLES = ["--invariant-generation-max-candidates", "0"]
_LONGEST_CAUSE = 500  # characters. It may quote a whole file


class Translation(NamedTuple):
    sas: str
    warnings: list[str]


class Rejected(Exception):
    """The translator did not accept the PDDL. It gives no line, and does not always say which file is at fault."""

    def __init__(self, cause: str) -> None:
        self.cause = cause if len(cause) <= _LONGEST_CAUSE else f"{cause[:_LONGEST_CAUSE]}..."


def translate(domain: str, problem: str, *, binary: bool = False) -> Translation:
    """Takes the files' texts. With `binary`, each atom is a variable of its own."""
    try:
        with tempfile.TemporaryDirectory(prefix="anyplan-pddl-") as name:
            folder = Path(name)
            (folder / "domain").write_text(domain, "ascii")
            (folder / "problem").write_text(problem, "ascii")
            code, log, errors = _run(folder, _ONLY_BINARY_VARIABLES if binary else [])
            if code:
                raise _failure(code, log, errors)
            warnings = re.findall(r"(?m)^Warning: (.*)", errors)
            return Translation((folder / "output.sas").read_text("ascii"), warnings)
    except OSError as error:
        raise PlannerError("internal", f"the PDDL translator could not be run: {error}") from None


def _run(folder: Path, flags: list[str]) -> tuple[int, str, str]:
    with subprocess.Popen(
        [sys.executable, "-m", _MODULE, "domain", "problem", *flags],
        cwd=folder,
        env=os.environ | {"PYTHONHASHSEED": "0"},  # so that the same files always give the same model
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        errors="replace",
    ) as process:
        try:
            log, errors = process.communicate()
        finally:  # after Ctrl-C it must be gone before its folder is removed
            process.kill()
            process.wait()
    return process.returncode, log, errors


def _failure(code: int, log: str, errors: str) -> Exception:
    if "No module named" in errors:
        return missing_extra(_MODULE, "reading PDDL")
    if code == _OUT_OF_MEMORY:
        return PlannerError("internal", "the PDDL translator ran out of memory, because the task is too large")
    if code < 0:
        return PlannerError("internal", f"the PDDL translator was ended by signal {-code}, perhaps for lack of memory")
    if code == _BAD_INPUT:
        return Rejected(_on_one_line(log.partition("Parsing...\n")[2] or log))
    if "Traceback" not in errors:
        return Rejected(_on_one_line(re.sub(r"(?m)^Warning: .*", "", errors)))
    last = errors.strip().rpartition("\n")[2]
    if last.startswith("OSError"):
        return PlannerError("internal", f"the PDDL translator failed: {last}")
    return Rejected(f"the translator failed with {last}; look for a mistake, or for PDDL that it does not support")


def _on_one_line(text: str) -> str:
    return "; ".join(line.strip().rstrip(".") for line in text.replace("\n\t->", " > ").splitlines() if line.strip())
