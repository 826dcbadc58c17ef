"""Anytime planning in your own process. To talk to a server, use `anyplan_protocol`.

Only the names here are public. The subpackages may change in any release.
"""

from anyplan._local import LocalSearch, solve, start
from anyplan_protocol import Incumbent, InputError, Result

__version__ = "0.1.0"
__all__ = ["Incumbent", "InputError", "LocalSearch", "Result", "solve", "start"]
