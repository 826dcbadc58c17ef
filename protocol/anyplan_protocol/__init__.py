"""What an agent needs to talk to an anyplan server. It never loads the planner.

Public: the names here, and those without a leading underscore in `messages`, `framing`,
`problems` and `formats`.
"""

from ._clients.asynchronous import Planner, RemoteSearch, connect
from ._clients.blocking import BlockingPlanner, BlockingSearch, connect_blocking
from ._clients.connection_lost import ConnectionLost
from ._errors import InputError, PlannerError
from .messages import Incumbent, Result

__all__ = [
    "BlockingPlanner",
    "BlockingSearch",
    "ConnectionLost",
    "Incumbent",
    "InputError",
    "Planner",
    "PlannerError",
    "RemoteSearch",
    "Result",
    "connect",
    "connect_blocking",
]
