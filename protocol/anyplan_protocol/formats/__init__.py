"""Reads the files that people bring. A bad one raises InputError, naming the file, the line and the cause."""

from ._json import read_problem
from ._maps import read_map
from ._movingai import Scenario, read_movingai_map, read_scenarios
from ._ros import RosMap, read_ros_map
from ._text import read_token

__all__ = [
    "RosMap",
    "Scenario",
    "read_map",
    "read_movingai_map",
    "read_problem",
    "read_ros_map",
    "read_scenarios",
    "read_token",
]
