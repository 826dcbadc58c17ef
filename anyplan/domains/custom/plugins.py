"""Finds users' own domains in their modules, and makes one from a problem's fields."""

import importlib
import inspect
import os
import sys
from functools import cache
from pathlib import Path
from typing import Any

from anyplan.domains.registry import DOMAINS
from anyplan_protocol._errors import bad_problem, unknown


def find_domains(modules: list[str]) -> dict[str, type]:
    """Each public class with `successors`, by its `name` or else its own name in lower case.

    A module is a dotted name, looked for in the working folder too, or the path of a .py file.
    """
    found: dict[str, type] = {}
    for source in modules:
        is_file = source.endswith(".py")
        sys.path.insert(0, str(Path(source).resolve().parent) if is_file else os.getcwd())
        module = importlib.import_module(Path(source).stem if is_file else source)
        if is_file and Path(module.__file__ or "").resolve() != Path(source).resolve():
            raise ImportError(f"{source} is not there, or another module is called {module.__name__!r} already")
        classes = [
            value
            for label, value in vars(module).items()
            if inspect.isclass(value) and hasattr(value, "successors") and not label.startswith("_")
        ]
        if not classes:
            raise ImportError(f"{source} has no class with a method 'successors'")
        for rules in classes:
            name = getattr(rules, "name", None)
            name = name if isinstance(name, str) else rules.__name__.lower()
            if name in DOMAINS or found.setdefault(name, rules) is not rules:
                raise ImportError(f"{source} has a domain called {name!r}, and that name is taken")
    return found


@cache
def parameters_of(rules: type) -> list[inspect.Parameter]:
    return list(inspect.signature(rules).parameters.values())


def instantiate(rules: type, problem: dict[Any, Any]) -> object:
    """Calls the class with the problem's fields as keywords."""
    fields = {name: value for name, value in problem.items() if name != "domain" and value is not None}
    parameters = parameters_of(rules)
    named = {each.name: each for each in parameters if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)}
    takes_any = any(each.kind == each.VAR_KEYWORD for each in parameters)
    for name in fields:
        if name not in named and not (takes_any and isinstance(name, str)):
            raise bad_problem(unknown("field", name, named))
    for name, parameter in named.items():
        if name not in fields and parameter.default is parameter.empty:
            raise bad_problem(f"the field {name!r} is missing")
    return rules(**fields)
