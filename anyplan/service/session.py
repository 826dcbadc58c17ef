"""What each message from an agent does.

Messages take effect in the order sent. Each takes effect as it is read, but for those that
change or name a kept map while a large one is still being loaded: these wait in the backlog.
"""

import hmac
import logging
from typing import TYPE_CHECKING, Any

import trio

from anyplan import __version__
from anyplan.algorithms.registry import ALGORITHMS
from anyplan.service.backlog import Backlog
from anyplan.service.inbox import NEEDS_HELLO, Frame, Hangup
from anyplan.service.job import Job
from anyplan.service.outbox import Outbox
from anyplan.service.scheduler import Share
from anyplan.service.ticket import Ticket
from anyplan_protocol import PlannerError, messages
from anyplan_protocol._reading import read_tagged
from anyplan_protocol._steps import Steps

if TYPE_CHECKING:
    from anyplan.service.server import Server

log = logging.getLogger("anyplan")
_REQUESTS = {str(kind.__struct_config__.tag): kind for kind in messages.Request.__subclasses__()}


class Session:
    def __init__(self, server: "Server", peer: str, outbox: Outbox, nursery: trio.Nursery) -> None:
        self.server, self.peer, self.nursery = server, peer, nursery
        self.outbox = outbox
        self.tickets: dict[int, Ticket] = {}
        self.trusted = server.settings.token is None
        self.share: Share[Job] = Share()
        self.backlog = Backlog(nursery, self.refuse)

    def handle(self, frame: Frame) -> None:
        """Raises Hangup if the connection must close."""
        try:
            if not self.trusted and frame.message.get("type") != "hello":
                raise Hangup(PlannerError("unauthorized", NEEDS_HELLO), readable_id(frame.message))
            if frame.error is not None:
                raise PlannerError(frame.error.code, frame.error.message)
            self._obey(read_tagged(frame.message, "type", _REQUESTS, "bad_message", lazy=True), frame)
        except Hangup:
            raise
        except Exception as error:
            if not self.trusted:
                raise Hangup(PlannerError("unauthorized", f"the hello is wrong: {error}")) from None
            self.refuse(readable_id(frame.message), error)

    def refuse(self, id: int | None, error: Exception) -> None:
        if not isinstance(error, PlannerError):
            log.error("%s: a message could not be handled", self.peer, exc_info=error)
            error = PlannerError("internal", f"the server failed with {type(error).__name__}")
        self.server.errors[error.code] += 1
        log.info("%s id=%s error=%s %s", self.peer, id, error.code, error.message)
        self.outbox.put(messages.Error(id, error.code, error.message))

    def end_all(self, reason: str) -> None:
        for ticket in list(self.tickets.values()):
            if ticket.running:
                ticket.end(reason)

    def close(self) -> None:
        self.backlog.clear()
        for ticket in list(self.tickets.values()):
            ticket.close()

    def _obey(self, request: messages.Request, frame: Frame) -> None:
        ticket = self.tickets.get(getattr(request, "id", -1))
        match request:
            case messages.Submit():
                self._submit(request, frame)
            case messages.Interrupt():
                if ticket and ticket.running:
                    ticket.end("interrupt")
            case messages.Deadline():
                if ticket and ticket.running:
                    ticket.set_deadline(frame.arrived, request.deadline_ms)
            case messages.Resume():
                self._check_resumable(request.id, ticket).begin(
                    frame.arrived, request.deadline_ms, request.max_expansions
                )
            case messages.Release():
                if ticket and ticket.running:
                    ticket.keep = False
                    ticket.end("interrupt")
                elif ticket:
                    ticket.close()
            case messages.PutMap() | messages.PatchMap() | messages.DropMap():
                self._check_free(request.id)
                self.backlog.add(request.id, lambda: self._change_map(request), frame.size)
            case messages.GetStats():
                self._check_free(request.id)
                self.backlog.add(request.id, lambda: self._send_stats(request.id))
            case messages.Hello():
                self._greet(request)

    def _greet(self, hello: messages.Hello) -> None:
        settings = self.server.settings
        if settings.token is not None:
            if not hmac.compare_digest((hello.token or "").encode(), settings.token.encode()):
                raise Hangup(
                    PlannerError("unauthorized", "the token is wrong" if hello.token else "no token was given")
                )
            self.trusted = True
        domains = self.server.domain_names
        welcome = messages.VERSION, f"anyplan {__version__}", list(ALGORITHMS), domains, settings.published_limits()
        self.outbox.put(messages.Welcome(*welcome))

    def _submit(self, submit: messages.Submit, frame: Frame) -> None:
        self._check_free(submit.id)
        self.server.check_open()
        if len(self.tickets) >= (limit := self.server.settings.limits.searches):
            raise PlannerError("busy", f"this connection is at the limit searches of {limit}, running or kept")
        ticket = Ticket(self, submit, self.server.make_job(submit, frame.size))
        self.tickets[submit.id] = ticket
        ticket.begin(frame.arrived, submit.deadline_ms, submit.max_expansions)
        if isinstance(submit.problem.get("map"), str):
            self.backlog.add(None, ticket.admit)
        else:
            ticket.admit()

    def _change_map(self, request: messages.PutMap | messages.PatchMap | messages.DropMap) -> Steps[None]:
        if isinstance(request, messages.DropMap):
            self.server.maps.drop(request.name)
        elif isinstance(request, messages.PatchMap):
            yield from self.server.maps.patch(request.name, request.cells)
        else:
            raster = yield from request.map._raster()
            self.server.maps.put(request.name, raster)
        self.outbox.put(messages.Ok(request.id))

    def _send_stats(self, id: int) -> None:
        self.outbox.put(self.server.stats(id))

    def _check_free(self, id: int) -> None:
        if id in self.tickets or id in self.backlog.ids:
            raise PlannerError("duplicate_id", f"id {id} is in use on this connection")

    def _check_resumable(self, id: int, ticket: Ticket | None) -> Ticket:
        self.server.check_open()
        if ticket is None or not ticket.keep:
            raise PlannerError("unknown_id", f"no search with id {id} is kept; submit it with keep: true")
        if ticket.running:
            raise PlannerError("duplicate_id", f"the search with id {id} is running; resume it after its result")
        return ticket


def readable_id(message: dict[Any, Any]) -> int | None:
    id: Any = message.get("id")
    return int(id) if type(id) in (int, float) and 0 <= id < 2**64 and id == int(id) else None
