"""One connection's life: a task that reads, a task that writes, and how it ends."""

import math
import time
from contextlib import aclosing, suppress
from typing import TYPE_CHECKING

import trio

from anyplan.service.inbox import Hangup, Inbox
from anyplan.service.link import Link
from anyplan.service.outbox import Outbox
from anyplan.service.session import Session
from anyplan_protocol import PlannerError

if TYPE_CHECKING:
    from anyplan.service.server import Server

GONE = (trio.BrokenResourceError, trio.ClosedResourceError)
_LONGEST_TURN = 0.0003
_FAREWELL_SECONDS = 1


async def serve_connection(server: "Server", link: Link, peer: str) -> None:
    async with aclosing(link), trio.open_nursery() as nursery:
        session = Session(server, peer, Outbox(link), nursery)
        nursery.start_soon(_write, session)
        try:
            server.enter(session)
            await _read(session, Inbox(link, server.settings.limits, server.budget))
        except Hangup as hangup:
            server.leave(session)
            if hangup.error is not None:
                session.refuse(hangup.id, hangup.error)
            await _say_farewell(session, link.stream)
        except GONE:
            pass
        finally:
            server.leave(session)
            nursery.cancel_scope.cancel()


async def _read(session: Session, inbox: Inbox) -> None:
    timeout = session.server.settings.limits.hello_timeout_s
    if not session.trusted:
        with trio.move_on_after(timeout):
            session.handle(await inbox.receive(trusted=False))
    if not session.trusted:
        raise Hangup(PlannerError("unauthorized", f"no hello with the token came within {timeout:g} s"))
    turn_ends = math.inf
    while True:
        if not inbox.has_more:
            turn_ends = math.inf
        elif time.perf_counter() > turn_ends:  # one read may hold a thousand messages
            await trio.lowlevel.checkpoint()
            turn_ends = math.inf
        await session.outbox.wait_for_room()
        await session.backlog.wait_for_room()
        frame = await inbox.receive(trusted=True)
        turn_ends = min(turn_ends, time.perf_counter() + _LONGEST_TURN)
        session.handle(frame)
        session.server.alarms.ring_due()
        del frame  # it may be large, and the next may be long in coming


async def _write(session: Session) -> None:
    with suppress(*GONE):
        await session.outbox.write()
    session.nursery.cancel_scope.cancel()


async def _say_farewell(session: Session, stream: trio.abc.HalfCloseableStream) -> None:
    with suppress(*GONE), trio.move_on_after(_FAREWELL_SECONDS):
        await session.outbox.wait_until_written()
        await stream.send_eof()
        # Closing with bytes unread resets the connection, and the peer may then lose the last messages.
        async for _ in stream:
            pass
