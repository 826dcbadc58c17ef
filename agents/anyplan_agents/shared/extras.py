"""Imports a library that only one flag needs."""

import importlib
from typing import Any

from anyplan_protocol import PlannerError


def import_extra(module: str, *, flag: str, package: str, extra: str) -> Any:
    """Returns the module, or raises PlannerError with one line that says what to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        message = f"{flag} needs {package}: run `pip install {package}`, or install anyplan with its extra [{extra}]"
        raise PlannerError("missing_extra", message) from None
