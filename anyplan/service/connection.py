"""One connection's life: a task that reads, a task that writes, and how it ends."""

import time
from contextlib import aclosing, suppress

import trio

from anyplan.service.session import Session
from anyplan.service.wire.inbox import Frame, Hangup, Inbox
from anyplan.service.wire.link import Link
from anyplan.service.wire.outbox import Outbox
from anyplan_protocol import PlannerError

GONE = (trio.BrokenResourceError, trio.ClosedResourceError)
_LONGEST_TURN = 0.0003
_FAREWELL_SECONDS = 1


async def serve_connection(session: Session, link: Link) -> None:
    try:
        async with aclosing(link), trio.open_nursery() as nursery:
            nursery.start_soon(_write, session.peer.outbox, nursery.cancel_scope)
            nursery.start_soon(session.backlog.run)
            try:
                session.open()
                await _read(session, Inbox(link, session.shared.settings.limits, session.shared.budget))
            except Hangup as hangup:
                await _close(session)
                if hangup.error is not None:
                    session.peer.refuse(hangup.id, hangup.error)
                await _say_farewell(session.peer.outbox, link.stream)
            except GONE:
                pass
            nursery.cancel_scope.cancel()
    finally:
        session.peer.outbox.close()
        await _close(session)


async def _close(session: Session) -> None:
    """Freeing thousands of searches goes in turns, as reading their requests did."""
    turn_ends = time.perf_counter() + _LONGEST_TURN
    for _ in session.close():
        if time.perf_counter() > turn_ends:
            await trio.lowlevel.cancel_shielded_checkpoint()
            turn_ends = time.perf_counter() + _LONGEST_TURN


async def _read(session: Session, inbox: Inbox) -> None:
    timeout = session.shared.settings.limits.hello_timeout_s
    if not session.trusted:
        with trio.move_on_after(timeout):
            session.handle(await inbox.receive(trusted=False))
    if not session.trusted:
        raise Hangup(PlannerError("unauthorized", f"no hello with the token came within {timeout:g} s"))
    while True:
        if inbox.has_more:  # or a stream of large frames could keep the loop
            await trio.lowlevel.checkpoint()
        await session.peer.outbox.wait_for_room()
        await session.backlog.wait_for_room()
        frames = [await inbox.receive(trusted=True)]
        while _serve_for_a_turn(session, inbox, frames):  # one read may hold a thousand messages
            await trio.lowlevel.checkpoint()


def _serve_for_a_turn(session: Session, inbox: Inbox, frames: list[Frame]) -> bool:
    """Reads a whole run of submits before it starts any of them. `frames` holds one that is read, but not yet obeyed.

    True if there is more to do.
    """
    shared, turn_ends = session.shared, time.perf_counter() + _LONGEST_TURN
    may_read_on, has_more = not session.has_a_due_arrival(), True
    with shared.mailroom:
        while has_more:
            if not frames and may_read_on and session.has_room and (frame := inbox.next_frame()):
                frames.append(frame)
            if frames and (not session.arrivals or frames[0].message.get("type") == "submit"):
                session.handle(frames.pop())
            elif session.arrivals:
                session.admit_next()
                may_read_on = not session.arrivals
            else:
                has_more = False
            if time.perf_counter() >= turn_ends:
                break
    shared.alarms.ring_due()
    shared.workers.make_room()
    return has_more


async def _write(outbox: Outbox, connection: trio.CancelScope) -> None:
    with suppress(*GONE):
        await outbox.write()
    connection.cancel()


async def _say_farewell(outbox: Outbox, stream: trio.abc.HalfCloseableStream) -> None:
    with suppress(*GONE), trio.move_on_after(_FAREWELL_SECONDS):
        await outbox.wait_until_written()
        await stream.send_eof()
        # Closing with bytes unread resets the connection, and the peer may then lose the last messages.
        async for _ in stream:
            pass
