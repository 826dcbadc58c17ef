"""`anyplan-ros`."""

import argparse
import json
import sys
import warnings
from typing import NoReturn

import trio

from anyplan_agents.ros.settings import RULES, BadParameter
from anyplan_protocol import PlannerWarning


def main(arguments: list[str] | None = None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    _parser().parse_args(_not_for_ros(words))
    try:
        from anyplan_agents.ros.node import BadArguments, serve
    except ImportError as error:
        remedy = "source your ROS 2 (Jazzy or later), as in `source /opt/ros/jazzy/setup.bash`"
        version = f"{sys.version_info.major}.{sys.version_info.minor}"
        _fail(f"{error}; {remedy}. Its Python must be the one that runs this command, which is {version}", 1)
    except KeyboardInterrupt:
        return 130
    warnings.simplefilter("ignore", PlannerWarning)  # they go to ROS's log
    try:
        trio.run(serve, words)
    except* (BadParameter, BadArguments) as errors:
        cause: BaseException = errors
        while isinstance(cause, BaseExceptionGroup):
            cause = cause.exceptions[0]
        _fail(str(cause), 2)
    return 0


def _parser() -> argparse.ArgumentParser:
    lines = [f"  {name} ({json.dumps(rule.default)})\n      {rule.metadata['meaning']}" for name, rule in RULES.items()]
    return argparse.ArgumentParser(
        "anyplan-ros",
        usage="%(prog)s [--ros-args [-p NAME:=VALUE]... [--params-file FILE]]",
        description="A ROS 2 node that plans paths on an OccupancyGrid, for Nav2 and for RViz.",
        epilog="\n".join(["parameters, with their defaults:", *lines]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def _not_for_ros(words: list[str]) -> list[str]:
    """ROS takes each run of words from `--ros-args` to `--`. It would ignore the others without a word."""
    others, is_for_ros = [], False
    for word in words:
        if word == "--ros-args" or (is_for_ros and word == "--"):
            is_for_ros = word == "--ros-args"
        elif not is_for_ros:
            others.append(word)
    return others


def _fail(message: str, status: int) -> NoReturn:
    print(f"anyplan-ros: {message}", file=sys.stderr)
    sys.exit(status)
