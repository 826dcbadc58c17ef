"""What each message from an agent does.

Messages take effect in the order sent. Each takes effect as it is read, but for those that
change or name a kept world while a large one is still being loaded: these wait in the backlog.
A run of submits that arrive together is read whole, and then started in the order of their deadlines.
"""

import heapq
import hmac
import itertools
import math
from typing import Any

from anyplan._version import VERSION
from anyplan.algorithms.registry import ALGORITHMS
from anyplan.service.peer import Peer
from anyplan.service.shared import Shared
from anyplan.service.ticket import Ticket
from anyplan.service.wire.backlog import Backlog
from anyplan.service.wire.inbox import NEEDS_HELLO, Frame, Hangup
from anyplan.worlds.kinds import KINDS
from anyplan_protocol import PlannerError, messages
from anyplan_protocol._reading import read_tagged
from anyplan_protocol._steps import Steps

_REQUESTS = {str(kind.__struct_config__.tag): kind for kind in messages.Request.__subclasses__()}
_SHELF_OF = {request: shelf for shelf, kind in KINDS.items() for request in (kind.put, *kind.patches, kind.drop)}
_TOO_SOON_TO_WAIT = 0.003  # seconds. A request that is due so soon is started before more are read
_MOST_WITHOUT_A_BURST = 4  # so few are set up however late they are, and so their faults are reported


class Session:
    def __init__(self, shared: Shared, peer: Peer) -> None:
        self.shared, self.peer = shared, peer
        self.tickets: dict[int, Ticket] = {}
        self.arrivals: list[tuple[float, int, Ticket]] = []  # a heap of the tickets that wait to be started
        self._order, self._is_a_burst = itertools.count(), False
        self.trusted = shared.settings.token is None
        self.backlog = Backlog(peer.refuse)
        self._is_open = self._has_left = False

    def open(self) -> None:
        """Raises Hangup if there is no room for another connection."""
        if self.shared.counts.connections >= (limit := self.shared.settings.limits.connections):
            raise Hangup(PlannerError("busy", f"the server is at the limit connections of {limit}"))
        self.shared.counts.connections += 1
        self._is_open = True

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
            self.peer.refuse(readable_id(frame.message), error)

    @property
    def has_room(self) -> bool:
        return not (self.peer.outbox.is_full or self.backlog.is_full)

    def has_a_due_arrival(self) -> bool:
        return bool(self.arrivals) and self.arrivals[0][0] - self.shared.now() < _TOO_SOON_TO_WAIT

    def admit_next(self) -> None:
        """In a burst, a request whose time has passed is answered with no set-up, so that the rest keep theirs.

        One that gets a plan during its set-up goes to the back. A worker that improved that plan now would keep taking
        the GIL from the loop, and so delay the first plans of the rest.
        """
        answer_at, _, ticket = heapq.heappop(self.arrivals)
        if ticket.is_running and self._is_a_burst and answer_at <= self.shared.now():
            ticket.answer_now()
        elif ticket.is_running:
            has_had_its_turn = ticket.is_improving
            ticket.set_up()
            if self._is_a_burst and ticket.is_improving and not has_had_its_turn:
                ticket.wait()
                heapq.heappush(self.arrivals, (math.inf, next(self._order), ticket))
            else:
                ticket.admit()
        self._is_a_burst = self._is_a_burst and bool(self.arrivals)

    def end_all(self, reason: str) -> None:
        for ticket in list(self.tickets.values()):
            if ticket.is_running:
                ticket.end(reason)

    def end_searches(self) -> Steps[None]:
        """For an agent that has left. Its changes still take effect, but it starts no more searches."""
        self._has_left = True
        self.arrivals.clear()
        self.shared.workers.hold_back(self.peer.share, True)
        for id in list(self.tickets):
            if ticket := self.tickets.get(id):  # its deadline may have come meanwhile
                ticket.close()
                yield

    def close(self) -> None:
        self.backlog.clear()
        self.shared.counts.connections -= self._is_open
        self._is_open = False

    def _obey(self, request: messages.Request, frame: Frame) -> None:
        if isinstance(request, messages.Submit):
            if not self._has_left:
                self._submit(request, frame)
            return
        ticket = self.tickets.get(getattr(request, "id", -1))
        match request:
            case messages.Interrupt():
                if ticket and ticket.is_running:
                    ticket.end("interrupt")
            case messages.Deadline():
                if ticket and ticket.is_running:
                    ticket.set_deadline(frame.arrived, request.deadline_ms)
            case messages.Resume():
                self._check_resumable(request.id, ticket).resume(
                    frame.arrived, request.deadline_ms, request.max_expansions
                )
            case messages.Release():
                if ticket and ticket.is_running:
                    ticket.keep = False
                    ticket.end("interrupt")
                elif ticket:
                    ticket.close()
            case messages.GetStats():
                self._check_free(request.id)
                self.backlog.add(request.id, lambda: self.peer.outbox.put(self.shared.stats(request.id)))
            case messages.Hello():
                self._greet(request)
            case _:
                self._check_free(id := request.id)  # type: ignore[attr-defined]
                self.backlog.add(id, lambda: self._change(request, frame), frame.size)

    def _greet(self, hello: messages.Hello) -> None:
        settings = self.shared.settings
        if settings.token is not None:
            if hello.token is None:  # a proxy's health check does this. It guesses nothing, so it is no failed login
                self.peer.outbox.put(messages.Error(None, "unauthorized", "no token was given"))
                raise Hangup
            if not hmac.compare_digest(hello.token.encode(), settings.token.encode()):
                raise Hangup(PlannerError("unauthorized", "the token is wrong"))
            self.trusted = True
        domains = self.shared.domain_names
        welcome = messages.VERSION, f"anyplan {VERSION}", list(ALGORITHMS), domains, settings.published_limits()
        self.peer.outbox.put(messages.Welcome(*welcome))

    def _submit(self, submit: messages.Submit, frame: Frame) -> None:
        self._check_free(submit.id)
        self.shared.check_open()
        if len(self.tickets) >= (limit := self.shared.settings.limits.searches):
            raise PlannerError("busy", f"this connection is at the limit searches of {limit}, running or kept")
        ticket = Ticket(self.shared, self.peer, submit, frame.size, self.tickets.pop)
        self.tickets[submit.id] = ticket
        _uncount(frame)  # the search counts it from now on
        answer_at = ticket.begin(frame.arrived, submit.deadline_ms, submit.max_expansions)
        if self.backlog and any(isinstance(submit.problem.get(shelf), str) for shelf in KINDS):
            ticket.wait()
            self.backlog.add(None, ticket.admit)
        else:
            heapq.heappush(self.arrivals, (answer_at, next(self._order), ticket))
            self._is_a_burst = len(self.arrivals) > _MOST_WITHOUT_A_BURST

    def _change(self, request: Any, frame: Frame) -> Steps[None]:
        shelf, warnings = _SHELF_OF[type(request)], list[str]()
        kind, worlds = KINDS[shelf], self.shared.shelves[shelf]
        if isinstance(request, kind.drop):
            worlds.drop(request.name)
        elif isinstance(request, kind.patches):
            warnings = yield from worlds.patch(request.name, request)
        else:
            keeps_it = kind.keeps_its_frame(source := getattr(request, shelf))
            if keeps_it or frame.size <= kind.soon_read:
                _uncount(frame)
            warnings = yield from self.shared.put_world(shelf, request.name, source, 0 if keeps_it else frame.size)
        self.peer.outbox.put(messages.Ok(request.id, warnings))

    def _check_free(self, id: int) -> None:
        if id in self.tickets or id in self.backlog.ids:
            raise PlannerError("duplicate_id", f"id {id} is in use on this connection")

    def _check_resumable(self, id: int, ticket: Ticket | None) -> Ticket:
        self.shared.check_open()
        if ticket is None or not ticket.keep:
            raise PlannerError("unknown_id", f"no search with id {id} is kept; submit it with keep: true")
        if ticket.is_running:
            raise PlannerError("duplicate_id", f"the search with id {id} is running; resume it after its result")
        return ticket


def _uncount(frame: Frame) -> None:
    if frame.charge is not None:
        frame.charge.release()


def readable_id(message: dict[Any, Any]) -> int | None:
    id: Any = message.get("id")
    return int(id) if type(id) in (int, float) and 0 <= id < 2**64 and id == int(id) else None
