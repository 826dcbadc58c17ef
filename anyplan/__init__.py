"""Anytime planning in your own process. To talk to a server, use `anyplan_protocol`.

Only the names here are public. The subpackages may change in any release.
"""

from anyplan._local import LocalSearch, solve, start
from anyplan._planner import LocalPlanner
from anyplan._version import VERSION
from anyplan.pictures.saving import save_picture
from anyplan.search.traits import Traits
from anyplan_protocol import Incumbent, InputError, PlannerWarning, Result

__version__ = VERSION
__all__ = [
    "Incumbent",
    "InputError",
    "LocalPlanner",
    "LocalSearch",
    "PlannerWarning",
    "Result",
    "Traits",
    "save_picture",
    "solve",
    "start",
]
