"""Libraries that only some features need."""

import importlib
from typing import Any

from ._errors import PlannerError

_EXTRAS = {
    "PIL": ("Pillow", "maps"),
    "matplotlib": ("matplotlib", "plot"),
    "dask": ("dask", "bench"),
    "distributed": ("distributed", "bench"),
    "pygame": ("pygame-ce", "window"),
    "fast_downward": ("fast-downward.translate", "pddl"),  # under the GPL, so it is only ever run as a process
}


def require(module: str, purpose: str) -> Any:
    """Imports the module, or raises PlannerError with one line that says what to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise missing_extra(module, purpose) from None


def missing_extra(module: str, purpose: str) -> PlannerError:
    package, extra = _EXTRAS[module.partition(".")[0]]
    message = f"{purpose} needs {package}: run `pip install {package}`, or install anyplan with its extra [{extra}]"
    return PlannerError("missing_extra", message)
