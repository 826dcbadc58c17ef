"""The exception for a lost server. It holds a message, so it cannot stand with the errors that messages use."""

from ..messages import Incumbent


class ConnectionLost(ConnectionError):
    """No server answers at the address, or the connection to it has ended, or it has frozen.

    If a search was running, `incumbent` is the last plan that it sent, so an agent can still act on that plan.
    Otherwise `incumbent` is None. It is also None after `solve`, which asks for no plans before the result unless
    you give it `stream=True`.
    """

    def __init__(self, message: str, incumbent: Incumbent | None = None) -> None:
        super().__init__(message)
        self.incumbent = incumbent
