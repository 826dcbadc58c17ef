"""The agent at the other end of one connection, as its searches see it."""

import logging
from functools import partial

from anyplan.service.scheduling.job import Job
from anyplan.service.scheduling.scheduler import ConnectionShare
from anyplan.service.shared import Shared
from anyplan.service.wire.link import Link
from anyplan.service.wire.outbox import Outbox
from anyplan.worlds.budget import Account
from anyplan_protocol import PlannerError, messages

log = logging.getLogger("anyplan")


class Peer:
    def __init__(self, name: str, link: Link, shared: Shared) -> None:
        self.name, self._shared = name, shared
        self.share: ConnectionShare[Job] = ConnectionShare()
        self.account = Account()
        self.outbox = Outbox(
            link, shared.budget, self.account, partial(shared.workers.hold_back, self.share), shared.mailroom
        )

    def refuse(self, id: int | None, error: Exception) -> None:
        if isinstance(error, MemoryError):
            error = PlannerError("busy", "the system has no memory for this request")
        if not isinstance(error, PlannerError):
            log.error("%s: a message could not be handled", self.name, exc_info=error)
            error = PlannerError("internal", f"the server failed with {type(error).__name__}")
        self._shared.counts.errors[error.code] += 1
        log.info("%s id=%s error=%s %s", self.name, id, error.code, error.message)
        self.outbox.put(messages.Error(id, error.code, error.message))
