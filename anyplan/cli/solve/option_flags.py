"""A flag for each option of a search, made from the option's definition in `messages.Submit`."""

import argparse
import json
import math
from collections.abc import Iterable
from typing import Any

from msgspec import inspect

from anyplan.cli import arguments
from anyplan_protocol._options import LOCAL_OPTIONS, Option


def add_flags(flags: argparse.ArgumentParser, options: Iterable[Option] = LOCAL_OPTIONS.values()) -> None:
    group = flags.add_argument_group(
        "options of each search", "With no limit, a search runs until its plan is optimal."
    )
    for option in options:
        help = option.description.replace("`", "").replace("%", "%%")
        if option.default not in (None, {}):
            help += f" The default is {option.default}."
        parsing = _how_to_parse(option.kind)
        if option.name == "hint":
            help += " Give a JSON list, or a file that holds one or holds an earlier output of --json."
            parsing = {"type": arguments.plan, "metavar": "JSON|FILE"}
        group.add_argument(f"--{option.name.replace('_', '-')}", help=help, **parsing)


def given_options(flags: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in LOCAL_OPTIONS if (value := getattr(flags, name)) is not None}


def _how_to_parse(kind: inspect.Type) -> dict[str, Any]:
    """The planner checks each value in full. This catches the common slips before a file is read."""
    match kind:
        case inspect.BoolType():
            return {"action": argparse.BooleanOptionalAction}
        case inspect.LiteralType():
            return {"choices": list(kind.values)}
        case inspect.ListType():
            return {"type": json.loads, "metavar": "JSON"}
        case inspect.StrType():
            return {"metavar": "NAME"}
        case inspect.IntType() | inspect.FloatType():
            least = next((bound for bound in (kind.ge, kind.gt) if bound is not None), -math.inf)
            parse = (
                arguments.bounded(int, least) if isinstance(kind, inspect.IntType) else arguments.bounded(float, least)
            )
            return {"type": parse, "metavar": "N"}
        case inspect.DictType():
            return {"type": arguments.json_object, "metavar": "JSON"}
    return {"type": arguments.json_value, "metavar": "JSON"}
