"""The released commands: their flags, exit codes and JSON, and the stored files that they read."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import anyplan
from anyplan_protocol import formats

DATA = Path(__file__).parent / "data"
RELEASED = json.loads((DATA / "commands.json").read_text())


def run(line, folder):
    command, *words = line.split()
    program = Path(sys.executable).with_name(command)
    return subprocess.run([program, *words], cwd=folder, capture_output=True, text=True, timeout=120)


def flags_in(text):
    """For each flag of a help text, whether it takes a value, and the choices that it lists."""
    found = re.findall(r"^  (?:-\w(?: \S+)?, )?(--[\w-]+)( \S+)?", text, re.M)
    return {flag: [bool(value), re.findall(r"[\w-]+", value) if "{" in value else []] for flag, value in found}


@pytest.mark.parametrize("command", RELEASED["help"])
def test_a_command_keeps_its_flags(command, tmp_path):
    done, released = run(f"{command} --help", tmp_path), RELEASED["help"][command]
    assert done.returncode == 0, done.stderr
    now = flags_in(done.stdout)
    for flag, (takes_value, choices) in released["flags"].items():
        assert now[flag][0] == takes_value, flag
        assert set(choices) <= set(now[flag][1]), flag
    assert set(released["choices"]) <= set(re.findall(r"[\w-]+", done.stdout))


def check(now, released, place):
    """Objects may gain keys. A recorded "..." stands for a value that varies, such as a time."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in now, f"{place} has lost {key}"
            check(now[key], value, f"{place}.{key}")
    elif isinstance(released, list):
        for index, (item, value) in enumerate(zip(now, released, strict=True)):
            check(item, value, f"{place}[{index}]")
    elif released != "...":
        assert now == (pytest.approx(released) if isinstance(released, float) else released), place


@pytest.mark.parametrize("line", RELEASED["runs"])
def test_a_command_answers_as_released(line, tmp_path):
    code, printed = RELEASED["runs"][line]
    done = run(line, shutil.copytree(DATA / "files", tmp_path / "files"))
    assert done.returncode == code, done.stderr
    if printed is not None:
        check(json.loads(done.stdout), printed, "the output")


@pytest.mark.parametrize("name", RELEASED["problem files"])
def test_a_problem_file_keeps_its_meaning(name):
    result = anyplan.solve(formats.read_problem(DATA / "files" / name))
    assert (result.status, result.cost) == ("optimal", pytest.approx(RELEASED["problem files"][name]))
