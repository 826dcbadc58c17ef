"""The problem that a file and the flags of `anyplan solve` describe together."""

import argparse
from typing import Any, NamedTuple

from anyplan.cli import arguments
from anyplan.cli.solve.metres import MetricQuery
from anyplan_protocol import formats
from anyplan_protocol._errors import bad_problem
from anyplan_protocol.formats._json import as_problem, read_json
from anyplan_protocol.formats._maps import MAP_SUFFIXES, ROS_SUFFIXES, map_in_json

FIELDS = ("start", "goal", "radius", "snap", "moves", "cost", "terrain_weight")


class Task(NamedTuple):
    problem: dict[str, Any]
    metric: MetricQuery | None = None
    """For a ROS map."""


def add_flags(flags: argparse.ArgumentParser) -> None:
    add = flags.add_argument_group("on a map", "In metres on a ROS map, and in cells on any other.").add_argument
    distance = arguments.bounded(float, 0)
    add("--start", type=arguments.point, metavar="X,Y", help="needed for a map; replaces the start of a JSON problem")
    add("--goal", type=arguments.point, metavar="X,Y", help="likewise")
    add("--radius", type=distance, metavar="R", help="the robot's: keep this far from blocked cells")
    add("--snap", type=distance, metavar="D", help="let a blocked goal move this far, to the nearest free cell")
    add("--allow-unknown", action="store_true", help="treat the unknown cells of a ROS map as free")
    add("--moves", type=int, choices=[4, 8], help="default: 8")
    add("--cost", metavar="NAME", help="unit (default), terrain or life; replaces the cost of a JSON problem")
    add("--terrain-weight", type=distance, metavar="W", help="under terrain, the dearest cell costs 1 + W (default 2)")


def read_task(flags: argparse.Namespace) -> Task:
    fields = {name: value for name in FIELDS if (value := getattr(flags, name)) is not None}
    suffix = flags.file.suffix.lower()
    if suffix in ROS_SUFFIXES:
        ros_map = formats.read_ros_map(flags.file, allow_unknown=flags.allow_unknown)
        _check_ends(flags, "metres")
        metric = MetricQuery(ros_map, fields)
        return Task({"domain": "grid", "map": ros_map.map, **metric.fields_in_cells()}, metric)
    fields |= {name: _cell(name, fields[name]) for name in ("start", "goal") if name in fields}
    if suffix not in MAP_SUFFIXES and not _is_bare_map(content := read_json(flags.file)):
        problem = as_problem(flags.file, content)
        if problem.get("domain") in ("grid", "vacuum") and isinstance(problem.get("map"), list):
            problem["map"] = map_in_json(flags.file, problem)
        if "goal" in fields:
            problem.pop("goals", None)
        return Task(problem | fields)
    map = formats.read_map(flags.file) if suffix in MAP_SUFFIXES else map_in_json(flags.file, content)
    _check_ends(flags, "cells")
    return Task({"domain": "grid", "map": map, **fields})


def _is_bare_map(content: Any) -> bool:
    if isinstance(content, dict):
        return content.keys() in ({"map"}, {"rows"}, {"width", "height", "cells"})
    return isinstance(content, list) and bool(content) and isinstance(content[0], list)


def _check_ends(flags: argparse.Namespace, unit: str) -> None:
    if flags.start is None or flags.goal is None:
        raise bad_problem(f"{flags.file} is a map, so it needs --start X,Y and --goal X,Y, in {unit}")


def _cell(name: str, point: tuple[float, float]) -> tuple[int, int]:
    x, y = point
    if not (x.is_integer() and y.is_integer()):
        raise bad_problem(f"--{name} {x:g},{y:g} is not a cell such as 12,7; only a ROS map's YAML file takes metres")
    return int(x), int(y)
