"""What a client is told when it connects, checked."""

import os
from numbers import Real

from .._address import parse_address
from .._errors import InputError, quote

GRACE_MS = 2000  # an overloaded server is late by tenths of a second, and sends other replies meanwhile
SECONDS_TO_CONNECT = 10
MS_TO_RESTORE = 10_000  # the deadline of a request that the callback `reconnect` makes, since searches wait for it


class Settings:
    def __init__(
        self, address: str | os.PathLike[str], token: str | None, grace_ms: float | None, reconnect: object
    ) -> None:
        if grace_ms is not None and (isinstance(grace_ms, bool) or not (isinstance(grace_ms, Real) and grace_ms > 0)):
            raise InputError("bad_message", f"grace_ms must be a number above 0, or None, not {quote(grace_ms)}")
        if not (isinstance(reconnect, bool) or callable(reconnect)):
            raise InputError("bad_message", f"reconnect must be True, False or a function, not {quote(reconnect)}")
        self.address, self.token, self.reconnect = parse_address(address), token, reconnect
        self.grace_ms = None if grace_ms is None else float(grace_ms)

    @property
    def seconds_to_reconnect(self) -> float:
        """A frozen server still accepts connections, and a search with a deadline may be waiting for this one."""
        return SECONDS_TO_CONNECT if self.grace_ms is None else min(self.grace_ms / 1000, SECONDS_TO_CONNECT)
