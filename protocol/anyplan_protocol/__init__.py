"""What an agent needs to talk to an anyplan server. It never loads the planner.

Public: the names here, and those without a leading underscore in `messages`, `framing`,
`problems` and `formats`.
"""

from ._client import Planner, RemoteSearch, connect
from ._errors import ConnectionLost, InputError, PlannerError
from .messages import Incumbent, Result

__all__ = [
    "ConnectionLost",
    "Incumbent",
    "InputError",
    "Planner",
    "PlannerError",
    "RemoteSearch",
    "Result",
    "connect",
]
