"""The files that give `anyplan solve` a problem of the domain `model`: PDDL, SAS+, and a model in JSON or YAML."""

import argparse
import re
import signal
import sys
from pathlib import Path
from typing import Any

from anyplan.cli import arguments
from anyplan_protocol import formats
from anyplan_protocol._errors import bad_problem
from anyplan_protocol.formats._json import as_problem
from anyplan_protocol.formats._model_yaml import ModelYaml
from anyplan_protocol.formats._tasks.sas import operator_name
from anyplan_protocol.formats._text import read_text
from anyplan_protocol.formats._yaml import COMMENT, SUFFIXES
from anyplan_protocol.problems import Action


def is_competition_task(flags: argparse.Namespace) -> bool:
    return flags.problem is not None or _suffix(flags.file) in (".pddl", ".sas")


def read_competition_task(flags: argparse.Namespace) -> dict[str, Any]:
    if flags.problem is None and _suffix(flags.file) == ".pddl":
        raise bad_problem(f"{flags.file} is only half of a task; give two files, DOMAIN.pddl PROBLEM.pddl")
    before = signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))  # so the translator ends too
    try:
        task = formats.read_pddl(flags.file, flags.problem) if flags.problem else formats.read_sas(flags.file)
    finally:
        signal.signal(signal.SIGTERM, before)
    return {"domain": "model", "model": task.model, "start": task.start, "goal": task.goal}


def hint_for(problem: dict[str, Any], hint: list[Any]) -> list[Any]:
    """A printed plan has the operators' own names. Of the actions that share one, this picks the cheapest that fits."""
    copies: dict[str, list[Action]] = {}
    for action in problem["model"].actions:
        copies.setdefault(operator_name(action.name), []).append(action)
    state, names = dict(problem["start"]), list(hint)
    for step, name in enumerate(hint):
        fitting = [each for each in copies.get(str(name), []) if each.needs.items() <= state.items()]
        if not fitting:
            break  # the planner says what is wrong
        action = min(fitting, key=lambda each: each.cost)
        names[step] = action.name
        state |= action.sets
    return names


def is_model_yaml(path: Path) -> bool:
    """Any other YAML file is taken for a ROS map."""
    if _suffix(path) not in SUFFIXES:
        return False
    keys = set(re.findall(r"""(?m)(?:^|[{,])[ \t]*["']?(\w+)["']?[ \t]*:""", read_text(path, COMMENT)))
    lower = {key.lower() for key in keys}  # so that a model with 'Variables' is refused as a model
    return "variables" in keys or (not lower.isdisjoint({"variables", "model"}) and "image" not in lower)


def read_model_yaml(path: Path) -> dict[str, Any]:
    return as_problem(path, ModelYaml(path).problem())


def is_model(content: dict[str, Any]) -> bool:
    return content.get("domain", "model" if content.keys() & {"model", "variables"} else None) == "model"


def model_problem(flags: argparse.Namespace, content: dict[str, Any]) -> dict[str, Any]:
    """The file holds a problem, or only a model. `--start` and `--goal` replace what it has."""
    problem = {"domain": "model", "start": {}} | ({"model": content} if "variables" in content else content)
    for name in ("start", "goal"):
        if (text := getattr(flags, name)) is not None:
            try:
                problem[name] = arguments.json_object(text)
            except argparse.ArgumentTypeError:
                flags.refuse(f"""argument --{name}: {text!r} is not a JSON object such as '{{"wood": 4}}'""")
    if "variables" in content and "goal" in content:
        raise bad_problem(f"{flags.file}: a problem has its 'variables' and 'actions' inside the field 'model'")
    if "goal" not in problem:
        raise bad_problem(f"""{flags.file} has no goal; give one such as --goal '{{"wood": 4}}'""")
    return problem


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix
