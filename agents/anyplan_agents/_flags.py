"""The flags of `anyplan-agent`."""

import argparse
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NoReturn

from anyplan_agents.crowd import agent as crowd
from anyplan_agents.shared import frames
from anyplan_agents.village import agent as village
from anyplan_protocol import InputError

GAMES = {"crowd": crowd, "village": village}
"""The agents that run in frames, on the blocking client."""

_DEADLINE_MS = 50
_FOR_A_MAP = ("start", "goal", "radius")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError("bad_message", message)


def read_flags(words: list[str], agents: Iterable[str]) -> argparse.Namespace:
    parser = _Parser("anyplan-agent", description="Runs an example agent in its simulator.")
    add = parser.add_argument
    add("agent", choices=list(agents))
    add("--server", metavar="HOST:PORT", help="or a Unix socket (default: start a server)")
    add("--token-file", metavar="FILE", help="holds the server's token, if it has one")
    add("--seed", type=int, default=0, metavar="N", help="picks the world (default 0)")
    defaults = f"default {_DEADLINE_MS}, or {frames.DEADLINE_MS} for the crowd and the village"
    add("--deadline-ms", type=_amount, metavar="N", help=f"the time to think about each plan ({defaults})")
    add("--json", action="store_true", help="print the outcome as one JSON object")
    add("--record", type=Path, metavar="FILE.gif", help="save the run; needs the extra [maps]")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--fast", action="store_true", help="no display, and no pacing")
    add("--window", action="store_true", help="draw in a window, not the terminal; needs the extra [window]")
    add = parser.add_argument_group("the rover", "Metres on a ROS map, and cells on any other.").add_argument
    add("--map", type=Path, metavar="FILE", help="ROS YAML, or any other map (default: a generated floor plan)")
    add("--start", type=_point, metavar="X,Y", help="default: picked by the seed")
    add("--goal", type=_point, metavar="X,Y", help="default: far from the start")
    add("--radius", type=_amount, metavar="R", help="of its body (default 0.15 m, or 0 if a cell is wider)")
    add = parser.add_argument_group("the crowd and the village").add_argument
    defaults = f"default {crowd.CHARACTERS} in the crowd, and {village.CHARACTERS} in the village"
    add("--characters", metavar="N", help=f"how many there are ({defaults})")
    flags = parser.parse_args(_with_negative_points_joined(words))
    if flags.deadline_ms is None:
        flags.deadline_ms = frames.DEADLINE_MS if flags.agent in GAMES else _DEADLINE_MS
    if game := GAMES.get(flags.agent):
        is_given = flags.characters is not None
        flags.characters = _head_count(flags.characters, game.MOST_CHARACTERS) if is_given else game.CHARACTERS
    elif flags.characters is not None:
        parser.error("--characters is only for the crowd and the village")
    for name in ("map", *_FOR_A_MAP):
        if getattr(flags, name) is not None and flags.agent != "rover":
            parser.error(f"--{name} is only for the rover")
        if getattr(flags, name) is not None and flags.map is None:
            parser.error(f"--{name} needs --map")
    return flags


def _amount(text: str) -> float:
    if not 0 <= (number := _number(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of 0 or more")
    return number


def _head_count(text: str, most: int) -> int:
    if not (1 <= (number := _number(text)) <= most and number.is_integer()):
        raise InputError("bad_message", f"argument --characters: {text!r} is not a whole number from 1 to {most}")
    return int(number)


def _point(text: str) -> tuple[float, float]:
    numbers = [_number(part) for part in text.split(",")]
    if len(numbers) != 2 or not all(map(math.isfinite, numbers)):
        raise argparse.ArgumentTypeError(f"{text!r} is not X,Y such as 12,7 or -1.5,2")
    return numbers[0], numbers[1]


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _with_negative_points_joined(words: list[str]) -> list[str]:
    """argparse would take the point in `--start -1.5,2` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] in (["--start"], ["--goal"]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
