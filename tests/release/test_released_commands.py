"""The released commands: their flags, exit codes and JSON, and the stored files that they read."""

import functools
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import msgspec
import pytest
from releases import cases, files

import anyplan
from anyplan_protocol import formats, problems


def run(line, folder):
    command, *words = line.split()
    program = Path(sys.executable).with_name(command)
    return subprocess.run([program, *words], cwd=folder, capture_output=True, text=True, timeout=120)


@functools.cache
def help_of(command):
    done = run(f"{command} --help", Path(__file__).parent)
    assert done.returncode == 0, done.stderr
    return done.stdout


def flags_in(text):
    """For each flag of a help text, whether it takes a value, and the choices that it lists."""
    found = re.findall(r"^  (?:-\w(?: \S+)?, )?(--[\w-]+)( \S+)?", text, re.M)
    found += [(flag, "") for flag in re.findall(r"^  --[\w-]+, (--no-[\w-]+)", text, re.M)]
    return {flag: [bool(value), re.findall(r"[\w-]+", value) if "{" in value else []] for flag, value in found}


@pytest.mark.parametrize(("release", "command", "released"), cases("commands", "help"))
def test_a_command_keeps_its_flags(release, command, released):
    now = flags_in(help_of(command))
    for flag, (takes_value, choices) in released["flags"].items():
        assert now[flag][0] == takes_value, flag
        assert set(choices) <= set(now[flag][1]), flag
    assert set(released["choices"]) <= set(re.findall(r"[\w-]+", help_of(command)))


def parameters_in(text):
    """Each default stays in JSON, because ROS tells 1 from 1.0."""
    return dict(re.findall(r"^  (\w+) \((.*)\)$", text, re.M))


@pytest.mark.parametrize(("release", "command", "released"), cases("commands", "ROS parameters"))
def test_a_node_keeps_its_parameters_and_their_defaults(release, command, released):
    now = parameters_in(help_of(command))
    assert {name: now.get(name) for name in released} == released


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


@pytest.mark.parametrize(("release", "line", "released"), cases("commands", "runs"))
def test_a_command_answers_as_released(release, line, released, tmp_path):
    code, printed = released
    done = run(line, shutil.copytree(files(release), tmp_path / "files"))
    assert done.returncode == code, done.stderr
    if printed is not None:
        check(json.loads(done.stdout), printed, "the output")


@pytest.mark.parametrize(("release", "name", "cost"), cases("commands", "problem files"))
def test_a_problem_file_keeps_its_meaning(release, name, cost):
    result = anyplan.solve(formats.read_problem(files(release) / name))
    assert (result.status, result.cost) == ("optimal", pytest.approx(cost))


def read(release, call):
    """A call is a reader's name, a file's name, and then maybe keywords as JSON."""
    reader, name, *keywords = call.split(maxsplit=2)
    return getattr(formats, reader)(files(release) / name, **json.loads(keywords[0] if keywords else "{}"))


def as_json(value):
    return json.loads(msgspec.json.encode(value))


@pytest.mark.parametrize(("release", "call", "released"), cases("commands", "readers"))
def test_a_file_is_read_as_released(release, call, released):
    check(as_json(read(release, call)), released, "the content")


def distance(graph, start, goal):
    return anyplan.solve(problems.Graph(graph.edges, start, goal, bool(graph.directed))).cost


@pytest.mark.parametrize(("release", "call", "released"), cases("commands", "graph files"))
def test_a_graph_file_keeps_its_distances(release, call, released):
    """A reader is free to list the edges in another way."""
    graph = read(release, call)
    assert [[start, goal, distance(graph, start, goal)] for start, goal, _ in released] == released
