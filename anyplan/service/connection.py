"""One connection's life: a task that reads, a task that writes, and how it ends."""

import logging
import time
from contextlib import aclosing, suppress
from functools import partial

import trio

from anyplan.service.session import Session
from anyplan.service.wire.inbox import Hangup, Inbox
from anyplan.service.wire.link import Link
from anyplan.service.wire.outbox import Outbox
from anyplan_protocol import PlannerError

log = logging.getLogger("anyplan")
GONE = (trio.BrokenResourceError, trio.ClosedResourceError)
_LONGEST_TURN = 0.0003
_FAREWELL_SECONDS = 1
_SECONDS_FOR_LAST_ANSWERS = 10  # an agent that has closed only its sending half may be slow to read
_CUT_SHORT = "%s: the connection ended in the middle of a frame, after %s; that request has no effect"


async def serve_connection(session: Session, link: Link) -> None:
    """However the agent leaves, each change that has come in full takes effect."""
    inbox, outbox = Inbox(link, session.shared, session.backlog), session.peer.outbox
    try:
        async with aclosing(link), trio.open_nursery() as nursery:
            nursery.start_soon(_write, session)
            nursery.start_soon(session.backlog.run)
            error = id = None
            try:
                session.open()
                await _read(session, link, inbox)
            except Hangup as hangup:
                error, id = hangup.error, hangup.id
            except GONE:
                pass
            inbox.end_turn()
            session.next_frame = None
            if error is None and session.trusted and inbox.unfinished:
                log.warning(_CUT_SHORT, session.peer.name, inbox.unfinished)
            await _end_searches(session)
            await session.backlog.wait_until_done()
            session.close()
            if error is not None:
                session.peer.refuse(id, error)
            elif session.trusted:
                with trio.move_on_after(_SECONDS_FOR_LAST_ANSWERS):
                    await outbox.wait_until_written()
            await _say_farewell(outbox, link.stream)
            nursery.cancel_scope.cancel()
    finally:
        inbox.end_turn()
        outbox.close()
        await _end_searches(session)
        session.close()


async def _end_searches(session: Session) -> None:
    """Freeing thousands of searches goes in turns, as reading their requests did."""
    turn_ends = time.perf_counter() + _LONGEST_TURN
    for _ in session.end_searches():
        if time.perf_counter() > turn_ends:
            await trio.lowlevel.cancel_shielded_checkpoint()
            turn_ends = time.perf_counter() + _LONGEST_TURN


async def _read(session: Session, link: Link, inbox: Inbox) -> None:
    timeout = session.shared.settings.limits.hello_timeout_s
    if not session.trusted:
        with trio.move_on_after(timeout):
            session.handle(await inbox.receive(trusted=False))
    if not session.trusted:
        raise Hangup(PlannerError("unauthorized", f"no hello with the token came within {timeout:g} s"))
    while True:
        if inbox.has_more():  # or a stream of large frames could keep the loop
            await trio.lowlevel.checkpoint()
        await inbox.finish_turn()
        await session.peer.outbox.wait_for_room()
        await session.backlog.wait_for_room()
        if link.descriptor >= 0 and not inbox.has_more():
            await session.shared.poller.serve_while(link.descriptor, partial(session.serve_at_once, inbox))
        else:
            session.next_frame = await inbox.receive(trusted=True)
        while session.serve_for_a_turn(inbox):  # one read may hold a thousand messages
            await trio.lowlevel.checkpoint()
        session.shared.workers.make_room()


async def _write(session: Session) -> None:
    """After a write has failed, reading goes on, because changes may still be waiting to be read."""
    with suppress(*GONE):
        await session.peer.outbox.write()
    session.peer.outbox.close()
    await _end_searches(session)


async def _say_farewell(outbox: Outbox, stream: trio.abc.HalfCloseableStream) -> None:
    with suppress(*GONE), trio.move_on_after(_FAREWELL_SECONDS):
        await outbox.wait_until_written()
        await stream.send_eof()
        # Closing with bytes unread resets the connection, and the peer may then lose the last messages.
        async for _ in stream:
            pass
