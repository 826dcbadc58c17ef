"""Everything that an agent needs to talk to an anyplan server. Importing this package never loads the planner.

Use `connect` in a program that runs under trio or asyncio, and `connect_blocking` in any other program.
`local_server` starts a server for a demonstration or a test.

The public names are those in `__all__`, and the names without a leading underscore in these four modules:

- `problems` has a class for the problem of each built-in domain.
- `formats` reads maps and problems from files.
- `messages` has a class for each message of the protocol.
- `framing` turns messages into bytes and back, for a program that manages its own socket.
"""

from ._clients.asynchronous import Planner, RemoteSearch, connect
from ._clients.blocking import BlockingPlanner, BlockingSearch, connect_blocking
from ._clients.connection_lost import ConnectionLost
from ._clients.search_options import SearchOptions
from ._errors import InputError, PlannerError
from ._spawn import LocalServer, local_server
from ._warnings import PlannerWarning
from .messages import Incumbent, Result

__all__ = [
    "BlockingPlanner",
    "BlockingSearch",
    "ConnectionLost",
    "Incumbent",
    "InputError",
    "LocalServer",
    "Planner",
    "PlannerError",
    "PlannerWarning",
    "RemoteSearch",
    "Result",
    "SearchOptions",
    "connect",
    "connect_blocking",
    "local_server",
]
